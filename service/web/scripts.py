"""Joins JavaScript modules into one script. The report cannot import, and the page saves thirty requests."""

import posixpath
import re

from service.web import assets

IMPORT = re.compile(r'^import (\{[^}]*\}) from "([\w./]+)";$', re.MULTILINE)
EXPORT = re.compile(r"^export (?=(?:class|const|function|async function) (\w+))", re.MULTILINE)


def joined(entry: str) -> str:
    """A module after all that it imports, each in a scope of its own. Imports may not be renamed."""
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
