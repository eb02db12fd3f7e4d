"""Telling a list of releases from an export, when both are dropped on the page."""

import pytest

from schemas.importing import ImportOptions
from service.releases.listed import lists_releases


@pytest.mark.parametrize(
    "text",
    [
        "name,date\nFalcon,2026-01-15\nKite,2026-04-02",
        "2.3,2026-01-15\n2.4,2026-04-02",
        "2026-01-15\tv2.3\n2026-04-02\tv2.4",
        "project,version,date\nshop,12,2026-01-15\nshop,13,2026-04-02",
        "Version;Status;Release date;Description\n2.3;Released;15.01.2026;Spring\n2.4;Unreleased;;",
        "name,date\n2.3,soon",
        '[releases]\n"2.3" = 2026-01-15',
        '{"releases": {"2.3": "2026-01-15"}}',
    ],
)
def test_a_list_of_releases_is_known_by_its_shape(text):
    assert lists_releases(text.encode(), ImportOptions())


@pytest.mark.parametrize(
    "text",
    [
        "",
        "date,failures\n2026-01-15,4\n2026-01-16,7",
        "2026-01-15,4\n2026-01-16,7",
        "version,date\n2.3,2026-01-15\n2.3,2026-01-16\n2.4,2026-01-17",
        "Version,Date,Priority\n2.3,2026-01-15,Major\n2.4,2026-01-16,Minor",
        "Name,Date,Status\nCrash on save,2026-01-15,Open\nSlow search,2026-01-16,Done",
        "Summary,Created\nCrash in 2.3,2026-01-15\nSlow since 2.4,2026-01-16",
        "Created,Resolved\n15.01.2026,16.01.2026\n17.01.2026,19.01.2026",
        'version = 1\n[releases]\n"2.3" = 2026-01-15',
        '{"issues": [], "releases": {"2.3": "2026-01-15"}}',
        "PK\x03\x04\x00\x00",
    ],
)
def test_an_export_or_a_policy_is_not_taken_for_one(text):
    assert not lists_releases(text.encode(), ImportOptions())
