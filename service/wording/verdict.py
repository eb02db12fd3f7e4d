"""An Assessment in words: the verdict, and what to do next."""

import math

from schemas.release import PassesOn
from service.decide.assessment import Assessment
from service.decide.checks.check import Effect
from service.decide.checks.forecast import ForecastCheck
from service.decide.checks.new_bugs import NewCheck
from service.decide.checks.rules import RuleCheck
from service.decide.timing import Timing
from service.releases.versions import NEXT
from service.wording.causes import in_words
from service.wording.checklist import STATES
from service.wording.checks import description, if_shipped_now
from service.wording.open_bugs import before_releasing, to_fix, waived
from service.wording.phrases import counted
from service.wording.reasons import for_timing

MAY_BE_SHORT = "Check that the export is complete: it may not be, and a missing bug stops nothing."
# No amount of waiting changes these.
FOR_GOOD = ("effort_ends", "life_ends", "never")
UNNAMED = {
    "release": "Ready to release.",
    "keep_testing": "Not ready to release.",
    "inconclusive": "Cannot tell whether to release.",
}


def name_of(result: Assessment) -> str | None:
    """None for the whole tracker, and for a next release that nothing suggests a name for."""
    release = None if result.facts.bugs is None else result.facts.bugs.release
    if release is None or (release.guess and release.names == [NEXT] and not release.spellings):
        return None
    return " and ".join(each[:60] for each in release.names[:3]) or None


def headline(result: Assessment) -> str:
    name, bugs = name_of(result), result.facts.bugs
    # A branch's own line may not be the one that ships next.
    of_branch = (
        name and not result.others and bugs is not None and bugs.release.guess and bugs.release.guess.line
    )
    if bugs is None or not bugs.release.guess or of_branch:
        return f"{name} {STATES[result.verdict]}." if name else UNNAMED[result.verdict]
    if not result.others:
        return f"{f'{name}, the next release,' if name else 'The next release'} {STATES[result.verdict]}."
    others = ", ".join(
        f"{name_of(each) or 'the next release'} {STATES[each.verdict]}" for each in result.others
    )
    return (
        f"{name or 'The next release'} {STATES[result.verdict]} "
        f"(also in flight: {others}; set version to judge one alone)."
    )


def next_step(result: Assessment, passes_on: PassesOn | None) -> str:
    """Fixes come first, since they can be started today."""
    facts, bugs = result.facts, result.facts.bugs
    if check := result.withheld_by:
        return in_words(check, facts.estimate.calendar).advice
    if result.verdict == "release":
        warned = facts.gate and facts.gate.export.may_be_incomplete
        steps = [MAY_BE_SHORT] if warned else []
        steps += [] if bugs is None else before_releasing(bugs, result.rules)
        accepted = "" if bugs is None else waived(bugs, result.rules)
        return " ".join([*steps, "Then release it." if steps else "Release it.", accepted]).strip()
    limits = [
        limit for each in result.checks for limit in (each.limits if isinstance(each, RuleCheck) else [each])
    ]
    steps = [] if bugs is None else to_fix(bugs, result.rules)
    if unjudged := next((each for each in limits if each.effect == Effect.CANNOT_JUDGE), None):
        steps.append(in_words(unjudged, facts.estimate.calendar).advice)
    held = [
        each.name for each in limits if isinstance(each, ForecastCheck) and each.effect == Effect.HOLDS_BACK
    ]
    failing = [f'"{each.rule.name}"' for each in result.rules if each.new_limit_fails]
    too_many = [each.timing for each in limits if isinstance(each, NewCheck) and each.status == "failed"]
    if failing and held in ([], ["cost"]):
        steps.append(
            next(filter(None, map(_late_changes, too_many)), None)
            or f"Keep testing: new bugs still come too fast for {' and '.join(failing[:3])}."
        )
    elif held:
        steps.append(_keep_testing(result, passes_on))
    return " ".join(steps)


def _late_changes(timing: Timing) -> str | None:
    """Where the forecast owes more to the fixes going into the release than to the bugs found in it."""
    outlook = timing.estimate.outlook
    if not (outlook and (learnt := outlook.learnt) and learnt.activity.mostly_fixes):
        return None
    _, fixed = learnt.version.lately
    return (
        f"Hold back further changes, and test those made: the risk is in the {counted(fixed, 'older bug')} "
        "fixed in the last 30 days, as late fixes bring bugs of their own."
        if fixed
        else None
    )


def _keep_testing(result: Assessment, passes_on: PassesOn | None) -> str:
    timing, coming = result.facts.timing, result.facts.if_released_now
    if timing.meets_now is False and (changes := _late_changes(timing)):
        return changes
    stuck = timing.no_date == "no_growth" and not (passes_on and passes_on.even_odds)
    if timing.meets_now is False and stuck and coming and coming.passing_limit:
        return (
            "Hold back new changes until bugs thin out, since testing alone is not lowering them; or accept "
            f"more, as a limit of {coming.passing_limit:,} would pass today."
        )
    # Where the date is given elsewhere, or a rule sets it, a second word on it would only confuse.
    dated = passes_on is not None or result.timing is not timing
    if not dated or (timing.no_date and (timing.meets_now is not False or timing.no_date in FOR_GOOD)):
        return f"{for_timing(timing)}."
    why = "new bugs still come too fast" if timing.meets_now is False else "at your costs, it still pays"
    return f"Keep testing: {why}."


def _optimum(result: Assessment, passes_on: PassesOn) -> str:
    """`release_time` and what sets it, told so that it does not compete with the day that leads."""
    estimate, time = result.facts.estimate, result.time
    if time is None or not estimate.now < time < (result.facts.plan.support.life_cycle or math.inf):
        return ""
    if result.binding_constraint == "cost":
        why = "when total cost is lowest"
    elif isinstance(result.binding_check, RuleCheck):
        why = f'set by the rule "{result.binding_check.rule.name}"'
    else:
        why = "set by the target"
    day, lead = estimate.calendar.when(time), passes_on.even_odds
    if lead and estimate.calendar.when(estimate.calendar.time(lead)) <= day:
        return f"If you must fix a day now, the best is {day}, {why}."
    waits = "the other releases in flight" if result.held[1:] else "the bugs to bear that out"
    return f"On today's forecast alone the best day would be {day}, {why}, but the gate waits for {waits}."


def reason(result: Assessment, passes_on: PassesOn | None) -> str:
    """The whole answer in a paragraph, for a caller that shows nothing else."""
    facts, bugs = result.facts, result.facts.bugs
    shown = [
        each
        for each in result.checks
        if each.status != "passed" or each.name in ("confidence", "reliability")
    ]
    parts = [description(each, facts) for each in ([result.withheld_by] if result.withheld_by else shown)]
    if not (facts.plan.goal or result.withheld_by or any(each.new_limit_fails for each in result.rules)) and (
        coming := facts.if_released_now
    ):
        parts.append(if_shipped_now(coming, facts))
    if passes_on and result.verdict == "keep_testing":
        parts += [passes_on.reason, _optimum(result, passes_on)]
    accepted = "" if bugs is None or result.verdict == "release" else waived(bugs, result.rules)
    return " ".join(filter(None, [headline(result), next_step(result, passes_on), *parts, accepted]))
