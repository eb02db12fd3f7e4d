"""A simulated project, and which of its issues are bugs."""

import random
from datetime import UTC, datetime, timedelta

START = datetime(2025, 1, 6, tzinfo=UTC)
RELEASES = {"1.0": "2025-01-01", "1.1": "2025-02-03"}
VERSIONS = [
    *({"name": name, "effective_date": day, "status": "closed"} for name, day in RELEASES.items()),
    {"name": "2.0", "effective_date": "2025-09-01", "status": "open"},
]


def simulate():
    """Bugs die away while other issues keep coming. Times are whole minutes, as in Redmine's CSV."""
    draw = random.Random(14)
    arrivals = [(draw.expovariate(1 / 40), "Bug") for _ in range(260)]
    arrivals += [(draw.uniform(0, 300), draw.choice(["Feature", "Support"])) for _ in range(70)]
    issues = []
    for number, (day, tracker) in enumerate(sorted(each for each in arrivals if each[0] < 300), 1):
        status = draw.choices(["Closed", "Rejected", "New", "In Progress"], [80, 6, 8, 6])[0]
        created = START + timedelta(minutes=round(day * 1440))
        closed = created + timedelta(minutes=draw.randint(60, 20_000))
        issues.append(
            {
                "id": number,
                "tracker": tracker,
                "status": status,
                "priority": draw.choice(["Low", "Normal", "High", "Urgent"]),
                "category": draw.choice(["Cart", "Größen"]),
                "version": draw.choices(["2.0", "1.1"], [9, 1])[0],
                "private": draw.random() < 0.1,
                "created": created.isoformat(),
                # Every 40th has a closing date whatever its status, as a reopened issue does.
                "closed": closed.isoformat()
                if status in ("Closed", "Rejected") or number % 40 == 0
                else None,
                "duplicates": number - 1 if status == "Closed" and number % 17 == 0 else None,
            }
        )
    return issues


ISSUES = simulate()
BUGS = [
    each
    for each in ISSUES
    if each["tracker"] == "Bug" and each["status"] != "Rejected" and not each["duplicates"]
]
