import json
import re
import shlex
from pathlib import Path

import pytest

from service.ingest.policy import read_policy
from tests.cli.exports import READY, SPARSE, bug_moments

EXAMPLES = Path(__file__).parents[2] / "examples"
OPEN_BLOCKERS = Path(__file__).with_name("open_blockers.csv")
FROM_EXAMPLE = ("--from", EXAMPLES / "bugs.csv", "--version", "3.0", "--releases", EXAMPLES / "releases.csv")


def written():
    return read_policy(Path("shipwhen.toml").read_bytes())


def comments():
    return " ".join(re.findall(r"^# (.*)", Path("shipwhen.toml").read_text(), re.MULTILINE))


def sheet(severities, *, states=True, worst_is_open=False):
    """A project that has gone quiet. Its first bug has the first severity, and the rest take turns."""
    rows = [["Type", "Created", "Severity", "Status"]]
    for index, moment in enumerate(bug_moments(300)):
        state = "Open" if worst_is_open and not index else "Closed"
        rows.append(["Bug", f"{moment:%Y-%m-%d %H:%M}", severities[index % len(severities)], state])
    rows += [["Task", f"2026-{day} 00:00", "", "Closed"] for day in ("10-30", "11-01")]
    Path("bugs.csv").write_text("".join(",".join(row[: 3 + states]) + "\n" for row in rows), encoding="utf-8")
    return "bugs.csv"


def test_with_no_past_init_sets_no_limit_on_new_bugs(shipwhen):
    outcome = shipwhen("init")
    policy = written()
    assert (outcome.code, policy.target, [rule.forecasts for rule in policy.rules]) == (0, None, [0])
    assert (policy.costs, policy.require_complete_export, policy.max_export_age) == (None, False, None)
    assert shipwhen("init", "-").out == Path("shipwhen.toml").read_text()


@pytest.mark.parametrize(
    ("flags", "version"), [((), "2.0"), (FROM_EXAMPLE[:2], "3.0")], ids=["plain", "from"]
)
def test_every_commented_setting_of_init_is_real(shipwhen, flags, version):
    text = re.sub(r'^# (?=[\w".]+ = |\[)', "", shipwhen("init", "-", *flags).out, flags=re.MULTILINE)
    policy = read_policy(text.encode())
    assert (policy.costs.testing_rate, policy.operation.warranty, policy.max_export_age) == (800, 180, 7)
    assert all((policy.require_complete_export, policy.deadline, policy.releases))
    assert policy.import_options.version == [version]


def test_init_never_overwrites(shipwhen):
    Path("mine.toml").write_text("precious")
    outcome = shipwhen("init", "mine.toml")
    assert (outcome.code, Path("mine.toml").read_text()) == (2, "precious")
    assert "exists and was left as it is" in outcome.err


@pytest.mark.parametrize("flags", [("--from", "absent.csv"), ("--as-of", "2026-01-01"), ("--start", "soon")])
def test_a_refusal_leaves_no_file(shipwhen, flags):
    assert (shipwhen("init", *flags).code, Path("shipwhen.toml").exists()) == (2, False)


@pytest.mark.parametrize("flags", [(), ("--from", OPEN_BLOCKERS)], ids=["plain", "from"])
def test_open_blockers_are_stopped(shipwhen, flags):
    shipwhen("init", *flags)
    outcome = shipwhen("gate", OPEN_BLOCKERS, "--format", "json")
    rule = json.loads(outcome.out)["rules"][0]
    assert (outcome.code, rule["status"], rule["open"]) == (1, "failed", 40)


SCALES = [
    (["Blocker", "Critical", "Major"], ["Blocker"]),
    (["Show-stopper", "Critical", "Major"], ["Show-stopper", "Blocker"]),
    (["Critical", "High", "Low"], ["Blocker", "Critical"]),
    (["Highest", "High", "Medium"], ["Blocker", "Highest"]),
    (["1 - Critical", "2 - High", "3 - Medium"], ["Blocker", "1 - Critical"]),
    (["Immediate", "Urgent", "Normal"], ["Blocker", "Immediate"]),
    (["P1", "P2", "P3"], ["Blocker", "P0", "P1"]),
    (["S1", "S2", "S3"], ["Blocker", "S0", "S1"]),
    (["Sev1", "Sev2", "Sev3"], ["Blocker", "Sev0", "Sev1"]),
    (["Sofort", "Dringend", "Normal"], ["Blocker", "Sofort"]),
    (["Highest", "Blocker", "Critical", "Low"], ["Blocker", "Highest"]),
    (
        ["High", "Medium", "Low"],
        ["Blocker", "Showstopper", "Critical", "Highest", "Very High", "Immediate", "Urgent"],
    ),
]


@pytest.mark.parametrize(("severities", "rule"), SCALES, ids=[names[0] for names, _ in SCALES])
def test_the_rule_is_fitted_to_the_worst_severity(shipwhen, severities, rule):
    shipwhen("init", "--from", sheet(severities))
    assert written().rules[0].severity == rule
    assert shipwhen("gate", sheet(severities)).code == 0
    assert shipwhen("gate", sheet([rule[-1], *severities], worst_is_open=True)).code == 1


@pytest.mark.parametrize("severities", [names for names, _ in SCALES[:-1]], ids=lambda names: names[0])
def test_the_plain_rule_never_lets_the_worst_bug_through(shipwhen, severities):
    shipwhen("init")
    assert shipwhen("gate", sheet(severities, worst_is_open=True)).code != 0


