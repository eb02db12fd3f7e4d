"""What the forecast takes the field to be, and what that rests on."""

from service.core.forecast.releases.experience import Kind
from service.core.forecast.releases.history import FieldForecast, Version, count_by
from service.estimate.calendar import Calendar, figure

KINDS = {
    Kind.MAJOR: "major release",
    Kind.MINOR: "minor release",
    Kind.PATCH: "patch release",
    Kind.BACKPORT: "backport",
    Kind.PREVIEW: "preview",
}


def fixed_field(given: float | None) -> str:
    if given is None:
        return "Bugs are taken to come as fast after release as they do now."
    times = figure(1 / given, 2)
    pace = "as fast" if times == "1" else f"{times} times as fast"
    return f"Users are taken to find bugs {pace} as testing does, as you set."


def learnt_field(learnt: FieldForecast, period: float, calendar: Calendar, has_fixes: bool) -> str:
    version, releases = learnt.version, len(learnt.training_releases)
    past = f"{releases:,} of your own releases" if releases else "other projects' releases"
    found, fixed = version.lately
    if count_by(version.found, version.time) or count_by(version.fixed, version.time):
        lately = f"{_bugs(found)} found in it" + (f" and {fixed:,} from elsewhere fixed" if has_fixes else "")
        rests = f"The forecast rests on {past}, and on this one's last 30 days: {lately}."
    else:
        rests = f"No bug names this release yet, so the forecast rests on the past alone: {past}."
    wanted = [
        *["the dates of your releases"] * (not releases),
        *["fix versions or milestones"] * (not has_fixes),
    ]
    advice = f"It would be sharper with {', and with '.join(wanted)}." if wanted else ""
    backport = "It counts as a backport, since a higher version is out." * (version.kind == Kind.BACKPORT)
    return " ".join(filter(None, (backport, _what_came(learnt, period, calendar), rests, advice)))


def _what_came(learnt: FieldForecast, period: float, calendar: Calendar) -> str:
    over = [each for each in learnt.alike if each.time + period <= learnt.version.time]
    if not (over and period):
        return ""
    low, high = (pick(int(each.came(period)) for each in over) for pick in (min, max))
    count = _bugs(high) if low == high else f"{low:,} to {high:,} bugs"
    first = f"{'their' if over[1:] else 'its'} first {calendar.span(period)}"
    return f"Your last {_releases(over)} had {count} in {first}."


def _releases(versions: list[Version]) -> str:
    kinds = {each.kind for each in versions}
    name = KINDS[versions[0].kind] if len(kinds) == 1 else "major and minor release"
    return f"{len(versions)} {name}s" if versions[1:] else name


def _bugs(count: int) -> str:
    return {0: "no bugs", 1: "1 bug"}.get(count, f"{count:,} bugs")
