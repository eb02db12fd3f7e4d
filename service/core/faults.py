"""Why a question cannot be answered as it is put. wording/refusals/question.py has the sentences."""

from enum import Enum, auto


class QuestionFault(Enum):
    TOO_EXTREME = auto()
    TOO_MANY_TO_COUNT = auto()
    NO_OUTLOOK = auto()
    NO_DATA = auto()
    DATE_WITHOUT_START = auto()
    RELEASES_WITHOUT_START = auto()
    UNKNOWN_MODEL = auto()
    CANNOT_PREDICT = auto()
    NEEDS_LAST_GAP = auto()
    PARAMETERS_WITHOUT_MODEL = auto()
    UNKNOWN_PARAMETER = auto()
    MISSING_PARAMETER = auto()
    NOT_SHARES = auto()
    NOT_POSITIVE = auto()
    PACE_WITHOUT_EFFORT = auto()
    CURVE_WITHOUT_EFFORT = auto()
    TARGET_WITHOUT_PERIOD = auto()
    NO_SUPPORT = auto()
    LIFE_CYCLE_OVER = auto()
    FREE_PACKS = auto()
    DEADLINE_TOO_LATE = auto()
