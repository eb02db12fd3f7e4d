"""Each limit at its value and one past it, then awkward bodies at once: python -m benchmarks.limits"""

import argparse
import io
import json
import math
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import httpx
import openpyxl

from benchmarks import awkward_files
from benchmarks.load import CLIENTS, keep_calling
from benchmarks.server import Server, memory_samples, running
from benchmarks.table import print_table
from schemas import limits
from service.api.examples import DATA, QUESTION
from service.api.limits import MAX_JSON_VALUES, Capacity
from service.ingest import bounds

FULL = limits.MAX_BODY_BYTES


class Limit(NamedTuple):
    name: str
    value: int
    path: str
    body: Callable[[int], Any]


def failure_times(count: int) -> list[float]:
    return [-100 * math.log(1 - 0.95 * (number + 1) / count) for number in range(count)]


def export(count: int) -> bytes:
    moments = (datetime(2026, 1, 1) + timedelta(days) for days in failure_times(count))
    rows = (f"APP-{number},Bug,{moment:%Y-%m-%d %H:%M}\n" for number, moment in enumerate(moments))
    return ("Issue key,Issue Type,Created\n" + "".join(rows)).encode()


def padded(size: int) -> bytes:
    return json.dumps(QUESTION).encode().ljust(size)


def chunked(size: int) -> Iterator[bytes]:
    body = padded(size)
    return (body[start : start + 2**16] for start in range(0, size, 2**16))


def workbook(unpacked: int) -> bytes:
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [("day", "failures"), *enumerate(DATA["counts"], start=1)]:
        book.worksheets[0].append(row)
    book.save(file)
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", b" " * (unpacked - sum(part.file_size for part in archive.infolist())))
    return file.getvalue()


def nested(levels: int) -> bytes:
    """A batch, since only there is a request with a useless part still answered."""
    return b'{"items": ' + b"[" * (levels - 1) + b"]" * (levels - 1) + b"}"


def nested_xml(levels: int) -> bytes:
    inner = "<a>" * (levels - 3) + "</a>" * (levels - 3)
    return f"<rss><channel><item><created>2026-03-02</created>{inner}</item></channel></rss>".encode()


def packs(count: int) -> dict[str, Any]:
    return {"operation": {"warranty": 90, "service_packs": count, "patch_rate": 0.5}}


def sweep(points: int) -> dict[str, Any]:
    return {"sweep": [{"input": "costs.testing_rate", "values": list(range(1, points + 1))}]}


def intervals(count: int) -> dict[str, Any]:
    return {"counts": [int(20 * math.exp(-3 * at / count)) for at in range(count)]}


def history(points: int) -> dict[str, Any]:
    data = {"failure_times": failure_times(limits.MAX_FAILURES), "observed_until": 300}
    return QUESTION | {"data": data, "step": 300 / points}


def batch(items: int) -> dict[str, Any]:
    return {"items": [{"request": QUESTION}] * items}


def batch_times(count: int) -> dict[str, Any]:
    times, size = list(range(21, 21 + count)), limits.MAX_TIMES
    parts = (times[start : start + size] for start in range(0, count, size))
    return {"items": [{"route": "cost", "request": QUESTION | {"times": part}} for part in parts]}


def refitting_sweep(points: int) -> dict[str, Any]:
    data = {"failure_times": failure_times(limits.MAX_FAILURES)}
    axis = {"input": "model.debugging.removal_efficiency", "values": [1 - at / 2000 for at in range(points)]}
    return QUESTION | {"data": data, "model": {"name": "goel_okumoto"}, "sweep": [axis]}


def work(units: int) -> dict[str, Any]:
    """With a named model, each item counts one unit for each stretch between service packs."""
    each, extra = divmod(units, limits.MAX_BATCH_ITEMS)
    question = QUESTION | {"model": {"name": "goel_okumoto"}}
    stretches = [each + (item < extra) for item in range(limits.MAX_BATCH_ITEMS)]
    return {"items": [{"request": question | packs(count - 1)} for count in stretches]}


def goodness(failures: int) -> dict[str, Any]:
    data = {"failure_times": failure_times(failures)}
    return {"data": data, "models": ["goel_okumoto"], "goodness_of_fit": True}


