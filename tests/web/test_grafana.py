"""The Grafana example's requests and selectors, against the real service. No Grafana runs here."""

import json
import re
from datetime import datetime
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest
import yaml

EXAMPLES = Path(__file__).parents[2] / "examples"
DASHBOARD = json.loads((EXAMPLES / "grafana-dashboard.json").read_text())
VARIABLES = {each["name"]: each["query"] for each in DASHBOARD["templating"]["list"]}
PANELS = {panel["title"]: panel for panel in DASHBOARD["panels"]}
TYPES = {
    "string": lambda value: isinstance(value, str),
    "number": lambda value: isinstance(value, int | float),
    "timestamp": lambda value: datetime.fromisoformat(value).tzinfo is not None,
}


def rows_of(client, panel, **changes):
    (query,) = panel["targets"]
    options = query["url_options"]
    body = re.sub(r"\${(\w+):raw}", lambda match: (VARIABLES | changes)[match[1]], options["data"])
    headers = {"Content-Type": options["body_content_type"]}
    response = client.request(options["method"], query["url"], content=body, headers=headers)
    assert response.status_code == 200, response.text
    rows = response.json()[query["root_selector"]] if query["root_selector"] else [response.json()]
    return [
        {column["text"]: reduce(getitem, column["selector"].split("."), row) for column in query["columns"]}
        for row in rows
    ]


@pytest.mark.parametrize("title", PANELS)
def test_each_panel_gets_its_columns(client, title):
    panel = PANELS[title]
    # Only data with something wrong fills the table of warnings.
    rows = rows_of(client, panel, **({"counts": "1,2,3,4"} if title == "Warnings" else {}))
    assert rows
    for column in panel["targets"][0]["columns"]:
        assert all(TYPES[column["type"]](row[column["text"]]) for row in rows)
    if panel["type"] == "trend":
        days = [row[panel["options"]["xField"]] for row in rows]
        assert days == sorted(set(days))


@pytest.mark.parametrize(
    ("counts", "text"),
    [("40,20,10,5,2,1" + ",0" * 200, "Release"), ("5,6,5,7,6,8", "Keep testing"), ("1,1", "Inconclusive")],
    ids=["quiet", "steady", "sparse"],
)
def test_the_verdict_panel_names_each_verdict(client, counts, text):
    (row,) = rows_of(client, PANELS["Verdict"], counts=counts)
    (mapping,) = PANELS["Verdict"]["fieldConfig"]["defaults"]["mappings"]
    assert mapping["options"][row["Verdict"]]["text"] == text


def test_the_data_source_is_the_one_the_panels_use():
    (source,) = yaml.safe_load((EXAMPLES / "grafana-datasource.yaml").read_text())["datasources"]
    assert {panel["datasource"]["type"] for panel in PANELS.values()} == {
        source["type"],
        VARIABLES["shipwhen"],
    }
    assert source["jsonData"]["allowedHosts"] == [source["url"]]
