"""The policy's rules against an export."""

from dataclasses import dataclass, replace

import numpy as np

from schemas.data import Data
from schemas.gate import RuleResult
from schemas.policy import Rule
from schemas.release import Condition, NewBugs, ReleaseReply, ReleaseRequest
from schemas.scenario import Model, Target
from service.answers.release import release_for
from service.answers.rules.describing import FILTERS, description, listed, unseen
from service.answers.rules.limits import Limit, OpenLimit, Status, filtered, new_limit
from service.answers.rules.open_bugs import DAY
from service.answers.rules.open_counts import OpenCounts
from service.answers.steps.calendar import Calendar
from service.answers.steps.study import Study, study_of
from service.core.numerics import Array
from service.ingest.bugs.bug_list import BugList, State

LONGEST_SEEN = 120


@dataclass(frozen=True)
class Setting:
    """What all rules are judged in."""

    question: ReleaseRequest
    study: Study
    target: Target
    """The policy's, or the one that stands in for it."""
    packs: int
    """The service packs that the answer without rules assumes."""
    bugs: BugList | None
    counts: OpenCounts | None
    deadline: float | None
    deadline_passed: bool
    has_start: bool
    """Whether the user chose `start`, rather than a pull that began on some day."""

    @property
    def calendar(self) -> Calendar:
        return self.study.evidence.calendar


@dataclass(frozen=True)
class Judged:
    rule: Rule
    limits: list[Limit]
    """The limit on open bugs comes first."""
    counted: int | None = None
    open_limit: OpenLimit | None = None
    new_bugs: NewBugs | None = None
    aside: str = ""
    """Open bugs that the rule does not see, in sentences."""
    met_since: bool = False
    """Whether closings after `as_of` have brought its open bugs within the limit."""

    @property
    def status(self) -> Status:
        return self.worst.status

    @property
    def named(self) -> str:
        return f'the rule "{self.rule.name}"'

    @property
    def unjudged(self) -> str:
        why = next(limit.standing for limit in self.limits if limit.status == "unknown")
        return f"{self.named} cannot be judged: {why}, or remove that [[rules]] table from the policy"

    @property
    def worst(self) -> Limit:
        """The limit that decides the status, and of those the last to be met."""
        order = {"passed": 0, "unknown": 1, "failed": 2}
        return max(self.limits, key=lambda each: (order[each.status], each.time is None, each.time))

    @property
    def last(self) -> Limit:
        """The limit that decides the time."""
        return max(self.limits, key=lambda each: (each.time is None, each.status == "failed", each.time))

    @property
    def deadline_chance(self) -> float | None:
        return all_of([each.deadline_chance for each in self.limits])

    def waiting_until(self, time: float) -> "Judged":
        first = self.limits[0]
        if self.open_limit is None or first.time is None or first.time >= time:
            return self
        return replace(self, limits=[self.open_limit.judge_again(first, time), *self.limits[1:]])

    def result(self, calendar: Calendar) -> RuleResult:
        rule, opened, time = self.rule, self.open_limit, self.last.time
        return RuleResult(
            name=rule.name,
            description=description(rule),
            status=self.status,
            reason=self._reason(calendar),
            max_open=rule.max_open,
            max_new=rule.max_new,
            counted=self.counted,
            open=opened.open if opened and opened.told else None,
            unknown=opened.unknown if opened else None,
            new_bugs=self.new_bugs,
            time=time,
            date=calendar.date(time),
            deadline_probability=self.deadline_chance,
        )

    def condition(self, calendar: Calendar) -> Condition:
        return Condition(
            name=f"rule:{self.rule.name}",
            description=f"{description(self.rule)}. {self._reason(calendar)}",
            threshold=self.worst.threshold,
            actual=self.worst.actual,
            status=self.status,
        )

    def _reason(self, calendar: Calendar) -> str:
        last = self.last
        sentences = [
            f"cannot be judged: {each.standing}, or remove the rule"
            if each.status == "unknown"
            else each.standing
            for each in self.limits
        ]
        if last.time is None and last.status != "unknown":
            sentences.append(f"no date: {last.no_date}")
        elif last.time is not None and last.no_date:
            sentences.append(f"should be met by {calendar.when(last.time)}")
        return " ".join(f"{each[0].upper()}{each[1:]}." for each in sentences) + self.aside


