"""Why the data is too little to judge by."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from service.estimate.evidence import TooLittle

OPENING = "Too little evidence to say"
UNITS = {"failures": "failures", "intervals": "intervals", "times": "distinct failure times"}


def too_little(why: "TooLittle | None") -> str:
    if why is None or why.kind == "no_time":
        return "the data covers too little time"
    if why.fit is not None:
        return f"{why.fit.family.name} cannot be fitted ({(why.fit.reason or '').rstrip('.')})"
    if why.kind == "untested":
        found = "every bug has the same date" if why.count else "there is no bug"
        return f"{found}, and no other sign that anyone tested over a stretch of time"
    if why.kind == "below_usual":
        found = {0: "no bug has", 1: "only 1 bug has"}.get(why.count, f"only {why.count:,} bugs have")
        opening = f"this release looks untested. So far {found} been found in it"
        if not why.usual:
            return f"{opening}, though your other versions get many"
        low, high = min(why.usual), max(why.usual)
        last = f"{len(why.usual)} like it" if why.usual[1:] else "one like it"
        return f"{opening}, where your last {last} had {f'{low:,} to ' * (low < high)}{high:,} by release day"
    if why.kind == "batch":
        return f"{why.count:,} of the {why.total:,} bugs came in one batch, so their dates show no trend"
    return f"a trend needs at least {why.total} {UNITS[why.kind]}, and the data has {why.count}"
