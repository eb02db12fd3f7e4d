"""The commands and request bodies in examples/, run against the real service."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import httpx
import pytest
import yaml

from benchmarks.server import serving
from tests.cli.exports import EARLY, NAMES, POLICY, READY, VERDICTS, bug_moments
from tests.clients import blockers, fakes

EXAMPLES = Path(__file__).parents[1] / "examples"
BIN = Path(sys.executable).parent
ACTION = yaml.safe_load((EXAMPLES / "github-action/action.yml").read_text())
GITLAB_JOB = yaml.safe_load((EXAMPLES / "gitlab-ci.yml").read_text())["release-gate"]
ARGO = yaml.safe_load((EXAMPLES / "argo-analysis.yaml").read_text())["spec"]
CHECK, INSTALL, GATE, UPLOAD = range(4)
AWKWARD = '-a $(touch pwned); "b",c.json'
needs_curl = pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")


@pytest.fixture
def run(tmp_path):
    """Runs a command beside a policy, with none of the developer's tokens or proxies."""
    (tmp_path / "shipwhen.toml").write_text(POLICY)

    def run(*command, **variables):
        environment = {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}", **variables}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    return run


def bash(script):
    return "bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", script


def stand_in(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)


def test_a_failed_pull_fails_the_pipe_even_without_pipefail(run):
    with fakes.hosting(lambda call: fakes.Answer({}, 401)) as site:
        done = run("sh", "-c", f"shipwhen pull github acme/shop --url {site.url} | shipwhen gate -")
    assert (done.returncode, done.stdout) == (2, "")


@pytest.fixture
def action_step(run, tmp_path):
    def step(index, variables=None, **given):
        step = ACTION["runs"]["steps"][index]
        inputs = {name: about.get("default") for name, about in ACTION["inputs"].items()} | given
        names = {key: re.fullmatch(r"\${{ inputs\.(\w+) }}", value)[1] for key, value in step["env"].items()}
        assert "${{" not in step["run"]
        return run(
            *bash(step["run"]),
            RUNNER_TEMP=str(tmp_path / "temp"),
            GITHUB_OUTPUT="outputs",
            GITHUB_STEP_SUMMARY="summary",
            **{key: inputs[name] for key, name in names.items()} | (variables or {}),
        )

    stand_in(tmp_path / "temp/shipwhen/bin/shipwhen", f'exec "{BIN}/shipwhen" "$@"')
    return step


def with_thread(respond, thread):
    return lambda call: (thread if re.search("/(user|comments|notes)", call.path) else respond)(call)


def test_the_action_pulls_gates_comments_and_leaves_its_report(action_step, tmp_path):
    thread = fakes.Thread("github")
    (tmp_path / "shipwhen.toml").write_text(blockers.POLICY)
    with fakes.hosting(with_thread(blockers.github(blocked=False), thread)) as site:
        runner = {"GITHUB_API_URL": site.url, "GITHUB_REPOSITORY": "acme/shop"}
        done = action_step(GATE, runner, repository="acme/shop", token="s3cret", comment="12")
    assert done.returncode == 0, done.stderr
    assert "/repos/acme/shop/releases" in [call.path for call in site.calls]
    assert thread.comments[0][1].startswith("### shipwhen: Ready")
    report = ACTION["runs"]["steps"][UPLOAD]["with"]["path"].replace(
        "${{ runner.temp }}", str(tmp_path / "temp")
    )
    assert "<html" in Path(report).read_text()
    assert site.calls[0].headers["authorization"] == "Bearer s3cret"
    outputs = dict(line.split("=", 1) for line in (tmp_path / "outputs").read_text().splitlines())
    assert outputs["verdict"] == "release"
    assert {name: about["value"] for name, about in ACTION["outputs"].items()} == {
        name: f"${{{{ steps.gate.outputs.{name} }}}}" for name in outputs
    }
    assert (tmp_path / "summary").read_text().startswith("## Ready")


def test_the_actions_inputs_are_never_code(action_step, tmp_path):
    (tmp_path / AWKWARD).write_bytes(EARLY)
    assert action_step(GATE, export=AWKWARD).returncode == 1
    assert not (tmp_path / "pwned").exists()


