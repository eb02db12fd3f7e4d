"""Exit code 1 means keep testing, and nothing else."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

COMMAND = Path(sys.executable).with_name("shipwhen")


@pytest.mark.parametrize(
    ("package", "code", "cause"),
    [
        ("service", "", "hides shipwhen's own `service` package"),
        ("schemas", "", "hides shipwhen's own `schemas` package"),
        ("pydantic", "raise ImportError('broken')", "ImportError: broken"),
        ("pydantic", "raise SystemExit('gone')", "gone"),
    ],
)
def test_a_crash_on_import_exits_2(tmp_path, package, code, cause):
    (tmp_path / package).mkdir()
    (tmp_path / package / "__init__.py").write_text(code)
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run([COMMAND, "gate", "-"], env=environment, capture_output=True, text=True)
    assert (done.returncode, cause in done.stderr) == (2, True)


def test_a_complaint_that_cannot_be_written_exits_2():
    unread, pipe = os.pipe()
    os.close(unread)
    try:
        assert subprocess.run([COMMAND, "gate", "-", "--policy", "absent"], stderr=pipe).returncode == 2
    finally:
        os.close(pipe)
