"""The public functions. Each makes the route's request from its arguments, and calls the route's answer."""

from collections.abc import Mapping
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

import numpy as np

import service.answers.cost
import service.answers.fit
import service.answers.forecast
import service.answers.gate
import service.answers.importing
import service.answers.release
import service.answers.reliability
from schemas.curves import (
    CostReply,
    CostRequest,
    ForecastReply,
    ForecastRequest,
    ReliabilityReply,
    ReliabilityRequest,
)
from schemas.data import Data
from schemas.fit import FitReply, FitRequest
from schemas.gate import GateReply
from schemas.importing import ImportOptions, ImportReply
from schemas.policy import Policy
from schemas.release import ReleaseReply, ReleaseRequest
from service.errors import InputError
from service.ingest.policy import read_policy
from service.wording.problems import as_input_errors
from shipwhen import _keywords

File = str | PathLike[str] | bytes
Failures = Data | Mapping[str, Any]


def read(file: File, **options: Any) -> ImportReply:
    """Read a tracker export or a table of failures, as POST /import does. Pass the reply's `data` on."""
    with as_input_errors():
        checked = ImportOptions.model_validate(_plain(options))
        return service.answers.importing.import_export(_content(file, "file"), checked)


def gate(export: File, policy: File | Mapping[str, Any]) -> GateReply:
    """Judge an export by a policy, as `shipwhen gate` does. Every verdict is returned, none raised."""
    with as_input_errors():
        if isinstance(policy, Mapping):
            checked = Policy.model_validate(_plain(policy))
        else:
            checked = read_policy(_content(policy, "policy"))
        return service.answers.gate.gate(_content(export, "export"), checked)


def fit(data: Failures, **fields: Unpack[_keywords.Fit]) -> FitReply:
    """Fit and rank the models, and test the trend, as POST /fit does."""
    with as_input_errors():
        return service.answers.fit.fit(FitRequest.model_validate(_request(data, fields)))


def release(data: Failures | None = None, **fields: Unpack[_keywords.Release]) -> ReleaseReply:
    """Say whether to release now, and if not, when, as POST /release does."""
    with as_input_errors():
        return service.answers.release.release(ReleaseRequest.model_validate(_request(data, fields)))


def reliability(data: Failures | None = None, **fields: Unpack[_keywords.Reliability]) -> ReliabilityReply:
    """Reliability for each release time, as POST /reliability gives it."""
    with as_input_errors():
        return service.answers.reliability.reliability(
            ReliabilityRequest.model_validate(_request(data, fields))
        )


def cost(data: Failures | None = None, **fields: Unpack[_keywords.Cost]) -> CostReply:
    """Cost for each release time, term by term, as POST /cost gives it."""
    with as_input_errors():
        return service.answers.cost.cost(CostRequest.model_validate(_request(data, fields)))


def forecast(data: Failures | None = None, **fields: Unpack[_keywords.Forecast]) -> ForecastReply:
    """Failures to come if testing goes on, as POST /forecast gives them."""
    with as_input_errors():
        return service.answers.forecast.forecast(ForecastRequest.model_validate(_request(data, fields)))


def _request(data: Failures | None, fields: Mapping[str, Any]) -> Any:
    if isinstance(data, ImportReply):
        raise InputError("This is the whole reply of `read`. Pass its `data`.", "data")
    if data is not None and not isinstance(data, Data) and hasattr(data, "items"):
        _check_order(dict(data.items()))
    return _plain({"data": data, **fields})


def _check_order(data: Mapping[str, Any]) -> None:
    """These go by position. `value_counts()` sorts by size, which would read as bugs thinning out."""
    columns = {name: data.get(name) for name in ("counts", "gaps", "effort", "interval_ends")}
    if hasattr(covariates := data.get("covariates", {}), "items"):
        columns |= {f"covariates.{name}": each for name, each in covariates.items()}
    for name, column in columns.items():
        if isinstance(column, set | frozenset):
            raise InputError("A set has no order. Give a list, oldest first.", f"data.{name}")
        if not getattr(getattr(column, "index", None), "is_monotonic_increasing", True):
            raise InputError(
                "This column's index is out of order. Put the values in time order, and pass "
                "their .to_numpy().",
                f"data.{name}",
            )


def _plain(value: Any) -> Any:
    """`value` as JSON would give it. pandas is recognised by its methods, since we do not depend on it."""
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "mM":
        if np.isnat(value).any():
            raise InputError("A date is missing (NaT). Fill it in, or leave it out.")
        # In nanoseconds, dates and durations would turn into bare numbers.
        value = value.astype(f"{value.dtype.kind}8[us]")
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping) or hasattr(value, "columns"):
        named = {name: _plain(each) for name, each in value.items()}
        if len(named) < len(value.keys()):
            raise InputError("Two columns have the same name. Rename one, or leave it out.")
        return named
    if isinstance(value, list | tuple):
        return [each if type(each) in (int, float) else _plain(each) for each in value]
    return value.isoformat() if isinstance(value, date) else value


def _content(file: File, field: str) -> bytes:
    if isinstance(file, bytes):
        return file
    if not isinstance(file, str | PathLike):
        raise InputError(f"Give a path or the file's bytes, not a {type(file).__name__}.", field)
    try:
        return Path(file).read_bytes()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"Cannot read {str(file)[:200]!r}: {cause}. Give a path, or bytes.", field) from None
