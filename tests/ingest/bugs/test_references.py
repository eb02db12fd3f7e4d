import json

import pytest

from schemas.importing import ImportOptions
from service.answers.importing import load_export
from service.ingest.bugs.references import LONGEST_KEY, LONGEST_TITLE
from tests.ingest.support import delimited

SITE = "https://tracker.example"


def references(content, chosen=(0,)):
    return load_export(content.encode(), ImportOptions()).bugs.references(list(chosen))


@pytest.mark.parametrize(
    ("fields", "key", "url"),
    [
        ({"id": 9, "number": 12, "html_url": f"{SITE}/o/r/issues/12"}, "#12", f"{SITE}/o/r/issues/12"),
        (
            {"number": 12, "url": "https://api.github.com/repos/o/r/issues/12"},
            "#12",
            "https://github.com/o/r/issues/12",
        ),
        ({"id": 900, "iid": 3, "web_url": f"{SITE}/g/p/-/issues/3"}, "#3", f"{SITE}/g/p/-/issues/3"),
        (
            {"id": "10", "key": "SHOP-993", "self": f"{SITE}/rest/api/2/issue/10"},
            "SHOP-993",
            f"{SITE}/browse/SHOP-993",
        ),
        ({"id": 7, "url": f"{SITE}/p/_apis/wit/workItems/7"}, "#7", f"{SITE}/p/_workitems/edit/7"),
        ({"Vorgangs-ID": "10", "Vorgangsschlüssel": "APP-1"}, "APP-1", None),
        ({"S No": "1", "Bug ID": "B07"}, "B07", None),
        ({"url": f"{SITE}/issues/5"}, "#5", f"{SITE}/issues/5"),
        ({"id": 5, "url": "https://shop.example/cart"}, "#5", None),
        ({"id": 5, "link": "javascript://x/%0Aalert(1)//5"}, "#5", None),
        ({"id": 5, "link": f"{SITE}/{'a' * 600}/5"}, "#5", None),
        ({}, "row 1", None),
    ],
)
def test_key_and_link(fields, key, url):
    issue = fields | {"title": "Cart\nis empty", "created": "2026-03-02"}
    assert references(json.dumps([issue])) == [(key, url, "Cart is empty")]


def test_text_is_cut_and_plain():
    issue = {"id": "k" * 900, "title": "\0\x1b" + "t" * 900, "created": "2026-03-02"}
    ((key, _, title),) = references(json.dumps([issue]))
    assert (key, set(title)) == ("k" * LONGEST_KEY, {"t"})
    assert len(title) <= LONGEST_TITLE


def test_every_row_of_a_long_file_keeps_its_own():
    rows = [[f"APP-{n}", f"Fault {n}", "2026-03-02"] for n in range(3_000)]
    more = [["2026-03-03", "APP-3000"]]
    text = delimited([["Key", "Summary", "Created"], *rows, ["Created", "Key"], *more])
    assert references(text, range(3_001)) == [
        *((key, None, title) for key, title, _ in rows),
        ("APP-3000", None, None),
    ]
