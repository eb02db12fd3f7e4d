"""How bad a bug is: which column says so, which names are serious, and which belong to one scale."""

import difflib
import re
from collections.abc import Collection

from service.ingest.bugs import words
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import NameColumn, Names
from service.ingest.grid.headers import fold, folded

# The scales that trackers ship with, in each language: the serious grades, and the others.
_LADDERS = (
    ("blocker, critical", "major, high, normal, medium, moderate, minor, low, trivial, cosmetic"),
    ("showstopper, critical", "major, normal, serious, minor, cosmetic, high, medium, low"),
    ("blocking, critical, fatal", "major, minor"),
    ("highest", "high, medium, low, lowest"),
    ("very high", "high, medium, low, very low"),
    ("immediate, urgent", "high, normal, medium, low"),
    ("block, crash", "major, minor, tweak, text, trivial"),
    ("p0, p1", "p2, p3, p4, p5"),
    ("s0, s1", "s2, s3, s4, s5"),
    ("sev0, sev1", "sev2, sev3, sev4, sev5"),
    ("0, 1", "2, 3, 4, 5"),
    ("blocker, blockierend, kritisch", "schwer, schwerwiegend, geringfügig, unwesentlich"),
    ("sofort, dringend, höchste, sehr hoch, am höchsten", "hoch, normal, mittel, niedrig"),
    ("bloquant, bloquante, bloqueur, critique", "majeur, majeure, mineur, mineure"),
    (
        "immédiat, immédiate, urgent, urgente, la plus haute, très haute",
        "haut, haute, moyenne, bas, basse",
    ),
    ("bloqueante, bloqueador, bloqueadora, bloqueio, crítica, crítico", "mayor, maior, menor, grave"),
    (
        "inmediata, imediata, imediato, urgente, muy alta, muito alta, altíssima",
        "alta, media, baja, baixa",
    ),
    ("bloccante, critica, critico, immediata, urgente, massima", "maggiore, minore, alta, media, bassa"),
    ("blokkerend, kritiek, onmiddellijk, hoogste", "hoog, normaal, gemiddeld, laag"),
    ("blokujący, krytyczny, natychmiastowy, pilny, najwyższy", "wysoki, normalny, średni, niski"),
    (
        "блокирующий, блокирующая, блокер, критический, критическая, критичный",
        "значительный, незначительный",
    ),
    ("неотложная, критическая", "серьезная, обычная, незначительная"),
    ("немедленный, срочный, неотложная, наивысший", "высокий, нормальный, средний, низкий"),
    ("ブロッカー, クリティカル, 致命的, 最高, 今すぐ, 急いで, 緊急", "高, 高め, 中, 通常, 低, 低め"),
    ("阻塞, 致命, 严重, 最高, 立刻, 紧急", "高, 重要, 中, 一般, 普通, 低, 次要, 轻微"),
    ("차단, 치명적, 심각, 긴급, 즉시, 가장 높음", "높음, 보통, 낮음"),
)
_SCALES = [(folded(serious), folded(others)) for serious, others in _LADDERS]
# These say in so many words that the bug stops a release, so they head any scale that they are on.
_STOPPERS = folded(
    """blocker, blocking, block, showstopper, stopper, ship stopper, release stopper, stop ship, ship blocker,
    release blocker, release blocking, launch blocker, blockierend, bloquant, bloquante, bloqueur, bloqueante,
    bloqueador, bloqueadora, bloqueio, impeditivo, bloccante, blokkerend, blokujący, блокирующий, блокирующая,
    блокер, неотложная, ブロッカー, 阻塞, 차단"""
)
# Second on one tracker's scale, and first on another's.
_SOMETIMES_TOP = folded("critical, urgent, p1, s1, sev1, 1")
_ABOVE = {
    (fold(worse), fold(next_worst))
    for pair in [
        "immediate urgent",
        "p0 p1",
        "s0 s1",
        "sev0 sev1",
        "0 1",
        "sofort dringend",
        "immédiat urgent",
        "immédiate urgente",
        "inmediata urgente",
        "imediata urgente",
        "imediato urgente",
        "immediata urgente",
        "natychmiastowy pilny",
        "немедленный срочный",
        "今すぐ 急いで",
        "立刻 紧急",
        "致命 严重",
        "즉시 긴급",
    ]
    for worse, next_worst in [pair.split()]
}
_ORDER = list(dict.fromkeys(fold(word) for ladder in _LADDERS for word in ",".join(ladder).split(",")))
_SERIOUS = _STOPPERS.union(*(serious for serious, _ in _SCALES)) | folded(
    "critical urgent, catastrophic, emergency, crit"
)
_NO_GRADE = words.BLANK | folded("not applicable, not available, not assigned, not specified, not rated")
_GRADES = _SERIOUS.union(*(others for _, others in _SCALES))
# As a bare label these are topics, or could be anything.
_NO_GRADE_ALONE = folded("0, 1, 2, 3, 4, 5, text, block, crash, tweak, normal, media, major, minor, bas")
_SCOPED = re.compile(r"\W*(?:severity|priority|prio|sev|impact|p(?=[:/-]\D))\b[\s:/_=-]*(.+)", re.IGNORECASE)
_RANKED = re.compile(r"(?:(p|s|sev|severity|priority|prio)\W*)?(\d)(?!\d|\.\d)\W*(.*)", re.IGNORECASE)
_RANK_LAST = re.compile(r"(.*\w)\W++((?:p|s|sev)?\d)\W*", re.IGNORECASE)
_PREFIXES = {"severity": "sev", "priority": "p", "prio": "p"}


