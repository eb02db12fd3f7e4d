import csv
from importlib.metadata import distribution
from itertools import accumulate

import pytest

from tests.ingest.support import codes, read, refusal, sample, workbook

TIMES = {"failure_times": [9, 21, 32]}
GAPS = {"gaps": [9, 12, 11]}
COUNTS = {"counts": [5, 0, 3]}
ENDS = COUNTS | {"interval_ends": [1, 2, 3]}
WEEKS = COUNTS | {"interval_ends": [7, 14, 21], "start": "2026-03-02T00:00:00Z"}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("FT\n9\n21\n32\n", TIMES),
        ("Failures\n\nFT\n9\n21\n32\n", TIMES),
        ("FN IF FT\n1  9  9\n2 12 21\n3 11 32\n", TIMES),
        ("Time (hours)\n9\n21\n32", TIMES),
        ("IF\n9\n12\n11\n", GAPS),
        ("No,Time between failures\n1,9\n2,12\n3,11\nTotal,32\n", GAPS),
        ("time,indicator\n9,1\n12,1\n11,1\n8,0\n", GAPS | {"observed_until": 40}),
        ("failure_time,observed_until\n9,40\n21,\n32,\n", TIMES | {"observed_until": 40}),
        ("FC\n5\n0\n3\n", COUNTS),
        ("T,CFC\n0,0\n1,5\n2,5\n3,8\n", ENDS),
        ("T,FC\n(h),-\n3,3\n2,0\n1,5\n", ENDS),
        ("Week,Bugs\nWeek 1,5\nWeek 2,0\nWeek 3,3\nTotal,8\n", ENDS),
        ("T;FC;E\n1;5;1,5\n2;0;1.000,25\n3;3;2\n", ENDS | {"effort": [1.5, 1000.25, 2]}),
        ("FT\n9,5\n1\u00a0200,25\n", {"failure_times": [9.5, 1200.25]}),
        ("Week,Bugs\n2026-03-02,5\n2026-03-09,0\n2026-03-16,3\n", WEEKS),
        ("Week ending,Total bugs\n22/03/2026,8\n15/03/2026,5\n08/03/2026,5\n", WEEKS),
        ([{"T": 1, "FC": 5}, {"T": 2, "FC": 0}, {"T": 3, "FC": 3}], ENDS),
        ({"T": [1, 2, 3], "FC": [5, 0, 3]}, ENDS),
        ([["T", "FC"], [1, 5], [2, 0], [3, 3]], ENDS),
        ({"data": GAPS | {"observed_until": 40}}, GAPS | {"observed_until": 40}),
        (workbook({"Data": [["FT"], [1.125], [2]]}), {"failure_times": [1.125, 2]}),
        ("FC\n1\n2\n4\n6\n9\n", {"counts": [1, 2, 4, 6, 9]}),
        ("Week,Found,Fixed\n1,5,2\n2,0,2\n3,3,4\n", ENDS),
        ("Date,Opened,Closed\n2026-03-02,5,2\n2026-03-09,0,2\n2026-03-16,3,4\n", WEEKS),
        (sample("times.csv"), {"failure_times": [9.5, 21.5, 32.75, 1233.25]}),
        ('IF,FT\n9.5,9.5\n"1,223.75","1,233.25"\n', {"failure_times": [9.5, 1233.25]}),
    ],
    ids=range(26),
)
def test_headers_say_what_the_numbers_are(content, expected):
    reply = read(content)
    assert (reply["data"], reply["format"], reply["warnings"]) == (expected, "failure_table", [])


