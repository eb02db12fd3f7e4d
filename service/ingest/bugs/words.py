"""What trackers call bugs, duplicates, non-defects and open issues."""

import re
from functools import lru_cache

from service.ingest.grid.headers import LONGEST_NAME, fold, folded

_BUG = folded(
    """bug, bugs, defect, defects, bogue, anomalie, anomalia, défaut, defecto, defeito, defekt, difetto,
    błąd, баг, дефект, バグ, 不具合, 缺陷, 버그, 결함, defectos, defeitos, anomalies"""
)
# These name a bug only when they stand alone: `error handling` is a topic.
_BUG_ALONE = folded(
    """error, errores, erro, errore, erreur, fehler, programmfehler, fault, failure, fout, chyba, hiba, hata,
    bugg, fejl, feil, virhe, ошибка, помилка, 错误, 錯誤, 故障, 障害, 오류, bugreport, subbug, erros, falha,
    falhas, fallo, fallos, errors, erreurs, 臭蟲"""
)
_NEGATIONS = folded("not, no, non, kein, pas")
# As types these are bugs. As labels they may as well be topics.
BUG_TYPES = folded(
    """regression, regressions, regresión, regressão, регрессия, crash, crashes, absturz, exception,
    cosmetics, performance problem, usability problem, vulnerability, security vulnerability, glitch,
    malfunction, production issue, crash report, error report, косметика, исключение, регрессионная ошибка,
    проблема с производительностью, проблема производительности, проблема с удобством использования"""
)
# What a list of nothing but bugs has in its type column.
DEFECT_KINDS = BUG_TYPES | folded(
    """ui, ux, ui/ux, gui, user interface, interface, visual, layout, cosmetic, functional, functionality,
    non-functional, logic, logical, performance, usability, security, compatibility, accessibility,
    validation, data, database, content, text, typo, spelling, localization, localisation, navigation,
    integration, configuration, calculation, coding, syntax, runtime, responsive, backend, frontend, api,
    general, funcional, usabilidad, usabilidade, rendimiento, desempenho, interfaz, geral, fonctionnel,
    funktional, allgemein"""
)
ENHANCEMENT = folded("enhancement, feature, feature request")
WISHES = ENHANCEMENT | folded(
    """enhancements, features, feature requests, new feature, improvement, improvements, suggestion,
    suggestions, idea, wish, proposal, request, change request, question, questions, task, tasks, story,
    user story, epic, chore, not a bug, melhoria, melhorias, sugestão, tarefa, nova funcionalidade, dúvida,
    história, mejora, mejoras, sugerencia, tarea, tareas, historia, verbesserung, aufgabe, wunsch,
    neue funktion, amélioration, évolution, tâche, récit, miglioramento, zadanie, улучшение, задача, задание,
    функциональность, новая функция, эпик, пользовательская история, веха, история, 機能, 改善, 要望, タスク,
    ストーリー, 功能, 改进, 建议, 需求, 任务, 故事, 작업, 개선, 새기능, 스토리, funcionalidade,
    funcionalidades, funzione, požadavek, funktionalitet, özellik, solicitação, recurso"""
)
NOT_BUGS = WISHES | folded(
    """documentation, docs, sub-task, technical task, spike, test, test case, test plan, test suite, test set,
    test execution, shared steps, support, service request, initiative, theme, requirement, research,
    product backlog item, impediment, risk, review, change, release, objective, key result, patch,
    dependency upgrade, dependencies, technical debt, tech debt, refactor, refactoring, maintenance,
    discussion, brainstorming, umbrella, unteraufgabe, unterstützung, sous-tâche, assistance, subtarea,
    subtarefa, soporte, suporte, épica, épico, podzadanie, подзадача, поддержка, サポート, サブタスク, 支持,
    子任务, 지원, 하위 작업, supporto, wsparcie, podpora, підтримка, destek"""
)
# These resolutions confirm a defect, whatever a status or a forgotten label says.
REAL = folded("fixed, won't fix")
# GitLab gives every issue this type, and this severity.
NO_TYPE = folded("issue")
NO_SEVERITY = folded("unknown, --, ---, n/a")
BLANK = NO_SEVERITY | folded(
    """-, –, —, ?, none, null, nan, nat, tbd, unspecified, undefined, not set, unset, no priority,
    unprioritized"""
)
DUPLICATE = folded(
    """duplicate, duplicated, dupe, dup, duplikat, doppelt, doublon, dupliqué, duplicado, duplicada,
    duplicato, duplicaat, дубликат, дубль, 重複, 重复, 重复bug, 重複bug, 重复缺陷, 重复问题, 중복"""
)
INVALID = folded(
    """invalid, not a bug, not bug, not a defect, not a problem, not an issue, cannot reproduce,
    can't reproduce, could not reproduce, unable to reproduce, not reproducible, unreproducible, no repro,
    not repro, works for me, as designed, by design, works as designed, working as designed,
    works as intended, working as intended, user error, rejected, ungültig, kein fehler, abgewiesen,
    abgelehnt, nicht reproduzierbar, kann nicht reproduziert werden, rejeté, invalide, non reproductible,
    impossible à reproduire, rechazada, rechazado, no se puede reproducir, no reproducible, inválido,
    rejeitada, não reproduzível, não é possível reproduzir, odrzucony, nie można odtworzyć, отклонена, отказ,
    не воспроизводится, 却下, 再現不可, 再現できません, 已拒绝, 设计如此, 設計如此, 無法重現, 无法复现,
    不是bug, 非bug, 非问题, 转为需求, 转为研发需求, 轉為需求, notrepro, not reproduce, irreproducible,
    to story, convert to story, не удается воспроизвести, невозможно воспроизвести, не ошибка, 无法重现,
    无法再现, 거절, 재현 불가, rejeitado, rifiutato, afgewezen, odmítnutý, avslagen, відмовлено, reddedildi,
    已拒絕, no change required, non reproducible, cannot be reproduced, not a valid bug, invalid bug,
    expected behavior, expected behaviour, incapaz de reproduzir, não é um caso, no es reproducible,
    keine änderung notwendig"""
)
UNRESOLVED = BLANK | folded(
    """unresolved, open, reopened, not fixed, pending, nicht erledigt, ungelöst, offen, wiedereröffnet,
    non résolu, non résolue, ouvert, sin resolver, abierta, não resolvido, aberto, reaberto, non risolto,
    nierozwiązane, не решен, нет решения, 未解決, 未解决, 미해결"""
)
_STAGES = folded("qa, qc, uat, test, tests, testing, tester, retest, review, verification, validation, fix")
# A fix that did not hold. Such an issue often keeps its resolution and its closing date.
_SENT_BACK = folded(
    """fail, failed, failed verification, rework, needs rework, in rework, rework required, returned,
    returned to dev, returned to development, sent back, back to dev, back to development, bounced,
    needs work, needs fix, needs changes, changes requested, not verified, still failing, still occurs,
    reverted, nacharbeit, nachbesserung, zurückgegeben, test fehlgeschlagen, à reprendre, à corriger,
    recette ko, test ko, devuelto, devuelta, retrabajo, devolvido, reprovado, reprovada, retrabalho,
    на доработке, на доработку, доработка, возвращена, возвращен, 差し戻し, 差戻し, 再オープン, 验证不通过,
    验证失败, 测试不通过, 打回, 재오픈, not ok, nok"""
) | {
    fold(form.format(stage=stage, outcome=outcome))
    for stage in _STAGES
    for outcome in ["fail", "failed", "rejected", "returned"]
    for form in ("{stage} {outcome}", *(f"{{outcome}} {by} {{stage}}" for by in ("", "by", "in", "from")))
}
OPEN = _SENT_BACK | folded(
    """open, opened, reopen, reopened, new, to do, backlog, in progress, in review, doing, active, approved,
    committed, proposed, assigned, confirmed, unconfirmed, feedback, triage, triaged, blocked, acknowledged,
    submitted, reported, pending, on hold, waiting, started, not started, unresolved, not fixed, not resolved,
    investigating, in development, selected for development, code review, under review, in testing, in test,
    in qa, ready for qa, ready for test, ready for testing, retest, pending retest, ready for retest,
    patch available, needs triage, needs info, need more info, work in progress, wip, indeterminate, neu,
    offen, wiedereröffnet, erneut geöffnet, zugewiesen, in bearbeitung, in arbeit, zu erledigen, nouveau,
    ouvert, ouverte, rouvert, rouverte, affecté, commentaire, en cours, à faire, nueva, nuevo, abierta,
    abierto, reabierta, reabierto, asignada, pendiente, comentarios, en curso, en progreso, por hacer,
    tareas por hacer, nova, novo, aberto, aberta, reaberto, atribuído, pendente, a fazer, em andamento, nuovo,
    aperto, riaperto, in corso, in elaborazione, da fare, nieuw, heropend, nowy, otwarte, do zrobienia,
    w toku, новая, новый, открыт, открыта, переоткрыт, переоткрыта, открыта повторно, повторно открыта,
    зарегистрирована, в обработке, в процессе, подлежит обсуждению, на проверке, to be discussed, в работе,
    обратная связь, к выполнению, 新規, 進行中, 未対応, 対応中, 処理中, フィードバック, 新建, 进行中, 反馈,
    激活, 待办, 打开, 重新打开, 处理中, 신규, 진행, 의견, 진행 중, logged, raised, deferred, postponed,
    accepted, analysis, in analysis, under investigation, testing, to be retested, awaiting triage,
    unassigned, untriaged, outstanding, ongoing, retest failed, failed retest, not closed, not done, em curso,
    commenti, in uitvoering, terugkoppeling, odpowiedź, ve vývoji, čeká se, ny, pågår, återkoppling,
    нужен отклик, новий, в процесі, yeni, yapılıyor, geribildirim, 新建立, 實作中, 已回應, anerkannt,
    bestätigt, rückmeldung, admitido, confirmado, retorno, aceptada, confirmada, accepté, confirmé"""
)
# The work is done, but in some trackers the issue stays open until someone has checked it.
RESOLVED = folded(
    """resolved, fixed, solved, gelöst, behoben, résolu, résolue, corrigé, resuelta, resuelto, corregido,
    resolvido, resolvida, corrigido, risolto, opgelost, rozwiązany, rozwiązane, решена, решен, исправлен,
    исправлена, 已解決, исправлено, 解決, 解決済み, 修正済み, 已解决, 已修复, 해결, 해결됨, vyřešený, löst,
    вирішено, çözüldü, corregida, corrigida"""
)
CLOSED = (
    RESOLVED
    | DUPLICATE
    | INVALID
    | folded(
        """closed, close, done, shipped, deployed, delivered, implemented, passed, retest passed, verified,
        completed, complete, released, won't fix, won't do, not planned, cancelled, canceled, declined,
        obsolete, removed, archived, abandoned, dropped, discarded, withdrawn, won't implement,
        исправлять не будем, geschlossen, erledigt, fertig, abgeschlossen, fermé, fermée, clos, terminé,
        terminée, cerrada, cerrado, finalizada, finalizado, hecho, listo, fechado, fechada, concluído,
        concluída, encerrado, chiuso, chiusa, completato, gesloten, gereed, zamknięty, zamknięte, gotowe,
        uzavřený, stängd, закрыт, закрыта, закрыто, проверена, устаревшая, устарела, не будет исправлена,
        завершена, выполнена, 已關閉, 不予解决, 不予解決, will not fix, готово, выполнено, 終了, 完了,
        クローズ, 已关闭, 关闭, 完成, 已完成, 已結束, 완료, 종료, 닫힘, зачинено, kapatıldı"""
    )
)
KNOWN = _BUG | _BUG_ALONE | DUPLICATE | INVALID | OPEN

