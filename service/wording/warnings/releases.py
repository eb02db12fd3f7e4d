"""Notes on a list of releases."""

from service.findings import Finding
from service.releases.faults import NoRoom, UndatedReleases
from service.wording.phrases import some_of


def about_releases(finding: Finding) -> str:
    if isinstance(finding, NoRoom):
        return (
            f"warning: a policy has no room for {finding.offered:,} more releases, so the oldest "
            f"{finding.left_out:,} were left out, up to {finding.name} of {finding.date:%Y-%m-%d}."
        )
    assert isinstance(finding, UndatedReleases)
    return f"left out the releases that have no date: {some_of(finding.names)}."
