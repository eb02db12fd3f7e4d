"""Warnings about the data, the model, the question and the verdict."""

from collections.abc import Iterable

from schemas.base import Notice
from schemas.limits import MAX_SERVICE_PACKS
from service.decide import doubts as verdict
from service.estimate import doubts as data
from service.estimate.calendar import Calendar, figure
from service.findings import Finding
from service.wording.causes import EXPORT_STATES
from service.wording.open_bugs import serious_bugs
from service.wording.phrases import no_row_has, percent
from service.wording.warnings.counting import about_counting

PLAIN: dict[type[Finding], Notice] = {
    data.NoGrowth: Notice.of(
        "no_growth",
        "Bugs are not clearly thinning out. That is usual while development goes on, and it means that "
        "the data does not show that more testing helps.",
    ),
    data.EndlessEffort: Notice.of(
        "effort_not_winding_down",
        "The recorded effort shows no sign of winding down, so its fitted total is no estimate; the "
        "present pace is taken to continue.",
    ),
    data.IgnoresUncertainty: Notice.of(
        "ignores_uncertainty",
        "A named model is taken as exactly right, so this answer ignores uncertainty and is likely "
        "overconfident. For a decision, give data and leave the model out.",
    ),
    data.ZerosMoved: Notice.of(
        "failure_at_zero",
        "Some curves are undefined at time 0. For those alone, failures at 0 were placed halfway to the "
        "next failure. Give an earlier start to avoid this.",
    ),
    data.DependsOnTimeUnit: Notice.of(
        "depends_on_time_unit",
        "logarithmic_detection gives another answer in another time unit, and ignores any time after the "
        "last failure. It is never ranked against other models.",
    ),
    data.CovariatesUnused: Notice.of(
        "covariates_unused",
        "The covariates play no part in this answer. Only logit, probit and cloglog use them, when they "
        "are named in a fit.",
    ),
    data.UnevenIntervals: Notice.of(
        "uneven_intervals",
        "The intervals differ in length or effort, but logit, probit and cloglog take each as one step. "
        "Give the length or effort as a covariate too, if it is not one.",
    ),
    data.DebuggingWithoutCeiling: Notice.of(
        "debugging_without_ceiling",
        "Imperfect debugging leaves a curve with no ceiling as it is; only the cost of testing changes.",
    ),
    verdict.NoFieldCost: Notice.of(
        "no_field_cost",
        "No cost is put on bugs after release, so by cost alone it always pays to release now. "
        "Give costs.fix_in_field or costs.field_failure.",
        "costs.fix_in_field",
        "costs.field_failure",
    ),
    verdict.BeyondCalibration: Notice.of(
        "beyond_calibration",
        f"Probabilities above {verdict.HIGHEST_LEVEL:.0%} are beyond what has been checked, "
        "and may be overstated.",
    ),
    verdict.PacksAtLimit: Notice.of(
        "service_packs_at_limit",
        f"Cost was still falling at {MAX_SERVICE_PACKS} service packs, the most that is tried.",
    ),
    verdict.RateStillRising: Notice.of(
        "rate_still_rising",
        "On this curve the failure rate has yet to peak at that time: most faults are still hidden.",
    ),
}
CHARGED_BY = {"patch": "operation.patch_rate", "service_pack": "operation.service_packs"}


def notices(findings: Iterable[Finding], calendar: Calendar) -> list[Notice]:
    return [_notice(each, calendar) for each in findings]


