"""The job under gitlab-ci-local, in a pipeline that has no `test` stage."""

import csv
import re
from xml.etree import ElementTree

import pytest

from tests.clients import blockers
from tests.clients.runners.conftest import ROOT, RUNNERS

pytestmark = pytest.mark.runners

# A job with no rules would not be in a merge request pipeline, and GitLab starts none for the gate alone.
PIPELINE = """stages: [deploy]
deploy:
  stage: deploy
  rules: [when: on_success]
  script: [touch "$KEPT/deployed"]
"""


@pytest.fixture
def pipeline(run, shop, commit, tmp_path):
    source = (shop / "vendor/shipwhen").rename(tmp_path / "shipwhen")
    commit(source)
    (shop / ".gitlab-ci.yml").write_text(PIPELINE + (ROOT / "examples/gitlab-ci.yml").read_text())
    commit(shop)

    def pipeline(*flags, **variables):
        variables |= {"SHIPWHEN_SOURCE": f"git+{source.as_uri()}@v1.0", "KEPT": tmp_path, "CI_PROJECT_ID": 7}
        return run(
            *("node", RUNNERS / "node_modules/.bin/gitlab-ci-local", "--force-shell-executor", "--no-color"),
            *("--ignore-predefined-vars", ",".join(variables), *flags),
            *(f"--variable={name}={value}" for name, value in variables.items()),
        )

    return pipeline


@pytest.mark.parametrize("blocked", [True, False])
def test_an_open_blocker_fails_the_job_and_closing_it_passes(pipeline, host, shop, tmp_path, blocked):
    site = host(blockers.gitlab(blocked))
    done = pipeline(CI_COMMIT_TAG="v1.0", CI_SERVER_URL=site.url, GITLAB_TOKEN="s3cret")
    assert (done.returncode, (tmp_path / "deployed").exists()) == (blocked, not blocked), done.stdout
    assert (ElementTree.parse(shop / "shipwhen.xml").find(".//failure") is not None) == blocked
    assert "<html" in (shop / "shipwhen.html").read_text()


@pytest.mark.parametrize(("tag", "blocked", "fails", "said"), blockers.TAGS)
def test_a_tag_is_judged_as_the_release_it_names(pipeline, host, shop, tmp_path, tag, blocked, fails, said):
    (shop / "shipwhen.toml").write_text(blockers.NEXT_POLICY)
    site = host(blockers.two_lines("gitlab", blocked))
    done = pipeline(CI_COMMIT_TAG=tag, CI_SERVER_URL=site.url, GITLAB_TOKEN="s3cret")
    assert (done.returncode, (tmp_path / "deployed").exists()) == (fails, not fails), done.stdout
    assert (f"{blocked} is not ready" if fails else "1.9.4 is ready") in done.stdout
    assert said in done.stdout
    assert said in (shop / "shipwhen.html").read_text()


def test_a_missing_token_fails_with_its_cause(pipeline, host, tmp_path):
    site = host(blockers.gitlab(blocked=True))
    done = pipeline(CI_COMMIT_TAG="v1.0", CI_SERVER_URL=site.url)
    assert (done.returncode, (tmp_path / "deployed").exists(), site.calls) == (1, False, []), done.stdout
    assert re.search(r"> GITLAB_TOKEN is not set", done.stdout)


@pytest.mark.parametrize(("branch", "gated"), [("release/1.0", True), ("fix-the-blocker", False)])
@pytest.mark.parametrize("variable", ["CI_COMMIT_BRANCH", "CI_MERGE_REQUEST_SOURCE_BRANCH_NAME"])
def test_the_gate_joins_only_a_release_branchs_pipelines(pipeline, variable, branch, gated):
    done = pipeline("--list-csv", **{"CI_COMMIT_BRANCH": "", variable: branch})
    jobs = {row[0] for row in csv.reader(done.stdout.splitlines(), delimiter=";") if row}
    assert ("deploy" in jobs, "release-gate" in jobs) == (True, gated), done.stdout
