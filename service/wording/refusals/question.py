"""Refusals of a question: its data, model, operation and target."""

from collections.abc import Callable
from enum import Enum

from schemas.base import did_you_mean
from service.core.faults import QuestionFault as Fault
from service.wording.evidence import too_little


def no_release(name: str, why: str) -> str:
    return f"{name} gives no release time or forecast: {why}."


WORDS: dict[Enum, str | Callable[..., str]] = {
    Fault.TOO_EXTREME: "These numbers take the result beyond what a float can hold. "
    "Use less extreme values or units.",
    Fault.TOO_MANY_TO_COUNT: "By then the curve passes a trillion failures. Ask about earlier times.",
    Fault.NO_OUTLOOK: lambda why: f"Nothing can be predicted: {too_little(why)}.",
    Fault.NO_DATA: "Give the failures found so far, or a named model with its parameters.",
    Fault.DATE_WITHOUT_START: "A date needs dated data. Give data.start, or a number here.",
    Fault.RELEASES_WITHOUT_START: "These need dated data. Give data.start, or timestamps.",
    Fault.UNKNOWN_MODEL: lambda name, known: f"No curve has this name. {did_you_mean(name, known)}",
    Fault.CANNOT_PREDICT: lambda name, why: (
        f"{no_release(name, why)} Use it in /fit, and leave the name out here."
    ),
    Fault.NEEDS_LAST_GAP: "{name} predicts from the last gap. {needs}",
    Fault.PARAMETERS_WITHOUT_MODEL: "Parameters belong to one curve. Name it, or leave them out.",
    Fault.UNKNOWN_PARAMETER: lambda name, known: f"Unknown parameter. {did_you_mean(name, known)}",
    Fault.MISSING_PARAMETER: lambda known: f"This is required. Give all of: {', '.join(known)}.",
    Fault.NOT_SHARES: "Give shares from 0 that add up to at most 1.",
    Fault.NOT_POSITIVE: "Give a number greater than 0.",
    Fault.PACE_WITHOUT_EFFORT: "A pace is in the units of recorded effort. Give data.effort too.",
    Fault.CURVE_WITHOUT_EFFORT: "Give the curve's parameters, or data.effort to fit it to.",
    Fault.TARGET_WITHOUT_PERIOD: "Give the time that the target covers, or operation.warranty.",
    Fault.NO_SUPPORT: "Give the length of support, operation.life_cycle, or a mission time.",
    Fault.LIFE_CYCLE_OVER: "This counts from the start of testing, and the data already runs to {now:g}. "
    "Give a later end, or use warranty.",
    Fault.FREE_PACKS: "Free packs have no best number. "
    'Give costs.service_pack, or a number in place of "optimal".',
    Fault.DEADLINE_TOO_LATE: "This is not before the end of the life cycle. Give an earlier one.",
}
