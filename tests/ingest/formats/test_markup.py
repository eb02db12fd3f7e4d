import html
import re

import pytest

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


def test_a_declared_encoding_is_used():
    content = BUGZILLA.replace("UTF-8", "koi8-r").replace("</bug>", "<component>оплата</component></bug>")
    assert read(content.encode("koi8-r"), component="оплата")["counted"] == 4
    assert read(content.encode(), component="оплата")["counted"] == 4


def test_any_html_table_reads_as_its_csv():
    rows = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in cells(sample("jira.csv")))
    assert read(f"<table><tr><td><table><tr>{'<tr>'.join(rows)}</table></table>")["data"] == STORY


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