LIMITS = [
    Limit("Body, bytes", FULL, "/release", padded),
    Limit("Chunked body, bytes", FULL, "/release", chunked),
    Limit("Workbook unpacked, bytes", FULL, "/import", workbook),
    Limit("XML nesting", limits.MAX_NESTING, "/import", nested_xml),
    Limit("Sheets", bounds.MAX_SHEETS, "/import", lambda n: awkward_files.xls(n, range(1, 9), range(1))),
    Limit("Repeated rows of an ods", limits.MAX_FAILURES, "/import", lambda n: awkward_files.ods_block(n, 1)),
    Limit("JSON values", MAX_JSON_VALUES, "/batch", lambda n: {"items": [[0] * (n - 3)]}),
    Limit("JSON nesting", limits.MAX_NESTING, "/batch", nested),
    Limit("Failures", limits.MAX_FAILURES, "/fit", lambda n: {"data": {"failure_times": failure_times(n)}}),
    Limit(
        "Failures",
        limits.MAX_FAILURES,
        "/release",
        lambda n: QUESTION | {"data": {"failure_times": failure_times(n)}},
    ),
    Limit("Failures", limits.MAX_FAILURES, "/import", export),
    Limit("Intervals", limits.MAX_INTERVALS, "/fit", lambda n: {"data": intervals(n)}),
    Limit("Intervals", limits.MAX_INTERVALS, "/release", lambda n: QUESTION | {"data": intervals(n)}),
    Limit("Service packs", limits.MAX_SERVICE_PACKS, "/release", lambda n: QUESTION | packs(n)),
    Limit("Times", limits.MAX_TIMES, "/forecast", lambda n: {"data": DATA, "times": list(range(21, 21 + n))}),
    Limit(
        "Times",
        limits.MAX_TIMES,
        "/cost",
        lambda n: QUESTION | packs(20) | {"times": list(range(21, 21 + n))},
    ),
    Limit("Sweep points", limits.MAX_SWEEP_POINTS, "/sensitivity", lambda n: QUESTION | sweep(n)),
    Limit(
        "Sweep points, each refitting 200,000 failures",
        limits.MAX_SWEEP_POINTS,
        "/sensitivity",
        refitting_sweep,
    ),
    Limit("History rows, of 200,000 failures", limits.MAX_HISTORY_POINTS, "/history", history),
    Limit("Batch items", limits.MAX_BATCH_ITEMS, "/batch", batch),
    Limit("Times in a batch", limits.MAX_BATCH_TIMES, "/batch", batch_times),
    Limit("Units of work", limits.MAX_WORK, "/batch", work),
    Limit("Goodness of fit, failures × models", limits.MAX_GOODNESS_OF_FIT_WORK, "/fit", goodness),
]


def filled(item: bytes, count: int = FULL) -> bytes:
    """A batch of one array, with `count` copies of `item` or as many as fit."""
    return b'{"items":[[' + (item + b",") * min(count, (FULL - 20) // (len(item) + 1)) + b"0]]}"


def long_workbook(rows: int) -> bytes:
    """Small as sent, and close to the limit when unpacked."""
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    sheet.append(["Issue key", "Issue Type", "Created", "Summary"])
    for number in range(rows):
        sheet.append([f"APP-{number}", "Bug", "2026-03-02 10:00", f"\N{BUG}{number:x<550}"])
    book.save(file)
    return file.getvalue()


def distinct_keys(count: int) -> bytes:
    return b"{" + b",".join(b'"%026d":0.5' % number for number in range(count)) + b"}"


AWKWARD: dict[str, Callable[[], bytes]] = {
    "11 million empty arrays": lambda: filled(b"[]"),
    "16 million numbers": lambda: filled(b"1"),
    "990,000 distinct keys": lambda: distinct_keys(990_000),
    "490,000 small objects": lambda: filled(b'{"%s":0.5}' % ("k" * 52 + "\N{BUG}").encode(), 490_000),
    "One string of wide characters": lambda: b'{"items":["%s"]}' % "\N{BUG}".encode().ljust(FULL - 20),
    "A workbook of 40,000 long rows": lambda: long_workbook(40_000),
    "An export of 200,000 bugs": lambda: export(limits.MAX_FAILURES),
    **{name: awkward_files.FILES[name] for name in ("Jira XML of 200,000 bugs", "HTML of small cells")},
}


def post(server: Server, path: str, body: Any) -> httpx.Response:
    content = json.dumps(body).encode() if isinstance(body, dict) else body
    timeout = Capacity().longest_request_seconds
    return httpx.post(server.url + path, content=content, timeout=timeout, trust_env=False)


def try_limit(server: Server, limit: Limit) -> list[object]:
    with memory_samples(server) as memory:
        both = [post(server, limit.path, limit.body(size)) for size in (limit.value, limit.value + 1)]
    outcomes = [f"{each.status_code} in {each.elapsed.total_seconds():.2f} s" for each in both]
    return [limit.name, f"{limit.value:,}", f"`{limit.path}`", *outcomes, f"{max(memory):.0f}"]


def try_awkward(server: Server, name: str, clients: int) -> list[object]:
    """Half of the clients send it as a question and half as an export."""
    body, paths = AWKWARD[name](), (["/batch", "/import"] * clients)[:clients]
    with memory_samples(server) as memory, ThreadPoolExecutor(clients) as threads:
        calls = [threads.submit(post, server, path, body) for path in paths]
        health = keep_calling(server.url, "/health", None, 0.2, 0.05)
        while not all(call.done() for call in calls):
            health += keep_calling(server.url, "/health", None, 0.2, 0.05)
    replies = [call.result() for call in calls]
    return [
        name,
        f"{len(body) / 2**20:.0f}",
        ", ".join(sorted({str(reply.status_code) for reply in replies})),
        f"{max(reply.elapsed.total_seconds() for reply in replies):.1f}",
        f"{1000 * max(call.seconds for call in health):.0f}",
        f"{max(memory):.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clients", type=int, default=CLIENTS, help="for each awkward body (default: 16)")
    clients = parser.parse_args().clients
    with running("--workers", "2") as server:
        header = ["Limit", "Value", "Route", "At the limit", "One past it", "Peak MB"]
        print_table(header, (try_limit(server, limit) for limit in LIMITS))
        print()
        header = ["Body", "MB", "Statuses", "Slowest s", "Slowest `/health` ms", "Peak MB"]
        print_table(header, (try_awkward(server, name, clients) for name in AWKWARD))


if __name__ == "__main__":
    main()
