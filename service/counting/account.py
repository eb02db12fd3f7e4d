"""What the reply says about the rows: the names seen, those left out, and the release."""

from collections import Counter
from collections.abc import Iterable
from datetime import UTC, datetime

import numpy as np

from schemas.importing import MOST_NAMES, LeftOut, NameCount, ReleaseJudged, Seen
from service.counting.doubts import unmatched_filters
from service.counting.faults import CountingFault
from service.counting.selection import Selection
from service.findings import Refusal
from service.ingest.bugs.filters import NARROWING, Filters
from service.ingest.bugs.issues import Issues
from service.releases import versions
from service.releases.names import parse


def seen(issues: Issues, filters: Filters, selection: Selection) -> Seen:
    real = selection.real
    named = (
        versions.found_in(issues)
        + issues["fix_version"]
        + issues["milestone"].keeping(lambda name: parse(name).dotted)
    )
    return Seen(
        versions=_rows(versions.newest_first(named, issues.created, real)[:MOST_NAMES]),
        severities=_commonest(filters.severities.counts(real)),
        labels=_commonest(issues["label"].counts(real)),
        components=_commonest(filters.components.counts(real)),
    )


def left_out(issues: Issues, selection: Selection) -> LeftOut:
    rows = selection.reasons["not_a_bug"] | (selection.reasons["filtered"] & ~selection.passes["type"])
    types, labels = selection.kinds.types, issues["label"]
    return LeftOut(
        types=_commonest(types.counts(rows)),
        labels=_commonest(labels.counts(rows & ~types.filled)),
        unmarked=int((rows & ~types.filled & ~labels.filled).sum()),
    )


def _commonest(counts: Counter[str]) -> list[NameCount]:
    return _rows(counts.most_common(MOST_NAMES))


def _rows(counts: Iterable[tuple[str, int]]) -> list[NameCount]:
    return [NameCount(name=name, count=count) for name, count in counts]


def release(selection: Selection) -> ReleaseJudged | None:
    release = selection.release
    if not release.names:
        return None
    begun, guess = release.cycle_start, release.guess
    unnamed = guess is not None and not (release.spellings or (guess.chosen.in_test and guess.chosen.name))
    others = [each for each in guess.candidates if each != guess.chosen] if guess else []
    return ReleaseJudged(
        name=None if unnamed else " and ".join(release.names),
        taken_as_next=guess is not None,
        also_in_test=[each.name for each in others if each.name and each.in_test and not each.doubtful],
        previous=release.previous,
        cycle_start=datetime.fromtimestamp(begun, UTC) if np.isfinite(begun) else None,
        versions_recorded=release.recorded,
        fixed=int((release.fixed & selection.passing(*NARROWING)).sum()),
    )


def none_left(issues: Issues, selection: Selection) -> Refusal:
    skipped, span, marks = selection.skipped(), None, None
    settings = [f"import.{each.option}" for each in selection.unmatched]
    if "outside_window" in skipped or not selection.inside.any():
        span = issues.created.min(), issues.created.max()
        settings += ["import.start", "import.as_of"]
    if "not_a_bug" in skipped:
        marks = (issues["type"] + issues["category"]).counts(), issues["label"].counts()
        settings.append("import.type")
    facts = {"skipped": skipped, "unmatched": unmatched_filters(selection), "span": span, "marks": marks}
    return Refusal(CountingFault.NONE_LEFT, None, list(dict.fromkeys(settings)), **facts)
