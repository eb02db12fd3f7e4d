"""`shipwhen fit`: the ranked models and the trend of a file."""

import argparse
import math
from collections.abc import Iterator

from schemas.fit import FitReply, FitRequest, ModelFit
from schemas.importing import ImportOptions
from service.answers.fit import fit
from service.answers.importing import load_export
from service.cli.inputs import add_import_flags, import_options, read_export
from service.cli.text import log_safe, plain_errors, write
from service.wording.warnings.counting import about_export

TRENDS = {
    "improving": "failures are thinning out",
    "stable": "failures show no clear rise or fall",
    "worsening": "failures are coming faster",
    "unknown": "there is too little data to test it",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a tracker export or a table of failures; - reads standard input")
    parser.add_argument(
        "--model",
        action="append",
        metavar="NAME",
        help="fit this model and show its parameters; repeat it for several (default: all that are ranked)",
    )
    parser.add_argument("--format", choices=("text", "json"), default="text", help="default: %(default)s")
    add_import_flags(parser, "No policy is read.")


def run(arguments: argparse.Namespace) -> int:
    with plain_errors():
        export = load_export(read_export(arguments.file), import_options(arguments, ImportOptions()))
        reply = fit(FitRequest(data=export.data, models=arguments.model))
    reply.warnings[:0] = about_export(export.findings)
    if arguments.format == "json":
        write(reply.model_dump_json(indent=2) + "\n")
    else:
        write("".join(f"{line}\n" for line in _lines(reply, named=bool(arguments.model))))
    return 0


def _lines(reply: FitReply, named: bool) -> Iterator[str]:
    trend = reply.trend
    factor = "" if trend.laplace is None else f" (Laplace factor {trend.laplace:.2f})"
    until = f"{reply.now_date:%Y-%m-%d}" if reply.now_date else f"time {reply.now:g}"
    yield f"Failures: {reply.failures:,}, up to {until}"
    yield f"Trend: {trend.direction}; {TRENDS[trend.direction]}{factor}"
    yield ""
    fits = sorted(reply.fits, key=lambda each: each.rank or math.inf)
    yield f"Rank  {'Model':<22}{'AIC':>13}{'ln L':>13}{'Faults left':>13}"
    for each in fits:
        figures = (each.aic, each.log_likelihood, each.remaining_faults)
        cells = "".join(f"{'-' if value is None else f'{value:,.2f}':>13}" for value in figures)
        yield f"{each.rank or '-':>4}  {each.model:<22}{cells}"
    for each in fits if named else ():
        yield from _parameters(each)
    notes = [f"{each.model}: {each.reason}" for each in fits if each.reason]
    if notes := notes + [f"Warning: {each.message}" for each in reply.warnings]:
        yield ""
        yield from map(log_safe, notes)


def _parameters(fit: ModelFit) -> Iterator[str]:
    if fit.parameters:
        yield ""
        yield f"{fit.model}, with 95% intervals:" if fit.intervals else f"{fit.model}:"
    for name, value in (fit.parameters or {}).items():
        line = f"{name} = {value:.4g}"
        if fit.intervals:
            ends = (fit.intervals[name].lower, fit.intervals[name].upper)
            line += " ({} to {})".format(*("open" if end is None else f"{end:.4g}" for end in ends))
        yield f"  {log_safe(line)}"
