"""What must hold for every team."""

import pytest

from tests.releases.cycles import NOW, RELEASES, blocker, judge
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
