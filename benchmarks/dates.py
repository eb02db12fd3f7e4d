"""Do the days that the gate names come true? It is asked again up to each. Exits 1 if a bound is missed.

Usage: python -m benchmarks.dates [HISTORIES]

Without a folder of real trackers' histories, only the simulated cycles are run.
"""

import sys
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple

import numpy as np

from benchmarks.closings_teams import START, day
from benchmarks.dates_cycles import AHEAD, FADING, KINDS, simulate
from benchmarks.dates_weeks import real_weeks
from benchmarks.histories import Histories
from benchmarks.table import print_table
from schemas.policy import Policy, Rule
from schemas.release import ReleaseReply
from service.answers.gate import assessment
from service.answers.importing import load_export
from service.answers.release import reply
from service.errors import InputError

# The constants were settled on seeds below this.
FIRST_SEED = 2000
CYCLES = 20
DAY = timedelta(days=1)
TARGET = {"reliability": 0.8, "mission_time": 30, "max_failures": 10}
NO_BLOCKER = {"name": "no open blocker", "severity": ["Blocker"], "max_open": 0}
# The past releases, and the parts of the policy.
POLICIES = {
    "Target, with past releases": (4, {"target"}),
    "Target, no version": (0, {"target"}),
    "Target and no open blocker": (4, {"target", "blockers"}),
    "Rules alone": (3, {"blockers", "open"}),
    "Costs and a limit on new bugs": (0, {"costs", "new"}),
}
BINS = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0)
# Real releases are asked this many days before their day, which is the deadline.
REAL_LEAD = 21
# One in this many is asked, which keeps the run short.
REAL_STEP = 4
REAL_RULES = {"target": [], "target and no open blocker": [Rule(**NO_BLOCKER)]}
HEADER = (
    "Not ready",
    "Green by `even_odds`",
    "Green by `likely`",
    "Passed on `release_time`",
    "Chance given",
    "Passed on the deadline",
)


class Outcome(NamedTuple):
    """Whether each day came true. None where the gate named no such day, or gave no chance."""

    ready: bool
    even_odds: bool | None
    likely: bool | None
    release_time: bool | None
    chance: float | None
    deadline: bool | None
    # That `release_time` is a day or more before `even_odds`, or there is no `even_odds`.
    sooner: bool | None


def read(export, policy, moment):
    return load_export(export, policy.import_options.model_copy(update={"as_of": moment}), policy.releases)


def thinned(days):
    """The last few, and then ever fewer, since a gate that is slowly turning is likeliest green late."""
    back = np.unique(np.round(1.6 ** np.arange(20)).astype(int))
    return [days[-each] for each in back if each <= len(days)]


def asked_again(today, later, policy, may_pass=lambda moment: True):
    """`later` is an export of the last day that can be judged. No day is asked that is known to be red."""
    as_of, last, plain = today.data.as_of, later.data.as_of, policy.model_copy(update={"deadline": None})

    @cache
    def passes(moment):
        if moment is None or moment > last:
            return None
        return may_pass(moment) and assessment(later.ledger.as_of(moment), plain).verdict == "release"

    def green_by(moment):
        if moment is None or moment > last:
            return None
        days = [*(as_of + each * DAY for each in range(1, (moment - as_of).days + 1)), moment]
        return any(map(passes, thinned(list(filter(may_pass, days)))))

    said = reply(ReleaseReply, assessment(today, policy))
    if said.passes_on is None:
        return None
    days, best, chance = said.passes_on, said.release_date, said.deadline.chance_of_passing
    on_deadline = None if chance is None else passes(policy.deadline)
    if said.verdict == "release":
        return Outcome(True, None, None, None, chance, on_deadline, None)
    even_odds = green_by(days.even_odds)
    likely = None if days.likely is None or days.likely > last else even_odds or green_by(days.likely)
    sooner = best and (days.even_odds is None or best + DAY <= days.even_odds)
    return Outcome(False, even_odds, likely, passes(best), chance, on_deadline, sooner)


def simulated(kind, name, seed):
    """The limits are set from what is known on the day asked, so that the gate is usually red."""
    random = np.random.default_rng([list(KINDS).index(kind), list(POLICIES).index(name), seed])
    past, parts = POLICIES[name]
    cycle = simulate(kind, random, past)
    now = cycle.begun + cycle.length * random.uniform(0.35, 0.9)
    fields = {
        "version": 1,
        "deadline": day(now + random.uniform(3, 50)),
        "releases": {version: day(time) for version, time in cycle.releases.items()},
        "import": {"as_of": day(now)} | ({"version": [f"2.{past}"]} if past else {}),
    }

    probe = Policy.model_validate(fields | {"target": TARGET})
    today = read(cycle.export(now), probe, probe.import_options.as_of)
    if (coming := assessment(today, probe).facts.if_released_now) is None:
        return None
    limit = round(coming.passing_limit * random.uniform(*((0.55, 0.95) if past else (0.2, 0.9))))
    open_now = ((cycle.found <= now) & (cycle.closed > now) & (cycle.found > cycle.begun)).sum()
    rules = {
        "blockers": NO_BLOCKER,
        "open": {"name": "few open", "max_open": int(open_now * random.uniform(0.3, 1))},
        "new": {"name": "few new", "max_new": 2 * limit},
    }
    fields["rules"] = [rule for part, rule in rules.items() if part in parts]
    if "target" in parts:
        fields["target"] = TARGET | {"max_failures": limit}
    if "costs" in parts:
        daily = max(coming.median, 1) * random.uniform(0.5, 2.5)
        fields |= {"costs": {"testing_rate": daily, "field_failure": 100}, "operation": {"warranty": 30}}

    def may_pass(moment):
        time = (moment - START) / DAY
        own = (cycle.version == f"2.{past}") & (cycle.found < time - 0.01) & (cycle.closed > time + 0.01)
        counts = {"blockers": (own & cycle.blocker).sum(), "open": own.sum()}
        return all(counts[part] <= rules[part]["max_open"] for part in parts & set(counts))

    later = read(cycle.export(now + AHEAD), probe, START + (now + AHEAD) * DAY)
    return asked_again(today, later, Policy.model_validate(fields), may_pass)


