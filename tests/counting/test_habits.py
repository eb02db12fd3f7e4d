"""Simulated teams, half of which change how they mark bugs."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from tests.ingest.support import codes, delimited, read

DAYS = 200


def export(days, kinds, column):
    rows = [
        [f"{datetime(2026, 1, 1) + timedelta(days=day):%Y-%m-%d %H:%M}", kind]
        for day, kind in zip(days, kinds, strict=True)
    ]
    return delimited([["Created", column], *rows])


def team(rng, changes):
    """Bugs that die down at some pace, among steady streams of other issues, some of them never marked."""
    decay = rng.choice([0.01, 1, 2] if changes else [0.01, 1, 2, 4, 8])
    found = -DAYS / decay * np.log1p(rng.random(rng.choice([30, 100, 400])) * np.expm1(-decay))
    column, bug, story, other, renamed = [
        ("Labels", "bug", "enhancement", "", ""),
        ("Labels", "bug", "enhancement", "ui", "broken"),
        ("Type", "Bug", "Story", "Task", "Problem"),
        ("Type", "Bug", "Story", "Ops", "Issue"),
    ][rng.integers(4)]
    change = rng.uniform(0.4, 0.7) * DAYS if changes else np.inf
    days, kinds = list(found), [bug if day < change else renamed for day in found]
    for kind in (story, other):
        stream = rng.random(rng.poisson(len(found) * rng.choice([0, 0.1, 0.5, 1]))) * DAYS
        days += list(stream)
        kinds += [kind] * len(stream)
    return export(days, kinds, column), renamed


def alarm_rate(changes, teams, seed=1):
    rng = np.random.default_rng(seed)
    return np.mean(["habit_changed" in codes(read(team(rng, changes)[0])) for _ in range(teams)])


def test_real_growth_raises_few_alarms():
    assert alarm_rate(changes=False, teams=200) <= 0.02


def test_most_changes_are_noticed():
    assert alarm_rate(changes=True, teams=100) >= 0.75


@pytest.mark.parametrize(
    ("column", "later", "option"), [("Type", "Problem", ["Bug", "Problem"]), ("Labels", "", "*")]
)
def test_the_named_option_settles_it(column, later, option):
    text = export(range(40), ["Bug"] * 25 + [later] * 15, column)
    (message,) = [each["message"] for each in read(text)["warnings"] if each["code"] == "habit_changed"]
    assert "Since 2026-01-26, 15 issues" in message
    assert "set type" in message
    assert (read(text, type=option)["counted"], codes(read(text, type=option))) == (40, [])
    assert "habit_changed" not in codes(read(text, type="Bug"))
    assert "habit_changed" not in codes(read(text, as_of="2026-01-25"))


def test_stories_after_the_last_bug_are_no_change_of_habit():
    assert codes(read(export(range(40), ["Bug"] * 25 + ["Story"] * 15, "Type"))) == []


def test_a_late_burst_of_tasks_does_not_replace_bugs_that_had_died_down():
    days = [*np.geomspace(1, 150, 40), *np.linspace(180, 190, 15)]
    assert codes(read(export(days, ["Bug"] * 40 + ["Task"] * 15, "Type"))) == []


def test_more_tasks_beside_as_many_bugs_are_no_change_of_habit():
    days = [*range(100), *np.linspace(60, 99, 300)]
    assert codes(read(export(days, ["Bug"] * 100 + ["Task"] * 300, "Type"))) == []


def test_titles_show_bugs_among_many_unlabelled_issues():
    rows = [[f"2026-01-{day:02}", "Hello", ""] for day in range(1, 29) for _ in range(9)]
    rows += [[f"2026-01-{day:02}", "[Bug]: slow", "bug" * (day < 18)] for day in range(1, 29)]
    assert "habit_changed" in codes(read(delimited([["Created", "Title", "Labels"], *rows])))
