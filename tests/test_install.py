"""The ways in: `make run` in a clone, a built wheel, and a git URL. Run by `make test-install`."""

import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

from benchmarks.musa import musa
from tests.test_package import EXAMPLE

pytestmark = pytest.mark.install
ROOT = Path(__file__).parents[1]
CLEAN = {
    name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "SHIPWHEN_", "MAKE"))
}


def run(*command, cwd, exits=0):
    done = subprocess.run([str(word) for word in command], cwd=cwd, env=CLEAN, timeout=900)
    assert done.returncode == exits


@contextmanager
def started(*command, cwd):
    """Yields a client for the server that the command starts."""
    options = {"cwd": cwd, "env": CLEAN, "stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen(command, **options) as process:
        try:
            url = next(json.loads(line)["url"] for line in process.stderr if '"listening"' in line)
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
                yield client
        finally:
            os.killpg(process.pid, signal.SIGTERM)


def assert_answers_on_sys1(client):
    target = {"reliability": 0.5, "mission_time": 1000}
    reply = client.post("/release", json={"data": musa()["sys1"], "target": target}).raise_for_status().json()
    assert reply["verdict"] in ("release", "keep_testing")
    assert reply["release_time"] >= reply["now"] == 91208
    assert [client.get(page).status_code for page in ("/", "/docs")] == [200, 200]


def test_make_run_in_a_fresh_clone(tmp_path):
    run("git", "clone", "--quiet", ROOT, "clone", cwd=tmp_path)
    with started("make", "run", "PORT=0", f"PYTHON={sys.executable}", cwd=tmp_path / "clone") as client:
        assert_answers_on_sys1(client)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_outside_the_checkout(tmp_path, source):
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT, cwd=tmp_path)
        package = next(tmp_path.glob("*.whl"))
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    run("env/bin/pip", "install", "--quiet", "-c", ROOT / "constraints.txt", package, cwd=tmp_path)
    with started("env/bin/shipwhen", "serve", "--port", "0", cwd=tmp_path) as client:
        assert_answers_on_sys1(client)
    run("env/bin/shipwhen", "init", cwd=tmp_path)
    run("env/bin/shipwhen", "gate", ROOT / "examples" / "bugs.csv", cwd=tmp_path, exits=1)
    run("env/bin/shipwhen", "report", ROOT / "examples" / "bugs.csv", "--output", "report.html", cwd=tmp_path)
    assert "Not ready to release" in (tmp_path / "report.html").read_text()
    assert_works_from_python(tmp_path)


def assert_works_from_python(folder):
    """The manual's example runs, and a type checker sees through to the reply's fields."""
    shutil.copytree(ROOT / "examples", folder / "examples")
    checks = "from typing import assert_type\nassert assert_type(answer.release_time, float | None)\n"
    (folder / "example.py").write_text(EXAMPLE + checks)
    run("env/bin/python", "example.py", cwd=folder)
    run(
        sys.executable,
        "-m",
        "mypy",
        "--strict",
        "--python-executable=env/bin/python",
        "example.py",
        cwd=folder,
    )
