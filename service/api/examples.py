"""The parts of the routes' example requests. The bug counts are made up."""

from datetime import date, timedelta

DAILY_BUGS = [14, 11, 12, 8, 9, 6, 5, 5, 3, 4, 2, 2, 1, 2, 0, 1, 0, 0, 1, 0]
DATA = {"counts": DAILY_BUGS}
A_YEAR = {
    "counts": [9, 12, 7, 10, 14, 8, 6, 11, 9, 7, 10, 8],
    "interval_ends": list(range(30, 361, 30)),
    "start": "2025-03-01",
}
GAPS = {"gaps": [3, 5, 4, 9, 7, 12, 18, 16, 31, 44], "observed_until": 200}
KNOWN_CURVE = {"name": "goel_okumoto", "parameters": {"a": 34, "b": 0.00579}}
COSTS = {"testing_rate": 500, "fix_in_test": 100, "fix_in_field": 2000}
TARGET = {"reliability": 0.8, "mission_time": 7, "max_failures": 5}
QUESTION = {"data": DATA, "operation": {"warranty": 90}, "costs": COSTS, "target": TARGET}
WITH_PACKS = {
    "model": KNOWN_CURVE,
    "operation": {"warranty": 400, "service_packs": "optimal", "patch_rate": 0.2},
    "costs": {"testing_rate": 5, "fix_in_test": 100, "field_failure": 900, "patch": 200, "service_pack": 100},
}
CLOSINGS = {
    "data": {
        "timestamps": ["2026-03-02", "2026-03-03", "2026-03-05", "2026-03-09", "2026-03-16", "2026-03-27"],
        "as_of": "2026-04-10",
    },
    "states": ["2026-03-04", "2026-03-10", "2026-03-06", "2026-03-20", "2026-03-19", "open"],
}
EXPORT = "Issue key,Issue Type,Created\n" + "".join(
    f"APP-{100 * day + number + 1},Bug,{date(2026, 3, 2) + timedelta(day)} {number + 8:02}:30\n"
    for day, bugs in enumerate(DAILY_BUGS)
    for number in range(bugs)
)
FAILURE_TABLE = "day,failures\n1,14\n2,11\n3,12\n4,8\n5,5\n"
POLICY = "version = 1\n\n[target]\nreliability = 0.8\nmission_time = 7\nmax_failures = 25\n"
