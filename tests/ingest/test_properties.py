"""Whatever the bytes, the reader answers or raises InputError."""

import csv
import io
import random
import zipfile
from contextlib import suppress
from datetime import datetime

from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.importing import ImportOptions
from service.answers.importing import import_export
from service.errors import InputError
from tests.ingest.support import CASES, SAMPLES, delimited, ods, read, workbook, xls

QUICK = settings(derandomize=True, database=None, deadline=None, max_examples=150)
FILES = [path.read_bytes() for path in sorted(SAMPLES.iterdir())]
FILES += [path.read_bytes() for path in sorted(CASES.iterdir()) if path.suffix in (".xml", ".xls", ".dat")]
SHEETS = {
    name: [["Created", "Type", "ID"], [datetime(2026, 3, day), "Bug", 1]] for day, name in enumerate("AB", 1)
}
BOOK, ODS, XLS = workbook(SHEETS), ods(SHEETS), xls(SHEETS)
FILES.append(zipfile.ZipFile(io.BytesIO(ODS)).read("content.xml").replace(b"document-content", b"document"))
NAMES = st.sampled_from(
    [
        *("created", "date", "id", "type", "labels", "state", "FT", "IF", "T", "FC", "CFC", "E", "week", "x"),
        *("indicator", "observed_until", "week ending", "issues", "fields", "total", "data", "gaps", "name"),
        *("nodes", "edges", "node", "pageInfo", "customFields", "$type", "field", "value", "status", "key"),
        *(
            "iid",
            "widgets",
            "identifier",
            "createdAt",
            "firstSeen",
            "shortId",
            "shipwhen",
            "releases",
            "since",
        ),
        *("FT(m)", "interval length", "tracker", "created_on", "relations", "content"),
    ]
)
CELLS = st.one_of(
    st.sampled_from(["", "0", "1", "2", "3", "1,5", "1.234", "1e400", "-1", "bug", "Total", "a b", "46095"]),
    st.sampled_from(["2026-03-02", "2026-03-09", "03/04/26", "13/Mar/26 8:08 PM", "0001-01-01T00:00+01:00"]),
    st.text(max_size=5),
)
JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | CELLS | st.just("\ud800"),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(NAMES | st.just("\ud800"), inner, max_size=4),
    max_leaves=15,
)
OPTIONS = st.just({}) | st.sampled_from(
    [
        *({"values": kind} for kind in ("failure_times", "gaps", "counts", "cumulative_counts")),
        *({"date_order": "ymd"}, {"decimal_mark": "comma"}, {"created_column": "x"}, {"encoding": "utf-16"}),
        *({"label": ","}, {"start": "0001-01-01", "as_of": "9999-12-31"}, {"start": "2026-03-05"}),
    ]
)


def survives(content, options):
    try:
        read(content, **options)
    except InputError as error:
        str(error).encode()


@st.composite
def damaged(draw, content):
    start = draw(st.integers(0, len(content)))
    insert = draw(st.binary(max_size=4) | CELLS.map(str.encode) | st.sampled_from([b'"', b"\n", b",", b"9"]))
    return content[:start] + insert + content[start + draw(st.sampled_from([0, 1, 5, 50, 9999])) :]


@QUICK
@given(st.binary(max_size=60) | st.sampled_from([*FILES, BOOK]).flatmap(damaged), OPTIONS)
def test_damaged_files(content, options):
    survives(content, options)


@QUICK
@given(st.data())
def test_damaged_parts_of_a_workbook(data):
    out = io.BytesIO()
    book = data.draw(st.sampled_from([BOOK, ODS]))
    with zipfile.ZipFile(io.BytesIO(book)) as source, zipfile.ZipFile(out, "w") as target:
        parts = [name for name in source.namelist() if name.startswith(("xl/", "content"))]
        chosen = data.draw(st.sampled_from(parts))
        for name in source.namelist():
            part = source.read(name)
            target.writestr(name, data.draw(damaged(part)) if name == chosen else part)
    with suppress(InputError):
        import_export(out.getvalue(), ImportOptions())


def test_an_xls_with_wrong_bytes():
    rng = random.Random(1)
    used = [at for at in range(len(XLS)) if XLS[at - 3 : at + 3].strip(b"\0\xff")]
    for _ in range(400):
        content = bytearray(XLS)
        for at in rng.sample(used, 3):
            content[at] = rng.choice([0, 1, 255, rng.randrange(256)])
        survives(bytes(content), {})


MARKUP = st.sampled_from(
    [
        *(
            "<table>",
            "<table id=issuetable>",
            "</table>",
            "<tr>",
            "<tr class=issuerow>",
            "<td>",
            "</td>",
            "</html>",
        ),
        *(
            "<td colspan=2 rowspan=2>",
            "<th data-id=created>",
            "<td>Created",
            "<td>2026-03-02",
            "<!--",
            "&#",
            "<",
        ),
        *(
            "<item>",
            "</item>",
            "<created>2026-03-02</created>",
            "<label>bug</label>",
            "<customfield/>",
            "<status/>",
        ),
        *(
            '<status is_closed="true"/>',
            "<relation/>",
            '<issue total="1"/>',
            "<customfields/>",
            "<key>A</key>",
        ),
    ]
)


@QUICK
@given(
    st.sampled_from(["<html>{}", "<rss><channel><item>{}</item></channel></rss>"]),
    st.lists(MARKUP, max_size=14),
)
def test_any_markup(document, parts):
    survives(document.format("".join(parts)), {})


@QUICK
@given(
    st.lists(st.lists(st.sampled_from(["0", "1", "2", "3", "1,5", "x", "1e400"]), max_size=4), max_size=5),
    OPTIONS,
)
def test_any_casre_file(rows, options):
    survives("Hours\n1 2 3\n" + "\n".join(map(" ".join, rows)), options)


@QUICK
@given(st.lists(NAMES, max_size=4), st.lists(st.lists(CELLS, max_size=4), max_size=5), OPTIONS)
def test_any_table(header, rows, options):
    survives(delimited([header, *rows]), options)


@QUICK
@given(st.lists(JSON, max_size=3), OPTIONS)
def test_any_json(value, options):
    survives(value, options)


@QUICK
@given(
    st.lists(
        st.tuples(
            st.text(max_size=20), st.booleans(), st.datetimes(datetime(2000, 1, 1), datetime(2026, 1, 1))
        ),
        max_size=5,
    ),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_no_title_loses_a_bug(issues, separator, encoding):
    issues = [("First", True, datetime(2026, 3, 2)), *issues]
    rows = [[title.replace("\0", ""), "Bug" if is_bug else "Task", date] for title, is_bug, date in issues]
    text = delimited([["Summary", "Type", "Created"], *rows], delimiter=separator, quoting=csv.QUOTE_ALL)
    found = read(text.encode(encoding), as_of="2040-01-01")["data"]["timestamps"]
    assert found == [f"{date.isoformat()}Z" for date in sorted(date for _, is_bug, date in issues if is_bug)]
