"""The page's examples. Every one is simulated, from a fixed seed."""

import json
import random
from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple

from service.web import simulated_tracker as tracker


class Example(NamedTuple):
    title: str
    about: str
    export: Callable[[], str]
    # Laid over the form while the example is open. The rest is as `init` would write it.
    policy: dict[str, Any]


def _daily_counts() -> str:
    """Each fault is found after an exponential wait, which is the Goel-Okumoto model."""
    draw = random.Random(7)
    days = [int(draw.expovariate(1 / 15)) for _ in range(180)]
    return "day,failures\n" + "".join(f"{day + 1},{days.count(day)}\n" for day in range(70))


NEXT_VERSION = {
    "import": {"version": [tracker.VERSION]},
    "releases": {name: day.isoformat() for name, day in tracker.RELEASES.items()},
}
EXAMPLES = {
    "simulated-in-test.csv": Example(
        "In test",
        f"Version {tracker.VERSION} after {len(tracker.RELEASES)} releases, with a planned day.",
        tracker.export,
        NEXT_VERSION | {"deadline": "2026-08-04"},
    ),
    "simulated-ready.csv": Example(
        "Ready",
        "The same version, eleven weeks later.",
        lambda: tracker.export(date(2026, 9, 1)),
        NEXT_VERSION,
    ),
    "simulated-tracker.csv": Example(
        "Whole tracker", "Every version at once: the bugs never stop.", tracker.export, {}
    ),
    "simulated-counts.csv": Example(
        "Plain counts",
        "A table of bugs a day, with costs and no dates.",
        _daily_counts,
        {"costs": {"testing_rate": 800, "fix_in_test": 200, "fix_in_field": 5000, "field_failure": 7000}},
    ),
}


def _listed() -> str:
    offers = [
        {"name": name, "title": each.title, "about": each.about, "policy": each.policy}
        for name, each in EXAMPLES.items()
    ]
    return f"export const EXAMPLES = {json.dumps(offers)};\n"


# Served beside the static files.
GENERATED = {"examples/list.js": _listed} | {
    f"examples/{name}": each.export for name, each in EXAMPLES.items()
}
