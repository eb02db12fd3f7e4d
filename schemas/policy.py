"""The policy file: a team's standing answer to "what is good enough to release?"."""

import unicodedata
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StringConstraints, field_validator, model_validator

from schemas.base import Count, Positive, Request, When, refuse
from schemas.importing import ImportOptions, Names
from schemas.scenario import Costs, Horizon, Model, Operation, Releases, Target

VERSION = 1
MAX_RULES = 20


class Rule(Request):
    """Limits on the issues that match one value of every filter given. Letter case does not matter.

    With a severity or a label, `max_open` counts issues of any type. Otherwise a rule is about bugs.
    """

    name: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80)]
    severity: Names = Field([], description="Severities or priorities.")
    label: Names = []
    component: Names = []
    max_open: Count | None = Field(None, description="The most that may be open at release.")
    max_new: Count | None = Field(
        None,
        description="The most that may be found in the mission time after release, with the target's "
        "reliability and confidence. Without a target: 30 days, 0.8 and 0.9.",
    )
    max_times_usual: Positive | None = Field(
        None,
        description="The most that the median forecast of new bugs may be, as a multiple of what your last "
        "ten like releases had. Its period is the target's mission time, or 30 days.",
    )
    scope: Literal["release", "version", "all"] = Field(
        "release",
        description="Which open issues count. `release`: those that stand against it. `version`: only the "
        "bugs that pass every filter of the import. `all`: older and deferred ones too.",
    )
    waive: Names = Field([], description="Keys of open issues that are accepted for now, and always shown.")

    @property
    def forecasts(self) -> int:
        """How many of its limits are on new bugs."""
        return (self.max_new is not None) + (self.max_times_usual is not None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.max_open is None and (self.waive or self.scope != "release"):
            raise refuse("waive" if self.waive else "scope", "This is about open issues. Give max_open too.")
        if any(unicodedata.category(letter) in ("Cc", "Zl", "Zp") for letter in self.name):
            raise refuse("name", "Give a name on one line, with no control characters.")
        if self.max_open is None and not self.forecasts:
            raise refuse("", "This rule sets no limit. Give max_open, max_new or max_times_usual.")
        for option in ("severity", "label", "component"):
            if option in self.model_fields_set and not getattr(self, option):
                raise refuse(option, "This list is empty. Give a value, or leave it out to match every bug.")
        return self


class Policy(Request):
    """TOML, or JSON of the same shape. The tables are the API's building blocks, name for name."""

    version: Literal[1]
    require_complete_export: bool = Field(
        False, description="Say `inconclusive` in place of `release` when the export looks shortened."
    )
    max_export_age: Positive | None = Field(
        None, description="Say `inconclusive` when the data ends more than this many days ago."
    )
    target: Target | None = None
    rules: list[Rule] = Field([], max_length=MAX_RULES, description="Each must hold, as must the target.")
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

    @field_validator("rules", mode="before")
    @classmethod
    def _list_of_rules(cls, given: Any) -> Any:
        if isinstance(given, dict):
            raise refuse("", "Head each rule with [[rules]], in double brackets, and give it a name.")
        return given

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.target is None and self.costs is None and not self.rules:
            raise refuse("target", "Give a [target] table, a [costs] table, or both; or [[rules]].")
        names = [rule.name.casefold() for rule in self.rules]
        for index, name in enumerate(names):
            if name in names[:index]:
                raise refuse(f"rules[{index}].name", "Another rule has this name. Give each its own.")
        return self
