"""A gate's reply for people and for CI systems. Every format puts the warnings beside the verdict."""

from schemas.gate import GateReply
from service.cli.formats.github import as_github_outputs
from service.cli.formats.junit import as_junit
from service.cli.formats.markdown import as_markdown
from service.cli.formats.terminal import as_text, log_verdict
from service.wording.checklist import headline

__all__ = ["as_github_outputs", "as_json", "as_junit", "as_markdown", "as_text", "headline", "log_verdict"]


def as_json(reply: GateReply) -> str:
    return reply.model_dump_json(indent=2, ensure_ascii=True) + "\n"