@pytest.mark.parametrize(
    ("built", "given", "ref"),
    [
        ({"tag": "v1.9.4"}, "", "refs/tags/v1.9.4"),
        ({"branch": "release/1.9"}, "", "refs/heads/release/1.9"),
        ({"source": "fix-2.4", "target": "release/1.9"}, "", "refs/heads/release/1.9"),
        ({"source": "fix-2.4", "target": "1.9.x"}, "", "refs/heads/1.9.x"),
        ({"source": "release/1.9", "target": "main"}, "", "refs/heads/release/1.9"),
        ({"source": "hotfix/1.9.4", "target": "main"}, "", "refs/heads/hotfix/1.9.4"),
        ({"source": "release/1.9", "target": "release/2.4"}, "", "refs/heads/release/2.4"),
        ({"tag": "v1.9.4"}, "2.4", "2.4"),
        ({"tag": "v1.9.4"}, "none", None),
        ({"tag": AWKWARD}, "", f"refs/tags/{AWKWARD}"),
        ({"source": f"release/{AWKWARD}", "target": "main"}, "", f"refs/heads/release/{AWKWARD}"),
        ({}, AWKWARD, AWKWARD),
    ],
)
def test_both_jobs_pass_the_ref_that_is_being_released(action_step, run, tmp_path, built, given, ref):
    """shipwhen is replaced by a recorder."""
    tools, version = tmp_path / "temp/shipwhen/bin", GITLAB_JOB["variables"]["SHIPWHEN_VERSION"]
    stand_in(tools / "shipwhen", f'printf "%s\\n" "$@" >&2; echo shipwhen {version}')
    tag, branch, source, target = (built.get(name, "") for name in ("tag", "branch", "source", "target"))
    github = {
        "GITHUB_REF": f"refs/tags/{tag}"
        if tag
        else f"refs/heads/{branch}"
        if branch
        else "refs/pull/1/merge",
        "GITHUB_HEAD_REF": source,
        "GITHUB_BASE_REF": target,
    }
    gitlab = GITLAB_JOB["variables"] | {
        "CI_COMMIT_TAG": tag,
        "CI_COMMIT_BRANCH": branch,
        "CI_MERGE_REQUEST_SOURCE_BRANCH_NAME": source,
        "CI_MERGE_REQUEST_TARGET_BRANCH_NAME": target,
        "PATH": f"{tools}{os.pathsep}{os.defpath}",
    }
    for done in (
        action_step(GATE, github, export="bugs.csv", ref=given),
        run(*bash("\n".join(GITLAB_JOB["script"])), SHIPWHEN_REF=given, **gitlab),
    ):
        passed = [line for line in done.stderr.splitlines() if line.startswith("--ref")]
        assert (done.returncode, passed) == (0, [f"--ref={ref}"] * 2 if ref else [])
    assert not (tmp_path / "pwned").exists()


@pytest.mark.parametrize(
    ("token", "anonymous", "code"),
    [("s3cret", "false", 0), ("", "false", 2), (" \n", "", 2), ("", "true", 0)],
)
def test_pulling_without_a_token_must_be_asked_for(action_step, run, token, anonymous, code):
    for done in (
        action_step(CHECK, token=token, anonymous=anonymous),
        run(*bash(GITLAB_JOB["before_script"][0]), GITLAB_TOKEN=token, SHIPWHEN_ANONYMOUS=anonymous),
    ):
        assert (done.returncode, "token" in done.stderr) == (code, bool(code))


def test_an_export_needs_no_token(action_step):
    assert action_step(CHECK, token="", export="bugs.csv").returncode == 0


@pytest.mark.parametrize(("source", "code"), [("./vendor/ship when", 0), ("shipwhen", 2), ("", 2)])
def test_nothing_is_installed_by_bare_name(action_step, run, tmp_path, source, code):
    """pip is replaced by a recorder. `make test-runners` installs for real."""
    for tool in ("temp/shipwhen/bin/pip", "tools/pip"):
        stand_in(tmp_path / tool, 'printf "%s|" "$@"')
    stand_in(tmp_path / "tools/python3", "true")
    variables = {"PATH": f"{tmp_path / 'tools'}{os.pathsep}{os.environ['PATH']}", "TMPDIR": str(tmp_path)}
    for done in (
        action_step(INSTALL, variables, source=source),
        run(*bash("\n".join(GITLAB_JOB["before_script"][1:])), SHIPWHEN_SOURCE=source, **variables),
    ):
        assert done.returncode == code
        assert done.stdout == "" if code else f"|--|{source}|install|" in done.stdout


@pytest.mark.parametrize(("comment", "comments"), [("!12", 1), ("!", 0)], ids=["merge request", "tag"])
def test_the_gitlab_job_fails_and_leaves_its_report(run, tmp_path, comment, comments):
    (tmp_path / "shipwhen.toml").write_text(blockers.POLICY)
    thread = fakes.Thread("gitlab merge request")
    variables = GITLAB_JOB["variables"] | {"SHIPWHEN_COMMENT": comment, "SHIPWHEN_SINCE": "2026-01-05"}
    with fakes.hosting(with_thread(blockers.gitlab(blocked=True), thread)) as site:
        script = bash("\n".join(GITLAB_JOB["script"]))
        done = run(*script, CI_SERVER_URL=site.url, CI_PROJECT_ID="7", GITLAB_TOKEN="s3cret", **variables)
    assert done.returncode == 1, done.stderr
    assert ["Not ready" in body for _, body in thread.comments] == [True] * comments
    assert "<html" in (tmp_path / GITLAB_JOB["artifacts"]["paths"][0]).read_text()
    report = ElementTree.parse(tmp_path / GITLAB_JOB["artifacts"]["reports"]["junit"])
    assert report.find(".//testcase[@name='verdict']/failure").get("message").startswith("Not ready")


