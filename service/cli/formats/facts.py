"""The rest of a gate's reply as labelled lines, which the text and the Markdown both show."""

from collections.abc import Iterator

from schemas.gate import GateReply
from schemas.release import PastRelease
from service.cli.formats.figures import counted_names, day, number, spread, when
from service.ingest.phrases import some_of

Fact = tuple[str, str]
MOST_NAMES = 6
MOST_RELEASES = 5


def outlook(reply: GateReply) -> list[Fact]:
    """What shipping now means, when to ship instead, and what is still open."""
    facts = list(_release(reply))
    if reply.deadline:
        facts.append(("Deadline", reply.deadline.reason))
    if reply.expected_cost is not None:
        facts.append(("Expected cost", number(reply.expected_cost)))
    facts += _open_bugs(reply)
    if reply.environment:
        facts.append(("Field", reply.environment.description))
    return facts


def account(reply: GateReply) -> list[Fact]:
    """What became of the export's rows."""
    end = f"{reply.now_date:%Y-%m-%d %H:%M %Z}" if reply.now_date else when(reply.now, None)
    facts = [("Data up to", end), ("Counted", f"{reply.counted:,} of {reply.rows:,} rows ({reply.format})")]
    if skipped := [f"{count:,} {reason}" for reason, count in reply.skipped.items() if count]:
        facts.append(("Skipped", ", ".join(skipped)))
    left_out = reply.left_out
    kinds = [
        f"{kind} {counted_names(names, MOST_NAMES)}"
        for kind, names in (("types", left_out.types), ("labels", left_out.labels))
        if names
    ]
    if left_out.unmarked:
        kinds.append(f"no type or label ({left_out.unmarked:,})")
    if kinds:
        facts.append(("Not bugs", "; ".join(kinds)))
    return facts


def track_record(reply: GateReply) -> tuple[str, list[tuple[str, ...]]]:
    """A sentence on all past releases, and the name, date, forecast, count and outcome of the last few."""
    over = [each for each in reply.track_record if each.covered is not None]
    held = sum(bool(each.covered) for each in over)
    summary = "No past release is old enough to judge its forecast by."
    if over:
        level = f"{reply.if_released_now.level:.0%} " if reply.if_released_now else ""
        summary = f"The forecast's {level}range held for {held:,} of {len(over):,} past releases."
    if len(reply.track_record) > MOST_RELEASES:
        summary += f" The last {MOST_RELEASES}:"
    return summary, [
        (each.name, day(each.date), spread(each), f"{each.actual:,}", _outcome(each))
        for each in reply.track_record[-MOST_RELEASES:]
    ]


def _outcome(release: PastRelease) -> str:
    if release.covered is None:
        return "so far"
    return "held" if release.covered else "above" if release.actual > release.upper else "below"


def _release(reply: GateReply) -> Iterator[Fact]:
    if reply.binding_rule is not None:
        yield "Held back by", f'the rule "{reply.binding_rule}"'
    if reply.verdict != "keep_testing" or reply.release_time is None:
        return
    advice = when(reply.release_time, reply.release_date)
    if (left := reply.remaining_test_time) is not None:
        more = _span(reply, max(round(left), 1) if reply.now_date else left)
        advice += f", after another {more} of testing"
    yield "Release", advice
    if span := reply.release_time_interval:
        if span.median is not None:
            guess = when(span.median, span.median_date)
            yield "Best guess", f"{guess}, with even odds of being ready by then"
        last = "no end in sight" if span.upper is None else when(span.upper, span.upper_date)
        yield f"{span.level:.0%} range", f"{when(span.lower, span.lower_date)} to {last}"


def _open_bugs(reply: GateReply) -> Iterator[Fact]:
    if (bugs := reply.open_bugs) is None:
        return
    if bugs.count is None:
        yield "Open bugs", "not known: the export does not say which bugs are open"
        return
    text = f"{bugs.count:,}" if bugs.count else "none"
    if any(each.severity for each in bugs.by_severity):
        grades = [f"{each.severity or 'no severity'} {each.count:,}" for each in bugs.by_severity]
        text += f" ({some_of(grades, MOST_NAMES)})"
    if bugs.unknown:
        text += f", and {bugs.unknown:,} whose state is not known"
    if bugs.count and bugs.closed_in_period:
        text += f"; expect {spread(bugs.closed_in_period)} to close in {_span(reply, bugs.period)}"
    yield "Open bugs", text
    if bugs.count:
        yield "Clearing", bugs.clearing.reason


def _span(reply: GateReply, length: float) -> str:
    unit = "day" if reply.now_date else "time unit"
    return f"{number(length, 3)} {unit}{'' if length == 1 else 's'}"