@pytest.mark.parametrize("severities", [names for names, _ in SCALES[:7]], ids=lambda names: names[0])
def test_the_plain_rule_fits_the_usual_trackers(shipwhen, severities):
    shipwhen("init")
    outcome = shipwhen("gate", sheet(severities))
    assert (outcome.code, "WARNING (filter_unmatched)" in outcome.out) == (0, False)


def numbers():
    Path("counts.csv").write_text("day,failures\n" + "".join(f"{n + 1},{40 >> n}\n" for n in range(200)))
    return "counts.csv"


UNFIT = {
    "does not say which bugs are open": lambda: sheet(["Blocker", "Major"], states=False),
    "gives no severities": lambda: sheet([""], worst_is_open=True),
    "is the worst (Red, Amber)": lambda: sheet(["Red", "Amber"], worst_is_open=True),
    "a table of failures": numbers,
}


@pytest.mark.parametrize("why", UNFIT)
def test_a_rule_that_could_not_be_judged_is_commented_out(shipwhen, why):
    export = UNFIT[why]()
    assert why in shipwhen("init", "--from", export).err
    assert (any(rule.max_open == 0 for rule in written().rules), why in comments()) == (False, True)
    # With no past either, nothing is left to judge by, and the gate says what to set.
    outcome = shipwhen("gate", export)
    assert (outcome.code, "Set a limit of your own" in " ".join(outcome.out.split())) == (3, True)


@pytest.mark.parametrize("why", UNFIT)
def test_under_plain_init_the_gate_says_what_to_remove(shipwhen, why):
    shipwhen("init")
    outcome = shipwhen("gate", UNFIT[why](), "--format", "json")
    reason = json.loads(outcome.out)["reason"]
    assert (outcome.code, "no open blocker" in reason, "remove" in reason.lower()) == (3, True, True)


def test_the_limit_is_twice_the_usual_and_the_proposed_one_is_offered(shipwhen, client):
    assert shipwhen("init", *FROM_EXAMPLE).code == 0
    policy = written()
    data = client.post("/import?version=3.0", content=(EXAMPLES / "bugs.csv").read_bytes()).json()["data"]
    releases = dict(line.split(",") for line in (EXAMPLES / "releases.csv").read_text().split()[1:])
    proposal = client.post("/propose", json={"data": data, "releases": releases}).json()
    assert (policy.target, policy.rules[1].max_times_usual) == (None, 2)
    assert f"max_failures = {proposal['target']['max_failures']} " in comments()
    assert proposal["reason"] in comments()
    assert {name: f"{day:%Y-%m-%d}" for name, day in policy.releases.items()} == releases
    assert policy.import_options.version == ["3.0"]


def test_blockers_that_a_filter_hides_from_the_rule_are_counted_in_its_comment(shipwhen):
    rows = [row.split(",") for row in OPEN_BLOCKERS.read_text().splitlines()]
    seen = sum(row[2] == "Blocker" and row[-1] == "ui" for row in rows)
    shipwhen("init", "--from", OPEN_BLOCKERS, "--component", "ui")
    assert f"open now: {seen}. The rule does not count {40 - seen} more" in comments()


def test_the_release_dates_in_a_pulled_export_count_but_give_way_to_a_list(shipwhen):
    pulled = {"issues": json.loads(READY), "releases": {"v1.0": "2026-02-01", "v1.1": "2026-03-01"}}
    Path("list.csv").write_text("1.1.0,2026-03-05")
    shipwhen("init", "--from", "-", "--releases", "list.csv", stdin=json.dumps(pulled).encode())
    assert {name: day.day for name, day in written().releases.items()} == {"v1.0": 1, "1.1.0": 5}


def test_the_next_release_is_written_where_the_export_tells_which_it_is(shipwhen):
    assert "3.0" in shipwhen("init", *FROM_EXAMPLE[:2], *FROM_EXAMPLE[4:]).err
    release = json.loads(shipwhen("gate", EXAMPLES / "bugs.csv", "--format", "json").out)["release"]
    assert (written().import_options.version, release["name"], release["taken_as_next"]) == (
        ["next"],
        "3.0",
        True,
    )
    assert read_policy(shipwhen("init", "-", *FROM_EXAMPLE[:2]).out.encode()).import_options.version == []


def test_too_short_a_past_sets_no_limit_and_says_so(shipwhen):
    assert "No past shows" in shipwhen("init", "--from", "-", stdin=SPARSE).err
    assert (written().target, "only an example" in comments()) == (None, True)


def test_as_of_is_kept_out_of_the_policy_and_in_the_next_command(shipwhen):
    Path("my bugs.json").write_bytes(READY)
    outcome = shipwhen("init", "--from", "my bugs.json", "--as-of", "2026-02-08", "--start", "2026-01-05")
    assert (written().import_options.as_of, written().import_options.start.day) == (None, 5)
    command = shlex.split(outcome.err.rpartition("then run: ")[2])
    assert json.loads(shipwhen(*command[1:], "--format", "json").out)["counted"] == len(bug_moments(35))


def test_the_next_command_keeps_the_release_dates_fresh(shipwhen):
    Path("my list.csv").write_text("1.1.0,2026-03-05")
    assert "--releases 'my list.csv'" in shipwhen("init", "--releases", "my list.csv", "--ref", "v2").err
    assert written().import_options.ref is None


def test_the_gate_says_when_an_export_is_old(shipwhen):
    Path("old.csv").write_text("Created\n" + "".join(f"2020-01-{n:02}\n" for n in range(1, 29)))
    shipwhen("init", "--from", "old.csv")
    assert "days old" in shipwhen("gate", "old.csv").err
    assert "days old" not in shipwhen("gate", "old.csv", "--as-of", "2020-01-28").err