# Redmine's relation, as seen from the copy. From the original it reads `Has duplicate` or `Duplicated by`.
IS_DUPLICATE_OF = re.compile(
    r"(?:^|, ?)(?:is duplicate of|duplicates|duplikat von|duplique|duplicada de|дублирует) #?\d", re.I
)
_SCOPE = re.compile(
    r"^\W*(?!n\W+a\W*$)(?:type|kind|status|state|resolution|closed|triage|severity|priority|version|[a-z])"
    r"\s*[:/_-]+\s*",
    re.IGNORECASE,
)
_VERSION_LABEL = re.compile(
    r"(?:(?:affects?|affected|found|reported|in|version|ver|release)[\s:/_=-]*){1,3}(v?\d[\w.+-]*)"
    r"|(?:v[:/_-] ?)?(v?\d+\.[\dx][\w.+-]*|v\d+)",
    re.IGNORECASE,
)
# No longer name is worth comparing with the lists.
LONGEST_WORD = 60
_WORD = re.compile(r"[^\W_]+")
_AWAITS_TEST = re.compile(
    r"\b(?:pending|awaiting|needs|waiting for)\W+(?:qa|(?:re)?test|verif|review)", re.IGNORECASE
)
_PARTS = re.compile(r"\s*[(/:&]\s*| - | and ")


