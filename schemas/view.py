"""What the page and the report draw. None of it is public: it changes with the page."""

from datetime import datetime
from typing import Any, Literal, Self

from pydantic import Field

from schemas.base import Notice, Reply, Request
from schemas.curves import CostReply, ForecastReply, ReliabilityReply
from schemas.fit import FitReply
from schemas.gate import GateReply, InFlight, OpenIssue, Snapshot
from schemas.policy import Rule
from schemas.problem import Problem
from schemas.proposal import ProposalReply
from schemas.release import Condition


class ViewOptions(Request):
    """The first three leave that part of the policy as `init` would write it.

    The page always sends a target, for the proposal's period. Without `max_failures` it is not judged.
    """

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


class ListedIssue(OpenIssue):
    about: list[str] = Field(description="Its severity, component and age, in words.")


class Group(Reply):
    """Issues under a line of the checklist, the worst first."""

    title: str = Field(description="Empty for the issues that the rule counts.")
    count: int
    issues: list[ListedIssue]
    more: list[ListedIssue] = Field(description="The page folds these away. Text only counts them.")
    aside: bool = Field(description="They are not this release's, so the page folds the whole group.")


class Item(Condition):
    label: str
    groups: list[Group]


class ListedWarning(Notice):
    label: Literal["Warning", "Note"]
    repeats: bool = Field(description="The next step or the checklist says it, so it goes with the details.")


class ListedRelease(InFlight):
    headline: str = Field(description="Its name and its verdict.")


class Checklist(Reply):
    releases: list[ListedRelease] = Field(description="Those in flight, if there are several.")
    items: list[Item]
    warnings: list[ListedWarning]
    open_bugs: Group | None = Field(description="For the details. Null if none is known to be open.")
    which_bugs: str = Field(
        description="The counted ones, as in `found in 2.4`. Empty for the whole tracker."
    )
    also_open: str = Field(description="Says so if a rule counts issues that `open_bugs` lacks.")


class View(OpenedPolicy):
    """A part is null when there was no reason to ask for it, or when the page has it already."""

    decision: GateReply
    checklist: Checklist
    to_check: Group | None = Field(None, description="The serious bugs that a release would ship with.")
    ship_now: str = Field("", description="`if_released_now` in words, beside the usual.")
    no_limit: bool = Field(False, description="No target, cost or rule judges the new bugs.")
    keys: dict[str, str] = Field({}, description="For each slow part, a digest of all that it depends on.")
    cycle: list[Snapshot] | None = None
    fit: FitReply | Refused | None = None
    blocker_rule: Rule | None = Field(None, description="The one that `init` would write.")
    proposal: ProposalReply | Refused | None = None
    forecast: ForecastReply | Refused | None = None
    cost: CostReply | Refused | None = None
    reliability: ReliabilityReply | Refused | None = None

    def without_titles(self) -> Self:
        view = self.model_copy(update={"decision": self.decision.without_titles()}).model_copy(deep=True)
        groups = [group for item in view.checklist.items for group in item.groups]
        for group in filter(None, [*groups, view.checklist.open_bugs, view.to_check]):
            for issues in (group.issues, group.more):
                issues[:] = map(ListedIssue.without_title, issues)
        return view
