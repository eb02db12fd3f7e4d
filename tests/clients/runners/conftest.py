"""A team's repository, and what a runner needs to work with no network but loopback."""

import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

from tests.clients.blockers import POLICY

ROOT = Path(__file__).parents[3]
RUNNERS = ROOT / ".venv-runners"


@pytest.fixture(autouse=True)
def _only_loopback():
    """The runners look for updates and for their own address unless there is nowhere to look."""
    if subprocess.check_output(["ip", "route", "show"]):
        pytest.fail("Run these with `make test-runners`, which cuts them off from the network.")


@pytest.fixture
def run(tmp_path):
    """Runs a command in the team's repository, with none of the developer's settings."""
    for name in ("home", "temp", "newer", "shop"):
        (tmp_path / name).mkdir()
    _broken_upgrade(tmp_path / "newer")
    environment = {
        "PATH": os.pathsep.join([str(RUNNERS / "bin"), os.defpath, os.environ["PATH"]]),
        "HOME": str(tmp_path / "home"),
        "TMPDIR": str(tmp_path / "temp"),
        "LANG": "C.UTF-8",
        "OPENBLAS_NUM_THREADS": "1",
        "PIP_CONFIG_FILE": os.devnull,
        "PIP_NO_INDEX": "1",
        "PIP_FIND_LINKS": f"{(RUNNERS / 'wheels').as_uri()} {(tmp_path / 'newer').as_uri()}",
        "PIP_COMPILE": "0",
        "ACT_DISABLE_VERSION_CHECK": "1",
    } | {
        name: value for name, value in os.environ.items() if name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")
    }

    def run(*command, cwd=tmp_path / "shop"):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "stdin": subprocess.DEVNULL}
        return subprocess.run(command, cwd=cwd, env=environment, text=True, timeout=900, **options)

    return run


def _broken_upgrade(folder):
    """A later, empty scipy. A job that does not keep to constraints.txt installs it, and cannot start."""
    with zipfile.ZipFile(folder / "scipy-999-py3-none-any.whl", "w") as wheel:
        wheel.writestr("scipy-999.dist-info/METADATA", "Metadata-Version: 2.1\nName: scipy\nVersion: 999\n")
        wheel.writestr(
            "scipy-999.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
        )
        wheel.writestr("scipy-999.dist-info/RECORD", "")


@pytest.fixture
def commit(run):
    def commit(folder):
        for command in (
            ("init", "--quiet", "--initial-branch=main"),
            ("remote", "add", "origin", "http://127.0.0.1/acme/shop.git"),
            ("add", "--all"),
            (
                "-c",
                "user.name=test",
                "-c",
                "user.email=test@example.com",
                "commit",
                "--quiet",
                "--message=Start",
            ),
            ("tag", "v1.0"),
        ):
            done = run("git", *command, cwd=folder)
            assert done.returncode == 0, done.stdout

    return commit


@pytest.fixture
def shop(run, tmp_path):
    """The team's repository, with a policy and a copy of this checkout of shipwhen."""
    folder = tmp_path / "shop"
    (folder / "shipwhen.toml").write_text(POLICY)
    unused = shutil.ignore_patterns(".*", "__pycache__", "benchmarks", "docs", "tests")
    shutil.copytree(ROOT, folder / "vendor/shipwhen", ignore=unused)
    return folder
