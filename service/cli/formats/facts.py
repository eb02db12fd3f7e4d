"""The rest of a gate's reply as labelled lines, which the text and the Markdown both show."""

from collections.abc import Iterator, Sequence

from schemas.gate import Component, GateReply
from schemas.release import PastRelease
from schemas.view import Checklist
from service.cli.formats.figures import counted_names, day, number, spread, when
from service.wording.phrases import beside_usual, counted, some_of

Fact = tuple[str, str]
MOST_COMPONENTS = 3
MOST_NAMES = 6
MOST_RELEASES = 5


def outlook(reply: GateReply, listed: Checklist, others: Sequence[Fact] = ()) -> list[Fact]:
    """What follows the checklist: the date, the week, where the trouble is, and what was read."""
    facts = [("When", reply.passes_on.reason)] if reply.passes_on and reply.verdict != "release" else []
    facts += [("Deadline", reply.deadline.reason)] if reply.deadline else []
    facts += [("This week", reply.change.reason)] if reply.change else []
    if reply.components:
        among = listed.which_bugs and f"Of the bugs {listed.which_bugs}: "
        facts.append(("Most trouble", among + "; ".join(map(_component, reply.components[:MOST_COMPONENTS]))))
    end = f"{reply.now_date:%Y-%m-%d %H:%M %Z}" if reply.now_date else when(reply.now, None)
    return [*facts, *others, ("Data up to", end)]


def also_held(reply: GateReply) -> list[Fact]:
    held = [each for each in reply.in_flight[1:] if each.verdict != "release"]
    return [("Also held", f"{each.name or 'The next release'}: {each.next_step}") for each in held]


def _component(each: Component) -> str:
    serious = f" ({each.serious_open:,} serious)" if each.serious_open else ""
    counts = [f"{each.open:,} open{serious}"] if each.open else []
    counts += [f"{each.found_lately:,} new"] if each.found_lately else []
    return f"{each.name[:40]}, {' and '.join(counts)}"


def details(reply: GateReply, listed: Checklist) -> list[Fact]:
    """The open bugs come last, since their keys follow."""
    facts = [("Rule", f"{each.name}. Required: {each.description}. {each.reason}") for each in reply.rules]
    if new := reply.if_released_now:
        passing = "" if new.passing_limit is None else f"; a limit of {new.passing_limit:,} would pass today"
        usual = "" if new.usual is None else f", {beside_usual(new.median, new.usual)}"
        expected = f"new bugs to expect in {_span(reply, new.period)}: {spread(new)}"
        facts.append(("Ship now", expected + usual + passing))
    facts += [("Based on", reply.environment.description)] if reply.environment else []
    if reply.verdict == "keep_testing" and reply.release_time is not None:
        safe = "the best to plan on for this release, if you will not ask again"
        facts.append(("Safe date", f"{when(reply.release_time, reply.release_date)}, {safe}"))
    facts += [("Expected cost", number(reply.expected_cost))] if reply.expected_cost is not None else []
    return [*facts, *_open_bugs(reply, listed)]


def account(reply: GateReply, listed: Checklist) -> list[Fact]:
    """What became of the export's rows."""
    rows, which = f"{reply.rows:,} rows ({reply.format})", listed.which_bugs
    own = f"{counted(reply.counted, 'bug')} {which}, out of" if which else f"{reply.counted:,} of"
    facts, reasons = (
        [("Counted", f"{own} {rows}")],
        {"filtered": "found elsewhere or filtered"} if which else {},
    )
    if skipped := [f"{count:,} {reasons.get(why, why)}" for why, count in reply.skipped.items() if count]:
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


def _open_bugs(reply: GateReply, listed: Checklist) -> Iterator[Fact]:
    if (bugs := reply.open_bugs) is None:
        return
    if bugs.count is None:
        yield "Open bugs", "not known: the export does not say which bugs are open"
        return
    text = f"{bugs.count:,}" if bugs.count else "none"
    text += listed.which_bugs and f" {listed.which_bugs}"
    if any(each.severity for each in bugs.by_severity):
        grades = [f"{each.severity or 'no severity'} {each.count:,}" for each in bugs.by_severity]
        text += f" ({some_of(grades, MOST_NAMES)})"
    if bugs.unknown:
        text += f", and {bugs.unknown:,} whose state is not known"
    if bugs.count and bugs.closed_in_period:
        text += f"; expect {spread(bugs.closed_in_period)} to close in {_span(reply, bugs.period)}"
    if bugs.count:
        yield "Clearing", bugs.clearing.reason
    yield "Open bugs", f"{text}. {listed.also_open}" if listed.also_open else text


def _span(reply: GateReply, length: float) -> str:
    unit = "day" if reply.now_date else "time unit"
    return f"{number(length, 3)} {unit}{'' if length == 1 else 's'}"