@pytest.mark.parametrize(
    ("content", "values", "expected"),
    [
        ("9\n21\n32\n", "failure_times", TIMES),
        ("9,21,32\n", "failure_times", TIMES),
        ([9, 12, 11], "gaps", GAPS),
        ("1 9 9\n2 12 21\n3 11 32\n", "gaps", GAPS),
        ("time\n9\n12\n11\n", "gaps", GAPS),
        ("Duration\n9\n12\n11\n", "gaps", GAPS),
        ("5\n9\n12\n13\n13\n", "cumulative_counts", {"counts": [5, 4, 3, 1, 0]}),
        ("1,5\n2,9\n3,12\n4,14\n5,15\n", "cumulative_counts", {"counts": [5, 4, 3, 2, 1]}),
        ("5\n5\n8\n", "cumulative_counts", COUNTS),
        ("10\t5\n20\t0\n30\t3\n", "counts", COUNTS | {"interval_ends": [10, 20, 30]}),
        ("Woche;Anzahl\n1;5\n2;0\n3;3\n", "counts", COUNTS),
        ("Datum;Anzahl\n02.03.2026;5\n09.03.2026;0\n16.03.2026;3\n", "counts", WEEKS),
        ("2026-03-02,5\n2026-03-09,0\n2026-03-16,3\n", "counts", WEEKS),
        ("Bugs\n5\n9\n12\n13\n13\n", "cumulative_counts", {"counts": [5, 4, 3, 1, 0]}),
    ],
)
def test_open_cases_are_settled_by_values(content, values, expected):
    refusal(content)
    assert read(content, values=values)["data"] == expected


def test_assumptions_are_reported():
    for text, expected in {
        "1.5\n2\n4.25\n8\n9\n": {"failure_times": [1.5, 2, 4.25, 8, 9]},
        "9\n21\n21\n36\n43\n": {"failure_times": [9, 21, 21, 36, 43]},
        "Week,Bugs\n14,5\n15,0\n16,3\n": ENDS,
        "Month,Bugs\nJan,5\nFeb,0\nMar,3\n": COUNTS,
        "Interval,Failures,Length\n1,5,8\n2,0,4\n3,3,8\n": COUNTS | {"interval_ends": [8, 12, 20]},
        "FC\n5\n\n0\n3\n": COUNTS,
    }.items():
        reply = read(text)
        assert (reply["data"], codes(reply)) == (expected, ["values_assumed"])


def test_a_thousand_or_a_fraction():
    text = "FN;FT\n1;900\n2;1.250\n"
    assert "decimal_mark to point (1.25) or comma (1250)" in refusal(text).message
    assert read(text, decimal_mark="comma")["data"] == {"failure_times": [900, 1250]}


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("T,FC\n1,5\n2,\n3,1\n", "row 3, column FC"),
        ("T,FC\n1,5\n2,1.5\n", "row 3, column FC"),
        ("FT\n9\nNaN\n", "row 3, column FT"),
        ("IF\n9\n-2\n", "row 3, column IF"),
        ("T,CFC\n1,5\n2,4\n", "row 3, column CFC"),
        ("T,FC\n1,5\n3,4\n2,1\n", "row 4, column T"),
        ("FC,CFC\n5,5\n2,8\n", "row 3, column CFC"),
        ("T,FC\n0,5\n1,4\n", "row 2, column T"),
        ("Date,Count\n2026-03-02,\n", "row 2, column Count"),
        ("FC,E\n5,1\n2,0\n", "effort[1]"),
    ],
)
def test_bad_numbers_name_their_cell(text, place):
    assert refusal(text).field == place


def test_a_spoilt_first_value_is_no_header():
    assert refusal("n/a\n9\n21\n", values="gaps").field == "row 1, column 1"


def test_dated_counts_keep_whole_periods_in_the_window():
    text = "Date,Count\n2026-02-23,9\n2026-03-02,5\n2026-03-09,0\n2026-03-16,3\n2026-03-23,1\n"
    reply = read(text, start="2026-03-02", as_of="2026-03-22")
    assert (reply["data"], reply["skipped"]) == (WEEKS, {"outside_window": 2})


def test_options_that_cannot_apply_are_refused():
    assert refusal("FT\n9\n", label="bug").field == "label"
    assert refusal("FT\n9\n", as_of="2026-03-02").field == "as_of"
    assert refusal(TIMES, start="2026-03-02").field == "start"


