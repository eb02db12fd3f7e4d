"""A table's further columns as covariates."""

import pytest

from service.errors import InputError
from tests.ingest.support import read, sample

TABLE = "T,FC,E,Test cases,Change\n1,5,2,10,-1.5\n2,3,0,20,0\n3,1,4,5,2.25\n"


def test_they_are_read_only_when_asked_for():
    data = read(TABLE, covariates=["e", "Change"])["data"]
    assert (data["counts"], data["covariates"]) == ([5, 3, 1], {"e": [2, 0, 4], "Change": [-1.5, 0, 2.25]})
    assert "effort" not in data
    assert "covariates" not in read(TABLE.replace(",3,0,", ",3,1,"))["data"]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Week,Bugs,x\n3,1,30\n2,4,20\n1,6,10\n", {}),
        ("T,CFC,x\n0,0,0\n1,6,10\n2,10,20\n3,11,30\n", {}),
        ("x,Seen\n10,6\n20,4\n30,1\n", {"values": "counts"}),
        (
            "Date;Bugs;x\n2026-03-04;1;30,0\n2026-03-03;4;20\n2026-03-02;6;10\n2026-03-01;9;5\n",
            {"start": "2026-03-02"},
        ),
    ],
)
def test_they_stay_with_their_rows(content, options):
    data = read(content, covariates="x", **options)["data"]
    assert (data["counts"], data["covariates"]) == ([6, 4, 1], {"x": [10, 20, 30]})


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (TABLE, "Tests"),
        (TABLE.replace("Change", "E"), "E"),
        ("FT,x\n1,2\n5,3\n", "x"),
        ('{"counts": [3, 1]}', "x"),
        (sample("jira.csv"), "Priority"),
    ],
)
def test_a_file_that_cannot_give_them_is_refused(content, name):
    with pytest.raises(InputError) as caught:
        read(content, covariates=name)
    assert caught.value.field == "covariates"


def test_a_gap_is_refused_by_its_row():
    with pytest.raises(InputError) as caught:
        read(TABLE.replace(",20,", ",,"), covariates=["E", "Test cases"])
    assert "row 3" in caught.value.field
