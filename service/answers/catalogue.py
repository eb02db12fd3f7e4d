"""GET /models."""

from schemas.fit import CatalogueEntry, CatalogueModel, ModelsReply
from service.core.curves.catalogue import ALIASES, RANKED
from service.core.effort import EFFORT_SHAPES
from service.estimate.models import MODELS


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
