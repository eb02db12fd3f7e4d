"""POST /import: a tracker export or a failure table as data for the other routes."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

import numpy as np

from schemas.importing import ImportOptions, ImportReply
from service.counting.bug_list import BugList, State
from service.counting.export import Export, count, moments
from service.ingest.reader import read_file
from service.wording.problems import as_input_errors
from service.wording.warnings.counting import about_export

__all__ = ["Export", "import_export", "import_reply", "load_export"]


def load_export(
    content: bytes, options: ImportOptions, releases: Mapping[str, datetime] | None = None
) -> Export:
    """`releases` say when the cycle began. Raises InputError, naming any row and column, or LimitError."""
    with as_input_errors():
        return count(read_file(content, options), options, releases or {})


def import_export(content: bytes, options: ImportOptions) -> ImportReply:
    return import_reply(load_export(content, options))


def import_reply(export: Export) -> ImportReply:
    states = _states(export.bugs) if export.bugs is not None and export.bugs.has_states else None
    return ImportReply.model_construct(
        **dict(export.summary), data=export.data, states=states, warnings=about_export(export.findings)
    )


def _states(bugs: BugList) -> list[Any]:
    closed = bugs.closed[bugs.counted]
    states = np.array([state.name.lower() for state in State], object)[bugs.state[bugs.counted]]
    states[np.isfinite(closed)] = moments(closed[np.isfinite(closed)])
    return list(states)
