from pathlib import Path

import pytest

from service.ingest.policy import read_policy

ROWS = "2.9,2025-11-18\n2.10,2026-01-15\n"
SAME = {
    "header": f"name,date\n{ROWS}",
    "no header": ROWS,
    "other words": f"Ausgabe,Tag der Freigabe\n{ROWS}",
    "date first": "2025-11-18\t2.9\r\n2026-01-15\t2.10",
    "more columns": "Project;Release date;Version;Notes\nshop;18.11.2025;2.9;\nshop;15.01.2026;2.10;late\n",
    "repeated": ROWS + ROWS,
    "unreleased": f"name,date\n{ROWS}3.0,\n",
    "table": '[releases]\n"2.9" = 2025-11-18\n"2.10" = 2026-01-15\n',
    "policy": 'version = 1\n[target]\nreliability = 0.8\n[releases]\n"2.10" = 2026-01-15\n"2.9" = 2025-11-18',
    "json": '{"releases": {"2.9": "2025-11-18", "2.10": "2026-01-15"}}',
}


@pytest.fixture
def init(shipwhen):
    def run(text, *flags, encoding="utf-8"):
        Path("releases").write_bytes(text.encode(encoding))
        return shipwhen("init", "-", "--releases", "releases", *flags)

    return run


def days(outcome):
    assert outcome.code == 0, outcome.err
    return {name: f"{day:%Y-%m-%d}" for name, day in read_policy(outcome.out.encode()).releases.items()}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_every_spelling_gives_the_same_releases(init, text, encoding):
    assert days(init(text, encoding=encoding)) == {"2.9": "2025-11-18", "2.10": "2026-01-15"}


def test_a_version_that_looks_like_a_date_is_a_name(init):
    assert days(init("1.2.10,2025-11-18\n1.2.11,2026-01-15\n")) == {
        "1.2.10": "2025-11-18",
        "1.2.11": "2026-01-15",
    }


def test_a_release_with_no_date_is_left_out_openly(init):
    assert "no date: 3.0." in init(SAME["unreleased"]).err


def test_an_ambiguous_date_is_never_guessed(init):
    assert "date_order" in init("name,date\n2.9,03/04/2026\n").err
    assert days(init("name,date\n2.9,03/04/2026\n", "--date-order", "dmy")) == {"2.9": "2026-04-03"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "This is empty"),
        ("2.9\n2.10\n", "Cannot tell which column"),
        (f"name,date\n{ROWS}3.0,soon\n", "row 4, column date: 'soon' is not a date"),
        (f"name,date\n{ROWS}2.9,2026-02-02\n", "row 4, column name: '2.9' is listed before"),
        (f"name,date\n{ROWS},2026-02-02\n", "row 4, column name: Give the release a name"),
        ("project,version,date\na,1.0,2025-01-01\nb,2.0,2025-02-01\n", "several projects: a, b"),
        ("version = 1\n", "no [releases] table"),
        ("[releases]\n2.9 = 2025-11-18\n", "quotes"),
        ('[releases]\n"2.9" = "soon"\n', "2.9: Give an ISO 8601 date"),
    ],
)
def test_a_mistake_is_named(init, text, message):
    outcome = init(text)
    assert (outcome.code, outcome.out) == (2, "")
    assert outcome.err.startswith("shipwhen: releases: ")
    assert message in outcome.err
