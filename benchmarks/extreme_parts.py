"""Seeded data, models, costs and targets for `extremes`, each valid and some with wild numbers."""

import math
import random
from datetime import UTC, datetime, timedelta
from itertools import accumulate
from typing import Any

from schemas.base import LARGEST

Json = dict[str, Any]

EDGES = (5e-324, 1e-308, 1e-150, 1e-30, 1e-15, 1.0, 1e15, LARGEST)
COSTS = "fixed testing_rate fix_in_test fix_in_field field_failure patch service_pack support_rate"
VERSIONS = ("1.0", "1.1", "2.0", "2.1", "3.0")


class Parts:
    """`catalogue` is the reply of GET /models. `quick` leaves out what takes seconds to compute."""

    def __init__(self, seed: int, catalogue: Json, quick: bool = False) -> None:
        self.quick = quick
        self.random = random.Random(seed)
        self.catalogue = catalogue
        self.wildness = 0.0
        # The stretch that the request's dated data covers, so that its other dates can fall near it.
        self.start, self.span = datetime(2026, 1, 1, tzinfo=UTC), timedelta(100)

    def _data(self) -> Json:
        form = self.random.randrange(5)
        if form > 2:
            return self._dated()
        size = self.random.choice((0, 1, 2, 3, 8, 20, 20, 50, 50))
        unit, growth = self._positive(), self.random.choice((-3, 0, 2, 4, 4, 30))
        steps = [unit * self.random.expovariate(1) * math.exp(growth * at / size) for at in range(size)]
        if steps and self._chance(self.wildness):
            steps[self.random.randrange(size)] = self._amount()
        steps = [min(step, LARGEST / 100) for step in steps]
        end = min(math.fsum(steps) * self.random.choice((1, 1.2, 3)) or unit, LARGEST)
        if form == 0:
            return {"gaps": steps, "observed_until": end}
        if form == 1:
            return {"failure_times": list(accumulate(steps)), "observed_until": end}
        return self._counts(max(size, 1), growth)

    def _dated(self) -> Json:
        size, skew = self.random.choice((0, 1, 3, 20, 50, 300)), self.random.choice((0.3, 1, 2, 4, 30))
        moments = sorted(self._date(0, self.random.random() ** skew) for _ in range(size))
        data: Json = {"timestamps": moments, "start": self._date(0, 0), "as_of": self._date(1, 1)}
        if self._chance(0.3):
            tracker = moments + [self._date(-3, 1) for _ in range(self.random.choice((0, 5, 400)))]
            versions: dict[str, list[int]] = {VERSIONS[-1]: list(range(size))}
            for position in range(size, len(tracker)):
                versions.setdefault(self.random.choice(VERSIONS[:-1]), []).append(position)
            data["version"] = [VERSIONS[-1]]
            data |= self._some(0.8, tracker={"timestamps": tracker, "versions": versions})
        return data | self._some(0.25, idle=self._idle(), other_bugs=self._count())

    def _state(self, found: str) -> str:
        return self.random.choice(("open", "open", "closed", "unknown", *[max(found, self._date(0, 1))] * 6))

    def _calendar(self, subject: Json) -> Json:
        releases = self._some(0.5, releases=self._releases()) if is_dated(subject) else {}
        return releases | self._some(0.2, horizon=self._positive())

    def _releases(self) -> Json:
        return {name: self._date(-2, 1.1) for name in VERSIONS[: self.random.randint(0, 5)]}

    def _idle(self) -> list[str]:
        return [f"{self._date(at, at)[:10]}/{self._date(at, at + 0.3)[:10]}" for at in self._shares(0, 1.5)]

    def _date(self, low: float, high: float) -> str:
        """Between two shares of the span, or else at the calendar's nearer end."""
        share = self.random.uniform(low, high)
        try:
            return (self.start + self.span * share).isoformat()
        except OverflowError:
            return (datetime.min if share < 0 else datetime.max).replace(tzinfo=UTC).isoformat()

    def _when(self, subject: Json) -> float | str:
        return self._date(0.9, 4) if is_dated(subject) and self._chance(0.5) else self._positive(100, 1e6)

    def _counts(self, size: int, growth: float) -> Json:
        most = self.random.choice((2, 20, 20, 200_000 // size))
        peak = max(1, math.exp(-growth))
        counts = [
            int(self.random.random() * most * math.exp(-growth * at / size) / peak) for at in range(size)
        ]
        ends = sorted({self._positive() for _ in counts})
        optional = self._some(0.3, interval_ends=ends, effort=[self._positive() for _ in ends])
        return {"counts": counts[: len(ends)] if optional else counts, **optional}

    def _parameters(self, entry: Json) -> Json:
        usual = {"a": (10, 1000), "total": (10, 1000), "b": (0.001, 1), "rate": (0.001, 1)}
        return {name: self._positive(*usual.get(name, (0.3, 5))) for name in entry["parameters"]}

    def _debugging(self) -> Json:
        efficiency = self._probability()
        return {"removal_efficiency": efficiency, "introduction_rate": efficiency * self._probability()}

    def _effort(self) -> Json:
        curve = self.random.choice(self.catalogue["effort_curves"])
        return {"curve": curve["name"]} | self._some(0.8, parameters=self._parameters(curve))

    def _operation(self) -> Json:
        packs = self.random.choice((0, 0, 0, 1, 5, 3 if self.quick else 100, "optimal"))
        rates = [self.random.choice((0, 1, self._probability())) for _ in range(101)]
        return {
            self.random.choice(("warranty", "warranty", "life_cycle")): self._positive(10, 10_000),
            "service_packs": packs,
            "patch_rate": rates[: packs + 1] if isinstance(packs, int) and self._chance(0.3) else rates[0],
        } | self._some(0.4, environment_coefficient=self._positive(0.3, 3))

    def _costs(self) -> Json:
        return self._some(0.7, **{name: self._amount() for name in COSTS.split()})

    def _target(self) -> Json:
        return (
            {"reliability": self._probability()}
            | self._some(0.8, mission_time=self._positive())
            | self._some(0.3, max_failures=self._count(), confidence=self._probability())
        )

    def _times(self, subject: Json) -> list[float | str]:
        return [self._when(subject) for _ in range(self.random.randint(1, 4))]

    def _shares(self, low: float, high: float) -> list[float]:
        return [self.random.uniform(low, high) for _ in range(self.random.randint(1, 3))]

    def _count(self) -> int:
        return self.random.choice((0, 1, 5, 1000, 10**15))

    def _positive(self, low: float = 0.1, high: float = 1000) -> float:
        if self._chance(self.wildness):
            return self.random.choice((self.random.choice(EDGES), 10 ** self.random.uniform(-30, 30)))
        return math.exp(self.random.uniform(math.log(low), math.log(high)))

    def _amount(self) -> float:
        return 0 if self._chance(0.1) else self._positive()

    def _probability(self) -> float:
        if self._chance(self.wildness):
            return self.random.choice((5e-324, 1e-300, 1e-12, 1 - 1e-12, math.nextafter(1, 0)))
        return self.random.uniform(0.05, 0.99)

    def _parts(self, *names: str) -> Json:
        return {name: getattr(self, f"_{name}")() for name in names}

    def _some(self, share: float, **fields: object) -> Json:
        return {name: value for name, value in fields.items() if self._chance(share)}

    def _chance(self, share: float) -> bool:
        return self.random.random() < share


def is_dated(subject: Json) -> bool:
    return "timestamps" in subject.get("data", {})
