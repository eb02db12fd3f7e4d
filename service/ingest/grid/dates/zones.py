"""Time zones by abbreviation or by name."""

from collections.abc import Collection
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from service.findings import Finding
from service.ingest import findings
from service.ingest.grid.headers import fold

_BY_HOURS = {
    -10: "hst",
    -9: "akst",
    -8: "pst akdt",
    -7: "mst pdt",
    -6: "mdt",
    -5: "est cdt cot pet",
    -4: "edt clt vet bot",
    -3.5: "nst",
    -3: "adt art brt clst uyt",
    -2.5: "ndt",
    -2: "brst",
    0: "z ut utc gmt wet",
    1: "cet met mez wat west",
    2: "cest mest mesz eet cat sast",
    3: "eest msk eat idt trt",
    3.5: "irst",
    4: "msd samt",
    5: "pkt yekt",
    5.75: "npt",
    7: "ict wib",
    8: "awst hkt myt pht sgt wita",
    9: "jst kst wit",
    9.5: "acst",
    10: "aest",
    10.5: "acdt",
    11: "aedt",
    12: "nzst",
    13: "nzdt",
}
_HOURS = {name: hours for hours, names in _BY_HOURS.items() for name in names.split()}


class _Reading(NamedTuple):
    region: str
    hours: float
    # The abbreviation that the same region uses in the other half of the year.
    other_season: str | None = None


# The likeliest reading first.
_AMBIGUOUS = {
    "cst": (_Reading("US Central", -6, "cdt"), _Reading("China", 8)),
    "ist": (_Reading("India", 5.5), _Reading("Ireland", 1, "gmt"), _Reading("Israel", 2, "idt")),
    "bst": (_Reading("Britain", 1, "gmt"), _Reading("Bangladesh", 6)),
    "ast": (_Reading("Atlantic", -4, "adt"), _Reading("Arabia", 3)),
    "gst": (_Reading("the Gulf", 4), _Reading("South Georgia", -2)),
    "amt": (_Reading("the Amazon", -4), _Reading("Armenia", 4)),
    "sst": (_Reading("Singapore", 8), _Reading("Samoa", -11)),
}
_ALL_YEAR = {"et": "Eastern Time", "ct": "Central Time", "mt": "Mountain Time", "pt": "Pacific Time"}
ABBREVIATIONS = frozenset({*_HOURS, *_AMBIGUOUS, *_ALL_YEAR})


def read_zone(name: str, column: Collection[str]) -> tuple[tzinfo, Finding | None]:
    """The zone, and a warning if neither its name nor the other names in its column settle it."""
    if name not in _AMBIGUOUS:
        return (
            _fixed(_HOURS[name]) if name in _HOURS else named_zone(_ALL_YEAR.get(name, name)) or UTC
        ), None
    readings = _AMBIGUOUS[name]
    if len(settled := [each for each in readings if each.other_season in column]) == 1:
        return _fixed(settled[0].hours), None
    return _fixed(readings[0].hours), findings.ZoneAssumed(
        name, [(each.region, each.hours) for each in readings]
    )


@lru_cache(maxsize=1_000)
def named_zone(name: str) -> tzinfo | None:
    """`Europe/Berlin`, `Central European Summer Time` or Windows' `W. Europe Standard Time`."""
    if fold(name) in ("coordinateduniversaltime", "universaltime", "greenwichmeantime"):
        return UTC
    keys, season = _names().get(fold(name), ((), ""))
    try:
        zones = [ZoneInfo(key) for key in keys]
    except ZoneInfoNotFoundError:
        return None
    if not zones:
        return None
    # Mountain Time is Denver's, which changes in summer, rather than Phoenix's.
    zone = max(zones, key=lambda each: len(_offsets(each)))
    if season == "generic":
        return zone
    return timezone(min(_offsets(zone)) + timedelta(hours=season == "daylight"))


def _fixed(hours: float) -> tzinfo:
    return timezone(timedelta(hours=hours))


def _offsets(zone: tzinfo) -> set[timedelta]:
    return {zone.utcoffset(datetime(2025, month, 1)) or timedelta() for month in (1, 7)}


@cache
def _names() -> dict[str, tuple[tuple[str, ...], str]]:
    """For each folded name, the zones that go by it and the season that it stands for."""
    from babel import Locale
    from babel.core import get_global

    windows, groups = get_global("windows_zone_mapping"), get_global("meta_zones")
    cities = (*groups, *get_global("zone_territories"), *get_global("zone_aliases"))
    names: dict[str, tuple[tuple[str, ...], str]] = {fold(key): ((key,), "generic") for key in cities}
    names |= {fold(name): ((key,), "generic") for name, key in windows.items()}
    for group, forms in Locale("en").meta_zones.items():
        members = [key for key, its_group in groups.items() if its_group == group]
        keys = tuple(key for key in windows.values() if key in members) or tuple(members[:1])
        names |= {fold(name): (keys, season) for season, name in forms.get("long", {}).items() if keys}
    return names | {"britishsummertime": (("Europe/London",), "daylight")}
