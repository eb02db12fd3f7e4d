import re

from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from service.clients.comments import markup

PIECES = [
    *("@all", "[~admin]", "#12", "/close", "```", "~~~", "</pre>", "<img src=x>", "&#64;all", "{noformat}"),
    *("{{include(Wiki)}}", "[[Wiki]]", markup.MARKER, "\n", "\r", "\n\n", " ", "\u2028", "é"),
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=12).map(lambda parts: "a" + "".join(parts))
QUICK = settings(max_examples=300, derandomize=True, deadline=None)


@QUICK
@given(TEXTS)
def test_markdown_holds_any_text_in_one_code_block(text):
    body = markup.markdown("Title", text)
    tokens = MarkdownIt().parse(body)
    assert [token.content for token in tokens if token.type == "inline"] == ["Title", markup.MARKER]
    (block,) = (token.content for token in tokens if token.type == "fence")
    assert block.replace(markup.ZERO_WIDTH_SPACE, "").split() == text.split()
    assert not re.search(r"^/|@\w", body, re.MULTILINE)
    assert markup.is_marked(body)


@QUICK
@given(TEXTS)
def test_no_text_ends_the_block_or_names_anyone_in_jira_or_redmine(text):
    wiki, note = markup.jira_wiki("Title", text), markup.redmine("Title", text)
    assert wiki.count("{noformat}") == 2
    assert re.findall(r"</?\w+", note) == ["<pre", "</pre"]
    assert not re.search(r"@\w|\[~|\[\[|\{\{|&#", wiki + note)
    document = markup.jira_document("Title", text)
    assert {each["type"] for block in document["content"] for each in block["content"]} == {"text"}
    assert all(map(markup.is_marked, (wiki, note, note.replace("\n", "\r\n"), document)))


def test_a_long_text_is_cut_and_says_so():
    body = markup.jira_wiki("Title", "@a " * 50_000)
    assert len(body) < 32_767
    assert "cut short" in body
    assert markup.is_marked(body)
