"""What the page and the report draw. None of it is public: it changes with the page."""

from typing import Any

from pydantic import Field

from schemas.base import Reply, Request
from schemas.curves import CostReply, ForecastReply, ReliabilityReply
from schemas.fit import FitReply
from schemas.gate import GateReply
from schemas.policy import Rule
from schemas.problem import Problem
from schemas.proposal import ProposalReply


class ViewOptions(Request):
    propose: bool = Field(False, description="Take `target.max_failures` from the proposal, if there is one.")


class Refused(Reply):
    """Stands in for one part, so that a refusal costs the view one chart and no more."""

    problem: Problem


class OpenedPolicy(Reply):
    policy: dict[str, Any] = Field(description="The settings that were given, and the target's defaults.")


class View(OpenedPolicy):
    """A part is null when there was no reason to ask for it."""

    decision: GateReply
    fit: FitReply | Refused
    blocker_rule: Rule | None = Field(None, description="The one that `init` would write.")
    proposal: ProposalReply | Refused | None = None
    forecast: ForecastReply | Refused | None = None
    cost: CostReply | Refused | None = None
    reliability: ReliabilityReply | Refused | None = None
