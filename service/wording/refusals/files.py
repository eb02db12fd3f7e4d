"""Refusals of a file that cannot be opened as a table, or is plainly partial."""

from collections.abc import Callable
from enum import Enum

from service.ingest.faults import FileFault as Fault

FETCH_ALL = "A short list would pass for reliable software. Fetch every page, as `shipwhen pull` does."
ARCHIVES = {
    "xl/workbook.bin": "an xlsb workbook. Save it as xlsx or CSV",
    "word/document.xml": "a Word document. Copy its table into a spreadsheet",
    "Index/Document.iwa": "a Numbers document. Export it as xlsx or CSV",
}


def _other_archive(parts: list[str]) -> str:
    known = (what for part, what in ARCHIVES.items() if part in parts)
    return (
        f"The file is {next(known, 'a zip archive, not a workbook. Unpack it, and send the export inside')}."
    )


WORDS: dict[Enum, str | Callable[..., str]] = {
    Fault.TOO_LARGE: "The file is past the limit of {megabytes} MB. Export fewer columns.",
    Fault.NOT_AN_OBJECT: "This is not an object like the others. Remove it.",
    Fault.ONLY_IDS: "No column says when each bug was created: the reply lists only identifiers. Ask the "
    "tracker for the issues' fields too, as `shipwhen pull` does.",
    Fault.MORE_PAGES: f"The last page says that more issues follow. {FETCH_ALL}",
    Fault.NO_FIRST_PAGE: f"The first page is missing. {FETCH_ALL}",
    Fault.PARTIAL: f"The file holds {{held:,}} of {{total:,}} issues. {FETCH_ALL}",
    Fault.ERROR_REPLY: "The file holds the tracker's error reply: {said!r:.200}. Fetch the list again.",
    Fault.LONG_NUMBER: "The JSON holds a number with thousands of digits. Remove it.",
    Fault.CHARACTER_CUT_OFF: "The file is cut off inside a character. Export it again.",
    Fault.NOT_TEXT: "The file is not text. Send CSV, JSON, XML or a workbook.",
    Fault.WRONG_ENCODING: "This is not valid {encoding}, or the file is cut off. Save it again as UTF-8.",
    Fault.UNKNOWN_ENCODING: "Unknown encoding. Give one such as utf-8, cp1252 or cp932.",
    Fault.OPEN_QUOTE: "A quote opens in this row and does not close at the end of a cell. If the file is "
    'cut off, export it again; otherwise write a quote inside a cell as "".',
    Fault.DOCTYPE: "The XML declares its own document type or entities, which are never read. Remove the "
    "DOCTYPE, or export the file again.",
    Fault.XML_CUT_OFF: "The XML is cut off. Export it again.",
    Fault.BAD_XML: "This is not valid XML: {error}. Export it again, and save the download itself rather "
    "than the page that a browser shows.",
    Fault.BAD_MARKUP_NUMBER: "The file is damaged: a number in its markup makes no sense. Save it again.",
    Fault.NO_XML_ROOT: "The XML is empty or cut off. Export it again.",
    Fault.UNKNOWN_XML: "The file is XML with the root <{root:.40}>, which is no export of Jira, Bugzilla, "
    "Redmine, Mantis or YouTrack. Export CSV, JSON or a workbook instead.",
    Fault.HIDDEN_ROWS: "The page is cut off, or a comment or a tag such as <script> opens above some of "
    "its rows and never closes, or closes below them. Export it again, or as CSV.",
    Fault.SIGN_IN_PAGE: "The file is a sign-in page, not an export. Sign in, and export it again.",
    Fault.PAGE_WITHOUT_TABLE: "The file is a web page without a table of issues, perhaps a sign-in page or "
    "an error. Export CSV, JSON, XML or a workbook instead.",
    Fault.PAGE_CUT_OFF: "The page is cut off inside its table. Export it again.",
    Fault.PAGES_DIFFER: "The exports joined in this file have different columns. Export them all alike.",
    Fault.TOO_MANY_OPEN_TAGS: "The page leaves too many tags open, one within another. Export CSV instead.",
    Fault.OPEN_QUOTE_IN_TAG: "A quote opens in a tag of the page and does not close, which hides the cells "
    "after it. Export the list again, or as CSV.",
    Fault.NEWS_FEED: "The file is a news feed, not Jira's XML export. In Jira, choose Export, then XML.",
    Fault.DAMAGED_WORKBOOK: "The file is a damaged or cut-off workbook. Save it again as xlsx or CSV.",
    Fault.SECOND_HEADER: "A table with another header starts above this row. Give it a sheet of its own.",
    Fault.UNPACKS_TOO_LARGE: "The workbook unpacks to more than {megabytes} MB. Save it as CSV.",
    Fault.OTHER_OFFICE_FILE: "The file is an Office document but no workbook. Send the list as xlsx or CSV.",
    Fault.PAST_LIMIT: "The file is past the limit of {limit:,} {what}. Export fewer columns, or only this "
    "release.",
    Fault.GZIP: "The file is compressed with gzip. Unpack it first.",
    Fault.PDF: "The file is a PDF. Export CSV, JSON, XML or a workbook instead.",
    Fault.EMPTY_LIST: "The list is empty. Check the query, and that the token has not expired.",
    Fault.JSON_CUT_OFF: "The JSON is cut off, or has other text after it. Export it again.",
    Fault.BAD_JSON: "This is not valid JSON: {error}. Correct it, or export it again.",
    Fault.PASSWORD: "The workbook is protected by a password. Save a copy without one, or as CSV.",
    Fault.OTHER_ARCHIVE: _other_archive,
    Fault.EMPTY_XML: lambda errors: (
        (f"The tracker answered {errors[0]} for every bug" if errors else "The list is empty")
        + ". Check the query, and that you were signed in."
    ),
    Fault.NO_SUCH_SHEET: lambda names: f"There is no such sheet. Choose from: {', '.join(names)}.",
    Fault.ONLY_HIDDEN_SHEETS: lambda names: (
        f"Only hidden sheets may hold data. Set sheet to one of: {', '.join(names)}."
    ),
    Fault.SEVERAL_SHEETS: lambda names: (
        "Several sheets could hold the data, and they are not lists of bugs with one kind of header. "
        f"Set sheet to one of: {', '.join(names)}."
    ),
}
