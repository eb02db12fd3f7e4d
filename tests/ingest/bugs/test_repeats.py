from itertools import permutations

import pytest

from schemas.importing import ImportOptions
from service.answers.importing import load_export
from service.counting.bug_list import State

HEADER = "Issue key,Created,Issue Type,Status,Priority,Resolution,Updated"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["Bug,Open,Major,,14/03/2026", "Bug,Open,Blocker,,02/04/2026"], (State.OPEN, "Blocker")),
        (["Bug,Open,Blocker,,14/03/2026", "Bug,Open,Minor,,02/04/2026"], (State.OPEN, "Minor")),
        (["Bug,Open,Blocker,,14/03/2026", "Bug,Done,Major,Fixed,02/04/2026"], (State.CLOSED, "Major")),
        (["Task,Done,Minor,Duplicate,14/03/2026", "Bug,Open,Major,,02/04/2026"], (State.OPEN, "Major")),
        (["Bug,Open,Major,,01/04/2026", "Bug,Done,Major,Fixed,02/04/2026"], (State.CLOSED, "Major")),
        # Nothing says which is the newer.
        (["Bug,Done,Major,Fixed,", "Bug,Open,Critical,,", "Bug,Open,Blocker,,"], (State.OPEN, "Blocker")),
        (["Bug,Done,Major,Fixed,02/04/2026", "Bug,Open,Major,,02/04/2026"], (State.OPEN, "Major")),
        (["Bug,Done,Major,Fixed,02/04/2026", "Bug,Open,Major,,"], (State.OPEN, "Major")),
        (["Bug,Done,Major,Fixed,02/04/2026 09:00", "Bug,Open,Major,,02/04/2026"], (State.OPEN, "Major")),
        (["Bug,Done,Major,Fixed,02/04/2026", "Bug,Open,Major,,02/04/2026 09:00"], (State.OPEN, "Major")),
        (["Task,Open,Major,,", "Bug,Open,Major,,"], (State.OPEN, "Major")),
    ],
)
def test_the_newer_row_wins_in_any_order(rows, expected):
    for ordered in permutations(rows):
        text = "\n".join([HEADER, *(f"APP-1,13/03/2026 10:15,{row}" for row in ordered)]) + "\n"
        export = load_export(text.encode(), ImportOptions())
        assert list(zip(export.bugs.state, export.bugs.severity, strict=True)) == [expected]
        assert export.summary.skipped == {"repeated": len(rows) - 1}
