"""Every route that computes. The endpoints, the OpenAPI document and /batch all follow from these.

The functions run in a worker. Each imports its answer there, so that the process that serves HTTP, which
reads only the declarations, never loads numpy or scipy.
"""

from collections.abc import Callable, Collection, Mapping
from typing import TypeVar

from schemas.backlog import BacklogReply, BacklogRequest
from schemas.base import Reply
from schemas.curves import (
    CostReply,
    CostRequest,
    ForecastReply,
    ForecastRequest,
    ReliabilityReply,
    ReliabilityRequest,
)
from schemas.explore import (
    BatchReply,
    BatchRequest,
    HistoryReply,
    HistoryRequest,
    SensitivityReply,
    SensitivityRequest,
)
from schemas.fit import FitReply, FitRequest, ModelsReply
from schemas.gate import GateReply
from schemas.importing import LIST_OPTIONS, ImportOptions, ImportReply
from schemas.proposal import ProposalReply, ProposalRequest
from schemas.release import ReleaseReply, ReleaseRequest
from schemas.view import FileKind, OpenedPolicy, OpenedReleases, Report, ReportOptions, View, ViewOptions
from service.api.examples import (
    A_YEAR,
    CLOSINGS,
    DATA,
    EXPORT,
    FAILURE_TABLE,
    GAPS,
    POLICY,
    QUESTION,
    TARGET,
    WITH_PACKS,
)
from service.api.routing.route import Body, Route

Answer = TypeVar("Answer", bound=Callable[..., Reply])

routes: list[Route] = []


def route(
    path: str, body: Body, summary: str, examples: Mapping[str, object] = {}, repeatable: Collection[str] = ()
) -> Callable[[Answer], Answer]:
    def declare(answer: Answer) -> Answer:
        routes.append(Route(path, body, summary, examples, repeatable, answer))
        return answer

    return declare


@route(
    "/release",
    "json",
    "Say whether to release now, and if not, when",
    {"from_daily_counts": QUESTION, "known_curve_with_service_packs": WITH_PACKS},
)
def post_release(request: ReleaseRequest) -> ReleaseReply:
    from service.answers.release import release

    return release(request)


@route(
    "/fit",
    "json",
    "Fit and rank the models, and test the trend",
    {"every_model": {"data": DATA}, "one_model_from_gaps": {"data": GAPS, "models": ["goel_okumoto"]}},
)
def post_fit(request: FitRequest) -> FitReply:
    from service.answers.fit import fit

    return fit(request)


@route(
    "/reliability",
    "json",
    "Reliability for each release time",
    {"at_chosen_times": {"data": DATA, "target": TARGET, "times": [20, 25, 30, 40]}},
)
def post_reliability(request: ReliabilityRequest) -> ReliabilityReply:
    from service.answers.reliability import reliability

    return reliability(request)


@route(
    "/cost",
    "json",
    "Cost for each release time, term by term",
    {"known_curve": {**WITH_PACKS, "times": [0, 200, 400, 600]}},
)
def post_cost(request: CostRequest) -> CostReply:
    from service.answers.cost import cost

    return cost(request)


@route(
    "/forecast",
    "json",
    "Failures to come if testing goes on",
    {"next_two_weeks": {"data": DATA, "times": [27, 34]}},
)
def post_forecast(request: ForecastRequest) -> ForecastReply:
    from service.answers.forecast import forecast

    return forecast(request)


@route(
    "/sensitivity",
    "json",
    "How the release time moves with each input",
    {"price_of_testing": {**WITH_PACKS, "sweep": [{"input": "costs.testing_rate", "values": [2, 5, 10]}]}},
)
def post_sensitivity(request: SensitivityRequest) -> SensitivityReply:
    from service.answers.sensitivity import sensitivity

    return sensitivity(request)


@route(
    "/history",
    "json",
    "The decision as it stood at earlier times",
    {"every_five_days": {"data": DATA, "target": TARGET, "step": 5}},
)
def post_history(request: HistoryRequest) -> HistoryReply:
    from service.answers.history import history

    return history(request)


@route(
    "/propose", "json", "Propose a target that fits the team's own past", {"from_a_year": {"data": A_YEAR}}
)
def post_propose(request: ProposalRequest) -> ProposalReply:
    from service.answers.propose import propose

    return propose(request)


@route("/backlog", "json", "Open bugs over time, and when they will clear", {"one_still_open": CLOSINGS})
def post_backlog(request: BacklogRequest) -> BacklogReply:
    from service.answers.backlog import backlog

    return backlog(request)


@route(
    "/batch",
    "json",
    "Many questions in one call, each failing alone",
    {
        "two_products": {
            "items": [
                {"id": "app", "request": {"data": DATA, "target": TARGET}},
                {"id": "firmware", "route": "cost", "request": {**WITH_PACKS, "times": [400]}},
            ]
        }
    },
)
def post_batch(request: BatchRequest) -> BatchReply:
    from service.answers.batch import batch

    return batch(request, {each.name: (each.request, each.answer) for each in routes if each.body == "json"})


@route(
    "/import",
    "file",
    "Turn a tracker export or a failure table into `data`",
    {"jira_csv": EXPORT, "failure_table": FAILURE_TABLE},
    repeatable=LIST_OPTIONS,
)
def post_import(content: bytes, options: ImportOptions) -> ImportReply:
    from service.answers.importing import import_export

    return import_export(content, options)


@route(
    "/gate",
    "form",
    "Pass or fail a pipeline, from an export and a policy",
    {"jira_csv": {"export": EXPORT, "policy": POLICY}},
)
def post_gate(export: bytes, policy: bytes) -> GateReply:
    from service.answers.gate import gate
    from service.ingest.policy import read_policy

    return gate(export, read_policy(policy))


@route("/models", "none", "List the models and effort curves")
def get_models() -> ModelsReply:
    from service.answers.catalogue import catalogue

    return catalogue()


@route("/page/view", "form", "All that the dashboard draws")
def post_view(export: bytes, policy: bytes, options: ViewOptions) -> View:
    from service.answers.view import view
    from service.ingest.policy import read_policy

    return view(export, read_policy(policy), options)


@route("/page/policy", "file", "A policy file's settings, for the dashboard's form")
def post_policy(content: bytes) -> OpenedPolicy:
    from service.answers.view import open_policy

    return open_policy(content)


@route("/page/kind", "file", "Whether a dropped file lists releases")
def post_kind(content: bytes) -> FileKind:
    from service.answers.view import file_kind

    return file_kind(content)


@route("/page/releases", "file", "The releases that a file lists, for the dashboard's form")
def post_releases(content: bytes, options: ImportOptions) -> OpenedReleases:
    from service.answers.view import open_releases

    return open_releases(content, options)


@route("/page/report", "form", "The file that `shipwhen report` writes")
def post_report(export: bytes, policy: bytes, options: ReportOptions) -> Report:
    from service.answers.view import report_view
    from service.ingest.policy import read_policy
    from service.web.report import as_html

    return Report(html=as_html(report_view(export, read_policy(policy)), options.name, options.titles))
