"""POST /gate and `shipwhen gate`."""

from datetime import datetime
from typing import Literal, Self

from pydantic import Field

from schemas.backlog import Backlog
from schemas.base import Reply
from schemas.importing import ImportSummary
from schemas.release import NewBugs, ReleaseReply, Verdict

MOST_ISSUES = 50


class SeverityCount(Reply):
    severity: str | None = Field(description="As the export spells it. Null for bugs that have none.")
    count: int
    serious: bool


class OpenIssue(Reply):
    key: str = Field(description="Such as `SHOP-993` or `#12`; or its row, in a file with no keys.")
    url: str | None = Field(description="Always http or https.")
    title: str | None
    severity: str | None
    component: str | None
    age_days: float

    def without_title(self) -> Self:
        """Some trackers spell the title out in the link, after the key."""
        head, key, _ = (self.url or "").rpartition(f"/{self.key}/")
        return self.model_copy(update={"title": None, "url": head + key[:-1] if key else self.url})


class IssueList(Reply):
    count: int = 0
    issues: list[OpenIssue] = Field([], description=f"The worst first, up to {MOST_ISSUES}.")


class OpenBugs(Backlog):
    """The counted bugs that are open at `as_of`."""

    serious: int | None = Field(description="Of `count`. Null when the export's severities do not tell.")
    by_severity: list[SeverityCount] = Field(description="The most serious first. Adds up to `count`.")
    issues: list[OpenIssue] = Field(
        [], description=f"Those of `count`, the worst first, up to {MOST_ISSUES}."
    )


class Component(Reply):
    """The counted bugs of one component."""

    name: str
    open: int | None = Field(description="Null, as is `serious_open`, if the export tells no states.")
    serious_open: int | None
    found_lately: int = Field(description="In the last `change.days`.")
    issues: list[OpenIssue] = Field(description="The worst few of `open`.")


class RuleCount(Reply):
    name: str
    status: Literal["passed", "failed", "unknown"]
    open: int | None


class Snapshot(Reply):
    """The gate's main figures, had it been asked with an earlier `as_of`."""

    date: datetime | None = None
    release: str | None = Field(None, description="The release that the gate judged on that day.")
    verdict: Verdict | None = Field(None, description="Null, as is the rest, where the export cannot tell.")
    if_released_now: NewBugs | None = None
    open_bugs: int | None = None
    rules: list[RuleCount] = []


class Change(Snapshot):
    """The figures of `days` ago, and the counted bugs that were found and closed since."""

    days: int
    found: int
    closed: int | None = Field(description="Null without closing dates.")
    reason: str


class ClosedBy(Reply):
    """The day by which all the issues that a rule counts today should be closed, at the team's usual pace."""

    even_odds: datetime | None = Field(description="With a chance of 50%. Null if beyond the horizon.")
    likely: datetime | None = Field(description="With a chance of 90%.")


class RuleResult(Reply):
    """One of the policy's `rules`. It is also the entry of `conditions` named `rule:` and its name."""

    name: str
    description: str = Field(description="What the rule asks, in words.")
    status: Literal["passed", "failed", "unknown"]
    reason: str = Field(description="How it stands; for `unknown`, why, and what to do.")
    max_open: int | None
    max_new: int | None
    max_times_usual: float | None = None
    counted: int | None = Field(None, description="Counted bugs that match the rule's filters.")
    open: int | None = Field(
        None, description="Open issues that the rule counts. Null if that cannot be told."
    )
    unknown: int | None = Field(
        None, description="Issues that it would count, and that may be open or closed."
    )
    issues: list[OpenIssue] = Field([], description=f"Those of `open`, the worst first, up to {MOST_ISSUES}.")
    unknown_issues: list[OpenIssue] = Field([], description="Likewise, those of `unknown`.")
    waived: IssueList = Field(IssueList(), description="Not counted, as the rule's `waive` asks.")
    older: IssueList = Field(IssueList(), description="Not counted, as they shipped in earlier releases.")
    deferred: IssueList = Field(IssueList(), description="Not counted, as they are aimed at a later release.")
    closed_by: ClosedBy | None = Field(
        None, description="New issues play no part. Null with none open, or no closings to learn from."
    )
    new_bugs: NewBugs | None = Field(None, description="With a limit on new bugs: to expect if released now.")
    time: float | None = Field(
        None, description="By when it is met, with the target's confidence. Null if no time can be given."
    )
    date: datetime | None = None
    deadline_probability: float | None = Field(None, description="That it holds on the day of the deadline.")


class InFlight(Reply):
    """One release, judged as if `version` named it."""

    name: str | None = Field(description="Null where nothing suggests one.")
    verdict: Verdict
    next_step: str


class GateReply(ImportSummary, ReleaseReply):
    """The release reply for the target and all rules together, and an account of every row of the export.

    Further conditions: `rule:<name>` for each rule, `export_age` under `max_export_age`, `steady_habits`
    when the way bugs are filed has changed, `release_in_test` when the version is out and a newer one is in
    test, and `complete_export` when new issues stop dead or `require_complete_export` is not met.
    """

    headline: str = Field("", description="The release's name and the verdict.")
    next_step: str = Field("", description="What to do, in one line.")
    in_flight: list[InFlight] = Field(
        [],
        description="The release that this reply describes, and with `next` the others in flight, none of "
        "which has a worse verdict. Empty where the whole tracker is judged.",
    )
    change: Change | None = Field(None, description="Null for undated data.")
    components: list[Component] = Field(
        [], description="Up to 10, with the most serious and open bugs first."
    )
    open_bugs: OpenBugs | None = Field(None, description="Null for a table of numbers.")
    rules: list[RuleResult] = Field([], description="In the policy's order.")
    binding_rule: str | None = Field(
        None, description="The rule that holds the release back longest. Null if the target or cost does."
    )

    def without_titles(self) -> Self:
        """For what is posted or attached: a title can be confidential."""
        reply = self.model_copy(deep=True)
        lists = [each.issues for each in reply.components] + [
            reply.open_bugs.issues if reply.open_bugs else []
        ]
        for rule in reply.rules:
            lists += [
                rule.issues,
                rule.unknown_issues,
                rule.waived.issues,
                rule.older.issues,
                rule.deferred.issues,
            ]
        for issues in lists:
            issues[:] = map(OpenIssue.without_title, issues)
        return reply
