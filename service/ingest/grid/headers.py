"""What a column holds, from its header in any of the languages that trackers export."""

import re
import unicodedata
from collections.abc import Sequence

LONGEST_NAME = 255
Columns = dict[str, list[int]]


def fold(text: str) -> str:
    """`text` without case, accents, spaces or punctuation: `Créé le` and `cree_le` are one name."""
    letters = unicodedata.normalize("NFKD", text[:LONGEST_NAME]).casefold()
    return "".join(filter(str.isalnum, letters)) or letters.strip()


def folded(names: str) -> frozenset[str]:
    """The set of comma-separated `names`, folded."""
    return frozenset(map(fold, names.split(",")))


# Columns that date a bug, the most trusted first. No date of update or closing belongs here.
DATE_ROLES = ("created", "found", "date")
NUMBER_ROLES = ("failure_times", "gaps", "counts", "cumulative_counts", "time", "period", "interval_ends")
_NAMES = {
    "created": """created, created at, created on, created date, created time, created at utc, date created,
        create date, create time, creation, creation date, creation time, creation ts, created datetime,
        opened, opened at, opened on, opened date, open date, date opened, issue created,
        erstellt, erstellt am, angelegt, angelegt am, erstellungsdatum, créé, créé le, création,
        date de création, creada, creado, creado el, fecha de creación, criado, criada, criado em,
        data de criação, creato, creati, data di creazione, aangemaakt, aangemaakt op, gemaakt, utworzono,
        data utworzenia, vytvořeno, skapad, oprettet, opprettet, luotu, létrehozva, oluşturuldu, создано,
        создан, дата создания, створено, 作成日, 作成日時, 登録日, 创建于, 创建日期, 创建时间, 已创建,
        建立日期, 建立於, 만듦, 생성일, 생성됨, 등록, 등록일""",
    "found": """found, found at, found on, found date, date found, reported, reported at, reported on,
        reported date, report date, date reported, detected, detected at, detected on, detected on date,
        date detected, discovered, submitted, submitted at, submitted on, date submitted, submit date,
        filed, date filed, raised, raised on, date raised, logged, date logged, failure date, failed at""",
    "date": """date, dates, timestamp, timestamps, datetime, datum, fecha, дата, 日付, 日期, 날짜,
        week starting, week beginning, week of""",
    "closed": """closed, closed at, closed on, closed date, closed time, closed at utc, close date,
        date closed, closing date, closure date, date of closure, resolved, resolved at, resolved on,
        resolved date, date resolved, resolution date, resolve date, last resolved, cf last resolved,
        fixed on, fixed at, fixed date, date fixed, fix date, completed at, completed on, completed date,
        date completed, completion date, is closed, erledigt, gelöst, geschlossen, geschlossen am,
        erledigt am, behoben am, résolu, résolue, fermé, fermé le, date de résolution, date de clôture,
        date de fermeture, resuelta, resuelto, cerrada, cerrado, fecha de cierre, fecha de resolución,
        resolvido, fechado, fechado em, concluído, data de fechamento, data de resolução, chiuso, risolto,
        data di chiusura, gesloten, opgelost, rozwiązane, zamknięto, data zamknięcia, uzavřeno, stängd,
        закрыто, закрыта, решено, дата закрытия, дата решения, 終了日, 完了日, 解決日, 结束日期, 关闭日期,
        关闭时间, 解决日期, 已解决, 結束日期, 완료일, 해결일, 해결됨""",
    "id": """id, #, iid, number, no, key, url, html url, web url, issue id, issue key, issue number, bug id,
        defect id, ticket id, work item id, work item key, vorgangsschlüssel, vorgangs-id, clé de ticket,
        id de ticket, clave de incidencia, id de la incidencia, chave da item, chave do item, id da item,
        klucz zgłoszenia, id zgłoszenia, ключ проблемы, ключ задачи, 課題キー, 課題id, 问题关键字, 이슈 키""",
    "title": "title, title 1, summary, subject, description, short desc",
    "type": """type, issue type, work type, work item type, ticket type, tracker, bug type, kind,
        vorgangstyp, typ, type de ticket, type de demande, tipo, tipo de incidencia, tipo de item,
        tipo de problema, tipo ticket, typ zgłoszenia, typ zagadnienia, тип, тип задачи, тип запроса,
        тип проблемы, трекер, 課題タイプ, トラッカー, 问题类型, 事务类型, 跟踪, 이슈 유형, 유형""",
    "label": """label, labels, tag, tags, keywords, stichwörter, stichwort, étiquettes, etiquetas, rótulos,
        etichette, etykiety, метки, ラベル, 标签, 레이블""",
    "status": """status, state, bug status, statut, état, estado, situação, stato, статус, ステータス, 状态,
        상태""",
    "status_category": "status category, statuskategorie, catégorie d'état, categoría de estado",
    "component": """component, components, component/s, module, modules, module name, area, area path,
        subsystem, komponente, komponenten, modul, composant, composants, componente, componentes, módulo,
        komponenty, компонент, компоненты, модуль, コンポーネント, 模块, 所属模块, 组件, 컴포넌트,
        구성 요소""",
    "category": """category, kategorie, catégorie, categoría, categorie, kategoria, категория, カテゴリ,
        カテゴリー, 类别, 分类, 범주""",
    "project": "project, project key, project name, repo, repository, projekt, projet, proyecto, projeto",
    "resolution": """resolution, state reason, reason, resolved reason, lösung, resolución, resolução,
        risoluzione, oplossing, rozwiązanie, решение, резолюция, 解決状況, 解决结果, 해결, 해결책""",
    "related": """related issues, zugehörige tickets, demandes liées, peticiones relacionadas,
        связанные задачи, 関連するチケット, 相关的问题""",
    "duplicate_of": "dupe of, duplicate of, closed as duplicate of",
    "moved_to": "moved to id",
    "pull_request": "pull request, is pull request",
    "severity": """severity, bug severity, sev, schweregrad, sévérité, gravité, severidad, gravedad,
        severidade, серьезность, 重大度, 严重程度, 심각도""",
    "priority": """priority, priorität, priorité, prioridad, prioridade, prioriteit, priorytet, приоритет,
        優先度, 优先级, 우선순위""",
    "version": """version, versions, affects version, affects versions, affected version, affected versions,
        found in, found in build, found in version, release, betrifft version, affecte la/les version,
        versiones afectadas, 影響バージョン, 影响版本""",
    "fix_version": """fix version, fix versions, fixed version, target version, lösungsversion, zielversion,
        lösungsversionen, version cible, version corrigée, versions corrigées, versión prevista,
        versiones corregidas, версия, 対象バージョン, 修正バージョン, 目标版本, 修复的版本""",
    "milestone": "milestone, target milestone, sprint, iteration, iteration path",
    "failure_times": """ft, failure time, failure times, time of failure, cumulative time, cum time,
        cumulative failure time, 고장시간""",
    "gaps": """if, gap, gaps, tbf, time between failures, time between failure, interfailure,
        interfailure time, interfailure times, failure interval, time since last failure, 고장간격""",
    "counts": """fc, count, counts, failure count, failure counts, fault count, bug count, defect count,
        failures, fault, faults, bugs, defects, errors, new bugs, new failures, new defects, bugs found,
        defects found, failures found, number of failures, number of bugs, number of defects""",
    "cumulative_counts": """cfc, cumulative, cumulative count, cumulative counts, cumulative failures,
        cumulative failure count, cumulative faults, cumulative bugs, cumulative defects, cum failures,
        total failures, total bugs, total defects, running total""",
    "time": "t, time, times, hours, test time, elapsed, elapsed time",
    "period": "day, days, week, weeks, month, months, period, interval",
    "interval_ends": "interval end, interval ends, end, end time, week ending",
    "effort": "e, effort, test effort, testing effort",
    "failure_number": "fn, failure number, failure no",
    "indicator": "indicator",
    "observed_until": "observed until",
}
ROLES = {name: role for role, names in _NAMES.items() for name in folded(names)}
_PATH = re.compile(r"^(?:fields|system|microsoft\.vsts\.\w+)\.|\.(?:name|title)$", re.IGNORECASE)
_ASIDE = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
_CUSTOM = folded("custom field, benutzerdefiniertes feld, champ personnalisé, campo personalizado")

