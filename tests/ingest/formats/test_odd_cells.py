"""Markup and states that could hide the one open blocker of a list."""

import pytest

from schemas.policy import Policy
from service.answers.gate import gate

POLICY = Policy(version=1, rules=[{"name": "blockers", "severity": ["Blocker"], "max_open": 0}])


def page(note="", grade="Blocker"):
    rows = [("ID", "Created", "Status", "Priority", "Note"), (1, "2026-03-01", "Closed", "Minor", note)]
    rows += [(2, "2026-03-02", "Closed", "Minor", ""), (3, "2026-03-03", "Open", grade, "<title>x</title>")]
    lines = ("".join(f"<td>{cell}</td>" for cell in row) for row in rows)
    return "<html><body><table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table></body></html>"


@pytest.mark.parametrize(
    "text",
    [
        page("<textarea>a <table> is wide</textarea>"),
        page("<textarea>the <td> is cut by <script></textarea>"),
        page("the <title> is wrong"),
        page(grade="<svg><title>Blocker</title></svg> ▾"),
        page(grade="<select><option>Blocker</option><option>Minor</option></select>"),
        page(grade='<span style="text-decoration:line-through">Minor</span> Blocker'),
        "ID,Created,Status,Is Open,Priority\n1,2026-03-01,Closed,No,Minor\n2,2026-03-02,Reopened,No,Blocker",
    ],
)
def test_the_blocker_is_found(text):
    assert gate(text.encode(), POLICY).rules[0].open == 1


@pytest.mark.parametrize("status", ["Incomplete", "Ready for retest 2"])
def test_an_unfamiliar_status_beside_a_resolution_is_not_closed(status):
    text = "id,severity,status,resolution,creation_time,product\n1,normal,Closed,Fixed,2026-03-01,x\n"
    assert gate(f"{text}2,blocker,{status},Fixed,2026-03-02,x".encode(), POLICY).verdict != "release"


def test_a_status_that_is_struck_out_is_not_the_status():
    assert gate(page().replace(">Open<", "><s>Closed</s> ?<").encode(), POLICY).verdict != "release"
