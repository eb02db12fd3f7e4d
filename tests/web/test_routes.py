"""The page's files, as the server sends them."""

import subprocess
import sys

import pytest

from service.web.examples import EXAMPLES


def test_the_page_may_load_from_its_own_server_only(client):
    response = client.get("/")
    policy = dict(
        each.strip().split(" ", 1) for each in response.headers["content-security-policy"].split(";")
    )
    assert response.headers["content-type"] == "text/html; charset=utf-8"
    assert policy["default-src"] == "'none'"
    assert policy["script-src"] == policy["style-src"] == policy["connect-src"] == "'self'"


def test_an_unchanged_file_is_not_sent_again(client):
    first = client.get("/static/chart.js")
    assert "Chart.js v4" in first.text[:100]
    again = client.get("/static/chart.js", headers={"If-None-Match": first.headers["etag"]})
    assert (again.status_code, again.content) == (304, b"")
    assert (
        client.get("/static/page/page.js", headers={"If-None-Match": first.headers["etag"]}).status_code
        == 200
    )


@pytest.mark.parametrize(
    "name",
    ["absent.js", "view/report.html", "page", "page/..%2F..%2Froutes.py", "..%2Froutes.py", "routes.py"],
)
def test_nothing_else_is_served(client, name):
    response = client.get(f"/static/{name}")
    assert (response.status_code, response.headers["content-type"]) == (404, "application/problem+json")


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_import_without_a_doubt(client, name):
    reply = client.post("/import", content=client.get(f"/static/examples/{name}").content).json()
    assert reply["counted"] >= 70
    assert {each["code"] for each in reply["warnings"]} <= {"many_versions", "closed_later"}


def test_the_page_costs_the_front_process_no_heavy_import():
    script = (
        "import sys; from service.web import assets, routes; assets.read(assets.CHART_LIBRARY); "
        "print({'numpy', 'scipy', 'django', 'flask'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"