# Headers that give a tracker away; the first match wins.
_SIGNS = {
    "azure_devops_csv": folded("work item type, area path, iteration path"),
    "jira_csv": folded(
        """issue key, issue type, work item key, work type, vorgangstyp, type de ticket, tipo de incidencia,
        tipo de item, typ zgłoszenia, тип задачи, 課題タイプ, 问题类型, 이슈 유형"""
    ),
    "gitlab_csv": folded("created at utc"),
    "bugzilla_csv": folded("opendate, bug severity, bug status, short desc"),
    "redmine_csv": folded("tracker, трекер, トラッカー, 跟踪"),
}


def role_of(header: str) -> str | None:
    name = _PATH.sub("", header[:LONGEST_NAME].strip())
    if role := ROLES.get(fold(name)):
        return role
    if not (aside := _ASIDE.search(name)):
        return None
    outside = fold(_ASIDE.sub("", name))
    if outside in _CUSTOM:
        return "severity" if ROLES.get(fold(aside[1])) == "severity" else None
    if fold(aside[1]) in ("cumulative", "cum", "total"):
        return ROLES.get("cumulative" + outside)
    # `Time (hours)` is a time, but `Date (closed)` is no date of creation.
    return None if ROLES.get(outside) == "date" and fold(aside[1]) != "utc" else ROLES.get(outside)


def find_columns(header: Sequence[str], created_column: str | None = None) -> Columns:
    """The positions of each role. Jira repeats a header for every value of a field."""
    columns: Columns = {}
    wanted = created_column and fold(created_column)
    for position, name in enumerate(header):
        if not name:
            continue
        role = role_of(name)
        if wanted and fold(name) == wanted:
            role = "created"
        elif wanted and role in DATE_ROLES:
            continue
        if role:
            columns.setdefault(role, []).append(position)
    return columns


def date_column(columns: Columns) -> int | None:
    return next((columns[role][0] for role in DATE_ROLES if role in columns), None)


def tracker_of(header: Sequence[str]) -> str:
    names = set(map(fold, header))
    if {"bugid", "opened"} <= names:
        return "bugzilla_csv"
    if {"#", "tipo"} <= names:
        return "redmine_csv"
    return next((tracker for tracker, signs in _SIGNS.items() if names & signs), "dated_table")
