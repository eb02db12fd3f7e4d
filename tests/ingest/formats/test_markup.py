import html
import re
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.ingest.formats.markup.html_page import Page
from tests.ingest.formats.verdicts import blocker_verdict
from tests.ingest.support import CASES, STORY, cells, codes, read, refusal, sample

JIRA = (CASES / "jira_rss.xml").read_text()
BUGZILLA = (CASES / "bugzilla.xml").read_text()
EXCEL = (CASES / "jira_excel_html.xls").read_text()
DOCTYPE = '<!DOCTYPE bugzilla SYSTEM "{}">\n<bugzilla'
TEXT = "<description>{}</description><key "
SAME = {
    "UTF-16": (BUGZILLA, BUGZILLA.replace("UTF-8", "UTF-16").encode("utf-16")),
    "saved in another encoding": (BUGZILLA, BUGZILLA.replace("icon", "icône").encode("cp1252")),
    "a blank first line": (BUGZILLA, "\r\n" + BUGZILLA),
    "a document type": (BUGZILLA, BUGZILLA.replace("<bugzilla", DOCTYPE.format("bugzilla.dtd"))),
    "control characters": (BUGZILLA, BUGZILLA.replace("icon", "\x1b[0m&#27;")),
    "an attachment": (
        BUGZILLA,
        BUGZILLA.replace("</bug>", "<attachment><date>2020-01-01</date><type>png</type></attachment></bug>"),
    ),
    "escaped HTML": (JIRA, JIRA.replace("<key ", TEXT.format(html.escape("<item><p>R&D</item>")))),
    "copied from a browser": (
        JIRA,
        "This XML file does not appear to have any style information.\n"
        + JIRA.replace("<key ", TEXT.format("<p>a<br>&nbsp;")).replace("Lamp", "R&D"),
    ),
    "capital tags": (EXCEL, re.sub("<[^>]*>", lambda tag: tag[0].upper(), EXCEL)),
    "no end tags": (EXCEL, EXCEL.replace("</td>", "").replace("</tr>", "")),
    "a table in a cell": (EXCEL, EXCEL.replace("<p>", "<table><tr><td>Created<tr><td>2020-01-01</table><p>")),
    "an unclosed table in a cell": (
        EXCEL,
        EXCEL.replace("</td></tr>\n<tr id", "<td><table><tr><td>x</td></tr>\n<tr id"),
    ),
    "icons": (EXCEL, EXCEL.replace(" Bug ", '<img src="b.png" alt="Bug">')),
    "translated headers": (EXCEL, EXCEL.replace(">Created<", ">Dibuat<").replace(">Issue Type<", ">Jenis<")),
    "brackets in attributes": (EXCEL, EXCEL.replace("<td ", "<td title='a > b <td>' ")),
    "a table in a tooltip": (
        EXCEL,
        EXCEL.replace("<span>", '<span title="<table><tr><td>Open</td><td>x</td></tr></table>">'),
    ),
    "words in attributes": (EXCEL, EXCEL.replace("<td ", '<td title="colspan=3 <!--" ')),
    "a stray end of the page": (EXCEL, EXCEL.replace("</td></tr>\n<tr id", "</body></html>\n<tr id")),
    "many tags left open": (EXCEL, EXCEL.replace("Kettle", "<wbr><em>" * 500 + "Kettle")),
    "no-break spaces": (EXCEL, EXCEL.replace("<tr id", "<tr\xa0id").replace("<td ", "<td\xa0")),
    "a wrong charset": (EXCEL, EXCEL.replace("<head>", '<head><meta charset="utf-16">')),
    "cut off below the table": (EXCEL, EXCEL[: EXCEL.index("</body") + 4]),
    "a script": (EXCEL, EXCEL.replace("<body>", '<body><script>"<table id=issuetable>"</script>Log in')),
}


@pytest.mark.parametrize("name", SAME)
def test_same_result(name):
    clean, varied = SAME[name]
    assert varied != clean
    assert read(varied) == read(clean)


