"""Seeded requests that keep the rules between fields, so that extreme numbers reach the computation.

Requests drawn from the OpenAPI schema alone nearly all stop at validation.
"""

import json
from datetime import UTC, datetime, timedelta

from benchmarks.extreme_parts import VERSIONS, Json, Parts


class Extremes(Parts):
    def request(self, route: str) -> Json:
        # One wild number among sane ones goes further into the code than a request of nothing else.
        self.wildness = self.random.choice((0.03, 0.15, 0.6))
        self.start = datetime(self.random.choice((1, 1970, 2026, 2026, 2026, 9989)), 1, 1, tzinfo=UTC)
        self.span = timedelta(days=min(self._positive(3, 2000), 3650))
        request: Json = getattr(self, f"_{route}")()
        return request

    def _release(self) -> Json:
        question = self._question()
        return question | self._some(0.3, deadline=self._when(question))

    def _question(self) -> Json:
        goals = self.random.choice((["costs"], ["target"], ["costs", "target"]))
        subject = self._subject()
        return subject | self._calendar(subject) | self._parts("operation", *goals)

    def _fit(self) -> Json:
        names = [model["name"] for model in self.catalogue["models"]]
        return (
            self._parts("data")
            | self._some(1 if self.quick else 0.7, models=self.random.sample(names, 3))
            | self._some(0.15, level=self._probability(), debugging=self._debugging())
            | self._some(0.05, goodness_of_fit=True, backtest=True, effort=self._effort())
            | (self._parts("operation", "costs", "target") if self._chance(0.2) else {})
        )

    def _reliability(self) -> Json:
        mission = self._parts("target") if self._chance(0.7) else {"mission_time": self._positive()}
        subject = self._subject()
        optional = self._some(0.5, times=self._times(subject), release_time=self._when(subject))
        return subject | self._calendar(subject) | self._parts("operation") | mission | optional

    def _cost(self) -> Json:
        subject = self._subject()
        optional = self._some(0.5, times=self._times(subject), target=self._target())
        return subject | self._calendar(subject) | self._parts("operation", "costs") | optional

    def _forecast(self) -> Json:
        subject = self._subject()
        return subject | self._some(0.5, times=self._times(subject), level=self._probability())

    def _sensitivity(self) -> Json:
        paths = ["costs.testing_rate", "costs.fix_in_field", "operation.environment_coefficient"]
        axes = [
            {"input": path, "values": [self._positive(), self._positive()]}
            for path in self.random.sample(paths, self.random.randint(0, 2))
        ]
        return self._repeated(self._question()) | self._parts("costs") | {"sweep": axes}

    def _history(self) -> Json:
        return (
            self._parts("data")
            | self._repeated(self._question())
            | self._some(0.3, step=self._positive(10, 1000))
        )

    def _repeated(self, question: Json) -> Json:
        """For a route that asks the question dozens of times."""
        if self.quick and question["operation"]["service_packs"] == "optimal":
            question["operation"]["service_packs"] = 1
        return question

    def _propose(self) -> Json:
        optional = self._some(0.3, operation=self._operation(), mission_time=self._positive())
        return {"data": self._dated()} | self._some(0.6, releases=self._releases()) | optional

    def _backlog(self) -> Json:
        subject = {"data": self._dated()}
        optional = self._some(
            0.3,
            times=self._times(subject),
            level=self._probability(),
            period=self._positive(),
            horizon=self._positive(),
        )
        return subject | {"states": list(map(self._state, subject["data"]["timestamps"]))} | optional

    def _gate(self) -> Json:
        """The two parts of the form."""
        self.start = self.start.replace(year=2015)  # An export is refused for a year such as 1.
        rows = ["Issue key,Issue Type,Priority,Affects Version/s,Created,Status,Resolved"]
        for number, found in enumerate(self._dated()["timestamps"]):
            state = self._state(found)
            status = {"open": "Open,", "closed": "Done,", "unknown": ","}.get(state, f"Done,{state}")
            priority, version = self.random.choice(("High", "Low")), self.random.choice(VERSIONS)
            rows.append(f"APP-{number},Bug,{priority},{version},{found},{status}")
        limits = self._some(0.7, max_open=self._count(), max_new=self._count()) or {"max_open": 0}
        filters = self._some(0.3, version=[self.random.choice(VERSIONS)], idle=self._idle())
        policy = (
            {"version": 1, "import": filters}
            | self._parts(*self.random.choice((["target"], ["target", "costs", "operation"], ["costs"])))
            | self._some(0.6, rules=[{"name": "severe", "severity": ["High"], **limits}])
            | self._some(0.4, releases=self._releases(), deadline=self._date(1, 3), horizon=self._positive())
        )
        return {"export": "\n".join(rows), "policy": json.dumps(policy)}

    def _batch(self) -> Json:
        routes = self.random.choices(["release", "fit", "forecast", "reliability", "cost"], k=2)
        return {"items": [{"route": route, "request": self.request(route)} for route in routes]}

    def _subject(self) -> Json:
        model = self.random.choice(self.catalogue["models"])
        extras = self._some(0.2, debugging=self._debugging(), effort=self._effort())
        if self._chance(0.4):
            given = {"name": model["name"], "parameters": self._parameters(model), **extras}
            return {"model": given} | self._some(0.3, data=self._data())
        return {
            "data": self._data(),
            "model": {"name": model["name"] if self._chance(0.5) else "auto", **extras},
        }
