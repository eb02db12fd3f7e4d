import json
from pathlib import Path

import pytest
from pydantic import ValidationError

from service.errors import InputError
from service.ingest.policy import read_policy
from service.wording.problems import problem_from
from service.wording.refusals import worded

FROZEN = Path(__file__).with_name("policy_version_1.toml").read_text(encoding="utf-8")
MEANING = {
    "version": 1,
    "require_complete_export": True,
    "target": {"max_failures": 3, "mission_time": 30, "reliability": 0.8, "confidence": 0.95},
    "operation": {
        "warranty": 180,
        "service_packs": 2,
        "patch_rate": [0.8, 0.9, 0.5],
        "environment_coefficient": 0.7,
    },
    "costs": {
        "fixed": 1000,
        "testing_rate": 800,
        "fix_in_test": 200,
        "fix_in_field": 2000,
        "field_failure": 500,
        "patch": 50,
        "service_pack": 3000,
        "support_rate": 10,
    },
    "model": {
        "name": "goel_okumoto",
        "parameters": {"a": 150, "b": 0.035},
        "debugging": {"removal_efficiency": 0.7, "introduction_rate": 0.012},
        "effort": {"curve": "rayleigh", "parameters": {"total": 100, "rate": 0.002}},
    },
    "import": {
        "type": ["Bug", "Défaut"],
        "label": ["checkout"],
        "severity": ["High"],
        "version": ["2.10"],
        "milestone": ["Sprint 9"],
        "start": "2026-01-05",
        "as_of": "2026-06-30T16:00:00Z",
        "date_order": "dmy",
        "decimal_mark": "comma",
        "encoding": "cp1252",
        "created_column": "Found",
        "values": "counts",
        "sheet": "Bugs",
    },
}
SMALL = "version = 1\n[target]\nreliability = 0.8\nmission_time = 30\n"


def meaning(content):
    return read_policy(content).model_dump(mode="json", by_alias=True, exclude_unset=True)


def refusal(content):
    with pytest.raises((InputError, ValidationError)) as caught, worded():
        read_policy(content if isinstance(content, bytes) else content.encode())
    problem = problem_from(caught.value)
    assert problem.model_dump_json()
    return problem


@pytest.mark.parametrize("text", [FROZEN, json.dumps(MEANING, indent=2)], ids=["toml", "json"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_version_1_means_the_same_however_it_is_saved(text, newline, encoding):
    assert meaning(text.replace("\n", newline).encode(encoding)) == MEANING


def test_a_date_alone_stays_a_day():
    policy = meaning(f"{SMALL}[import]\nas_of = 2026-06-30".encode())
    assert policy["import"]["as_of"] == "2026-06-30"


def test_a_legacy_code_page_is_harmless_in_a_comment_and_refused_in_a_value():
    assert meaning(f"# qualité\n{SMALL}".encode("cp1252")) == meaning(SMALL.encode())
    assert refusal(FROZEN.encode("cp1252")).detail.startswith("import.type: This holds letters that are not")


def test_a_newer_version_says_so_before_naming_its_new_fields():
    assert refusal("version = 2\n[novelty]\nx = 1").detail == (
        "version: This policy is newer than this shipwhen, which reads version 1. Upgrade shipwhen."
    )


@pytest.mark.parametrize("line", ["", "version = 0", "version = true", 'version = "1"', "version = 1.5"])
def test_the_version_is_required(line):
    assert "Put `version = 1` at the top" in refusal(SMALL.replace("version = 1", line)).detail


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (" \n", "This is empty"),
        ("version = 1", "Give a [target] table"),
        (SMALL + "[cost]\nfixed = 1", "cost: Unknown field. Did you mean costs?"),
        (SMALL + "max_failure = 3", "target.max_failure: Unknown field. Did you mean max_failures?"),
        (SMALL + "confidence = 90", "target.confidence: Give a number less than 1"),
        (SMALL + "confidence = nan", "target.confidence: Give a"),
        (SMALL + "confidence = 0,9", "line 5, column 15). Write decimals with a point"),
        (SMALL + "confidence =\xa00.9", "special space"),
        (SMALL + "confidence = 90%", "0.9, not 90%"),
        (SMALL + "max_failures = 3 bugs", "with no unit"),
        (SMALL + "mission_time = 60\n", "given twice"),
        (SMALL + "[import]\nlabel = “ui”", "straight quotes"),
        (SMALL + "[import]\nlabel = ui", "Put text in quotes"),
        (SMALL + "[import]\nstart = 05/01/2026", "Write dates as 2026-03-02"),
        (SMALL + "[import]\nstart = 10:00:00", "import.start: Give an ISO 8601"),
        (SMALL + "[import]\nversion = 2.10", "import.version: Put the value in quotes"),
        (SMALL + "max_failures = " + "9" * 5000, "too many digits"),
        ('{"version": 1, "version": 1}', "'version' is given twice"),
        ('{"version": 1, "\\ud800": 1}', "not UTF-8"),
        ('{"version": 1,}', "not valid JSON"),
        ("Summary,Created\nCrash,2026-01-05", "not valid TOML"),
        (SMALL.encode("utf-16")[:-1], "cut short"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_mistake_is_named_with_its_mend(content, message):
    problem = refusal(content)
    assert problem.status == 422
    assert message in problem.detail


@pytest.mark.parametrize(
    "content",
    ["#" * 300_000, "a = " + "[" * 9000, '{"a":' * 100 + "1" + "}" * 100, "a." * 20_000 + "a = 1"],
    ids=["long", "deep toml", "deep json", "dotted"],
)
def test_limits(content):
    assert refusal(content).status == 413