def test_the_fields_of_jiras_xml():
    item = """<item><key>A-{}</key><type>Bug</type><created>Mon, 2 Mar 2026 11:00:00 +0100</created>{}
    <comments><comment created="Tue, 3 Mar 2026 11:00:00 +0100">Seen</comment></comments></item>"""
    closed = """<status>Rolled out</status><statusCategory key="done"/><resolution>Fixed</resolution>
    <resolved>Thu, 5 Mar 2026 11:00:00 +0100</resolved><component>Cart</component><component>API</component>
    <version>2.0</version><labels><label>ui</label><label>crash</label></labels><customfields><customfield>
    <customfieldname>Severity</customfieldname><customfieldvalues><customfieldvalue><![CDATA[S1]]>
    </customfieldvalue></customfieldvalues></customfield></customfields>"""
    still_open = '<status>Odd</status><resolution id="-1">Belum selesai</resolution>'
    content = f"<rss><channel>{item.format(1, closed)}{item.format(2, still_open)}</channel></rss>"
    assert read(content, as_of="2026-03-09")["states"] == ["2026-03-05T10:00:00Z", "open"]
    for option in ({"component": "api"}, {"label": "crash"}, {"severity": "S1"}, {"version": "2.0"}):
        assert read(content, **option)["counted"] == 1


def test_pages_are_joined_and_a_missing_one_is_refused():
    first = JIRA.replace('total="6"', 'total="12"')
    assert "holds 6 of 12" in refusal(first).message
    assert "holds 6 of 12" in refusal(first + first).message
    assert read(first + first.replace("LAMP-", "LAMP-1").replace("Mar", "Apr"))["rows"] == 12
    assert read(EXCEL + EXCEL.replace("LAMP-", "LAMP-1").replace("Mar", "Apr"))["rows"] == 12
    stated = EXCEL.replace("Lamp tracker", "Displaying <strong>6</strong> of <strong>1,200</strong> issues")
    assert "holds 6 of 1,200" in refusal(stated).message


def test_bugzillas_duplicates_and_withheld_bugs():
    content = BUGZILLA.replace("<bug>", '<bug error="NotPermitted"><bug_id>9</bug_id></bug><bug>', 1)
    reply = read(content.replace("<bug_id>3</bug_id>", "<bug_id>3</bug_id><dup_id>1</dup_id>"))
    assert (reply["rows"], reply["counted"], codes(reply)) == (6, 3, ["tracker_warning"])


def test_redmines_xml():
    issue = '<issue><id>{}</id><tracker name="{}"/><status name="Odd" is_closed="true"/>'
    issue += "<created_on>2026-03-02T10:00:00Z</created_on></issue>"
    content = f'<issues total_count="2">{issue.format(1, "Bug")}{issue.format(2, "Feature")}</issues>'
    assert read(content)["states"] == ["closed"]
    assert "holds 2 of 3" in refusal(content.replace('"2"', '"3"')).message


def youtrack_issue(number, more="", **fields):
    fields = {"Type": "Bug", "numberInProject": number, "created": 1772445600000 + number * 10**8} | fields
    named = (f'<field name="{name}"><value>{value}</value></field>' for name, value in fields.items())
    return f"<issue>{''.join(named)}{more}</issue>"


def test_youtracks_older_xml():
    issues = [youtrack_issue(number, State="Fixed", Priority="Normal") for number in range(1, 6)]
    issues.append(youtrack_issue(6, State="Open", Priority="Blocker"))
    reply = read(content := f"<issues>{''.join(issues)}</issues>")
    assert (reply["counted"], reply["states"]) == (6, ["closed"] * 5 + ["open"])
    assert blocker_verdict(content) == "keep_testing"


