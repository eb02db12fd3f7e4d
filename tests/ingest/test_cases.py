"""Small invented files of the kinds that testers keep. expected.json has the right values for each."""

import json

import pytest

from tests.ingest.support import CASES, codes, read, refusal

EXPECTED = json.loads((CASES / "expected.json").read_text())


def test_every_file_has_its_values():
    assert {path.name for path in CASES.iterdir()} == {*EXPECTED, "expected.json"}


@pytest.mark.parametrize("name", EXPECTED)
def test_case(name):
    content, expected = (CASES / name).read_bytes(), EXPECTED[name]
    if "refusal" in expected:
        assert "No column says when" in refusal(content).message
        return
    reply = read(content, **expected.get("options", {}))
    found = reply["data"].get("timestamps", [None])
    got = reply | reply["data"] | {"first": found[0], "last": found[-1]}
    values = expected.keys() - {"options", "note", "warning", "gate"}
    assert {key: got[key] for key in values} == {key: expected[key] for key in values}
    if "warning" in expected:
        assert expected["warning"] in codes(reply)
