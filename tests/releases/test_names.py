from datetime import datetime

import pytest

from service.releases.names import Catalogue, without_preview
from service.releases.timeline import of_one_product

SPELLINGS = [
    "3.0",
    "3.0.0",
    "v3.0",
    "Release 3.0",
    "rel/release-3.0.0",
    "3.0.Final",
    "3.0+b7",
    "REL_3_0",
    "v3",
]
CODE_NAMES = ["3.0-Kite", "3.0 (Kite)", "Kite 3.0"]
PREVIEWS = ["3.0-rc1", "3.0.0-RC2", "3.0 M4", "3.0.0b1", "3.0-SNAPSHOT", "3.0.0.412", "3.0 (412)"]
OTHERS = ["3.0.1", "3.1", "30", "13.0", "3.0-hotfix", "3.0.0a", "3.x", "Sprint 3", "2.9", "trunk"]


def test_a_release_has_many_names_and_its_previews():
    names = Catalogue(SPELLINGS + CODE_NAMES + PREVIEWS + OTHERS)
    for asked in SPELLINGS:
        assert names.matching(asked) == SPELLINGS + CODE_NAMES + PREVIEWS
    assert names.matching("3.0.0 rc 1") == ["3.0-rc1"]
    assert {without_preview(name) for name in PREVIEWS} == {"3.0", "3.0.0"}


def test_products_in_one_tracker_stay_apart():
    names = Catalogue(["Alloy 1.1", "Alloy 1.2", "Release 1.1", "Release 1.3"])
    assert (names.matching("1.1"), names.matching("alloy-1.1.0")) == (["Release 1.1"], ["Alloy 1.1"])
    assert names.matching("1.2") == names.matching("Alloy 1.3") == []
    assert Catalogue(["Shop 1.1", "Shop 1.2"]).matching("1.2") == ["Shop 1.2"]


@pytest.mark.parametrize(
    ("asked", "later", "not_later"),
    [
        (
            "3.0",
            ["3.0.1", "v3.1", "4.x", "3.10"],
            ["3.0-rc2", "3.x", "2.9", "Backlog", "Sprint 12", "2026.1", "2026-Q1"],
        ),
        ("3.0-rc2", ["3.0-rc10"], ["3.0-beta3", "3.0"]),
        ("Sprint 9", ["Sprint 10"], ["Sprint 8", "10.0"]),
    ],
)
def test_only_numbers_show_that_a_release_is_later(asked, later, not_later):
    for names in (Catalogue(later + not_later), Catalogue([])):
        assert [name for name in later + not_later if names.is_later(name, asked)] == later


@pytest.mark.parametrize(
    ("known", "plausible", "misspelt"),
    [
        (
            ["1.0", "1.1"],
            ["1.0.1", "1.1.1", "1.2", "2.0", "2.0-rc1"],
            ["1.3", "3.0", "1.2.1", "11", "1.O", "0.9", "x"],
        ),
        (["2025.03", "2025.09"], ["2025.12", "2026.03"], ["2028.01", "2.0"]),
        (["Sprint 11", "Sprint 12"], ["Sprint 13"], ["Sprint 31", "Sprnt 13"]),
    ],
)
def test_what_could_be_the_next_version(known, plausible, misspelt):
    assert [name for name in plausible + misspelt if Catalogue(known).could_follow(name)] == plausible


@pytest.mark.parametrize(
    ("tags", "foreign"),
    [
        (["shop@2.0.0", "@shop/sdk@3.0.0", "shop@2.1.0"], ["@shop/sdk@3.0.0"]),
        (["v2.0", "v2.1", "sdk/v3.0.0"], ["sdk/v3.0.0"]),
        (["api/v2.0", "web/v7.0", "web/v7.1", "api/v2.1", "web/v7.2"], ["web/v7.0", "web/v7.1", "web/v7.2"]),
        (["release-2.0", "release-2.1", "shop-2.2", "shop-3.0"], []),
        (["Heron 2.0", "Ibis 2.1", "Ibis 2.1.1", "Jay 2.2"], []),
    ],
)
def test_one_package_of_a_monorepo(tags, foreign):
    dates = {name: datetime(2026, month, 1) for month, name in enumerate(tags, 1)}
    kept = of_one_product(dates, Catalogue(["2.0", "2.1", "2.2", "3.0"]))
    assert [name for name in tags if name not in kept] == foreign
