import json
import os
import shutil
import subprocess
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from schemas.limits import MAX_RELEASES
from service.ingest.policy import read_policy
from tests.cli.exports import POLICY, READY

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")


def git(*words, date="2026-01-01T00:00:00Z", stdin=None):
    people = {f"GIT_{who}_{what}": "test" for who in ("AUTHOR", "COMMITTER") for what in ("NAME", "EMAIL")}
    environment = os.environ | people | {"GIT_COMMITTER_DATE": date}
    done = subprocess.run(["git", *words], env=environment, input=stdin, check=True, capture_output=True)
    return done.stdout.decode().strip()


def commit(date, *tags):
    git("commit", "--allow-empty", "-m", "work", date=date)
    for tag in tags:
        git("tag", "--", tag)


@pytest.fixture
def folder(shipwhen, monkeypatch, tmp_path):
    """Out of reach of the developer's repositories and git settings."""
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    return tmp_path


@pytest.fixture
def repository(folder):
    git("init")
    commit("2026-02-01T10:00:00Z", "v1.0")
    commit("2026-03-01T10:00:00Z")
    git("tag", "-a", "v1.1", "-m", "two\nlines", date="2026-03-09T12:00:00+02:00")
    return folder


def releases(outcome):
    assert outcome.code == 0, outcome.err
    return {name: day.isoformat() for name, day in read_policy(outcome.out.encode()).releases.items()}


def track_record(shipwhen, *flags, policy=POLICY):
    Path("shipwhen.toml").write_text(policy)
    Path("bugs.json").write_bytes(READY)
    outcome = shipwhen("gate", "--format", "json", *flags, "bugs.json")
    assert outcome.code != 2, outcome.err
    return {row["name"]: row["date"][:10] for row in json.loads(outcome.out)["track_record"]}


def test_a_lightweight_tag_has_its_commits_date_and_an_annotated_one_its_own(shipwhen, repository):
    git("branch", "v1.0")
    assert releases(shipwhen("init", "--git-tags", "-")) == {
        "v1.0": "2026-02-01T10:00:00+00:00",
        "v1.1": "2026-03-09T10:00:00+00:00",
    }


@pytest.mark.parametrize("remote", [False, True])
def test_the_policys_own_entry_wins_however_the_tag_spells_it(shipwhen, repository, server, remote):
    policy = POLICY + '[releases]\n"1.0" = 2026-02-03'
    flags = [*["--url", server] * remote, "--git-tags"]
    assert track_record(shipwhen, *flags, policy=policy) == {"1.0": "2026-02-03", "v1.1": "2026-03-09"}


@pytest.mark.parametrize(
    "tag",
    [
        "v2.0-rc1",
        "v2.0.RC.2",
        "2.0.0b3",
        "v2.0-beta",
        "2.0.0-M1",
        "nightly-20260401",
        "latest",
        "v2" + "/0" * 150,
    ],
    ids=lambda tag: tag[:20],
)
def test_what_is_no_release_is_left_out_openly(shipwhen, repository, tag):
    commit("2026-04-01T00:00:00Z", tag)
    outcome = shipwhen("init", "-", "--git-tags")
    assert list(releases(outcome)) == ["v1.0", "v1.1"]
    assert f"took 2 of 3 git tags for releases, and left out {tag}" in outcome.err


@pytest.mark.parametrize("tag", ["rel/release-2.3.0", "dev-tools-2.0", "2026.04", "v2.0+$(date)", "版2.0"])
def test_releases_are_named_in_many_ways(shipwhen, repository, tag):
    commit("2026-04-01T00:00:00Z", tag)
    assert list(releases(shipwhen("init", "-", "--git-tags"))) == ["v1.0", "v1.1", tag]


@pytest.mark.parametrize(
    ("pattern", "names"),
    [("app/*", ["app/2.0", "app/oak"]), ("app/*-rc*", ["app/2.0-rc1"]), ("v1.[1-9]", ["v1.1"])],
)
def test_a_pattern_chooses(shipwhen, repository, pattern, names):
    commit("2026-04-01T00:00:00Z", "app/2.0", "app/2.0-rc1", "app/oak")
    assert sorted(releases(shipwhen("init", "-", "--tag-pattern", pattern))) == names


def test_a_tag_of_a_file_has_no_date(shipwhen, repository):
    git("tag", "key-2026", git("hash-object", "-w", "--stdin", stdin=b"a key"))
    assert list(releases(shipwhen("init", "-", "--git-tags"))) == ["v1.0", "v1.1"]


def refusal(shipwhen, *flags):
    outcome = shipwhen("init", *flags)
    assert (outcome.code, Path("shipwhen.toml").exists()) == (2, False)
    return outcome.err


def test_a_pattern_that_matches_nothing(shipwhen, repository):
    assert "No tag matches '--help'. The newest: v1.1, v1.0." in refusal(shipwhen, "--tag-pattern=--help")


def test_no_repository(shipwhen, folder):
    assert "not in a git repository" in refusal(shipwhen, "--git-tags")


def test_no_git(shipwhen, folder, monkeypatch):
    monkeypatch.setenv("PATH", str(folder))
    assert "Cannot run git" in refusal(shipwhen, "--git-tags")


def test_a_shallow_clone(shipwhen, repository, monkeypatch):
    commit("2026-04-01T00:00:00Z")
    git("clone", "--depth", "1", repository.as_uri(), "clone")
    monkeypatch.chdir("clone")
    assert "shallow clone with no tags. Run `git fetch --tags`" in refusal(shipwhen, "--git-tags")
    git("fetch", "--tags")
    outcome = shipwhen("init", "-", "--git-tags")
    assert list(releases(outcome)) == ["v1.0", "v1.1"]
    assert "tags may be missing" in outcome.err


def test_a_first_release_needs_no_tags(shipwhen, folder):
    git("init")
    outcome = shipwhen("init", "-", "--git-tags")
    assert (releases(outcome), "has no tags" in outcome.err) == ({}, True)


@pytest.mark.parametrize(
    ("count", "prefix"), [(MAX_RELEASES + 50, "v"), (1_500, "x" * 200)], ids=["many", "long"]
)
def test_the_oldest_of_too_many_tags_are_left_out_openly(shipwhen, folder, server, count, prefix):
    git("init")
    first = datetime(2020, 1, 1, tzinfo=UTC)
    entry = "commit refs/tags/{}1.{}\ncommitter t <t> {:.0f} +0000\ndata 0\n\n"
    stream = "".join(entry.format(prefix, n, (first + timedelta(n)).timestamp()) for n in range(count))
    git("fast-import", stdin=stream.encode())
    outcome = shipwhen("init", "-", "--git-tags")
    kept = list(releases(outcome))
    assert len(kept) >= 500
    assert kept == [f"{prefix}1.{n}" for n in range(count - len(kept), count)]
    assert f"the oldest {count - len(kept):,} were left out" in outcome.err
    assert track_record(shipwhen, "--git-tags", "--url", server) == track_record(shipwhen, "--git-tags")