def parts(name: str) -> list[str]:
    """What a name such as `priority: P2 - High` says, the most telling part first."""
    if len(name) > words.LONGEST_WORD:
        return [name]
    name = scoped[1] if (scoped := _SCOPED.fullmatch(name)) and not _RANKED.fullmatch(name) else name
    if ranked := _RANKED.fullmatch(name):
        prefix = (ranked[1] or "").lower()
        level = _PREFIXES.get(prefix, prefix) + ranked[2]
        # A word outweighs a number, but `P1 - High` is still a P1.
        return [name, level, ranked[3]] if prefix and level in _SERIOUS else [name, ranked[3], level]
    if ranked := _RANK_LAST.fullmatch(name):
        return [name, *ranked.groups()]
    return [name, *re.split(r" ?[/()] ?| - ", name)[:2]]


def grade(name: str) -> str | None:
    """The known word in a name, such as `critical` in `1 - Critical`."""
    return next((word for word in map(fold, parts(name[: words.LONGEST_WORD + 1])) if word in _GRADES), None)


def is_serious(name: str) -> bool:
    return grade(name) in _SERIOUS


def is_stopper(name: str) -> bool:
    """Blocker, Show-stopper and their like."""
    return grade(name) in _STOPPERS


def rank(name: str) -> int | None:
    """Sorts the names of one scale, the worst first. None for an unfamiliar name."""
    if (word := grade(name)) is None:
        return None
    if word in _STOPPERS:
        return 0
    return (_ORDER.index(word) if word in _ORDER else 1) + (0 if word in _SERIOUS else len(_ORDER))


def outranks(name: str, other: str) -> bool:
    """Whether both are serious grades of one scale, on which `name` is the worse."""
    word, lower = grade(name), grade(other)
    if word in _STOPPERS or lower in _STOPPERS:
        return lower not in _STOPPERS and any(
            lower in serious and serious & _STOPPERS for serious, _ in _SCALES
        )
    return (word, lower) in _ABOVE


def possible_tops(grades: set[str]) -> list[str]:
    """The names that could head a scale on which these grades lie."""
    fits = [len(grades & (serious | others)) for serious, others in _SCALES]
    ladders = [
        serious.title().split(", ")
        for (serious, _), fit in zip(_LADDERS, fits, strict=True)
        if fit == max(fits) > 0
    ]
    return [
        word
        for first, *rest in ladders
        for word in (first, *rest)
        if word == first or fold(word) in _SOMETIMES_TOP
    ]


def graded_column(issues: Issues) -> NameColumn:
    """The severities, or the priorities in a file that has none."""
    graded = issues["severity"].where(lambda name: words.word(name) not in words.NO_SEVERITY)
    return issues["severity" if (graded & ~issues.pull_request).any() else "priority"]


def severities(issues: Issues) -> NameColumn:
    """At most one name for each row: its severity, else its priority, else its worst such label."""
    column = NameColumn.empty(len(issues))
    for role in ("severity", "priority", "label"):
        given = issues[role].keeping(_grades_a_bug if role == "label" else _is_given)
        if role != "label":
            given = NameColumn(given.codes, list(map(_worst_first, given.cells)))
        column += given.only(~column.filled)
    serious = set(filter(is_serious, column.names))
    worst: list[tuple[str, ...]] = [
        (max(names, key=serious.__contains__),) if names else () for names in column.cells
    ]
    return NameColumn(column.codes, worst)


def _worst_first(names: Names) -> Names:
    """Several columns may grade one bug, such as an initial and a current severity."""
    if len(names) < 2:
        return names
    ranks = [rank(name) for name in names]
    return names if None in ranks else tuple(name for _, name in sorted(zip(ranks, names, strict=True)))


def _is_given(name: str) -> bool:
    return words.word(name) not in _NO_GRADE


def _grades_a_bug(label: str) -> bool:
    if _SCOPED.fullmatch(label):
        return True
    ranked = _RANKED.fullmatch(label)
    word = grade(label) if ranked and ranked[1] else fold(label[: words.LONGEST_WORD])
    return word in _GRADES and word not in _NO_GRADE_ALONE


def is_absent_grade(value: str, seen: Collection[str], beside: Collection[str] = ()) -> bool:
    """Whether `value` is a grade that this team could have given, and so far has not.

    `seen` holds the file's severities, but for those that the filter's other values match. `blocker` is no
    such grade where the worst bugs are called `Highest`: they would slip through. That is no
    fear where another of the filter's values, `beside`, belongs to their scale.
    """
    word = grade(value)
    if word is None:
        return False
    scale = _scale_of(word).union(*(_scale_of(each) for each in map(grade, beside) if each in _SERIOUS))
    if word not in _SERIOUS and not scale.intersection(map(grade, seen)):
        return False
    for name in seen:
        other = grade(name)
        if other == word or (other in _SERIOUS and word in _SERIOUS and other not in scale):
            return False
        if other is None and difflib.SequenceMatcher(None, word, fold(name)).ratio() >= 0.75:
            return False
    return True


def _scale_of(word: str | None) -> set[str | None]:
    """Every grade that shares a scale with it."""
    return {word}.union(*(serious | others for serious, others in _SCALES if word in serious | others))
