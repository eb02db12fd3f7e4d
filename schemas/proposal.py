"""POST /propose: a target that fits the team's own past."""

from typing import Literal

from pydantic import Field

from schemas.base import Notice, Positive, Reply, Request
from schemas.data import Data
from schemas.scenario import Operation, Releases, Target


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
