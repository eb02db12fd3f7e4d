"""`shipwhen report`: the dashboard's view of an export and a policy, as one HTML file."""

import argparse
import sys
from pathlib import Path, PurePath
from typing import Any

from schemas.explore import BatchItem, BatchRequest
from schemas.gate import GateReply
from schemas.importing import ImportReply
from schemas.policy import Policy
from service.answers.batch import batch
from service.answers.gate import decide
from service.answers.importing import import_reply, load_export
from service.answers.wording.problems import problem_from
from service.cli import formats
from service.cli.inputs import add_inputs, read_inputs
from service.cli.text import plain_errors, write
from service.errors import InputError
from service.web.report import as_html

STEPS = 60


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit codes: 0 written, whatever the verdict; 2 bad input or failure."
    add_inputs(parser)
    parser.add_argument("--output", metavar="FILE", help="write here (default: standard output)")


def run(arguments: argparse.Namespace) -> int:
    with plain_errors():
        export, policy = read_inputs(arguments)
        _check_output(arguments)
        read = load_export(export, policy.import_options)
        imported, decision = import_reply(read), decide(read, policy)
        name = "standard input" if arguments.export == "-" else PurePath(arguments.export).name
        html = as_html(_view(name, imported, policy, decision), formats.headline(decision))
    if arguments.output is None:
        write(html)
    else:
        Path(arguments.output).write_bytes(html.encode("utf-8", "backslashreplace"))
    formats.log_verdict(decision)
    return 0


def _check_output(arguments: argparse.Namespace) -> None:
    if arguments.output is None:
        if sys.stdout.isatty():
            raise InputError("The report is a web page. Name a file for it, such as report.html.", "--output")
    elif Path(arguments.output).exists():
        for given in (arguments.export, arguments.policy):
            if given != "-" and Path(arguments.output).samefile(given):
                raise InputError("This would overwrite an input. Name another file.", "--output")


def _view(name: str, imported: ImportReply, policy: Policy, decision: GateReply) -> dict[str, Any]:
    """The same questions as `gather` in the page's gather.js asks over HTTP."""
    subject = {"data": imported.data, "model": policy.model}
    plan = {**subject, "operation": policy.operation, "target": policy.target}
    clock = {"debugging": policy.model.debugging, "effort": policy.model.effort} if policy.model else {}
    view = {
        "name": name,
        "policy": policy.model_dump(mode="json", by_alias=True, exclude_none=True),
        "imported": imported.model_dump(mode="json", exclude={"data"}),
        "decision": decision.model_dump(mode="json"),
        "fit": _ask("fit", data=imported.data, **clock),
    }
    if decision.verdict == "inconclusive":
        return view
    ahead = [decision.now * (1 + 2 * (step / STEPS) ** 2) for step in range(STEPS + 1)]
    view["forecast"] = _ask("forecast", **subject, times=ahead)
    times = None
    if policy.costs:
        view["cost"] = cost = _ask("cost", **plan, costs=policy.costs)
        times = [row["time"] for row in cost.get("curve", [])] or None
    view["reliability"] = _ask("reliability", **plan, times=times)
    return view


def _ask(route: str, **request: Any) -> dict[str, Any]:
    """The route's reply, or its refusal, which costs the report one chart and no more."""
    item = BatchItem.model_validate({"route": route, "request": request})
    try:
        (result,) = batch(BatchRequest(items=[item])).results
    except InputError as error:
        return {"problem": problem_from(error).model_dump(mode="json")}
    answer = result.model_dump(mode="json")
    return dict(answer["reply"] or {"problem": answer["error"]})
