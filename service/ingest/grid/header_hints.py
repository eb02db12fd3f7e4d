"""What a part of an unfamiliar header suggests about a column of dates. The content must bear it out."""

import re
from enum import Enum

from service.ingest.grid.headers import LONGEST_NAME, fold, role_of

_WORD = re.compile(r"[^\W_]+")
_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])")


class Hint(Enum):
    # A plan, or a step on the way: neither the creation nor the closing.
    OTHER = 1
    UPDATED = 2
    CLOSED = 3
    CREATED = 4


def _words(text: str) -> str:
    """Folded word by word, so that no stem is found across two. `dueDate` is two words."""
    return " ".join(map(fold, _WORD.findall(_CAPITAL.sub(" ", text[:LONGEST_NAME]))))


def _stems(text: str) -> list[str]:
    return list(map(_words, text.split(",")))


# The first that matches wins: `Planned fix date` is a plan.
_STEMS = {
    Hint.OTHER: _stems(
        """deadline, duedate, target, plan, expect, estimat, schedul, promis, forecast, expir, start, begin,
        sprint, build, releas, deploy, assign, triag, review, retest, reopen, activat, comment, export,
        import, respon, remind, follow, parent, limit, vencim, plazo, prazo, previs, prevu, échéan, fällig,
        frist, scadenz, határid, eräpäiv, määräp, förfall, forfald, tenggat, jatuh tempo, bitiş, hedef,
        estimad, entrega, compromis, asign, atribu, zugewies, inicio, début, reabert, reapert, срок, план,
        дедлайн, начал, назнач, термін, 期限, 期日, 予定, 納期, 希望, 目標, 開始, 着手, 截止, 到期, 计划,
        計劃, 预计, 預計, 预期, 期望, 目标, 开始, 指派, 分配, 激活, 发布, 마감, 예정, 기한, 목표, 시작,
        generat, requir, needed, senast, spätest, 要求, 最迟"""
    ),
    Hint.UPDATED: _stems(
        """updat, modif, chang, edit, touch, last, latest, recent, activity, sync, actualiz, atualiz, aggiorn,
        aktuali, änder, bearbeit, à jour, alter, wijzig, bijgewerk, uppdat, opdat, oppdat, ändra, endret,
        päivit, muokat, módosít, frissít, güncel, değiş, zmian, zmien, změn, cập nhật, perbarui, diubah,
        últim, letzt, derni, обнов, измен, последн, оновл, змін, 更新, 変更, 變更, 变更, 修改, 编辑, 最后,
        最後, 最終, 수정, 변경, 갱신, 최종"""
    ),
    Hint.CLOSED: _stems(
        """clos, resol, solv, soluc, fix, complet, finish, done, verif, correc, correç, corrig, correg,
        cierre, cerrad, fechado, fechada, fechament, encerr, conclu, finaliz, clôtur, fermé, erledig,
        geschlossen, abgeschlossen, abschluss, behob, behebung, gelöst, chius, risol, gesloten, opgelost,
        zamkn, rozwiąz, napraw,
        закры, решен, исправ, заверш, устран, 解決, 完了, 終了, 修正, 解决, 关闭, 關閉, 修复, 完成, 해결,
        완료, 종료"""
    ),
    Hint.CREATED: _stems(
        """creat, creac, cread, criaç, criad, creaz, report, found, discover, detect, detecc, deteç, submi,
        raised, logged, filed, opened, occur, observ, identif, regist, record, receiv, descub, descob,
        hallazgo, de alta, encontr, apertura, abertura, ocorr, signal, découv, ouvert, constat, segnal, rilev,
        erstell, erfass, meld, entdeck, gefunden, zgłosz, wykry, созда, обнаруж, регистр, выявл, заведен,
        記入, 起票, 発見, 発生, 報告, 登録, 検出, 受付, 作成, 提出, 发现, 發現, 提交, 创建, 創建, 报告, 登记,
        记录, 录入, 反馈, 발견, 발생, 등록, 작성, 접수, 보고"""
    ),
}
# Too short to be sought inside other words.
_OTHER_WORDS = re.compile(r"\b(?:due|eta|sla|end|until|next|termin|han|ziel\w*|soll\w*|to be|bis|до|by$)\b")
_BY_ROLE = {"updated": Hint.UPDATED, "category_changed": Hint.UPDATED, "closed": Hint.CLOSED}


def hint_of(header: str) -> Hint | None:
    if role := role_of(header):
        return _BY_ROLE.get(role, Hint.OTHER)
    if _OTHER_WORDS.search(name := _words(header)):
        return Hint.OTHER
    return next(
        (hint for hint, stems in _STEMS.items() if any(_has(name, stem, hint) for stem in stems)), None
    )


def _has(name: str, stem: str, hint: Hint) -> bool:
    """`Disclosure` does not speak of closing. Some scripts put no space between words."""
    return f" {stem}" in f" {name}" if hint is Hint.CLOSED and stem.isascii() else stem in name
