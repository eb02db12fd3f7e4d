"""What the page and the report draw. None of it is public: it changes with the page."""

from datetime import datetime
from typing import Any, Self

from pydantic import Field

from schemas.base import Reply, Request
from schemas.curves import CostReply, ForecastReply, ReliabilityReply
from schemas.fit import FitReply
from schemas.gate import GateReply, IssueList, Snapshot
from schemas.policy import Rule
from schemas.problem import Problem
from schemas.proposal import ProposalReply


class ViewOptions(Request):
    """The first three leave that part of the policy as `init` would write it."""

    release: bool = False
    rule: bool = False
    limit: bool = Field(False, description="If the proposal is `known`, the policy holds its limit already.")
    known: str = Field("", description="The `keys` of the view that the page has, with commas between.")


class ReportOptions(Request):
    name: str = Field(max_length=1000, description="The export's.")
    titles: bool = False


class Report(Reply):
    html: str


class FileKind(Reply):
    lists_releases: bool


class OpenedReleases(Reply):
    releases: dict[str, datetime]
    notes: list[str] = Field(description="What was left out.")


class Refused(Reply):
    """Stands in for one part, so that a refusal costs the view one chart and no more."""

    problem: Problem


class OpenedPolicy(Reply):
    policy: dict[str, Any] = Field(description="The settings that were given, and the target's defaults.")


class View(OpenedPolicy):
    """A part is null when there was no reason to ask for it, or when the page has it already."""

    decision: GateReply
    to_check: IssueList = Field(IssueList(), description="The serious bugs that a release would ship with.")
    keys: dict[str, str] = Field({}, description="For each slow part, a digest of all that it depends on.")
    cycle: list[Snapshot] | None = None
    fit: FitReply | Refused | None = None
    blocker_rule: Rule | None = Field(None, description="The one that `init` would write.")
    proposal: ProposalReply | Refused | None = None
    forecast: ForecastReply | Refused | None = None
    cost: CostReply | Refused | None = None
    reliability: ReliabilityReply | Refused | None = None

    def without_titles(self) -> Self:
        issues = [each.without_title() for each in self.to_check.issues]
        to_check = IssueList(count=self.to_check.count, issues=issues)
        return self.model_copy(update={"decision": self.decision.without_titles(), "to_check": to_check})
