"""What we know of each tracker, and which one wrote a file."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from service.ingest.grid.headers import fold, folded

# A list of exactly this many rows may have been cut short, whichever tracker it seems to come from.
ROW_CAPS = {
    30: "GitHub's default",
    500: "Redmine's default limit",
    1_000: "the limit of Jira's export and of GitHub's search",
    10_000: "the limit of Bugzilla's and Jira's searches",
}


@dataclass(frozen=True, eq=False)
class Profile:
    """A format's name is the tracker's `name` and the kind of file, such as `jira_csv`."""

    name: str
    # Any one of these identifies the tracker. Where `json_also` is given, one of those is needed too.
    csv_headers: Collection[str] = ()
    json_fields: Collection[str] = ()
    json_also: Collection[str] = ()
    # The rows in one page of its API, and the sizes in bytes at which it cuts a CSV export short.
    json_page_sizes: Collection[int] = ()
    csv_cut_sizes: Collection[int] = ()
    custom_fields_give_type_and_status: bool = False
    has_widgets: bool = False
    # Any resolution closes an issue. In other trackers the column may hold remarks.
    resolution_closes: bool = False
    # An issue with a resolution and a status in capitals is closed, even if the status is unfamiliar.
    resolution_outranks_capital_status: bool = False
    # The status Incomplete ends an issue. In other trackers it asks for more information.
    incomplete_is_final: bool = False
    # Resolved without a closing date is open: always, or only if the file has a column of closing dates.
    resolved_is_open: bool = False
    resolved_is_open_if_others_dated: bool = False
    # Every row is a bug unless marked otherwise, so a file without types needs no warning.
    tracks_only_bugs: bool = False
    # Only types tell bugs from other work: a `bug` label on some rows does not rule out the rest.
    only_types_mark_bugs: bool = False
    # Teams usually mark bugs by a label; or labels are topics, which say nothing of an issue's type.
    labels_mark_bugs: bool = False
    labels_are_topics: bool = False
    # Issue is the default type, even where others are called Bug.
    issue_is_default_type: bool = False
    # What identifies an issue after a move to another project: its id, or its title and creation time.
    move_keeps_id: bool = False
    move_keeps_title: bool = False
    # The top of its stock severity scale, and the lower grades that show the scale to be in use.
    top_grade: str = ""
    lower_grades: frozenset[str] = frozenset()


UNKNOWN = Profile("")
SENTRY = Profile(
    "sentry",
    json_fields={"firstSeen"},
    json_also={"shortId", "lastSeen", "culprit", "userCount"},
    tracks_only_bugs=True,
    labels_are_topics=True,
)
YOUTRACK = Profile(
    "youtrack",
    json_fields={"customFields"},
    json_also={"idReadable", "numberInProject", "$type", "summary"},
    custom_fields_give_type_and_status=True,
    incomplete_is_final=True,
    labels_are_topics=True,
    move_keeps_id=True,
    move_keeps_title=True,
    top_grade="Show-stopper",
    lower_grades=folded("major, normal, minor"),
)
AZURE_DEVOPS = Profile(
    "azure_devops",
    csv_headers=folded("work item type, area path, iteration path"),
    json_fields={"System.CreatedDate", "System.WorkItemType"},
    resolved_is_open_if_others_dated=True,
    labels_are_topics=True,
)
LINEAR = Profile("linear", json_fields={"priorityLabel", "canceledAt", "identifier"}, json_also={"createdAt"})
JIRA = Profile(
    "jira",
    csv_headers=folded(
        """issue key, issue type, work item key, work type, vorgangstyp, type de ticket, tipo de incidencia,
        tipo de item, typ zgłoszenia, тип задачи, 課題タイプ, 问题类型, 이슈 유형"""
    ),
    json_fields={"issuetype", "key"},
    json_page_sizes=(50, 100, 5_000),
    resolution_closes=True,
    labels_are_topics=True,
    move_keeps_id=True,
    move_keeps_title=True,
    top_grade="Blocker",
    lower_grades=folded("major, minor, trivial"),
)
GITLAB = Profile(
    "gitlab",
    csv_headers=folded("created at utc"),
    json_fields={"iid", "web_url"},
    json_page_sizes=(20, 100),
    csv_cut_sizes=range(14_500_000, 16_500_000),
    has_widgets=True,
    labels_mark_bugs=True,
    issue_is_default_type=True,
    move_keeps_title=True,
)
BUGZILLA = Profile(
    "bugzilla",
    csv_headers=folded("opendate, bug severity, bug status, short desc"),
    json_fields={"creation_time"},
    resolution_closes=True,
    resolution_outranks_capital_status=True,
    tracks_only_bugs=True,
    only_types_mark_bugs=True,
    top_grade="Blocker",
    lower_grades=folded("major, normal, minor, trivial"),
)
GITHUB = Profile(
    "github",
    json_fields={"number", "html_url", "state_reason", "stateReason", "pull_request"},
    json_page_sizes=(100,),
    labels_mark_bugs=True,
    move_keeps_title=True,
)
REDMINE = Profile(
    "redmine",
    csv_headers=folded("tracker, трекер, トラッカー, 跟踪"),
    json_fields={"created_on"},
    json_also={"tracker"},
    resolved_is_open=True,
    labels_are_topics=True,
    top_grade="Immediate",
    lower_grades=folded("normal"),
)
# The first one that matches a file wins.
TRACKERS = (SENTRY, YOUTRACK, AZURE_DEVOPS, LINEAR, JIRA, GITLAB, BUGZILLA, GITHUB, REDMINE)


def profile_of(format: str) -> Profile:
    return next((each for each in TRACKERS if each.name == format.rpartition("_")[0]), UNKNOWN)


def json_format(fields: set[str]) -> str:
    for each in TRACKERS:
        if fields.intersection(each.json_fields) and fields.intersection(each.json_also or fields):
            return f"{each.name}_json"
    return "dated_table"


def csv_format(header: Sequence[str]) -> str:
    names = set(map(fold, header))
    # The names of Bugzilla's API, as a script saves them. Other trackers have labels, not keywords.
    from_api = names & {"creationtime", "creationts"} and names & {"keywords", "product", "resolution"}
    from_api = from_api and names & {"keywords", "severity"}
    if {"bugid", "opened"} <= names or (from_api and not names & {"labels", "tags"}):
        return "bugzilla_csv"
    if {"#", "tipo"} <= names:
        return "redmine_csv"
    return next(
        (f"{each.name}_csv" for each in TRACKERS if names.intersection(each.csv_headers)), "dated_table"
    )
