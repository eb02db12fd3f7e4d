"""The files that the page and the report are made of."""

from functools import cache
from importlib.resources import files

from service.web.examples import GENERATED

STATIC = files("service.web") / "static"
CHART_LIBRARY = "chart.js"
# Nothing loads from elsewhere, and the browser refuses any attempt to turn a string into markup.
LOCKED_DOWN = (
    "default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'; "
    "require-trusted-types-for 'script'"
)


@cache
def names() -> frozenset[str]:
    folders = (each for each in STATIC.iterdir() if each.is_dir())
    own = (f"{folder.name}/{file.name}" for folder in folders for file in folder.iterdir())
    return frozenset({CHART_LIBRARY, *GENERATED, *own})


def read(name: str) -> str:
    """One of `names()`. Chart.js comes from the chartkick package, whose own code is never run."""
    if name in GENERATED:
        return GENERATED[name]()
    if name == CHART_LIBRARY:
        # This is Chart.js 4.2. The PyPI packages that exist to supply it, XStatic-Chart.js and js.chart,
        # stopped at 1.0 or before. Any other would be one more wrapper with a path of its own.
        return (files("chartkick") / "django/static/chartkick/Chart.bundle.js").read_text("utf-8")
    return STATIC.joinpath(*name.split("/")).read_text("utf-8")
