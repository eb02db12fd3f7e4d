"""Small invented files of the kinds that testers keep. expected.json has the right values for each."""

import json

import openpyxl
import pytest

from schemas.policy import Policy
from service.answers.gate import gate
from tests.ingest.support import CASES, codes, read, refusal

EXPECTED = json.loads((CASES / "expected.json").read_text())
LENIENT = Policy(version=1, target={"max_failures": 1_000, "mission_time": 1, "reliability": 0.5})


def test_every_file_has_its_values():
    assert {path.name for path in CASES.iterdir()} == {*EXPECTED, "expected.json"}


@pytest.mark.parametrize("name", EXPECTED)
def test_case(name):
    content, expected = (CASES / name).read_bytes(), EXPECTED[name]
    if "refusal" in expected:
        message = refusal(content).message
        header = next(openpyxl.load_workbook(CASES / name).active.iter_rows(5, 5, values_only=True))
        assert "No column says when" in message
        assert ", ".join(filter(None, header)) in message
        return
    reply = read(content, **expected.get("options", {}))
    found = reply["data"].get("timestamps", [None])
    got = reply | reply["data"] | {"first": found[0], "last": found[-1]}
    values = expected.keys() - {"options", "note", "warning", "gate"}
    assert {key: got[key] for key in values} == {key: expected[key] for key in values}
    if "warning" in expected:
        assert expected["warning"] in codes(reply)
    if expected.get("note") == "the same with no options":
        assert read(content)["data"] == reply["data"]
    if "gate" in expected:
        assert gate(content, LENIENT).verdict != "release"