def all_of(chances: list[float | None]) -> float | None:
    """Taken as independent. In truth they rise and fall together, so this errs low."""
    known = float(np.prod([each for each in chances if each is not None]))
    return known if None not in chances or not known else None


def judge(rule: Rule, setting: Setting) -> Judged:
    bugs, counts, data = setting.bugs, setting.counts, setting.question.data
    assert data is not None
    filters = {option: getattr(rule, option) for option in FILTERS if getattr(rule, option)}
    threshold = rule.max_new if rule.max_open is None else rule.max_open
    judged = Judged(rule, [])
    if bugs is None or counts is None:
        if filters or rule.max_open is not None:
            text = "the file gives only times or counts, not the bugs. Give the gate a tracker's export"
            return Judged(rule, [Limit("unknown", text, threshold)])
    else:
        matching, fault = _matching(bugs, filters)
        chosen = matching[bugs.counted]
        older = (
            matching & bugs.selected & ~bugs.covered & (bugs.state == State.OPEN) & (not setting.has_start)
        )
        limit = OpenLimit(
            counts,
            matching[bugs.covered],
            (bugs.as_of - bugs.found[older]) / DAY,
            rule.max_open or 0,
            setting.target.confidence,
        )
        if fault:
            # The values that do match may already break the limit.
            unknown = Limit("unknown", fault, threshold)
            if rule.max_open is None or limit.open <= rule.max_open:
                return Judged(rule, [unknown])
            return Judged(rule, [limit.judge(None), unknown], int(chosen.sum()), limit)
        judged = Judged(rule, [], int(chosen.sum()))
        if rule.max_open is not None:
            later = int((matching & bugs.counted & bugs.closed_later).sum())
            met_since = limit.open - later <= limit.room < limit.open
            aside = unseen(bugs, matching & ~older, rule)
            judged = replace(
                judged,
                limits=[limit.judge(setting.deadline)],
                open_limit=limit,
                aside=aside,
                met_since=met_since,
            )
        if rule.max_new is not None and filters:
            data = filtered(data, bugs, matching)
    if rule.max_new is None:
        return judged
    reply = _ask_about_new(setting, data, rule.max_new)
    new = new_limit(reply, rule.max_new, setting.calendar)
    return replace(judged, limits=[*judged.limits, new], new_bugs=reply.if_released_now)


def _ask_about_new(setting: Setting, data: Data, most: int) -> ReleaseReply:
    """The gate's own question, put for a rule's bugs and its limit."""
    question = setting.question
    model, operation = question.model, question.operation
    if model is not None and model.parameters is not None and data is not question.data:
        # Given parameters describe all the bugs, not these.
        model = Model(debugging=model.debugging, effort=model.effort)
    if operation is not None and operation.service_packs == "optimal":
        operation = operation.model_copy(update={"service_packs": setting.packs})
    target = setting.target.model_copy(update={"max_failures": most})
    asked = question.model_copy(
        update={"data": data, "model": model, "operation": operation, "target": target, "costs": None}
    )
    return release_for(setting.study if data is question.data else study_of(asked), asked, with_past=False)


def _matching(bugs: BugList, filters: dict[str, list[str]]) -> tuple[Array, str | None]:
    """The bugs that the filters pick, and why those cannot be trusted to be the ones meant."""
    match = bugs.matching(**filters)
    misspelt = [each for each in match.unmatched if each.misspelt]
    if not misspelt:
        return match.mask, None
    option, seen = misspelt[0].option, misspelt[0].seen
    if seen == "none" or (option == "severity" and not any(bugs.severity) and not match.mask.any()):
        return match.mask, f"the export gives its bugs no {option}. Export that too"
    values = listed([each.value for each in misspelt if each.option == option])
    if len(seen) > LONGEST_SEEN:
        seen = seen[:LONGEST_SEEN].rpartition(", ")[0] + " and more"
    return match.mask, f"no row has the {option} {values}; the export has {seen}. Use those names"
