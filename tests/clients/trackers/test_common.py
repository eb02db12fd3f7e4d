from datetime import date, timedelta

from schemas.limits import MAX_RELEASES
from service.clients.trackers.common import release_dates


def test_previews_and_planned_releases_are_left_out():
    names = ["v2.0-rc1", "2.0.0b", "2.0 Beta 2", "2.0rc1", "devkit 1", "2026 premium", " "]
    releases = [(name, "2026-01-15") for name in names] + [("3.0", "9999-01-01"), (None, "2026-01-15")]
    assert list(release_dates(releases, print)) == ["2.0.0b", "devkit 1", "2026 premium"]


def test_the_newest_are_kept_when_there_are_too_many():
    said = []
    releases = [(f"1.{n}", str(date(2026, 1, 1) - timedelta(n))) for n in range(MAX_RELEASES + 5)]
    assert release_dates(releases, said.append) == dict(releases[:MAX_RELEASES])
    assert "the newest 2,000 are kept" in said[0]