@pytest.mark.parametrize(
    ("moments", "days", "holds"),
    [
        (bug_moments(300), 300, ["successCondition"]),
        (bug_moments(35), 35, ["failureCondition"]),
        (bug_moments(35)[:2], 2, []),
    ],
    ids=["promotes", "aborts", "pauses"],
)
def test_the_argo_analysis(server, moments, days, holds):
    counts = [sum((moment - fakes.START).days == day for moment in moments) for day in range(days)]
    given = {"url": server, "daily-bugs": ", ".join(map(str, counts)), "api-key": "unused"}
    values = {argument["name"]: given.get(argument["name"]) or argument["value"] for argument in ARGO["args"]}
    filled = re.sub(r"{{args\.([\w-]+)}}", lambda match: values[match[1]], json.dumps(ARGO["metrics"]))
    (metric,) = json.loads(filled)
    web = metric["provider"]["web"]
    headers = {header["key"]: header["value"] for header in web["headers"]}
    with httpx.Client(trust_env=False, timeout=web["timeoutSeconds"]) as client:
        response = client.request(web["method"], web["url"], headers=headers, content=web["body"])
    assert response.status_code == 200, response.text
    result = response.json()[re.fullmatch(r"{\$\.(\w+)}", web["jsonPath"])[1]]
    assert [name for name, text in metric.items() if text == f'result == "{result}"'] == holds


@needs_curl
@pytest.mark.parametrize(("content", "verdict", "code"), [*VERDICTS, (b"[]", None, 2)], ids=[*NAMES, "bad"])
def test_the_curl_gate(run, server, tmp_path, content, verdict, code):
    (tmp_path / AWKWARD).write_bytes(content)
    done = run("sh", EXAMPLES / "curl-gate.sh", server, AWKWARD, "shipwhen.toml")
    assert (done.returncode, json.loads(done.stdout).get("verdict")) == (code, verdict)


@needs_curl
def test_the_curl_gate_is_not_fooled_by_a_bare_200(run):
    with fakes.hosting(lambda call: fakes.Answer(b"<html>Sign in</html>")) as site:
        done = run("sh", EXAMPLES / "curl-gate.sh", site.url, EXAMPLES / "bugs.csv", "shipwhen.toml")
    assert done.returncode == 2
    assert "authorization" not in site.calls[0].headers


@needs_curl
def test_both_clients_get_into_a_server_with_a_key(run, tmp_path):
    key = "a-long-enough-key-for-this-test"
    (tmp_path / "issues.json").write_bytes(READY)
    with serving("--workers", "1", environment={"SHIPWHEN_API_KEYS": key}) as url:
        for command in (
            ("sh", EXAMPLES / "curl-gate.sh", url, "issues.json", "shipwhen.toml"),
            ("shipwhen", "gate", "issues.json", "--url", url),
        ):
            assert (run(*command).returncode, run(*command, SHIPWHEN_API_KEY=key).returncode) == (2, 0)


def test_the_examples_call_the_service_that_deploy_makes():
    root = EXAMPLES.parent
    service, deployment = (
        yaml.safe_load((root / f"deploy/kubernetes/{name}.yaml").read_text())
        for name in ("service", "deployment")
    )
    (source,) = yaml.safe_load((EXAMPLES / "grafana-datasource.yaml").read_text())["datasources"]
    arguments = {argument["name"]: argument for argument in ARGO["args"]}
    (port,) = service["spec"]["ports"]
    for url in map(
        httpx.URL, (arguments["url"]["value"], source["url"], *source["jsonData"]["allowedHosts"])
    ):
        assert (url.scheme, url.host, url.port or 80) == ("http", service["metadata"]["name"], port["port"])
    secret = arguments["api-key"]["valueFrom"]["secretKeyRef"]
    (container,) = deployment["spec"]["template"]["spec"]["containers"]
    assert secret["name"] in [each["secretRef"]["name"] for each in container["envFrom"]]
    command = f"create secret generic {secret['name']} --from-literal={secret['key']}="
    assert command in (root / "docs/operations.md").read_text()


def test_the_examples_pin_their_versions():
    version = tomllib.loads((EXAMPLES.parent / "pyproject.toml").read_text())["project"]["version"]
    assert ACTION["inputs"]["version"]["default"] == GITLAB_JOB["variables"]["SHIPWHEN_VERSION"] == version
    for name in (GITLAB_JOB["image"], ACTION["runs"]["steps"][UPLOAD]["uses"]):
        assert re.search(r"[:v]\d+\.\d+\.\d+", name)


def test_another_version_is_refused(action_step, run):
    script = bash("\n".join(GITLAB_JOB["script"][:1]))
    for done in (action_step(GATE, version="0.0.1", export="absent"), run(*script, SHIPWHEN_VERSION="0.0.1")):
        assert (done.returncode, "does not hold" in done.stderr) == (2, True)
