"""The policy file: a team's standing answer to "what is good enough to release?"."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from schemas.base import Request, When, refuse
from schemas.importing import ImportOptions
from schemas.scenario import Costs, Horizon, Model, Operation, Releases, Target

VERSION = 1


class Policy(Request):
    """TOML, or JSON of the same shape. The tables are the API's building blocks, name for name."""

    version: Literal[1]
    require_complete_export: bool = Field(
        False, description="Say `inconclusive` in place of `release` when the export looks shortened."
    )
    target: Target | None = None
    operation: Operation | None = None
    costs: Costs | None = None
    model: Model | None = None
    releases: Releases = {}
    horizon: Horizon = None
    deadline: When | None = Field(None, description="The planned release day.")
    import_options: ImportOptions = Field(default_factory=ImportOptions, alias="import")

    @model_validator(mode="before")
    @classmethod
    def _known_version(cls, given: Any) -> Any:
        """Runs ahead of the check for unknown fields, which a newer file is bound to fail."""
        if isinstance(given, dict):
            version = given.get("version")
            if type(version) is int and version > VERSION:
                raise refuse(
                    "version",
                    f"This policy is newer than this shipwhen, which reads version {VERSION}. "
                    "Upgrade shipwhen.",
                )
            if type(version) is not int or version != VERSION:
                raise refuse(
                    "version",
                    f"Put `version = {VERSION}` at the top, above the first table, "
                    "with no quotes or decimal point.",
                )
        return given

    @model_validator(mode="after")
    def _has_a_goal(self) -> Self:
        if self.target is None and self.costs is None:
            raise refuse("target", "Give a [target] table, a [costs] table, or both.")
        return self
