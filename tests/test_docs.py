"""The manual's commands run, its replies are real, and its links lead somewhere."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A `sh` block, and the `json` block that shows part of its output if one follows directly.
BLOCK = re.compile(r"^```sh\n(.*?)^```\n(?:\s*^```json\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)


def assert_shown(shown, actual):
    """The page may leave fields and rows out, and round numbers."""
    if isinstance(shown, dict):
        for name, value in shown.items():
            assert_shown(value, actual[name])
    elif isinstance(shown, list):
        assert bool(shown) == bool(actual)
        for value, real in zip(shown, actual[: len(shown)], strict=True):
            assert_shown(value, real)
    else:
        assert actual == (pytest.approx(shown, rel=5e-3) if isinstance(shown, float) else shown)


@pytest.mark.skipif(not shutil.which("curl"), reason="the manual's commands need curl")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name
)
def test_commands(page, server, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = os.pathsep.join((str(Path(sys.executable).parent), os.environ["PATH"]))
    environment = os.environ | {"PATH": path, "no_proxy": "127.0.0.1"}
    for commands, shown in BLOCK.findall(page.read_text()):
        script = commands.replace("http://127.0.0.1:8000", server)
        result = subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-c", script],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert result.returncode == 0, commands + result.stdout + result.stderr
        assert '"type":"about:blank"' not in result.stdout or shown, result.stdout
        if shown:
            assert_shown(json.loads(shown), json.loads(result.stdout))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text()):
        name, _, anchor = target.partition("#")
        linked = page.parent / name if name else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings], (
                target
            )


def test_every_warning_is_documented():
    source = "".join(path.read_text() for path in (ROOT / "service").rglob("*.py"))
    codes = set(re.findall(r'(?:code=|Notice\.of\(\s*)"(\w+)"', source))
    assert len(codes) > 10
    manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    assert {code for code in codes if f"`{code}`" not in manual} == set()
