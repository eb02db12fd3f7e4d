import pytest

from schemas.data import Data
from service.ingest.bugs.severity import is_serious, rank
from tests.ingest.support import codes, delimited, read, refusal, sample


def graded(*names, column="Priority"):
    rows = [[f"2026-03-{day:02}", "Bug", name] for day, name in enumerate(names, start=1)]
    return delimited([["Created", "Type", column], *rows])


SERIOUS = "Blocker|CRITICAL|Highest|S1|P0|P1|Sev 1|Urgent|Immediate|1 - Critical|severity::critical"
SERIOUS += "|priority: P1|Critical (S1)|Sofort|Bloquant|Crítica|Критический|今すぐ|P1 - High|Show-stopper"
MILD = "Major|High|2 - High|P2|S3|Normal|1 - Low|Not critical|P10|Hoch|priority: high|Non-blocking"


def test_serious_names():
    assert [name for name in SERIOUS.split("|") if not is_serious(name)] == []
    assert [name for name in MILD.split("|") if is_serious(name)] == []


@pytest.mark.parametrize(
    "scale", ["Blocker Critical Major Minor Trivial", "Highest High Medium Low Lowest", "P1 P2 P3"]
)
def test_ranks(scale):
    assert sorted(set(scale.split()), key=rank) == scale.split()


@pytest.mark.parametrize(
    ("names", "value"),
    [(["Major", "Critical"], "blocker"), (["High", "Low"], "Highest"), (["P2", "P3"], "P1")],
)
def test_no_bug_of_a_severity_is_an_answer(names, value):
    reply = read(graded(*names), severity=value)
    window = {"start": "2026-03-01T00:00:00Z", "as_of": "2026-03-02T00:00:00Z"}
    assert reply["data"] == {"timestamps": [], **window, "other_bugs": 2}
    assert codes(reply) == ["filter_unmatched", "no_bugs_counted"]
    assert Data(**reply["data"]).other_bugs == 2


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (graded("Major", "Blocker"), {"severity": "blokcer"}),
        (graded("Major", "Minor"), {"severity": ["blocker", "critcal"]}),
        (graded("Major", "Blockers"), {"severity": "blocker"}),
        (graded("Low", "Highest"), {"severity": "blocker"}),
        (graded("A", "B"), {"severity": "blocker"}),
        (graded("ui", "api", column="Component"), {"severity": "blocker"}),
        (graded("ui", "api", column="Component"), {"component": "db"}),
        (graded("ui", "api", column="Labels"), {"label": "db"}),
        (graded("1.0", "1.1", column="Version"), {"version": "1.4"}),
    ],
)
def test_a_value_that_looks_misspelt_is_refused(text, options):
    assert "No row has the" in refusal(text, **options).message


def test_a_file_with_no_bug_is_refused_whatever_the_filter():
    assert (
        "No bug is left"
        in refusal("Created,Type,Priority\n2026-03-02,Story,Major\n", severity="blocker").message
    )


def test_few_bugs_start_with_the_first_of_any_severity():
    few = read(graded("Minor", "Minor", "Blocker", "Minor"), severity="blocker")["data"]
    assert (few["start"], few["other_bugs"]) == ("2026-03-01T00:00:00Z", 3)
    many = read(graded("Minor", *["Blocker"] * 5), severity="blocker")["data"]
    assert (many["start"], "other_bugs" in many) == ("2026-03-02T00:00:00Z", False)


def test_components():
    assert read(graded("UI", "ui, api", "db", column="Component/s"), component="ui")["counted"] == 2
    assert read(graded("area/ui", "db", "ui", column="Labels"), component="ui")["counted"] == 2


def test_a_version_brings_the_tracker_with_it():
    text = """Created,Type,Priority,Affects Version/s,Fix Version/s,Labels
2026-03-01,Bug,Major,1.0,RC2,
2026-03-02,Bug,Major,"1.0, RC2",,
2026-03-03,Bug,Minor,RC2,,
2026-03-04,Story,Major,RC2,,
2026-03-05,Bug,Major,,,"affects-1.1, backport-1.0"
2026-03-09,Bug,Major,RC2,,
"""
    data = read(text, version="rc2", severity="major", start="2026-03-02", as_of="2026-03-06")["data"]
    assert data["version"] == ["rc2"]
    assert [stamp[8:10] for stamp in data["tracker"]["timestamps"]] == ["01", "02", "05"]
    assert data["tracker"]["versions"] == {"1.0": [0, 1], "rc2": [1], "1.1": [2]}
    assert Data(**data).tracker
    assert read(text)["data"].keys() == {"timestamps", "start", "as_of"}


def test_many_versions():
    text = graded(*sorted(["1.0", "1.1", "1.2", "2.0"] * 4), column="Affects Version/s")
    (warning,) = read(text)["warnings"]
    assert warning["code"] == "many_versions"
    assert "2.0 (4), 1.2 (4)" in warning["message"]
    assert codes(read(text, version="2.0")) == codes(read(text, start="2026-03-01")) == []


def test_seen_ignores_the_filters_and_left_out_names_the_types():
    whole, narrowed = read(sample("jira.csv")), read(sample("jira.csv"), label="billing")
    assert whole["seen"] == narrowed["seen"]
    assert whole["seen"]["labels"][0] == {"name": "ui", "count": 2}
    assert whole["left_out"]["types"] == [{"name": "Story", "count": 1}, {"name": "Task", "count": 1}]


def test_idle_days_need_dates():
    days = "2026-03-07/2026-03-08"
    assert read(sample("jira.csv"), idle=days)["data"]["idle"] == [days]
    assert Data(**read("Date,Bugs\n2026-03-06,4\n2026-03-07,0\n2026-03-08,0\n", idle=days)["data"]).idle == [
        days
    ]
    assert refusal("FT\n1\n2\n", idle=days).field == "idle"


def test_a_pull_since_a_day_is_no_history_before_it():
    bugs = [
        {"number": day, "created_at": f"2026-03-{day:02}", "state": "open", "labels": ["bug", "v1.0"]}
        for day in (1, 12, 14)
    ]
    pulled = {"issues": bugs, "since": "2026-03-10"}
    reply = read(pulled, version="v1.0")
    assert (reply["skipped"], reply["data"]["start"]) == ({"outside_window": 1}, "2026-03-12T00:00:00Z")
    assert reply["data"]["tracker"]["versions"] == {"v1.0": [0, 1]}
    assert refusal(pulled, start="2026-03-01").field == "start"