def _notice(finding: Finding, calendar: Calendar) -> Notice:
    when = calendar.when
    match finding:
        case data.FewFailures(failures):
            return Notice.of(
                "too_few_failures",
                f"Failures so far: {failures}. With fewer than {data.FEW_FAILURES}, any estimate is rough.",
            )
        case data.Surge(time, share):
            since = (
                f"since about {when(time)}"
                if calendar.start
                else f"in about the last {share:.0%} of the data"
            )
            return Notice.of(
                "recent_surge",
                f"Failures have surged {since}. If new code or new tests caused that, the earlier data "
                "flatters the software.",
            )
        case data.BulkEntry(failures, time):
            return Notice.of(
                "bulk_entry",
                f"{failures:,} bugs came in one batch, around {when(time)}. A migration or a bug bash shows "
                "no growth. If they were entered then but found earlier, use the dates of finding, or set "
                "start after the batch.",
                "import.start",
            )
        case data.EarlyStrays(few, time):
            advice = f"set start to {when(time)}" if calendar.start else f"count time from {figure(time)}"
            return Notice.of(
                "stray_early_bugs",
                f"{'One bug' if few == 1 else f'{few} bugs'} came long before all the others, so the quiet "
                "time between counts as testing, which can change the verdict. "
                f"If testing began later, {advice}.",
                *(["import.start"] if calendar.start else []),
            )
        case data.AlreadyReleased(name, time):
            return Notice.of(
                "already_released",
                f"{name!r} was released on {when(time)}, so its recent bugs come from the field already, and "
                "are taken to go on as they are. To judge the next release, name its version.",
                "import.version",
            )
        case data.EffortSlowed(share):
            return Notice.of(
                "effort_flatters_field",
                f"Testing has slowed to {share:.0%} of its earlier pace, and users are taken to work the "
                "software only as hard as that. If they will work it as hard as testing did before, set "
                f"environment_coefficient to {share:.2g}.",
                "operation.environment_coefficient",
            )
        case data.PoorFit(scatter):
            return Notice.of(
                "poor_fit",
                f"The failures stray from the curve {scatter:.1f} times as much as chance would explain. "
                "They come in bursts, or the way of testing changed, so trust the answer less.",
            )
        case data.NoFiniteEstimate(fit):
            return Notice.of(
                "no_finite_estimate",
                f"{fit.family.name} has no finite estimate. {fit.reason} "
                "Nothing can be said of total faults.",
            )
        case data.BetterLimit(best, best_aic, other, other_aic):
            return Notice.of(
                "better_limit",
                f"{best} is only the best of the models with a finite estimate. {other} has none, but its "
                f"limiting curve fits far better (AIC {other_aic:.1f} against {best_aic:.1f}), "
                f"so do not rely on {best}.",
            )
        case verdict.CostsUnused(names):
            clauses = (f"costs.{name} has no effect without {CHARGED_BY[name]}" for name in names)
            return Notice.of(
                "costs_unused", f"{', and '.join(clauses)}.", *(CHARGED_BY[name] for name in names)
            )
        case verdict.SlowStartReplayed(share):
            return Notice.of(
                "effort_flatters_field",
                f"With a named effort curve the field repeats the start of testing, which runs at "
                f"{percent(share)} of the pace that testing reaches, so the field looks too quiet. "
                "Leave the curve out to have the field run at the pace of testing.",
            )
        case verdict.FarExtrapolation(records):
            return Notice.of(
                "far_extrapolation",
                f"This looks {figure(records, 2)} times as far ahead as the data reaches back, "
                "so it is very rough. Ask again when there is more data.",
            )
        case verdict.DeadlinePassed(time):
            message = f"The deadline, {when(time)}, has passed, so it is taken as now. Move it or remove it."
            return Notice.of("deadline_passed", message, "deadline")
        case verdict.ReleasesUnused(by_version):
            why = (
                "no bug names one as the version that it was found in"
                if by_version
                else "the data begins later"
            )
            return Notice.of("releases_unused", f"None of the past releases could be used: {why}.")
        case verdict.ForecastsRanLow(over, releases, by_version):
            advice = " Filter to the version in test, so that its field is learnt from them."
            return Notice.of(
                "forecasts_ran_low",
                f"{over} of your last {releases} releases had more bugs than the top of our range, so "
                f"today's forecast may be too low as well.{'' if by_version else advice}",
            )
        case verdict.UnknownWaivers(keys):
            return Notice.of(
                "waiver_unmatched",
                f"{no_row_has('key', keys)}, so waive has no effect there. Check the spelling.",
                "rules",
            )
        case verdict.SeriousOpen(bugs, rows):
            return Notice.of(
                "serious_bugs_open",
                f"Still open against this release: {serious_bugs(bugs, rows)}. "
                "To hold a release for such bugs, give the policy a rule that covers them.",
            )
        case verdict.SeriousElsewhere(bugs, tally):
            groups = (
                (tally.older, "Shipped in earlier releases"),
                (tally.deferred, "Aimed at a later release"),
            )
            clauses = (
                f"{why}, and still open: {serious_bugs(bugs, rows)}." for rows, why in groups if rows.any()
            )
            return Notice.of("serious_bugs_elsewhere", " ".join(clauses))
        case verdict.MayBeOpen(count):
            which = "which bugs are" if count is None else f"whether {count:,} of the bugs are"
            return Notice.of(
                "states_unknown", f"The export does not say {which} still open. {EXPORT_STATES}."
            )
    return PLAIN.get(type(finding)) or about_counting(finding)
