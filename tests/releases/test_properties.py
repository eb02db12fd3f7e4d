"""What must hold for every team."""

import pytest

from benchmarks.closings_teams import day
from tests.releases.cycles import NOW, RELEASES, Issue, blocker, judge
from tests.releases.cycles import team as two_behind
from tests.releases.teams import HABITS, team

PRODUCTS = ("alpha-shop ", "beta ", "main-street ", "next-gen-", "rc-car@", "Sprint Planner ", "pre-order/v")


def figures(reply):
    return reply.verdict, reply.if_released_now, [(each.status, each.open) for each in reply.rules]


@pytest.mark.parametrize("habit", ["minors", "hotfixes", "two lines"])
@pytest.mark.parametrize("seed", range(3))
def test_renaming_the_product_changes_no_verdict(habit, seed):
    plain = team(seed, habit)
    number = int(plain.now // 56)
    version = ("next", f"2.{number}", f"2.{number - 2}")[seed]

    def answer(product):
        return figures(plain.called(product).ask(version if version == "next" else product + version))

    expected = answer("shop ")
    assert [product for product in PRODUCTS if answer(product) != expected] == []


@pytest.mark.parametrize(
    "others",
    [
        ["nightly-3.0"],
        ["nightly-build-3.0"],
        ["beta2-3.0"],
        ["3.0+rc1"],
        ["rc-3.0"],
        ["Sprint 1", "Sprint 2"],
    ],
)
@pytest.mark.parametrize(
    "releases", [RELEASES, {}, {"shop-2.0": RELEASES["2.0"], "shop-2.1": RELEASES["2.1"]}]
)
def test_a_preview_or_a_sprint_never_passes_for_the_release(others, releases):
    dates = releases | dict.fromkeys(others, day(NOW - 20))
    reply = judge([*two_behind(), blocker(NOW - 50, found_in="3.0")], releases=dates, version="next")
    assert (reply.release.name, reply.verdict) == ("3.0", "keep_testing")


@pytest.mark.parametrize("form", ["beta {}", "alpha-shop-{}", "m-{}", "v{}.0.412", "{} (412)"])
def test_a_tag_is_a_release_though_the_issues_spell_it_plainly(form):
    dates = {form.format(name): date for name, date in RELEASES.items()}
    assert judge(two_behind(), releases=dates).release.previous == form.format("2.1")


@pytest.mark.parametrize("habit", HABITS)
@pytest.mark.parametrize("days_after", [2, 10, 30])
def test_change_agrees_with_the_gate_asked_a_week_before(habit, days_after):
    ours = team(days_after, habit)
    ours = ours._replace(now=max(day for day in ours.dates.values() if day < ours.now - 30) + days_after)
    change, then = ours.ask().change, ours.ask(back=7)
    assert (*figures(change), change.release) == (*figures(then), then.release.name)


@pytest.mark.parametrize(
    ("aimed_at", "later"),
    [
        ("3.0-dev", False),
        ("3.0-alpha2", False),
        ("3.0-SNAPSHOT", False),
        ("3.0-beta10", True),
        ("3.0-rc1", True),
    ],
)
def test_previews_come_in_the_order_of_their_stages(aimed_at, later):
    reply = judge(
        [*two_behind(), blocker(NOW - 5, aimed_at=aimed_at)], releases=RELEASES, version="3.0-beta2"
    )
    assert (reply.verdict, reply.rules[0].deferred.count) == (
        ("release", 1) if later else ("keep_testing", 0)
    )


@pytest.mark.parametrize("sprint", ["Sprint {}", "2026 Sprint {:02}", "Sprint 2026-{:02} API"])
def test_sprints_beside_the_versions_change_no_forecast(sprint):
    sprints = {sprint.format(n): 10 * n for n in range(1, 30)}
    issues = two_behind() + [
        Issue(end - 3, end - 1, aimed_at=name, kind="Task") for name, end in sprints.items()
    ]
    issues += [Issue(end - 3, end - 1, "2.0", name, resolution="Fixed") for name, end in sprints.items()]
    target = {"reliability": 0.8, "mission_time": 30, "max_failures": 10}
    plain, mixed = (
        judge(issues, releases=RELEASES | more, target=target)
        for more in ({}, {name: day(end) for name, end in sprints.items()})
    )
    assert (figures(mixed), mixed.release.previous) == (figures(plain), "2.1")