def unscoped(label: str) -> str:
    """`status: duplicate` and `severity::high` without their prefix. `N/A` has none."""
    return _SCOPE.sub("", label)


@lru_cache(maxsize=4096)
def word(name: str) -> str:
    """A name as the lists above hold it."""
    return fold(unscoped(name)) if len(name) <= LONGEST_WORD else name


def is_plain_bug(name: str) -> bool:
    """`Bug` is; `Logic Defect` is one kind among others."""
    return word(name) in _BUG or word(name) in _BUG_ALONE


def names_a_bug(name: str) -> bool:
    """Whether a type or label marks a bug: `Bug`, `kind/bug` and `wine-bug` do; `debug` does not."""
    words = {fold(each) for each in _WORD.findall(name[:LONGEST_NAME])[:12]}
    return word(name) in _BUG_ALONE or bool(words & _BUG and not words & _NEGATIONS)


def version_in(label: str) -> str | None:
    """`2.3` in `affects-2.3`. A label such as `backport-2.3` says where a bug is fixed, and gives none."""
    return (match[1] or match[2]) if (match := _VERSION_LABEL.fullmatch(label)) else None


def means_open(name: str) -> bool:
    return _said(name, OPEN) or bool(_AWAITS_TEST.search(name[:LONGEST_WORD]))


def means_closed(name: str) -> bool:
    return _said(name, CLOSED) and not means_open(name)


def _said(name: str, known: frozenset[str]) -> bool:
    """`Closed - Won't Fix`, `4. Done` and `RESOLVED FIXED` count; `Fixed in dev` does not."""
    if len(name) > LONGEST_WORD:
        return False
    name = name.lstrip("0123456789.-) ") or name
    first, *rest = _PARTS.split(name)
    if word(name) in known or word(first) in known:
        return True
    if known is OPEN:
        return any(word(part) in known for part in rest)
    return all(word(part) in known for part in name.split())
