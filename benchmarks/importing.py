"""Time and memory of an import as the export grows: `python -m benchmarks.importing`.

Each file is read in a fresh process. Time is CPU time, and memory is how far the peak resident size rises
during the import. Needs Linux, for /proc.
"""

import csv
import io
import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

from schemas.importing import ImportOptions
from schemas.limits import MAX_BODY_BYTES
from service.answers.importing import import_export
from service.errors import InputError

HEADER = ["Summary", "Issue key", "Issue Type", "Status", "Priority", "Resolution", "Created", "Labels"]


def created(number: int) -> datetime:
    return datetime(2024, 1, 1) + timedelta(minutes=7 * number)


def jira_row(number: int, date: object) -> list[object]:
    kind = "Bug" if number % 3 else "Story"
    resolution = "Fixed" if number % 10 else "Duplicate"
    title = f'Saving "draft {number}" fails, then hangs'
    return [title, f"APP-{number}", kind, "Done", "High", resolution, date, f"area-{number % 40}"]


def jira_csv(rows: int) -> bytes:
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(HEADER)
    writer.writerows(jira_row(number, f"{created(number):%d/%b/%y %I:%M %p}") for number in range(rows))
    return out.getvalue().encode()


def jira_xlsx(rows: int) -> bytes:
    import xlsxwriter  # type: ignore[import-untyped]

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        for number in range(rows):
            sheet.write_row(number + 1, 0, jira_row(number, created(number)))
    return out.getvalue()


def github_json(rows: int) -> bytes:
    issues = [
        {
            "number": number,
            "title": f"Draft {number} hangs",
            "state": "closed",
            "labels": [{"name": "bug" if number % 3 else "enhancement"}, {"name": f"area-{number % 40}"}],
            "created_at": f"{created(number).isoformat()}Z",
        }
        for number in range(rows)
    ]
    return json.dumps(issues, separators=(",", ":")).encode()


def filled(start: str, unit: str, end: str = "") -> bytes:
    """A file of the largest size allowed."""
    repeats = (MAX_BODY_BYTES - len(f"{start}{end}".encode())) // len(unit.encode())
    return f"{start}{unit * repeats}{end}".encode()


EXPORTS = {
    "Jira CSV": (jira_csv, (5_000, 50_000, 200_000)),
    "GitHub JSON": (github_json, (5_000, 50_000, 200_000)),
    "Jira xlsx": (jira_xlsx, (5_000, 50_000, 75_000)),
}
EXTREMES: dict[str, Callable[[], bytes]] = {
    "One 32 MB cell": lambda: filled('Created,Title\n2026-03-02,"🐛', "x", '"\n'),
    "1,000 empty columns": lambda: filled("Created" + ",x" * 1_000 + "\n", "2026-03-02" + "," * 1_000 + "\n"),
    "Short rows": lambda: filled("Created\n", "13/3/26 8:08 PM\n"),
    "Empty JSON objects": lambda: filled("[", "{},", "{}]"),
    "Small JSON objects": lambda: filled(
        '[{"created":"2026-03-02","x":["🐛",', '{"abcdefgh":"ijkl","mnop":"qrstuv"},', "1]}]"
    ),
}


def peak_megabytes() -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def measure(path: Path) -> None:
    content = path.read_bytes()
    memory, clock = peak_megabytes(), time.process_time()
    try:
        outcome = f"{import_export(content, ImportOptions()).rows:,}"
    except InputError:
        outcome = "refused"
    seconds = time.process_time() - clock
    print(f"{outcome} | {len(content) / 2**20:.1f} | {seconds:.2f} | {peak_megabytes() - memory:.0f} |")


def report(name: str, content: bytes) -> None:
    with tempfile.NamedTemporaryFile() as file:
        file.write(content)
        file.flush()
        print(f"| {name} | ", end="", flush=True)
        subprocess.run([sys.executable, "-m", "benchmarks.importing", file.name], check=True)


def main() -> None:
    print("| File | Rows | Size, MB | CPU, s | Memory, MB |\n| --- | ---: | ---: | ---: | ---: |")
    for name, (make, sizes) in EXPORTS.items():
        for rows in sizes:
            report(name, make(rows))
    for name, build in EXTREMES.items():
        report(name, build())


if __name__ == "__main__":
    if sys.argv[1:]:
        measure(Path(sys.argv[1]))
    else:
        main()
