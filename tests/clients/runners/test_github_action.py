"""The Action under act, in the workflow that the manual gives."""

import json
import re
import shutil

import pytest
import yaml

from tests.clients import blockers
from tests.clients.runners.conftest import ROOT

pytestmark = pytest.mark.runners

UPLOAD = """name: A stand-in for upload-artifact
inputs: {name: {}, path: {}, if-no-files-found: {}}
runs:
  using: composite
  steps:
    - shell: bash
      run: if [ -f "${{ inputs.path }}" ]; then cp "${{ inputs.path }}" "$KEPT/${{ inputs.name }}"; fi
"""


@pytest.fixture
def act(run, shop, commit, tmp_path):
    def act(site, ref="refs/heads/main", **inputs):
        workflow = yaml.safe_load(
            re.search(r"```yaml\n(.*?)```", (ROOT / "docs/pipelines.md").read_text(), re.S)[1]
        )
        workflow["jobs"]["release-gate"]["steps"][-1]["with"] |= inputs
        workflow["jobs"]["deploy"] = {
            "needs": "release-gate",
            "runs-on": "ubuntu-24.04",
            "steps": [{"run": 'touch "$KEPT/deployed"'}],
        }
        shutil.copytree(ROOT / "examples/github-action", shop / ".github/actions/shipwhen")
        (shop / ".github/release.yml").write_text(yaml.safe_dump({"on": "push", **workflow}))
        commit(shop)
        (tmp_path / "upload").mkdir()
        (tmp_path / "upload/action.yml").write_text(UPLOAD)
        (tmp_path / "event.json").write_text(json.dumps({"ref": ref}))
        upload = re.search(r"uses: (\S+)", (ROOT / "examples/github-action/action.yml").read_text())[1]
        return run(
            *("act", "push", "--workflows", ".github/release.yml", "--platform", "ubuntu-24.04=-self-hosted"),
            *("--eventpath", tmp_path / "event.json"),
            *("--container-daemon-socket", "-", "--no-cache-server", "--action-offline-mode"),
            *("--local-repository", f"{upload}={tmp_path / 'upload'}"),
            *("--env", f"GITHUB_API_URL={site.url}", "--env", "GITHUB_REPOSITORY=acme/shop"),
            *("--env", f"KEPT={tmp_path}", "--secret", "GITHUB_TOKEN=s3cret"),
        )

    return act


@pytest.mark.parametrize(("blocked", "verdict"), [(True, "keep_testing"), (False, "release")])
def test_an_open_blocker_fails_the_job_and_closing_it_passes(act, host, tmp_path, blocked, verdict):
    site = host(blockers.github(blocked))
    done = act(site)
    assert (done.returncode, (tmp_path / "deployed").exists()) == (blocked, not blocked), done.stdout
    assert f"verdict={verdict}" in done.stdout
    assert {call.headers["authorization"] for call in site.calls} == {"Bearer s3cret"}
    assert "<html" in (tmp_path / "shipwhen-report").read_text()


@pytest.mark.parametrize(("tag", "blocked", "fails", "said"), blockers.TAGS)
def test_a_tag_is_judged_as_the_release_it_names(act, host, shop, tmp_path, tag, blocked, fails, said):
    (shop / "shipwhen.toml").write_text(blockers.NEXT_POLICY)
    done = act(host(blockers.two_lines("github", blocked)), f"refs/tags/{tag}")
    assert (done.returncode, (tmp_path / "deployed").exists()) == (fails, not fails), done.stdout
    assert (f"{blocked} is not ready" if fails else "1.9.4 is ready") in done.stdout
    assert said in done.stdout
    assert said in (tmp_path / "shipwhen-report").read_text()


def test_a_missing_token_fails_with_its_cause(act, host, tmp_path):
    site = host(blockers.github(blocked=False))
    done = act(site, token="${{ secrets.MISSPELT }}")
    assert (done.returncode, (tmp_path / "deployed").exists(), site.calls) == (1, False, []), done.stdout
    assert re.search(r"\| token is empty", done.stdout)
