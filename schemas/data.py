"""The failures found so far, in one of four forms."""

import math
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from schemas.base import FIRST_ERROR, Count, Moment, NonNegative, Number, Period, Positive, Request, refuse
from schemas.limits import MAX_COVARIATES, MAX_FAILURES, MAX_IDLE_PERIODS, MAX_INTERVALS

Failures = Annotated[list[NonNegative], Field(max_length=MAX_FAILURES), FIRST_ERROR]
PER_INTERVAL = Field(min_length=1, max_length=MAX_INTERVALS)
Name = Annotated[str, Field(max_length=255)]
Positions = Annotated[list[Annotated[int, Field(ge=0)]], FIRST_ERROR]
Covariates = dict[Name, Annotated[list[Number], PER_INTERVAL, FIRST_ERROR]]
MOST_VERSIONS = 50
FORMS = ("failure_times", "gaps", "counts", "timestamps")
BELONGS_TO = {
    "observed_until": ("failure_times", "gaps"),
    "interval_ends": ("counts",),
    "effort": ("counts",),
    "covariates": ("counts",),
    "as_of": ("timestamps",),
}


class Tracker(Request):
    """The bugs of every version, from which the field is learnt."""

    timestamps: Annotated[list[Moment], Field(max_length=MAX_FAILURES), FIRST_ERROR] = Field(
        description="When each was found, those of this version among them."
    )
    versions: dict[Name, Positions] = Field(
        {},
        description="For each version, the positions in `timestamps` of the bugs found in it, from 0. "
        "Empty for a team that does not record that, whose release has every bug of its cycle.",
    )
    fixed_in: dict[Name, Positions] = Field(
        {}, description="The same for the closed bugs that have each fix version or milestone."
    )
    closed: Annotated[list[Moment | None], Field(max_length=MAX_FAILURES), FIRST_ERROR] | None = Field(
        None,
        description="Beside `timestamps`, when each bug of `fixed_in` closed. Default: when it was found.",
    )

    @model_validator(mode="after")
    def _positions_exist(self) -> Self:
        size = len(self.timestamps)
        for field in ("versions", "fixed_in"):
            for name, positions in getattr(self, field).items():
                if max(positions, default=-1) >= size:
                    raise refuse(f"{field}.{name}", f"Give positions below {size}.")
        if self.closed is not None and len(self.closed) != size:
            raise refuse("closed", f"Give a time or null for each of the {size} timestamps.")
        return self


