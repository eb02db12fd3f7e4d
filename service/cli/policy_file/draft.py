"""The text of a policy: the template, filled with what is known of the team."""

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from importlib.resources import files
from string import Template

from schemas.importing import ImportOptions, NameCount, Seen
from service.cli.formats.figures import counted_names
from service.cli.policy_file.toml_text import Value, comment, quoted, setting, suggestion
from service.ingest.bugs.severity import rank
from service.releases.names import release_key

MOST_NAMES = 12
OPTION_EXAMPLES: dict[str, tuple[Value, str]] = {
    "version": (["2.0"], 'the release to judge: its name, or "next"'),
    "severity": (["Highest", "High"], "only these severities or priorities"),
    "label": (["checkout"], "only bugs with one of these labels"),
    "component": (["search"], "only bugs in one of these components"),
    "type": (["Bug", "Defect"], "the issue types or labels that mark a bug"),
    "start": (datetime(2026, 1, 5), "when testing of this release began; default: the first bug"),
    "idle": (["2026-04-03/2026-04-12"], "days with no testing, such as a holiday"),
}


def policy_text(
    limits: list[str],
    options: ImportOptions,
    releases: Mapping[str, datetime],
    seen: Seen | None = None,
) -> str:
    """`limits` are the lines of the rules and the target, and `seen` holds the names in the team's export."""
    listed = [line for name, day in releases.items() for line in setting(quoted(name), day)]
    parts = {
        "deadline": [str(date.today() + timedelta(days=60))],
        "limits": limits,
        "options": _options(options, seen, {release_key(name) for name in releases}),
        "releases": listed or suggestion(quoted("1.9"), datetime(2025, 11, 18)),
    }
    template = files(__package__).joinpath("template.txt").read_text(encoding="utf-8")
    return Template(template).substitute({name: "\n".join(lines) for name, lines in parts.items()})


def _options(options: ImportOptions, seen: Seen | None, released: set[object]) -> list[str]:
    # In the policy, as_of would hide every later bug from the gate, and ref every later release.
    given = options.model_dump(exclude_defaults=True, exclude={"as_of", "ref"})
    remarks = {key: remark for key, (_, remark) in OPTION_EXAMPLES.items()}
    lines = [line for key, value in given.items() for line in setting(key, value, remarks.get(key, ""))]
    found = _found(seen) if seen else {}
    for key, (example, remark) in OPTION_EXAMPLES.items():
        if key not in given and key not in found:
            lines += suggestion(key, example, remark)
    for key, (title, names) in found.items():
        if names:
            lines += ["", *comment(f"{title}: {counted_names(names, MOST_NAMES)}.")]
            if key not in given:
                to_come = [
                    each
                    for each in names[:MOST_NAMES]
                    if key != "version" or release_key(each.name) not in released
                ]
                lines += suggestion(key, [(to_come or names)[0].name], remarks[key])
    if any(names for _, names in found.values()):
        lines += [
            "",
            *comment("A fixed limit fits the bugs counted now. For another filter, run `init` with it."),
        ]
    return lines


def _found(seen: Seen) -> dict[str, tuple[str, list[NameCount]]]:
    worst_first = sorted(seen.severities, key=lambda each: (rank(each.name) is None, rank(each.name)))
    return {
        "version": ("Versions in the export, the newest first", seen.versions),
        "severity": ("Severities", worst_first),
        "label": ("Labels", seen.labels),
        "component": ("Components", seen.components),
    }
