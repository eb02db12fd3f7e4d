"""Any file as a table of issues, or of failures. The format is recognised from the content."""

from dataclasses import dataclass, replace
from typing import Any

from schemas.data import FORMS, Data
from schemas.importing import ImportOptions, ImportSummary
from schemas.limits import MAX_BODY_BYTES
from service.findings import Finding, PastLimit, Refusal
from service.ingest.bugs.issue_file import IssueFile, read_issue_file
from service.ingest.bugs.reading import by_content
from service.ingest.faults import FileFault, GridFault, TableFault
from service.ingest.findings import CreationAssumed
from service.ingest.formats.casre import read_casre
from service.ingest.formats.delimited import read_delimited
from service.ingest.formats.json_text import is_json, parse_json
from service.ingest.formats.markup.signs import declared_encoding, is_markup
from service.ingest.formats.records import read_records
from service.ingest.formats.text import decode
from service.ingest.grid.layout import classify
from service.ingest.grid.table import Table
from service.ingest.tables.failure_columns import Sheet, assign_roles
from service.ingest.tables.failure_table import read_failures

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FILTERS = {"covariates", "type", "label", "severity", "component", "version", "milestone", "start", "as_of"}


@dataclass(frozen=True)
class FailureFile:
    """A table of numbers, or saved data."""

    summary: ImportSummary
    data: Data
    findings: list[Finding]


def read_file(content: bytes, options: ImportOptions) -> IssueFile | FailureFile:
    """Raises Refusal, or ValidationError where the numbers read break a rule of `Data`."""
    if len(content) > MAX_BODY_BYTES:
        raise PastLimit(FileFault.TOO_LARGE, megabytes=MAX_BODY_BYTES >> 20)
    source, guessed_encoding = _open(content, options)
    if isinstance(source, Data):
        return _as_given(source, options)
    try:
        columns, lists_issues = classify(source, options)
    except Refusal as refusal:
        if refusal.kind is not GridFault.NO_CREATED_DATE:
            raise
        if (name := by_content.creation_column(source, options.date_order)) is None:
            raise
        # Which row is the header, and which sheets and fields are read, all follow from this column.
        file = read_file(content, options.model_copy(update={"created_column": name}))
        return replace(file, findings=[CreationAssumed(name), *file.findings])
    if lists_issues:
        if options.covariates:
            raise Refusal(TableFault.COVARIATES_NEED_COUNTS, "covariates")
        columns = by_content.with_state_columns(source, columns, options.date_order)
        return read_issue_file(source, columns, options, len(content), guessed_encoding)
    sheet = Sheet(source, columns, options)
    fields, outside = read_failures(sheet, assign_roles(sheet, columns))
    summary = ImportSummary(
        format="failure_table",
        rows=len(sheet.rows),
        counted=len(sheet.rows) - outside,
        skipped={"outside_window": outside} if outside else {},
    )
    return FailureFile(summary, Data(**fields), source.warnings)


def _open(content: bytes, options: ImportOptions) -> tuple[Table | Data, str | None]:
    """The readers of workbooks and markup are loaded only for such a file, since a gate's start-up counts."""
    if content.startswith(_WORKBOOKS):
        from service.ingest.formats.workbooks.files import read_workbook

        return read_workbook(content, options), None
    text, guess = decode(content, options.encoding or declared_encoding(content))
    if is_markup(text):
        from service.ingest.formats.markup.documents import read_markup

        return read_markup(text, options), guess
    if not is_json(text):
        return read_casre(text, options) or read_delimited(text, options), guess
    documents = parse_json(text)
    return _data_block(documents) or read_records(documents, options.created_column), guess


def _data_block(documents: list[Any]) -> Data | None:
    """The API's own `data`, alone or within a request or an earlier import's reply."""
    if len(documents) != 1 or not isinstance(documents[0], dict):
        return None
    block = documents[0].get("data", documents[0])
    if isinstance(block, dict) and any(isinstance(block.get(form), list) for form in FORMS):
        return Data.model_validate(block)
    return None


def _as_given(data: Data, options: ImportOptions) -> FailureFile:
    for option in options.model_dump(include=_FILTERS, exclude_defaults=True):
        raise Refusal(TableFault.FINISHED_DATA, option)
    rows = sum(len(getattr(data, form) or ()) for form in FORMS)
    summary = ImportSummary(format="failure_table", rows=rows, counted=rows, skipped={})
    return FailureFile(summary, data, [])
