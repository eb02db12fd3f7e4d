"""Warnings about how a file was read."""

from schemas.base import Notice
from service.findings import Finding


def about_reading(finding: Finding) -> Notice:
    assert isinstance(finding, Notice)
    return finding
