"""The XML that Jira, Bugzilla, Redmine, Mantis and older YouTrack export: one element for each issue."""

import re
import sys
from functools import lru_cache
from typing import Any
from xml.parsers.expat import ExpatError

from service.findings import Refusal
from service.ingest import findings
from service.ingest.bounds import MAX_COLUMNS, MAX_ROWS, check_limit
from service.ingest.faults import FileFault
from service.ingest.formats.markup.xml_stream import Attributes, XmlStream, chunks_of, not_xml
from service.ingest.formats.pages import Record, check_total
from service.ingest.formats.records import records_table
from service.ingest.grid.headers import fold, role_of
from service.ingest.grid.table import Table

# For each root: the format, the element of one issue, and how many elements enclose that.
ROOTS = {
    "rss": ("jira_xml", "item", 3),
    "bugzilla": ("bugzilla_xml", "bug", 2),
    "issues": ("redmine_json", "issue", 2),
    "issuecompacts": ("youtrack_json", "issue", 2),
    "mantis": ("dated_table", "issue", 2),
}
_RENAMED = {"dup_id": "duplicate of", "duplicate_id": "duplicate of"}
# Copied from a browser's view, a file has lost the escaping of the HTML in its long texts.
_LONG_TEXT = re.compile(r"<(description|comments|environment|thetext)>.*?(?:</\1>|\Z)", re.DOTALL)
_BARE_SIGN = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)|<(?![\w/!?])")
_ESCAPED = {"&": "&amp;", "<": "&lt;"}
_role = lru_cache(maxsize=1_000)(role_of)


def read_tracker_xml(text: str, root: str, created_column: str | None) -> Table:
    try:
        found = _Issues(text, root, created_column)
    except ExpatError as error:
        mended = _LONG_TEXT.sub("", text, count=4 * MAX_ROWS)
        mended = _BARE_SIGN.sub(lambda sign: _ESCAPED[sign[0]], mended, count=100_000)
        try:
            found = _Issues(mended, root, created_column)
        except ExpatError:
            raise not_xml(error, text) from None
    if not found.issues:
        raise Refusal(FileFault.EMPTY_XML, errors=found.errors)
    if root == "rss" and not any("key" in issue or "created" in issue for issue in found.issues):
        raise Refusal(FileFault.NEWS_FEED)
    if found.total is not None:
        check_total(found.issues, found.total)
    if found.is_youtrack and any("resolved" in issue for issue in found.issues):
        # The XML leaves out the field that YouTrack's JSON gives as null.
        for issue in found.issues:
            issue.setdefault("resolved", "")
    table = records_table(
        found.issues, "youtrack_json" if found.is_youtrack else ROOTS[root][0], created_column
    )
    table.complete = found.total is not None
    if found.errors:
        table.warnings.append(findings.BugsWithheld(len(found.errors), found.errors[0]))
    return table


class _Issues:
    """Each issue as a record like those of the tracker's JSON, with only the fields that can matter."""

    def __init__(self, text: str, root: str, created_column: str | None) -> None:
        self.issues: list[Record] = []
        self.errors: list[str] = []
        self.total: int | None = None
        self.is_youtrack = False
        _, self._element, self._depth = ROOTS[root]
        self._wanted = created_column and fold(created_column)
        self._issue: Record = {}
        self._values: list[str] = []
        self._custom_name = self._project = self._number = ""
        self._stream = XmlStream()
        self._stream.read(chunks_of(text), self._close)

    def _close(self, tag: str, given: Attributes, text: str) -> None:
        opened, tag = self._stream.opened, tag.lower()
        if len(opened) > self._depth and opened[self._depth][0].lower() == self._element:
            if len(opened) == self._depth + 1:
                self._field(tag, given, text.strip())
            else:
                self._inner(tag, given, text.strip())
        elif len(opened) == self._depth and tag == self._element:
            if "error" in given:
                self.errors.append(given["error"][:40])
            elif self._issue:
                if self.is_youtrack:
                    key = given.get("id") or "-".join(filter(None, (self._project, self._number)))
                    self._issue["key"] = key or self._issue.get("key", "")
                self.issues.append(self._issue)
            check_limit(len(self.issues) + len(self.errors), MAX_ROWS, "rows")
            self._issue, self._project, self._number = {}, "", ""
        elif re.fullmatch("[0-9]{1,15}", total := given.get("total") or given.get("total_count") or ""):
            self.total = max(self.total or 0, int(total))

    def _field(self, tag: str, given: Attributes, text: str) -> None:
        if tag == "field" and "name" in given:
            # YouTrack has one element for every field.
            tag, given, self.is_youtrack = given["name"].lower(), {}, True
            if len(self._values) == 1:
                text = self._values.pop()
        value: Any = self._values or text or given.get("name", "")
        self._values = []
        tag = _RENAMED.get(tag, tag)[:100]
        if tag == "statuscategory":
            tag, value = (
                "status category",
                {"done": "closed", "new": "open", "indeterminate": "open"}.get(given.get("key", "").lower()),
            )
        elif tag == "status" and "is_closed" in given:
            value = {"name": value, "is_closed": given["is_closed"] == "true"}
        elif tag == "resolution" and given.get("id") == "-1":
            # Jira's word for unresolved, in any language.
            value = ""
        elif tag == "title":
            value = re.sub(r"^\[[^\]]{1,40}\] ", "", text)
        elif tag == "projectshortname":
            self._project = text
        elif tag == "numberinproject":
            self._number = text
        elif tag == "description":
            return
        # The first issue keeps every field, for an error to list.
        if not self.issues or _role(tag) or (self._wanted and fold(tag) == self._wanted):
            held = self._issue.setdefault(sys.intern(tag), value)
            if held is not value and value:
                self._issue[tag] = held = held if isinstance(held, list) else [held]
                held.append(value)
            check_limit(len(self._issue), MAX_COLUMNS, "columns")

    def _inner(self, tag: str, given: Attributes, text: str) -> None:
        if tag == "value" and given.get("role") == "duplicates":
            self._issue["duplicate of"] = text
        elif tag in ("label", "tag", "customfieldvalue", "value") and text:
            self._values.append(text)
        elif tag == "customfieldname":
            self._custom_name = text
        elif tag in ("customfield", "custom_field"):
            name = given.get("name", self._custom_name)[:100]
            if _role(name) or (self._wanted and fold(name) == self._wanted):
                self._issue.setdefault("customFields", []).append({"name": name, "value": self._values})
            self._values = []
        elif tag == "relation":
            self._issue.setdefault("relations", []).append(given)
