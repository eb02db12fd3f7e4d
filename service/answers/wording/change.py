"""What changed in the last few days."""

from collections.abc import Sequence

from schemas.gate import Snapshot
from schemas.policy import Rule
from service.answers.wording.open_bugs import counted, is_about_blockers

WAS = {"release": "was ready", "keep_testing": "was not ready", "inconclusive": "could not be judged"}


def since(
    then: Snapshot | None, now: Snapshot, rules: Sequence[Rule], days: int, found: int, closed: int | None
) -> str:
    flow = f"{counted(found, 'bug')} found" + ("" if closed is None else f" and {closed:,} closed")
    parts = [f"In the last {days} days: {flow}."]
    if then is None:
        return parts[0]
    moves = [
        ("Open blockers" if is_about_blockers(rule) else f'Open under "{rule.name}"', before.open, after.open)
        for rule, before, after in zip(rules, then.rules, now.rules, strict=True)
    ]
    if then.if_released_now and now.if_released_now:
        moves.append(
            ("New bugs expected after release", then.if_released_now.median, now.if_released_now.median)
        )
    parts += [f"{what} went from {a:,} to {b:,}." for what, a, b in moves if a != b and None not in (a, b)]
    if then.verdict and then.verdict != now.verdict:
        parts.append(f"Before that it {WAS[then.verdict]}.")
    return " ".join(parts)
