"""POST /import: a tracker export or a failure table as data for the other routes."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np
from pydantic import ValidationError

from schemas.data import Data
from schemas.importing import ImportOptions, ImportReply
from service.answers.wording.problems import problem_from
from service.errors import InputError, LimitError
from service.ingest.bugs.bug_list import BugList, State
from service.ingest.bugs.export import Export, moments
from service.ingest.reader import read_file

__all__ = ["Export", "import_export", "import_reply", "load_export"]


def load_export(
    content: bytes, options: ImportOptions, releases: Mapping[str, datetime] | None = None
) -> Export:
    """`releases` say when the cycle began. Raises InputError, naming any row and column, or LimitError."""
    try:
        read = read_file(content, options, releases or {})
    except ValidationError as error:
        problem = problem_from(error)
        kind = LimitError if problem.status == 413 else InputError
        raise kind(problem.errors[0].message, problem.errors[0].field) from None
    return replace(read, data=_with_idle(read.data, options.idle)) if options.idle else read


def import_export(content: bytes, options: ImportOptions) -> ImportReply:
    return import_reply(load_export(content, options))


def import_reply(export: Export) -> ImportReply:
    states = _states(export.bugs) if export.bugs is not None and export.bugs.has_states else None
    return ImportReply.model_construct(
        **dict(export.summary), data=export.data, states=states, warnings=export.warnings
    )


def _with_idle(data: Data, idle: list[str]) -> Data:
    if data.timestamps is None and data.start is None:
        raise InputError("The table has no dates, so no day of it can be idle. Leave this out.", "idle")
    if data.effort is not None:
        raise InputError("The table's effort already shows the breaks. Leave this out.", "idle")
    return data.model_copy(update={"idle": list(dict.fromkeys([*(data.idle or ()), *idle]))})


def _states(bugs: BugList) -> list[Any]:
    closed = bugs.closed[bugs.counted]
    states = np.array([state.name.lower() for state in State], object)[bugs.state[bugs.counted]]
    states[np.isfinite(closed)] = moments(closed[np.isfinite(closed)])
    return list(states)
