"""The fields' texts, read and written by the page's own module."""

import json
import random
import tomllib

from tests.web.actions import (
    MARKUP,
)

READ = """async ([kind, texts]) => {
    const { KINDS } = await import("./static/settings/values.js");
    return texts.map((text) => {
        try {
            return JSON.stringify(KINDS[kind].read(text));
        } catch (error) {
            return JSON.stringify(error.message);
        }
    });
}"""
ROUND_TRIP = """async (given) => {
    const { KINDS } = await import("./static/settings/values.js");
    const { asToml } = await import("./static/settings/policy_file.js");
    const again = (kind, value) => KINDS[kind].read(KINDS[kind].write(value).trim());
    const { names, releases } = JSON.parse(given);
    return asToml({ names: again("list", names), releases: again("releases", releases) }, {});
}"""


def read(page, kind, texts):
    return [json.loads(each) for each in page.evaluate(READ, [kind, texts])]


def test_releases_are_read_as_people_paste_them(untouched):
    day = "2026-01-15"
    understood = {
        f"2.3 {day}": {"2.3": day},
        f"Version\tDate\r\n4.0 M4\t{day}\r\n\r\n": {"4.0 M4": day},
        f"\ufeffname;date\n2.3;{day}\n;\n2.3;{day}": {"2.3": day},
        f'"2,3","{day}"': {"2,3": day},
        f'[releases]\n# old\n"2.10" = {day}': {"2.10": day},
        f",2.3,,{day},": {"2.3": day},
        f"{day}  Sprint 12": {"Sprint 12": day},
        f"2.3:\xa0{day}": {"2.3": day},
        f"v2.3 {day} 10:20:30 +0100": {"v2.3": f"{day}T10:20:30+0100"},
        f"2025-12-01 {day}": {"2025-12-01": day},
    }
    assert read(untouched, "releases", list(understood)) == list(understood.values())
    refused = {
        "2.3 01/02/2026": "Line 1, “2.3 01/02/2026”: Give a name and a date",
        f"2.3 {day}\nnext": "Line 2",
        f"Falcon\n2.3 {day}": "Line 1",
        day: "Give a name and a date",
        f"{day} 10:20": "Give a name and a date",
        "2.3 2026-02-30": "no such day",
        f"shop,2.3,{day}": "two columns",
        f"2.3 {day}\n2.3 2026-01-16": "another date",
    }
    for message, words in zip(read(untouched, "releases", list(refused)), refused.values(), strict=True):
        assert words in message


def test_any_name_survives_the_form_and_the_saved_file(untouched):
    draw = random.Random(5)
    pieces = [*"ab1.,;:=#\"'\\[] \t\x7fé😀", "2026-01-15", "10:20", MARKUP]
    names = {"".join(draw.choices(pieces, k=draw.randint(1, 5))) for _ in range(1500)}
    names = sorted(names | {"constructor", "__proto__"})
    given = {
        "names": [name.strip() for name in names if name.strip()],
        "releases": dict.fromkeys(names, "2026-03-02"),
    }
    assert tomllib.loads(untouched.evaluate(ROUND_TRIP, json.dumps(given))) == given
