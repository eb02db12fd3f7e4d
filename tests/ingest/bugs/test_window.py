import json
import random
from datetime import UTC, date, datetime, timedelta

import pytest

from schemas.importing import ImportOptions
from schemas.policy import Policy
from service.answers.gate import gate
from service.answers.importing import import_export, import_reply, load_export
from service.decide.checks import export as export_checks
from tests.ingest.support import codes, delimited, read

HEADER = ["Issue key", "Issue Type", "Priority", "Status", "Created", "Resolved"]
FIRST = datetime(2021, 2, 1, tzinfo=UTC)
NO_BLOCKER = [{"name": "no blocker", "severity": ["Blocker"], "max_open": 0}]
FEW_BUGS = {"max_failures": 3, "mission_time": 30, "reliability": 0.8}


def steady(count=200):
    """A bug a day, each closed within the hour."""
    days = [FIRST + timedelta(number) for number in range(count)]
    return [[f"P-{n}", "Bug", "Major", "Closed", day, day + timedelta(hours=1)] for n, day in enumerate(days)]


def export(rows):
    return delimited([HEADER, *rows]).encode()


def test_now_is_the_newest_creation_or_closing_of_any_row():
    rows = [*steady(10), ["P-99", "Story", "Major", "Closed", FIRST, FIRST + timedelta(12)]]
    assert read(export(rows))["data"]["as_of"] == "2021-02-13T00:00:00Z"


@pytest.mark.parametrize(("pulled_at", "now"), [("2026-03-23", "2026-03-23"), ("2026-03-01", "2026-03-02")])
def test_now_is_the_time_of_the_pull_unless_a_row_is_newer(pulled_at, now):
    issue = {"number": 1, "created_at": "2026-03-02", "labels": ["bug"], "shipwhen": {"pulled_at": pulled_at}}
    assert read([issue])["data"]["as_of"] == f"{now}T00:00:00Z"


@pytest.mark.parametrize(("zone", "hours"), [("-0600", -6), ("+09:00", 9), (" PST", -8), ("Z", 0), ("", 0)])
def test_a_bare_date_is_a_day_in_the_zone_of_the_file(zone, hours):
    times = ["01 23:30", "02 00:30", "09 23:30", "10 00:30"]
    text = "Type,Created\n" + "".join(f"Bug,2026-01-{time}:00{zone}\n" for time in times)
    reply = read(text, start="2026-01-02", as_of="2026-01-09")
    assert reply["counted"] == 2
    assert datetime.fromisoformat(reply["data"]["start"]) == datetime(2026, 1, 2, tzinfo=UTC) - timedelta(
        hours=hours
    )


def test_a_bare_date_follows_summer_time():
    text = "Type,Created\n" + "Bug,2026-01-05T10:00+01:00\n" * 3 + "Bug,2026-06-05T10:00+02:00\n"
    assert read(text, as_of="2026-06-09")["data"]["as_of"] == "2026-06-09T21:59:59.999999Z"


def test_a_bare_date_stays_one_when_options_are_merged_or_sent():
    options = ImportOptions(start="2026-01-02", as_of="2026-01-09T00:00:00Z")
    for again in (dict(options), json.loads(options.model_dump_json())):
        merged = ImportOptions.model_validate(again)
        assert (merged.start, merged.as_of) == (date(2026, 1, 2), datetime(2026, 1, 9, tzinfo=UTC))


@pytest.mark.parametrize("seed", range(12))
def test_one_mistyped_year_changes_no_verdict_and_is_named(seed):
    rng, rows = random.Random(seed), steady(280)
    row = rows[rng.randrange(len(rows))]
    row[1], year = rng.choice(["Bug", "Story"]), rng.choice([2022, 2022, 2062])
    for position in ([4], [5], [4, 5])[seed % 3]:
        row[position] = row[position].replace(year=year)
    reply = gate(export(rows), Policy(version=1, target=FEW_BUGS))
    (warning,) = [each for each in reply.warnings if each.code == "stray_date"]
    assert reply.verdict != "release"
    assert reply.now_date < FIRST + timedelta(280)
    assert row[0] in warning.message


@pytest.mark.parametrize(
    "options", [{}, {"as_of": "2021-08-18"}, {"as_of": "2021-08-25"}, {"start": "2021-02-01"}]
)
@pytest.mark.parametrize("year", [2020, 2022, 2062])
def test_an_open_blocker_with_a_mistyped_year_still_blocks(year, options):
    rows = steady()
    rows[150][2:] = ["Blocker", "Open", rows[150][4].replace(year=year), ""]
    reply = gate(export(rows), Policy.model_validate({"version": 1, "rules": NO_BLOCKER, "import": options}))
    assert (reply.verdict, reply.rules[0].open) == ("keep_testing", 1)


def test_a_mistyped_year_does_not_make_an_old_export_fresh(monkeypatch):
    monkeypatch.setattr(export_checks, "wall_clock", lambda: datetime(2021, 12, 1, tzinfo=UTC))
    rows = [*steady(), ["P-999", "Story", "Major", "Open", datetime(2062, 8, 1), ""]]
    assert gate(export(rows), Policy(version=1, rules=NO_BLOCKER, max_export_age=7)).verdict == "inconclusive"


def test_a_year_that_adds_only_weeks_is_caught_by_the_rows_beside_it():
    rows = steady(350)
    rows[5][3:] = ["Open", rows[5][4].replace(year=2022), ""]
    assert read(export(rows))["data"]["as_of"] == "2022-01-16T01:00:00Z"


@pytest.mark.parametrize("days", [50, 270, 365])
def test_a_lone_late_row_is_believed_and_its_silence_is_reported(days):
    rows = steady(1200)
    late = rows[-1][4] + timedelta(days)
    reply = read(export([*rows, ["P-9999", "Bug", "Major", "Closed", late, late + timedelta(11)]]))
    assert datetime.fromisoformat(reply["data"]["timestamps"][-1]) == late
    assert codes(reply) == ["stops_dead"]


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("year", [2019, 2022, 2062])
def test_a_row_out_of_order_by_whole_years_joins_its_neighbours(year, step):
    rows = steady()
    rows[100][3:] = ["Open", rows[100][4].replace(year=year), ""]
    reply = read(export(rows[::step]))
    days = {datetime.fromisoformat(each) for each in reply["data"]["timestamps"]}
    assert (codes(reply), reply["counted"]) == (["stray_date"], 200)
    assert days == {row[4] for row in rows if row is not rows[100]}


@pytest.mark.parametrize("day", [20, 150, 199, 300])
def test_counting_as_of_an_earlier_day_equals_reading_as_of_that_day(day):
    rows, as_of = steady(), FIRST + timedelta(day)
    rows[10][3:] = ["Open", rows[10][4].replace(year=2022), ""]
    rows[30][5] = rows[30][5].replace(year=2062)
    rebuilt = load_export(export(rows), ImportOptions(as_of="2070-01-01")).ledger.as_of(as_of)
    assert import_reply(rebuilt) == import_export(export(rows), ImportOptions(as_of=as_of))


def test_bugs_that_thin_out_are_believed():
    rows = [[f"P-{n}", "Bug", "Major", "Open", FIRST + timedelta(1.5**n), ""] for n in range(15)]
    assert "stray_date" not in codes(read(export(rows)))