def real(histories, cut, seed):
    """The outcome under each of REAL_RULES, with a limit near the one that would pass on the day asked."""
    deadline = datetime.fromisoformat(cut["as_of"])
    as_of = deadline - timedelta(REAL_LEAD)

    def stood(moment):
        return cut | {"as_of": f"{moment:%Y-%m-%dT%H:%M:%SZ}"}

    probe = histories.policy(stood(as_of))
    try:
        today, later = (read(histories.export(stood(each)), probe, each) for each in (as_of, deadline))
        if (coming := assessment(today, probe).facts.if_released_now) is None:
            return {}
    except InputError:
        return {}
    limit = round(coming.passing_limit * np.random.default_rng(seed).uniform(0.7, 1.2))
    changes = {"target": probe.target.model_copy(update={"max_failures": limit}), "deadline": deadline}
    # After its day a version's bugs are its users', so no later day is judged.
    return {
        name: asked_again(today, later, probe.model_copy(update=changes | {"rules": rules}))
        for name, rules in REAL_RULES.items()
    }


def share(outcomes, name):
    values = [value for each in outcomes if (value := getattr(each, name)) is not None]
    return (float(np.mean(values)) if values else np.nan), len(values)


def row(name, outcomes):
    def cell(field):
        value, size = share(outcomes, field)
        return f"{value:.2f} of {size}" if size else "-"

    waiting = sum(not each.ready for each in outcomes)
    return name, waiting, *map(cell, ("even_odds", "likely", "release_time", "chance", "deadline"))


def by_bin(outcomes, title):
    """Prints the table, and returns each bin's gap between the chance given and what happened."""
    given = [each for each in outcomes if each.chance is not None]
    places = np.digitize([each.chance for each in given], BINS[1:-1])
    groups = {
        f"{BINS[place]} to {BINS[place + 1]}": [
            each for each, at in zip(given, places, strict=True) if at == place
        ]
        for place in np.unique(places)
    }
    figures = {
        name: (len(each), share(each, "chance")[0], share(each, "deadline")[0])
        for name, each in groups.items()
    }
    rows = [(name, size, f"{said:.2f}", f"{came:.2f}") for name, (size, said, came) in figures.items()]
    print_table(("Chance of passing", "Number", "Mean", "Passed"), rows, title)
    return {name: came - said for name, (_, said, came) in figures.items()}


def simulated_cycles(seeds, kinds=KINDS, policies=POLICIES):
    """Prints the tables, and yields each bound that is missed."""
    results = [
        (kind, name, outcome)
        for kind in kinds
        for name in policies
        for seed in seeds
        if (outcome := simulated(kind, name, seed))
    ]
    groups = {key: [each[2] for each in results if key in each[:2]] for key in (*kinds, *policies)}
    groups["All"] = [outcome for _, _, outcome in results]
    print_table(("Cycles", *HEADER), (row(*each) for each in groups.items()), "Simulated cycles, asked again")
    print("`release_time` was before `even_odds` for {:.2f} of {}.\n".format(*share(groups["All"], "sooner")))
    bounds = [("All", "even_odds", 0.4, 0.6), ("All", "likely", 0.8, 1), ("All", "release_time", 0.5, 1)]
    bounds += [(kind, "even_odds", 0.35, 0.65) for kind in kinds if kind in FADING]
    for group, name, least, most in bounds:
        if not least <= (value := share(groups[group], name)[0]) <= most:
            yield f"{group}: {name} came true for {value:.2f}, and must for {least} to {most}"
    for name, gap in by_bin(groups["All"], "Simulated cycles, on the deadline").items():
        if abs(gap) > 0.1:
            yield f"a chance of {name} is off by {gap:+.2f}"


def real_releases(histories):
    """These are reported, and have no bound."""
    groups = {}
    for title, cuts in (
        ("Every release", histories.every_release_cuts),
        ("Ten or more bugs", histories.release_cuts),
    ):
        results = [real(histories, cut, seed) for seed, cut in enumerate(cuts[::REAL_STEP])]
        groups |= {
            f"{title}, {name}": [each[name] for each in results if each.get(name)] for name in REAL_RULES
        }
    title = f"Real releases, asked {REAL_LEAD} days before their day"
    print_table(("Releases", *HEADER), (row(*each) for each in groups.items()), title)
    by_bin([outcome for each in groups.values() for outcome in each], "Real releases, on their day")


def main(arguments):
    missed = list(simulated_cycles(range(FIRST_SEED, FIRST_SEED + CYCLES)))
    if arguments:
        histories = Histories(arguments[0])
        real_releases(histories)
        missed += real_weeks(histories)
    for each in missed:
        print(f"Missed: {each}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
