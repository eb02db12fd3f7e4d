"""GET /models, and the checks of model names and parameters against the catalogue."""

from collections.abc import Mapping, Sequence

from schemas.base import did_you_mean
from schemas.fit import CatalogueEntry, CatalogueModel, ModelsReply
from service.core.curves.catalogue import ALIASES, FAMILIES, RANKED
from service.core.curves.family import Family
from service.core.effort import EFFORT_SHAPES
from service.errors import InputError


def catalogue() -> ModelsReply:
    return ModelsReply(
        models=[
            CatalogueModel(
                name=name,
                formula=family.formula,
                parameters=["a", *family.parameters],
                aliases=[alias for alias, meant in ALIASES.items() if meant == name],
                has_ceiling=family.ceiling,
                ranked=family in RANKED,
            )
            for name, family in FAMILIES.items()
        ],
        effort_curves=[
            CatalogueEntry(name=name, formula=shape.formula, parameters=list(shape.parameters))
            for name, shape in EFFORT_SHAPES.items()
        ],
    )


def family_named(name: str, field: str) -> Family:
    family = FAMILIES.get(ALIASES.get(name, name))
    if family is None:
        raise InputError(f"No curve has this name. {did_you_mean(name, list(FAMILIES))}", field)
    return family


def checked_parameters(given: Mapping[str, float], names: Sequence[str], field: str) -> list[float]:
    """The values in the order of `names`."""
    for name, value in given.items():
        if name not in names:
            raise InputError(f"Unknown parameter. {did_you_mean(name, list(names))}", f"{field}.{name}")
        if value <= 0 and name != "location":
            raise InputError("Give a number greater than 0.", f"{field}.{name}")
    for name in names:
        if name not in given:
            raise InputError(f"This is required. Give all of: {', '.join(names)}.", f"{field}.{name}")
    return [given[name] for name in names]
