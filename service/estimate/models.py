"""The models by name, and the check of their parameters."""

from collections.abc import Mapping, Sequence

from service.core.curves.catalogue import ALIASES, FAMILIES
from service.core.curves.family import Family
from service.core.faults import QuestionFault
from service.core.fitting.covariates import LINKS
from service.core.fitting.findings import PastModel
from service.core.fitting.stepped import GEOMETRIC, JELINSKI_MORANDA
from service.findings import Refusal

MODELS: dict[str, Family | PastModel] = {
    **FAMILIES,
    **{model.name: model for model in (*LINKS, JELINSKI_MORANDA, GEOMETRIC)},
}


def model_named(name: str, field: str) -> Family | PastModel:
    model = MODELS.get(ALIASES.get(name, name))
    if model is None:
        raise Refusal(QuestionFault.UNKNOWN_MODEL, field, name=name, known=list(MODELS))
    return model


def family_named(name: str, field: str) -> Family:
    """A model that can predict."""
    model = model_named(name, field)
    if isinstance(model, PastModel):
        raise Refusal(QuestionFault.CANNOT_PREDICT, field, name=model.name, why=model.why_no_release)
    return model


def checked_parameters(given: Mapping[str, float], names: Sequence[str], field: str) -> list[float]:
    """The values in the order of `names`."""
    shares = 0.0
    for name, value in given.items():
        if name not in names:
            raise Refusal(QuestionFault.UNKNOWN_PARAMETER, f"{field}.{name}", name=name, known=list(names))
        if name.startswith("alpha_"):
            shares += value
            if value < 0 or shares > 1 + 1e-12:
                raise Refusal(QuestionFault.NOT_SHARES, f"{field}.{name}")
        elif value <= 0 and name != "location":
            raise Refusal(QuestionFault.NOT_POSITIVE, f"{field}.{name}")
    for name in names:
        if name not in given:
            raise Refusal(QuestionFault.MISSING_PARAMETER, f"{field}.{name}", known=names)
    return [given[name] for name in names]
