"""The policy's [releases] and [[rules]]."""

import pytest
from pydantic import ValidationError

from schemas.limits import MAX_RELEASES
from service.errors import InputError, LimitError
from service.ingest.policy import read_policy
from service.wording.refusals import worded

RULE = '[[rules]]\nname = "blockers"\nseverity = "Blocker"\nmax_open = 0\n'


@worded()
def read(text):
    return read_policy(f"version = 1\n{text}".encode())


def test_rules_alone_are_a_policy():
    policy = read(RULE)
    assert (policy.target, policy.rules[0].severity, policy.rules[0].max_open) == (None, ["Blocker"], 0)


def test_the_most_releases_load():
    lines = (
        f'"storefront-android-release-10.{n}.0-rc.1" = 2026-01-15T10:00:00+01:00' for n in range(MAX_RELEASES)
    )
    assert len(read(RULE + "[releases]\n" + "\n".join(lines)).releases) == MAX_RELEASES


@pytest.mark.parametrize(
    ("lines", "name"),
    [
        ("2.3 = 2026-01-15", "2.3"),
        ('"1.0" = 2025-01-15\nv2.3.1 = 2026-01-15', "v2.3.1"),
        ("2.3 = 2026-01-15\n2.3.1 = 2026-02-15", "2.3.1"),
        ("Sprint 12 = 2026-01-15", "Sprint 12"),
    ],
)
def test_an_unquoted_release_is_named_with_its_mend(lines, name):
    with pytest.raises(InputError, match=f'in quotes: "{name}" = '):
        read(f"{RULE}[releases]\n{lines}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RULE + RULE.replace("blockers", "Blockers"), "Another rule has this name"),
        (RULE.replace("max_open = 0", ""), "sets no limit"),
        (RULE.replace('"Blocker"', "[]"), "list is empty"),
        (RULE.replace("[[rules]]", "[rules]"), "double brackets"),
        (RULE.replace("blockers", "a\\nb"), "one line"),
        (RULE.replace("max_open", "max_opn"), "Did you mean max_open"),
        ("".join(RULE.replace("blockers", str(n)) for n in range(21)), "at most 20"),
    ],
)
def test_a_faulty_rule_is_refused(text, message):
    with pytest.raises(ValidationError, match=message):
        read(text)


def test_dotted_keys_are_bounded_in_all():
    with pytest.raises(LimitError):
        read("\n".join(f"k{n}" + ".a" * 200 + "=1" for n in range(200)))
