"""Prints constraints.txt with each package that pyproject.toml bounds from below pinned to that bound."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
# pydantic names the one version of this that it works with.
FOLLOWERS = {"pydantic-core"}


def name_of(requirement: str) -> str:
    return re.split(r"[^\w.-]", requirement)[0].lower().replace("_", "-")


def lowest_pins() -> list[str]:
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    bounds = {}
    for requirement in settings["build-system"]["requires"] + settings["project"]["dependencies"]:
        bound = re.search(r">=([\w.]+)", requirement)
        if not bound:
            raise SystemExit(f"pyproject.toml: give {requirement} a lower bound.")
        bounds[name_of(requirement)] = bound[1]
    pins = (ROOT / "constraints.txt").read_text().splitlines()
    others = [pin for pin in pins if name_of(pin) not in {"", *bounds, *FOLLOWERS}]
    return [f"{name}=={version}" for name, version in bounds.items()] + others


if __name__ == "__main__":
    print("\n".join(lowest_pins()))
