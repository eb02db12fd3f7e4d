import re
from datetime import UTC, datetime

from hypothesis import example, given, settings
from hypothesis import strategies as st

from schemas.importing import ImportOptions, Seen
from schemas.policy import Policy
from schemas.proposal import EXAMPLE_TARGET, ProposalReply
from service.cli.policy_file.blockers import usual_rule
from service.cli.policy_file.draft import policy_text
from service.cli.policy_file.limits import limit_lines
from service.ingest.policy import read_policy

AWKWARD = [
    '"',
    "\\",
    "\n[costs]\n",
    "\r",
    "#",
    "'''",
    "$rule",
    "\x00",
    "\x7f",
    "\x1a",
    "\u2028",
    "\ufeff",
    "." * 60,
]
texts = st.lists(st.sampled_from(AWKWARD) | st.text(max_size=8), max_size=4).map(
    lambda parts: f"a{''.join(parts)}z"
)
names = st.lists(texts, max_size=6)
counted = names.map(lambda names: [{"name": name, "count": 1} for name in names])
moments = st.datetimes(timezones=st.just(UTC))


@settings(derandomize=True, deadline=None, max_examples=60)
@given(texts, names, texts, st.dictionaries(texts, moments, max_size=4), counted)
@example("", ["1.2.3.4.5.6"] * 50, "a" + "." * 250, {"." * 255: datetime(2026, 1, 1, tzinfo=UTC)}, [])
def test_whatever_is_written_loads_and_says_no_more_than_was_meant(source, labels, sheet, releases, found):
    options = ImportOptions(label=labels, sheet=sheet)
    seen = Seen(versions=found, severities=found, labels=found, components=found)
    proposal = ProposalReply(
        target=EXAMPLE_TARGET, basis="months", compared=4, passed=4, reason=source, warnings=[]
    )
    limits = limit_lines(Policy(version=1, target=EXAMPLE_TARGET), proposal)
    text = policy_text([*usual_rule(), *limits], options, releases, seen)
    policy = read_policy(text.encode())
    assert (policy.import_options, policy.releases, policy.target) == (options, releases, EXAMPLE_TARGET)
    assert (policy.costs, len(policy.rules)) == (None, 1)
    assert all(line.isprintable() for line in text.split("\n"))


@settings(derandomize=True, deadline=None, max_examples=30)
@given(texts)
def test_a_suggested_version_is_the_exports_own(name):
    seen = Seen(versions=[{"name": name, "count": 1}])
    text = policy_text(usual_rule(), ImportOptions(), {}, seen)
    chosen = re.sub(r'^# (?=version = \[|    "|\]$)', "", text, flags=re.MULTILINE)
    assert read_policy(chosen.encode()).import_options.version == [name]
