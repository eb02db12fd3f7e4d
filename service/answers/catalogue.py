"""GET /models, and the checks of model names and parameters against the catalogue."""

from collections.abc import Mapping, Sequence

from schemas.base import did_you_mean
from schemas.fit import CatalogueEntry, CatalogueModel, ModelsReply
from service.core.curves.catalogue import ALIASES, FAMILIES, RANKED
from service.core.curves.family import Family
from service.core.effort import EFFORT_SHAPES
from service.core.fitting.covariates import LINKS
from service.core.fitting.findings import PastModel
from service.core.fitting.stepped import GEOMETRIC, JELINSKI_MORANDA
from service.errors import InputError

MODELS: dict[str, Family | PastModel] = {
    **FAMILIES,
    **{model.name: model for model in (*LINKS, JELINSKI_MORANDA, GEOMETRIC)},
}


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
            for name, family in MODELS.items()
        ],
        effort_curves=[
            CatalogueEntry(name=name, formula=shape.formula, parameters=list(shape.parameters))
            for name, shape in EFFORT_SHAPES.items()
        ],
    )


def model_named(name: str, field: str) -> Family | PastModel:
    model = MODELS.get(ALIASES.get(name, name))
    if model is None:
        raise InputError(f"No curve has this name. {did_you_mean(name, list(MODELS))}", field)
    return model


def family_named(name: str, field: str) -> Family:
    """A model that can predict."""
    model = model_named(name, field)
    if isinstance(model, PastModel):
        raise InputError(f"{no_release(model)} Use it in /fit, and leave the name out here.", field)
    return model


def no_release(model: PastModel) -> str:
    return f"{model.name} gives no release time or forecast: {model.why_no_release}."


def checked_parameters(given: Mapping[str, float], names: Sequence[str], field: str) -> list[float]:
    """The values in the order of `names`."""
    shares = 0.0
    for name, value in given.items():
        if name not in names:
            raise InputError(f"Unknown parameter. {did_you_mean(name, list(names))}", f"{field}.{name}")
        if name.startswith("alpha_"):
            shares += value
            if value < 0 or shares > 1 + 1e-12:
                raise InputError("Give shares from 0 that add up to at most 1.", f"{field}.{name}")
        elif value <= 0 and name != "location":
            raise InputError("Give a number greater than 0.", f"{field}.{name}")
    for name in names:
        if name not in given:
            raise InputError(f"This is required. Give all of: {', '.join(names)}.", f"{field}.{name}")
    return [given[name] for name in names]
