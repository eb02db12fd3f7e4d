"""The page's view as one HTML file, with its scripts, styles and data inside."""

import base64
import hashlib
import json
import posixpath
import re
from html import escape
from string import Template

from schemas.view import View
from service.web import assets

IMPORT = re.compile(r'^import (\{[^}]*\}) from "([\w./]+)";$', re.MULTILINE)
EXPORT = re.compile(r"^export (?=(?:function|const) (\w+))", re.MULTILINE)


def as_html(view: View, name: str, headline: str) -> str:
    """`name` is the export's. `headline` and the warnings stand in where scripts are blocked."""
    style, library = assets.read("view/view.css"), assets.read(assets.CHART_LIBRARY)
    script = _joined("view/report.js")
    shown = view.model_dump(mode="json", by_alias=True) | {"name": name}
    return Template(assets.read("view/report.html")).substitute(
        policy=f"{assets.LOCKED_DOWN}; style-src {_hash(style)}; script-src {_hash(library)} {_hash(script)}",
        name=escape(name),
        headline=escape(headline),
        warnings="".join(f"<p>Warning: {escape(each.message)}</p>" for each in view.decision.warnings),
        # With no "<" left in it, nothing in the data can end the element that holds it.
        view=json.dumps(shown, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c"),
        style=style,
        library=library,
        script=script,
    )


def _joined(entry: str) -> str:
    """A module after all that it imports, each in a scope of its own: a file:// page cannot import."""
    scopes: dict[str, str] = {}

    def add(name: str) -> str:
        def imported(match: re.Match[str]) -> str:
            needed = posixpath.normpath(posixpath.join(posixpath.dirname(name), match[2]))
            return f"const {match[1]} = {add(needed)};"

        module = f'modules["{name}"]'
        if name not in scopes:
            source = IMPORT.sub(imported, assets.read(name))
            exported = ", ".join(EXPORT.findall(source))
            scopes[name] = f"{module} = (() => {{\n{EXPORT.sub('', source)}return {{ {exported} }};\n}})();"
        return module

    add(entry)
    return "\n".join(["const modules = {};", *scopes.values()])


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
