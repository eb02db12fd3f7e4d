"""What can be wrong with a release, or with a list of releases. wording/ has the sentences."""

from datetime import datetime
from enum import Enum, auto

from service.findings import Finding


class ReleaseFault(Enum):
    NO_SUCH_RELEASE = auto()
    WORKBOOK = auto()
    EMPTY = auto()
    NO_TABLE = auto()
    SEVERAL_PROJECTS = auto()
    NO_DATES = auto()
    BAD_NAME = auto()
    TWO_DATES = auto()
    UNKNOWN_COLUMNS = auto()


class UndatedReleases(Finding):
    names: list[str]


class NoRoom(Finding):
    """Of the `offered` releases, the oldest `left_out` do not fit. The newest of those is `name`."""

    offered: int
    left_out: int
    name: str
    date: datetime