def test_musa_data_sets_are_read_whole():
    paths = list(distribution("pysrat").locate_file("pysrat/datasets/musa").glob("*.csv"))
    assert len(paths) == 32
    for path in paths:
        rows = list(csv.DictReader(path.read_text().splitlines()))
        data = read(path.read_bytes())["data"]
        if path.stem.endswith("g"):
            assert data["counts"] == [int(row["fault"]) for row in rows]
        else:
            assert data["gaps"] == [float(row["time"]) for row in rows if row["indicator"] == "1"]


def test_tomcat_tables_give_the_length_of_each_month():
    folder = distribution("pysrat").locate_file("pysrat/datasets/smetrics")
    paths = [path for path in folder.glob("tomcat5_*.csv") if "smetrics" not in path.name]
    assert len(paths) == 6
    for path in paths:
        rows = list(csv.DictReader(path.read_text().splitlines()))
        assert read(path.read_bytes())["data"] == {
            "counts": [int(row["fault"]) for row in rows],
            "interval_ends": list(accumulate(int(row["time"]) for row in rows)),
        }


@pytest.mark.parametrize(
    ("times", "ends"),
    [
        ([7, 7, 7, 3], [7, 14, 21, 24]),
        ([12.5, 8.1, 20, 9.2, 11], [12.5, 20.6, 40.6, 49.8, 60.8]),
        ([1, 2, 30, 4, 5, 6], None),
        ([1, 2, 3, 1, 2, 3], None),
        ([1, 1, 2, 2, 3, 3], None),
        ([2, 5, 1, 4, 3], None),
    ],
)
def test_lengths_are_told_from_ends_with_a_slip(times, ends):
    content = "T,FC\n" + "".join(f"{time},1\n" for time in times)
    if ends:
        assert (read(content)["data"]["interval_ends"], codes(read(content))) == (ends, ["values_assumed"])
    else:
        assert "call the column Interval length" in refusal(content).message
    assert read(content.replace("T", "Interval length"))["data"]["interval_ends"][-1] == pytest.approx(
        sum(times)
    )


@pytest.mark.parametrize(
    "content",
    [
        "FT (s),FT (h)\n900,0.25\n2100,0.58\n3200,0.89\n",
        "Time (s),Time (min)\n900,15\n2100,35\n3200,53\n",
        "IF (min),FT (s)\n15,900\n20,2100\n18.3,3200\n",
    ],
)
def test_time_in_two_units(content):
    reply = read(content)
    assert reply["data"] == {"failure_times": [900, 2100, 3200]}
    assert "(s) is used" in reply["warnings"][0]["message"]


def test_two_clocks_that_differ_are_refused():
    assert "Keep only one" in refusal("FT (cpu),FT (days)\n900,1\n2100,30\n3200,31\n").message
    assert "adds up" in refusal("IF,FT\n9,18\n12,42\n11,64\n").message


@pytest.mark.parametrize("separator", [" ", "\t", "  \t ", ",", ", ", ";"])
@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("Seconds|1 9 1|2 12 3|3 11 1", GAPS),
        ("HOURS|1 5.0 40.0|2 0.0 40.0||3 3.0 24.5", COUNTS | {"interval_ends": [40, 80, 104.5]}),
        ("Release 2||weeks|1 2 1 1|1 3 1 2|2 0 1 1|3 3 1 1", ENDS),
    ],
)
def test_casre_files(lines, expected, separator):
    reply = read(lines.replace(" ", separator).replace("|", "\r\n"))
    assert (reply["data"], reply["warnings"]) == (expected, [])


def test_casre_files_that_are_open_or_damaged():
    content = "Days\n1 5 1\n2 0 1\n3 3 1\n"
    assert (read(content)["data"], codes(read(content))) == ({"gaps": [5, 0, 3]}, ["values_assumed"])
    assert read(content, values="counts")["data"] == ENDS
    assert read(content.replace("Days", "Days\n# Lamp 2"))["data"] == {"gaps": [5, 0, 3]}
    assert read("Hours\nFN,IF,FT\n1,2,2\n2,3,5\n")["data"] == {"failure_times": [2, 5]}
    assert refusal(content.replace("1 5 1", "1 n/a 1")).field.startswith("row 2")
    assert refusal(content + "4 2").field == "row 5"
    assert refusal(content + "5 2 1", values="counts").field == "row 5"
