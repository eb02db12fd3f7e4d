"""POST /propose: a target that fits the team's own past."""

from typing import Literal

from pydantic import Field

from schemas.base import Notice, Positive, Reply, Request
from schemas.data import Data
from schemas.policy import Rule
from schemas.scenario import Operation, Releases, Target

# A new policy has this rule, and offers this target in a comment.
USUAL_RULE = Rule(name="not far above usual", max_times_usual=2)
EXAMPLE_TARGET = Target(max_failures=3, mission_time=30, reliability=0.8, confidence=0.9)


class ProposalRequest(Request):
    data: Data
    releases: Releases = {}
    operation: Operation | None = None
    mission_time: Positive = 30.0


class ProposalReply(Reply):
    target: Target | None = Field(description="Null when the past is too short; `reason` says so.")
    basis: Literal["releases", "months"] | None
    compared: int = Field(description="How many recent releases or months the limit comes from.")
    passed: int = Field(description="How many of them would have passed it.")
    reason: str
    warnings: list[Notice]