@pytest.mark.parametrize("root", ["issues", "issueCompacts"])
def test_the_fields_of_youtracks_older_xml(root):
    details = """<field name="Affected versions"><value>1.0</value><value>2.0</value></field><tag>crash</tag>
    <field name="Priority"><value>Critical</value><valueId>Critical</valueId><color><bg>5</bg></color></field>
    <field name="Severity"/><comment created="1" text="Seen"><replies/></comment>"""
    link = '<field name="links"><value type="Duplicate" role="{}">A-9</value></field>'
    closed = {"State": "Odd", "resolved": 1772877600000}
    issues = [
        youtrack_issue(1, details, projectShortName="A", State="Odd", Subsystem="Cart"),
        youtrack_issue(1, link.format("is duplicated by"), projectShortName="B", **closed),
        youtrack_issue(2, link.format("duplicates"), projectShortName="A", **closed),
        youtrack_issue(3, projectShortName="A", Type="Feature"),
    ]
    content = f"<{root}>{''.join(issues)}</{root}>"
    reply = read(content, as_of="2026-03-09")
    assert (reply["states"], reply["skipped"]["duplicate"]) == (["open", "2026-03-07T10:00:00Z"], 1)
    for option in ({"component": "cart"}, {"label": "crash"}, {"severity": "Critical"}, {"version": "2.0"}):
        assert read(content, **option)["counted"] == 1


def test_a_declared_encoding_is_used():
    content = BUGZILLA.replace("UTF-8", "koi8-r").replace("</bug>", "<component>оплата</component></bug>")
    assert read(content.encode("koi8-r"), component="оплата")["counted"] == 4
    assert read(content.encode(), component="оплата")["counted"] == 4


def test_any_html_table_reads_as_its_csv():
    rows = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in cells(sample("jira.csv")))
    assert read(f"<table><tr><td><table><tr>{'<tr>'.join(rows)}</table></table>")["data"] == STORY


def page(severity):
    rows = [f"<tr><td>B-{day}<td>2026-03-0{day}<td>Minor<td>Closed</td></tr>" for day in range(1, 9)]
    rows[3] = f"<tr><td>B-4<td>2026-03-04<td>{severity}</td><td>Open</td></tr>"
    return f"<html><table><tr><th>ID<th>Created<th>Severity<th>Status{''.join(rows)}</table></html>"


@pytest.mark.parametrize(
    "severity",
    [
        '<span title="Affects >50% of users">Blocker</span>',
        "<img alt='Blocker' title='<b>Worst</b>'>",
        "<img src=a.png alt=Blocker>",
        "Block<!-- <td> -->er<style>td > b {}</style>",
        "&#66;locker&nbsp;",
        '<img src=a.png title="Blocker">',
        '<i class="material-icons">error</i>Blocker',
        '<i class="material-icons" title="Blocker">error</i>',
        "<svg><title>icon</title></svg>Blocker",
        "<s>Minor</s> Blocker",
        "<del><b>Minor</b></del><ins>Blocker</ins>",
        "<s>Blocker</s>",
        "<select><option>Minor<option selected>Blocker</select>",
        '<input value="Blocker">',
        "Blocker<!-- <tr><td>old</td></tr> --><script>row = '<tr><td>'</script>",
    ],
)
def test_markup_does_not_hide_a_blocker(severity):
    assert read(page(severity)) == read(page("Blocker"))
    assert blocker_verdict(page(severity)) == "keep_testing"


def test_a_long_page_keeps_every_cell():
    rows = [[f"B-{number}", "word " * 50 + str(number)] for number in range(1_000)]
    [table] = Page("<table>" + "".join("<tr><td>{}<td><b>{}</b>".format(*row) for row in rows)).tables
    assert [row.cells for row in table.rows] == rows


def test_rows_after_a_stray_end_tag_are_kept():
    content = page("Blocker").replace("<tr><td>B-4", "</table><tr><td>B-4")
    assert read(content) == read(content + "<table><tr><td>Printed</table>") == read(page("Blocker"))


@pytest.mark.parametrize("opening", ["<script>", "<!--", '<a href="x>'])
def test_rows_that_an_open_tag_hides_are_not_lost_silently(opening):
    assert "never closes" in refusal(page(opening)).message


@pytest.mark.parametrize("tag", ["title", "TEXTAREA", "iframe", "xmp", "noembed", "noframes", "plaintext"])
@pytest.mark.parametrize("closed", [True, False])
def test_a_tag_that_a_cell_names_hides_no_row(tag, closed):
    content = (
        page("Blocker").replace("B-2", f"B-2 <{tag}>").replace("B-7", f"B-7 </{tag}>" if closed else "B-7")
    )
    assert read(content) == read(page("Blocker"))


