"""The whole `shipwhen gate` process on large exports, as ratios: `python -m benchmarks.importing_gate`.

The commands of a pair take turns, and each figure is the least CPU time of its runs. Given a folder of real
trackers' histories, it also times a running server on the one with the most releases.
"""

import csv
import io
import os
import random
import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

import httpx
import psutil

from benchmarks.server import running
from benchmarks.table import print_table
from service.ingest.bounds import MAX_ROWS

ROWS = 100_000
RELEASES = 100
RUNS = 5
# The most that a running server may take with all the releases, over its time with none.
MOST_RATIO = 3.0
PROJECT, VERSION = "titanium-sdk", "Release 10.2.0"
FIRST, DAYS = datetime(2018, 1, 1), 2_900
DATE = "%d/%b/%y %I:%M %p"
HEADER = "Summary,Issue key,Issue id,Issue Type,Status,Priority,Resolution,"
HEADER += "Created,Resolved,Affects Version/s,Labels"
POLICY = "version = 1\n[target]\nreliability = 0.8\nmission_time = 30\nmax_failures = 20\n"
YARDSTICK = f"""
import sys, pandas
table = pandas.read_csv(sys.argv[1])
for column in ("Created", "Resolved"):
    pandas.to_datetime(table[column], format={DATE!r})
"""


def jira_csv(rows: int) -> str:
    """Two issues in three are bugs, each found in the version then under test."""
    rng = random.Random(1)
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(HEADER.split(","))
    for number, day in enumerate(sorted(rng.uniform(0, DAYS) for _ in range(rows))):
        closed = day + rng.lognormvariate(2, 1.5)
        done = closed < DAYS
        writer.writerow(
            [
                f'Saving "draft {number}" fails, then hangs',
                f"APP-{number}",
                10_000 + number,
                "Bug" if number % 3 else "Story",
                "Done" if done else "Open",
                rng.choice(["Blocker", "Critical", *["Major", "Minor"] * 9]),
                ("Fixed" if number % 10 else "Duplicate") if done else "",
                f"{FIRST + timedelta(day):{DATE}}",
                f"{FIRST + timedelta(closed):{DATE}}" if done else "",
                f"1.{int(day / DAYS * (RELEASES + 1))}",
                f"area-{number % 40}",
            ]
        )
    return out.getvalue()


def run(command: list[str], status: tuple[int, ...]) -> tuple[float, float]:
    """CPU seconds and peak megabytes."""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, env=environment
    ) as child:
        errors = child.stderr.read().decode()
        _, code, usage = os.wait4(child.pid, 0)
    if os.waitstatus_to_exitcode(code) not in status:
        raise SystemExit(f"{command} failed: {errors}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def compare(name: str, ours: list[str], other: list[str], status: tuple[int, ...] = (0, 1, 3)) -> list[str]:
    runs = [(run(ours, status), run(other, (0, 1, 3))) for _ in range(RUNS)]
    (seconds, memory), (yardstick, _) = map(min, zip(*runs, strict=True))
    return [name, f"{seconds:.2f}", f"{yardstick:.2f}", f"{seconds / yardstick:.2f}", f"{memory:.0f}"]


def write_files(folder: Path) -> None:
    for name, rows in (("large", ROWS), ("usual", 5_000), ("too_long", MAX_ROWS // 3 + 1)):
        (folder / f"{name}.csv").write_text(jira_csv(rows), newline="")
    # Without the long titles, so that the rows are past their limit before the bytes are.
    short = (folder / "too_long.csv").read_text().replace('"" fails, then hangs', '""').replace("Saving ", "")
    header, _, body = short.replace("draft ", "").partition("\n")
    (folder / "too_long.csv").write_text(f"{header}\n{body * 3}")
    days = (FIRST + timedelta(DAYS * (number + 1) / (RELEASES + 1)) for number in range(RELEASES))
    releases = "".join(f'"1.{number}" = {day:%Y-%m-%d}\n' for number, day in enumerate(days))
    (folder / "none.toml").write_text(POLICY)
    (folder / "releases.toml").write_text(f"{POLICY}[releases]\n{releases}")


def comparisons(folder: Path):
    def gate(export: str, policy: str = "none", *flags: str) -> list[str]:
        program = str(Path(sys.executable).with_name("shipwhen"))
        return [program, "gate", f"{folder / export}.csv", "--policy", f"{folder / policy}.toml", *flags]

    pandas = [sys.executable, "-c", YARDSTICK, str(folder / "large.csv")]
    yield compare(f"{ROWS:,} rows, against pandas", gate("large"), pandas)
    yield compare(f"Refusing {MAX_ROWS:,} rows and more, against the same", gate("too_long"), pandas, (2,))
    for export, size in (("usual", 5_000), ("large", ROWS)):
        for flags, named in (((), ""), (("--version", f"1.{RELEASES}"), ", one version")):
            name = f"{RELEASES} releases against none, {size:,} rows{named}"
            yield compare(name, gate(export, "releases", *flags), gate(export, "none", *flags))


def served(histories: Path) -> bool:
    """Prints the table, and returns whether the ratios are within their bound."""
    export = (histories / "bugs" / f"{PROJECT}.csv").read_bytes()
    with (histories / "releases.csv").open(encoding="utf-8", newline="") as file:
        listed = [row for row in csv.DictReader(file) if row["project"] == PROJECT]
    releases = "[releases]\n" + "".join(f'"{row["version"]}" = {row["date"]}\n' for row in listed)
    rows, ratios = [], []
    with running("--workers", "1") as server, httpx.Client(timeout=60, trust_env=False) as client:
        front = psutil.Process(server.process.pid)

        def spent() -> float:
            return sum(sum(each.cpu_times()[:2]) for each in (front, *front.children(recursive=True)))

        def seconds(policy: str) -> float:
            before = spent()
            for _ in range(RUNS):
                reply = client.post(f"{server.url}/gate", files={"export": export, "policy": policy.encode()})
                if reply.status_code not in (200, 409):
                    raise SystemExit(f"The gate failed: {reply.text}")
            return (spent() - before) / RUNS

        for name, options in (("The whole tracker", ""), (VERSION, f'[import]\nversion = ["{VERSION}"]\n')):
            runs = [(seconds(POLICY + options + releases), seconds(POLICY + options)) for _ in range(RUNS)]
            ours, yardstick = map(min, zip(*runs, strict=True))
            ratios.append(ours / yardstick)
            rows.append([name, f"{ours:.3f}", f"{yardstick:.3f}", f"{ratios[-1]:.2f}"])
    header = ["Gate", f"CPU with {len(listed)} releases, s", "With none, s", "Ratio"]
    print_table(header, rows, f"A running server, on {PROJECT}")
    return max(ratios) <= MOST_RATIO


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        # In a process of its own, since a child's peak memory starts from its parent's.
        subprocess.run([sys.executable, "-m", "benchmarks.importing_gate", "--write", folder], check=True)
        print_table(
            ["Gate", "CPU, s", "Compared with, s", "Ratio", "Memory, MB"],
            comparisons(Path(folder)),
            "The whole process",
        )
    if not sys.argv[1:]:
        print("\nNo folder of histories was given, so the running server was not timed.")
        return 0
    return int(not served(Path(sys.argv[1])))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--write"]:
        write_files(Path(sys.argv[2]))
    else:
        sys.exit(main())
