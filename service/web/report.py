"""The page's view as one HTML file, with its scripts, styles and data inside."""

import base64
import hashlib
import json
from html import escape
from string import Template

from schemas.view import View
from service.web import assets, scripts


def as_html(view: View, name: str, titles: bool) -> str:
    """`name` is the export's. The verdict and the warnings are text too, for where scripts are blocked."""
    if not titles:
        view = view.without_titles()
    style, library = assets.read("view/view.css"), assets.read(assets.CHART_LIBRARY)
    script = scripts.joined("view/report.js")
    shown = view.model_dump(mode="json", by_alias=True) | {"name": name}
    return Template(assets.read("view/report.html")).substitute(
        policy=f"{assets.LOCKED_DOWN}; style-src {_hash(style)}; script-src {_hash(library)} {_hash(script)}",
        name=escape(name),
        headline=escape(view.decision.headline),
        next_step=escape(view.decision.next_step),
        others="".join(
            f"<p>{escape(each.headline)} {escape(each.next_step)}</p>" for each in view.checklist.releases[1:]
        ),
        warnings="".join(f"<p>{each.label}: {escape(each.message)}</p>" for each in view.checklist.warnings),
        # With no "<" left in it, nothing in the data can end the element that holds it.
        view=json.dumps(shown, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c"),
        style=style,
        library=library,
        script=script,
    )


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
