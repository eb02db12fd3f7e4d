"""`service` and `schemas` are installed beside this package, and are common names."""

from importlib.util import find_spec
from pathlib import Path


def shadowed() -> str | None:
    """What to tell a user whose own module would be imported in place of one of them."""
    home = Path(__file__).resolve().parent.parent
    for name in ("service", "schemas"):
        spec = find_spec(name)
        if spec and spec.origin and Path(spec.origin).resolve().parent != home / name:
            return (
                f"{spec.origin} hides shipwhen's own `{name}` package. Rename it, or take its folder off the "
                "Python path: unset PYTHONPATH, or run from another folder."
            )
    return None
