"""What trackers call bugs, duplicates, non-defects and open issues."""

import re

from service.ingest.grid.headers import LONGEST_NAME, fold, folded

_BUG = folded(
    """bug, bugs, defect, defects, bogue, anomalie, anomalia, défaut, defecto, defeito, defekt, difetto,
    błąd, баг, дефект, バグ, 不具合, 缺陷, 버그, 결함"""
)
# These name a bug only when they stand alone: `error handling` is a topic.
_BUG_ALONE = folded(
    """error, errores, erro, errore, erreur, fehler, programmfehler, fault, failure, fout, chyba, hiba, hata,
    bugg, fejl, feil, virhe, ошибка, помилка, 错误, 錯誤, 故障, 障害, 오류, bugreport, subbug"""
)
_NEGATIONS = folded("not, no, non, kein, pas")
ENHANCEMENT = folded("enhancement, feature, feature request")
NOT_BUGS = ENHANCEMENT | folded("documentation, docs, question, task, story, epic, chore, not a bug")
# These resolutions confirm a defect, whatever a status or a forgotten label says.
REAL = folded("fixed, won't fix")
# GitLab gives every issue this type, and this severity.
NO_TYPE = folded("issue")
NO_SEVERITY = folded("unknown, --, ---, n/a")
DUPLICATE = folded(
    """duplicate, duplicated, dupe, dup, duplikat, doppelt, doublon, dupliqué, duplicado, duplicada,
    duplicato, duplicaat, дубликат, дубль, 重複, 重复, 중복"""
)
INVALID = folded(
    """invalid, not a bug, not bug, not a defect, not a problem, not an issue, cannot reproduce,
    can't reproduce, could not reproduce, unable to reproduce, not reproducible, unreproducible, no repro,
    not repro, works for me, as designed, by design, works as designed, working as designed,
    works as intended, working as intended, user error, rejected, ungültig, kein fehler, abgewiesen,
    abgelehnt, nicht reproduzierbar, kann nicht reproduziert werden, rejeté, invalide, non reproductible,
    impossible à reproduire, rechazada, rechazado, no se puede reproducir, no reproducible, inválido,
    rejeitada, não reproduzível, não é possível reproduzir, odrzucony, nie można odtworzyć, отклонена,
    отказ, не воспроизводится, 却下, 再現不可, 再現できません, 已拒绝, 无法重现, 无法再现, 거절, 재현 불가"""
)
UNRESOLVED = folded("unresolved, ---, none, reopened, nicht erledigt, non résolu, sin resolver, 未解決")
OPEN = folded(
    """open, opened, reopened, new, to do, backlog, in progress, in review, doing, active, approved,
    committed, proposed, assigned, confirmed, unconfirmed, feedback, triage, blocked, neu, offen,
    in bearbeitung, in arbeit, zu erledigen, nouveau, ouvert, en cours, à faire, nueva, abierta, en curso,
    por hacer, tareas por hacer, nova, aberto, em andamento, nowy, otwarte, do zrobienia, w toku, новая,
    в работе, 新規, 進行中, 新建, 进行中, 신규, 진행"""
)
CLOSED = folded("closed, done, resolved, fixed, verified, completed")
KNOWN = _BUG | _BUG_ALONE | DUPLICATE | INVALID | OPEN

# Redmine's relation, as seen from the copy. From the original it reads `Has duplicate` or `Duplicated by`.
IS_DUPLICATE_OF = re.compile(
    r"(?:^|, ?)(?:is duplicate of|duplicates|duplikat von|duplique|duplicada de|дублирует) #?\d", re.I
)
_SCOPE = re.compile(
    r"^\W*(?:type|kind|status|state|resolution|closed|triage|severity|priority|version|[a-z])\s*[:/_-]+\s*",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W_]+")


def unscoped(label: str) -> str:
    """`status: duplicate` and `severity::high` without their prefix."""
    return _SCOPE.sub("", label)


def names_a_bug(name: str) -> bool:
    """Whether a type or label marks a bug: `Bug`, `kind/bug` and `wine-bug` do; `debug` does not."""
    words = {fold(word) for word in _WORD.findall(name[:LONGEST_NAME])[:12]}
    return fold(unscoped(name)) in _BUG_ALONE or bool(words & _BUG and not words & _NEGATIONS)
