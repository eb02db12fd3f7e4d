"""One release question asked again with some inputs changed, on the same fitted data."""

import copy
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from schemas.base import Request, did_you_mean
from schemas.scenario import Costs, Debugging, Model, Operation, Scenario, Target
from service.decide.plan import Plan
from service.errors import InputError
from service.estimate.estimate import Estimate, estimate_from
from service.estimate.evidence import Evidence
from service.wording.problems import problem_from

SECTIONS: dict[str, type[Request]] = {
    "costs": Costs,
    "operation": Operation,
    "target": Target,
    "model.debugging": Debugging,
}
PARAMETERS = "model.parameters"
PACE = "model.effort.pace"
EFFORT = "model.effort.parameters"


class Variations:
    def __init__(self, request: Scenario, base: Estimate) -> None:
        self._estimate = base
        self._base = request.model_dump(
            include={"model", "operation", "costs", "target", "horizon"}, exclude_none=True
        )
        self._effort = request.model.effort if request.model else None
        self._estimates = {(request.model or Model()).model_dump_json(): base}

    def inputs(self) -> dict[str, Any]:
        """Every input that can vary, with its present value (None if it has none)."""
        values: dict[str, Any] = {}
        for section, schema in SECTIONS.items():
            given = self._section(self._base, section, create=False)
            values |= {f"{section}.{name}": given.get(name) for name in schema.model_fields}
        used = self._estimate.model
        values |= {f"{PARAMETERS}.{name}": value for name, value in (used.parameters or {}).items()}
        if used.effort is None:
            return values
        if used.effort.pace:
            # The curve is not in use, so it is no input until a sweep gives it a value.
            return (
                values
                | {PACE: used.effort.pace}
                | {f"{EFFORT}.{name}": None for name in used.effort.parameters}
            )
        return values | {f"{EFFORT}.{name}": value for name, value in used.effort.parameters.items()}

    def check_input(self, path: str, field: str) -> None:
        if path not in (known := list(self.inputs())):
            hint = (
                "Only a named model with a finite fit has parameters. " if path.startswith(PARAMETERS) else ""
            )
            raise InputError(f"This input cannot be swept. {hint}{did_you_mean(path, known)}", field)

    def scenario(self, changes: Mapping[str, Any]) -> Scenario:
        body, used = copy.deepcopy(self._base), self._estimate.model
        # A fitted parameter varies with the others held at their fitted values.
        if any(path.startswith(PARAMETERS) for path in changes):
            body["model"]["parameters"] = dict(used.parameters or {})
        if used.effort and any(path.startswith(EFFORT) for path in changes):
            self._section(body, "model")["effort"] = used.effort.model_dump(include={"curve", "parameters"})
        for path, value in changes.items():
            section, _, name = path.rpartition(".")
            self._section(body, section)[name] = value
        try:
            return Scenario.model_validate(body)
        except ValidationError as error:
            raise InputError(problem_from(error).detail, "sweep") from None

    def estimate(self, scenario: Scenario) -> Estimate:
        model = scenario.model or Model()
        evidence, effort = self._estimate.evidence, model.effort
        if effort and (effort.parameters or effort.pace) and effort != self._effort:
            # Another effort curve puts a copy of the data on another clock, which is too large to keep.
            record = evidence.record if evidence.has_data else None
            return estimate_from(
                Evidence(record, evidence.context, effort, "model.effort"), model, scenario.operation
            )
        given = bool(scenario.operation and scenario.operation.environment_coefficient)
        if (key := f"{given} {model.model_dump_json()}") not in self._estimates:
            self._estimates[key] = estimate_from(evidence, model, scenario.operation)
        return self._estimates[key]

    def plan(self, scenario: Scenario) -> Plan:
        return Plan.asked(self._estimate.now, scenario)

    @staticmethod
    def _section(body: dict[str, Any], path: str, create: bool = True) -> dict[str, Any]:
        for name in path.split("."):
            body = body.setdefault(name, {}) if create else body.get(name, {})
        return body
