"""Living with the gate on real trackers: `init` once, and then the gate each week for two years.

    python -m benchmarks.living HISTORIES [WEEKS_APART]

The release dates are kept fresh, as the command that `init` prints keeps them.
"""

import csv
import io
import sys
from collections import Counter
from datetime import datetime, timedelta
from typing import NamedTuple

from benchmarks.histories import Histories
from benchmarks.table import print_table
from schemas.policy import Policy
from schemas.proposal import EXAMPLE_TARGET
from service.answers.gate import assessment
from service.answers.importing import load_export
from service.answers.starting import starting_policy
from service.errors import InputError
from service.releases.names import parse, release_key
from service.wording.verdict import name_of

WEEK, YEAR = timedelta(weeks=1), timedelta(days=365)
WEEKS = 104
FEWEST_RELEASES = 3


class Project:
    def __init__(self, histories, name, dates, log=None):
        self.histories, self.name, self.dates, self.log = histories, name, dates, log
        created = sorted(datetime.fromisoformat(row["Created"]) for row in log or histories.bugs(name))
        # The lists thin out falsely in their last year.
        self.start = min(created[-1] - YEAR, max(dates.values())) - WEEKS * WEEK
        self.usable = sum(created[0] < day < self.start for day in dates.values()) >= FEWEST_RELEASES
        self.usable &= any(self.start < day <= self.start + WEEKS * WEEK for day in dates.values())

    def export(self, day):
        end = f"{day:%Y-%m-%dT%H:%M:%SZ}"
        if self.log is None:
            return self.histories.export({"project": self.name, "as_of": end})
        newest, out = {row["Issue key"]: row for row in self.log if row["Updated"] <= end}, io.StringIO()
        writer = csv.DictWriter(out, list(self.log[0]))
        writer.writeheader()
        writer.writerows(newest.values())
        return out.getvalue().encode()

    def on(self, day, policy, **options):
        options = policy.import_options.model_copy(update={"as_of": day, **options})
        dates = {name: date for name, date in self.dates.items() if date < day}
        return policy.model_copy(update={"import_options": options, "releases": dates})

    def init(self):
        given = self.on(self.start, Policy(version=1, target=EXAMPLE_TARGET))
        return starting_policy(self.export(self.start), given).policy

    def ask(self, day, policy, **options):
        policy = self.on(day, policy, **options)
        return assessment(load_export(self.export(day), policy.import_options, policy.releases), policy)

    def is_backport(self, name):
        number, day = parse(name).number, self.dates[name]
        return any(parse(other).number > number and date < day for other, date in self.dates.items())


def projects(histories):
    found = [
        Project(histories, name, dates)
        for (source, name), dates in histories.releases.items()
        if source == "tags.csv"
    ]
    listed = histories.rows("logged/releases.csv")
    for name in dict.fromkeys(row["project"] for row in listed):
        dates = {
            row["version"]: datetime.fromisoformat(f"{row['date']}T00:00:00Z")
            for row in listed
            if row["project"] == name
        }
        found.append(
            Project(
                histories,
                name,
                dates,
                sorted(histories.rows(f"logged/{name}.csv"), key=lambda row: row["Updated"]),
            )
        )
    return [each for each in found if each.usable]


class Week(NamedTuple):
    day: datetime
    result: object
    # The releases of the next release day.
    came_next: list[str]

    @property
    def names(self):
        return [name_of(each) for each in (self.result, *self.result.others)]

    @property
    def held(self):
        return not {release_key(name) for name in self.names if name}.isdisjoint(
            map(release_key, self.came_next)
        )


def weeks(project, policy, apart):
    for day in (project.start + week * WEEK for week in range(1, WEEKS + 1, apart)):
        coming = min((date for date in project.dates.values() if date >= day), default=None)
        yield Week(
            day, project.ask(day, policy), [name for name, date in project.dates.items() if date == coming]
        )


def live(project, apart):
    policy, counts = project.init(), Counter()
    for week in weeks(project, policy, apart):
        backport = bool(week.came_next) and all(map(project.is_backport, week.came_next))
        shipped = {release_key(name) for name, date in project.dates.items() if date < week.day - WEEK}
        counts.update(
            {
                "weeks": 1,
                week.result.verdict: 1,
                "in flight": len(week.names),
                "came": bool(week.came_next),
                "held": week.held,
                "backports": backport,
                "backports held": backport and week.held,
                "shipped": any(release_key(name) in shipped for name in week.names if name),
            }
        )
    for name, day in project.dates.items():
        if project.start < day <= project.start + WEEKS * WEEK:
            try:
                green = project.ask(day, policy, version=[name]).verdict == "release"
            except InputError:
                green = False
            counts.update(
                {"green named": green, "green next": green and project.ask(day, policy).verdict == "release"}
            )
    return counts


def row(name, counts):
    def share(part, whole):
        return f"{counts[part] / counts[whole]:.0%}" if counts[whole] else ""

    return (
        name,
        counts["weeks"],
        *(share(verdict, "weeks") for verdict in ("release", "keep_testing", "inconclusive")),
        f"{counts['in flight'] / counts['weeks']:.1f}",
        share("held", "came"),
        f"{counts['backports held']} of {counts['backports']}",
        counts["shipped"],
        f"{counts['green next']} of {counts['green named']}",
    )


def main(folder=None, apart=1):
    if folder is None:
        print("Living with the gate needs a folder of real histories.")
        return 0
    results = {each.name: live(each, int(apart)) for each in projects(Histories(folder))}
    total = sum(results.values(), Counter())
    header = "Project", "Weeks", "Green", "Red", "Inconclusive", "In flight", "Held the next"
    header += "Held a backport", "Named a shipped one", "Release days green under `next`"
    print_table(header, [row(*each) for each in (results | {"All": total}).items()], "Living with the gate")
    return int(total["held"] < 0.9 * total["came"] or total["green next"] < 0.6 * total["green named"])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