class Data(Request):
    """Give exactly one of `failure_times`, `gaps`, `counts` and `timestamps`."""

    failure_times: Failures | None = Field(None, description="Test time at each failure, in any order.")
    gaps: Failures | None = Field(None, description="Test time between one failure and the next.")
    observed_until: NonNegative | None = Field(
        None, description="End of the data. Default: the last failure."
    )
    counts: Annotated[list[Count], PER_INTERVAL, FIRST_ERROR] | None = Field(
        None, description="Failures in each interval."
    )
    interval_ends: Annotated[list[Positive], PER_INTERVAL, FIRST_ERROR] | None = Field(
        None, description="Default: 1, 2, 3 and so on."
    )
    effort: Annotated[list[NonNegative], PER_INTERVAL, FIRST_ERROR] | None = Field(
        None, description="Testing effort spent in each interval."
    )
    covariates: Annotated[Covariates, Field(max_length=MAX_COVARIATES)] | None = Field(
        None,
        description="What was done in each interval, by name, such as test cases run. For `logit`, `probit` "
        "and `cloglog` in /fit.",
    )
    timestamps: Annotated[list[Moment], Field(max_length=MAX_FAILURES), FIRST_ERROR] | None = Field(
        None, description="When each bug was found, in ISO 8601. A time with no zone is UTC."
    )
    start: Moment | None = Field(
        None, description="When testing began; time is then in days. Default: the first timestamp."
    )
    as_of: Moment | None = Field(None, description="End of the data. Default: the last timestamp.")
    idle: Annotated[list[Period], Field(max_length=MAX_IDLE_PERIODS), FIRST_ERROR] | None = Field(
        None, description="Days with no testing, past or planned, each as `2025-12-22/2026-01-02`."
    )
    version: Annotated[list[Name], Field(min_length=1, max_length=MOST_VERSIONS)] | None = Field(
        None, description="Says that these are the bugs of one version, whose field differs from its testing."
    )
    tracker: Tracker | None = Field(None, description="Goes with `version`. /import fills in both.")
    other_bugs: Count | None = Field(
        None, description="Bugs of the same stretch that a filter left out: a sign that testing went on."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        forms = [form for form in FORMS if getattr(self, form) is not None]
        if len(forms) != 1:
            raise refuse("", f"Give exactly one of {', '.join(FORMS)}; got {' and '.join(forms) or 'none'}.")
        for field, owners in BELONGS_TO.items():
            if getattr(self, field) is not None and forms[0] not in owners:
                raise refuse(field, f"This goes with {' or '.join(owners)}, not {forms[0]}. Remove it.")
        for field in ("idle", "version"):
            if getattr(self, field) and self.start is None and self.timestamps is None:
                raise refuse(field, "This needs dated data. Give start, or timestamps.")
        if self.idle and self.effort is not None:
            raise refuse("idle", "Recorded effort already shows the breaks. Give effort or idle, not both.")
        if self.tracker is not None and self.version is None:
            raise refuse("tracker", "This goes with version. Say which version these bugs belong to.")
        if self.counts is not None:
            self._check_counts(self.counts)
        elif self.timestamps is not None:
            self._check_timestamps(self.timestamps)
        else:
            self._check_end()
        return self

    def _check_end(self) -> None:
        if self.observed_until is None:
            if not (self.failure_times or self.gaps):
                raise refuse("observed_until", "With no failures, say how long testing ran.")
            return
        last = math.fsum(self.gaps) if self.gaps else max(self.failure_times or [0.0])
        # Gaps such as 0.1 and 0.2 add up to a hair more than the 0.3 that was meant.
        if self.observed_until < last * (1 - 1e-12):
            raise refuse(
                "observed_until",
                f"{self.observed_until:.15g} is before the last failure, at {last:.15g}. "
                "Give a later end or leave it out.",
            )

    def _check_counts(self, counts: list[int]) -> None:
        if (total := sum(counts)) > MAX_FAILURES:
            raise refuse("counts", f"{total:,} failures is past the limit of {MAX_FAILURES:,}.", limit=True)
        covariates = ((f"covariates.{name}", values) for name, values in (self.covariates or {}).items())
        for field, values in (("interval_ends", self.interval_ends), ("effort", self.effort), *covariates):
            if values is not None and len(values) != len(counts):
                raise refuse(
                    field, f"Give one value for each of the {len(counts)} counts, not {len(values)}."
                )
        for index, (before, after) in enumerate(pairwise(self.interval_ends or []), start=1):
            if after <= before:
                raise refuse(
                    f"interval_ends[{index}]",
                    f"Ends must increase, but {after:g} follows {before:g}. Put the intervals in time order.",
                )
        if self.effort is not None:
            for index, (count, effort) in enumerate(zip(counts, self.effort, strict=True)):
                if count and not effort:
                    raise refuse(
                        f"effort[{index}]",
                        "Failures came with no effort. Record it, or merge this interval with the next.",
                    )
            if not any(self.effort):
                raise refuse("effort", "Every value is 0. Record the effort or leave it out.")

    def _check_timestamps(self, timestamps: list[Moment]) -> None:
        if not timestamps:
            if self.start is None or self.as_of is None:
                raise refuse("timestamps", "With no failures, give both start and as_of.")
            if self.as_of < self.start:
                raise refuse("as_of", "This is before start. Give a later as_of.")
        elif self.start is not None and self.start > (first := min(timestamps)):
            raise refuse(
                "start", f"This is after the first failure, {first.isoformat()}. Give an earlier start."
            )
        elif self.as_of is not None and self.as_of < (last := max(timestamps)):
            raise refuse("as_of", f"This is before the last failure, {last.isoformat()}. Give a later as_of.")