def test_a_named_tag_is_seen_wherever_the_page_is_cut_for_the_parser():
    for padding in range(2**16 - 30, 2**16):
        [table] = Page(f"<table><tr><td>{'a' * padding}<textarea><tr><td>b</table>").tables
        assert len(table.rows) == 2


@pytest.mark.parametrize("ends", ["</td></tr>", ""])
@pytest.mark.parametrize(("opening", "closing"), [("<!--", "-->"), ("<style>", "</style>")])
def test_unseen_text_that_runs_from_one_row_to_another_is_refused(opening, closing, ends):
    content = page("Blocker").replace("</td>", "").replace("</tr>", ends)
    assert refusal(content.replace("B-2", f"B-2 {opening}").replace("B-7", f"{closing} B-7"))


def test_a_quote_that_closes_in_a_later_row_is_refused():
    content = page('<a href="x>Blocker</a>').replace("B-7", '<a href="y">B-7</a>')
    assert "quote" in refusal(content).message


WORDS = st.text("ab <>&\"'=/-!é漢", max_size=12)


@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(st.lists(st.tuples(WORDS, WORDS), min_size=1, max_size=5))
def test_a_cell_is_its_text_whatever_its_attributes_hold(parts):
    row = "".join(
        '<td title="{0}"><i title="{0}">{1}</i>'.format(title.replace('"', "&quot;"), html.escape(text))
        for title, text in parts
    )
    [table] = Page(f"<table><tr><td>x{row}</table>").tables
    assert table.rows[0].cells == ["x", *(" ".join(text.split()) for _, text in parts)]


def test_a_page_expands_no_entity_and_reads_no_file(tmp_path):
    (secret := tmp_path / "secret.txt").write_text("secret")
    declared = f'<!DOCTYPE html [<!ENTITY one "inner"><!ENTITY two SYSTEM "{secret.as_uri()}">]>'
    [table] = Page(f"{declared}<table><tr><td>&one;<td>&two;</table>").tables
    assert table.rows[0].cells == ["&one;", "&two;"]


def test_lxml_is_loaded_only_for_a_web_page():
    code = "import sys; from tests.ingest.support import read"
    code += f"; read({BUGZILLA!r}); read('Created\\n2026-03-02'); sys.exit('lxml' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_merged_html_cells_keep_the_columns_in_place():
    rows = (
        "<tr><th colspan=2>Where<th>Created<tr><td rowspan=2>Cart<td>a<td>2026-03-02<tr><td>b<td>2026-03-04"
    )
    assert read(f"<table>{rows}</table>")["counted"] == 2


def test_no_entity_is_expanded_and_no_file_is_read(tmp_path):
    (definitions := tmp_path / "types.dtd").write_text('<!ENTITY grade "enhancement">')
    content = BUGZILLA.replace(">normal<", ">&grade;<")
    assert read(content.replace("<bugzilla", DOCTYPE.format(definitions.as_uri())))["counted"] == 4
    inline = content.replace("<bugzilla", f"<!DOCTYPE bugzilla [{definitions.read_text()}]><bugzilla")
    assert "entities" in refusal(inline).message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('<html><table><tr><td>Name<tr><td><input type="password"></table>', "is a sign-in page"),
        ("<html><h1>502 Bad Gateway</h1></html>", "without a table"),
        ("<testsuite><testcase/></testsuite>", "<testsuite>"),
        ("<rss><channel><item><title>News</title></item></channel></rss>", "news feed"),
        ('<rss><channel><issue total="0"/></channel></rss>', "list is empty"),
        ('<bugzilla><bug error="NotPermitted"/></bugzilla>', "NotPermitted"),
        (BUGZILLA.replace("creation_ts", "delta_ts"), "No column says when"),
        (BUGZILLA.replace("</bug_id>", "", 1), "not valid XML"),
    ],
    ids=range(8),
)
def test_refusals_give_the_cause(content, cause):
    assert cause in refusal(content).message


@pytest.mark.parametrize(("content", "last"), [(JIRA, "</rss"), (BUGZILLA, "</bugzilla"), (EXCEL, "</table")])
def test_every_cut_is_noticed(content, last):
    for end in range(content.index("Kettle"), content.rindex(last), 7):
        assert "cut off" in refusal(content[:end]).message
