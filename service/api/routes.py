"""Every route that computes. The endpoints, the OpenAPI document and /batch all follow from these.

The functions run in a worker. Each imports its answer there, so that the process that serves HTTP, which
reads only the declarations, never loads numpy or scipy.
"""

from schemas.backlog import BacklogReply, BacklogRequest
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
from service.api.routing.route import JsonRoute
from service.api.routing.router import Router

routes = Router()


@routes.json(
    "/release",
    "Say whether to release now, and if not, when",
    {"from_daily_counts": QUESTION, "known_curve_with_service_packs": WITH_PACKS},
)
def post_release(request: ReleaseRequest) -> ReleaseReply:
    from service.answers.release import release

    return release(request)


@routes.json(
    "/fit",
    "Fit and rank the models, and test the trend",
    {"every_model": {"data": DATA}, "one_model_from_gaps": {"data": GAPS, "models": ["goel_okumoto"]}},
)
def post_fit(request: FitRequest) -> FitReply:
    from service.answers.fit import fit

    return fit(request)


@routes.json(
    "/reliability",
    "Reliability for each release time",
    {"at_chosen_times": {"data": DATA, "target": TARGET, "times": [20, 25, 30, 40]}},
)
def post_reliability(request: ReliabilityRequest) -> ReliabilityReply:
    from service.answers.reliability import reliability

    return reliability(request)


@routes.json(
    "/cost",
    "Cost for each release time, term by term",
    {"known_curve": {**WITH_PACKS, "times": [0, 200, 400, 600]}},
)
def post_cost(request: CostRequest) -> CostReply:
    from service.answers.cost import cost

    return cost(request)


@routes.json(
    "/forecast", "Failures to come if testing goes on", {"next_two_weeks": {"data": DATA, "times": [27, 34]}}
)
def post_forecast(request: ForecastRequest) -> ForecastReply:
    from service.answers.forecast import forecast

    return forecast(request)


@routes.json(
    "/sensitivity",
    "How the release time moves with each input",
    {"price_of_testing": {**WITH_PACKS, "sweep": [{"input": "costs.testing_rate", "values": [2, 5, 10]}]}},
)
def post_sensitivity(request: SensitivityRequest) -> SensitivityReply:
    from service.answers.sensitivity import sensitivity

    return sensitivity(request)


@routes.json(
    "/history",
    "The decision as it stood at earlier times",
    {"every_five_days": {"data": DATA, "target": TARGET, "step": 5}},
)
def post_history(request: HistoryRequest) -> HistoryReply:
    from service.answers.history import history

    return history(request)


@routes.json("/propose", "Propose a target that fits the team's own past", {"from_a_year": {"data": A_YEAR}})
def post_propose(request: ProposalRequest) -> ProposalReply:
    from service.answers.propose import propose

    return propose(request)


@routes.json("/backlog", "Open bugs over time, and when they will clear", {"one_still_open": CLOSINGS})
def post_backlog(request: BacklogRequest) -> BacklogReply:
    from service.answers.backlog import backlog

    return backlog(request)


@routes.json(
    "/batch",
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

    json_routes = (route for route in routes if isinstance(route, JsonRoute))
    return batch(request, {route.name: (route.request, route.answer) for route in json_routes})


@routes.file(
    "/import",
    "Turn a tracker export or a failure table into `data`",
    {"jira_csv": EXPORT, "failure_table": FAILURE_TABLE},
    repeatable=LIST_OPTIONS,
)
def post_import(content: bytes, options: ImportOptions) -> ImportReply:
    from service.answers.importing import import_export

    return import_export(content, options)


@routes.gate(
    "/gate",
    "Pass or fail a pipeline, from an export and a policy",
    {"jira_csv": {"export": EXPORT, "policy": POLICY}},
)
def post_gate(export: bytes, policy: bytes) -> GateReply:
    from service.answers.gate import gate
    from service.ingest.policy import read_policy

    return gate(export, read_policy(policy))


@routes.get("/models", "List the models and effort curves")
def get_models() -> ModelsReply:
    from service.answers.catalogue import catalogue

    return catalogue()


@routes.form("/page/view", "All that the dashboard draws")
def post_view(export: bytes, policy: bytes, options: ViewOptions) -> View:
    from service.answers.view import view
    from service.ingest.policy import read_policy

    return view(export, read_policy(policy), options)


@routes.raw("/page/policy", "A policy file's settings, for the dashboard's form")
def post_policy(content: bytes) -> OpenedPolicy:
    from service.answers.view import open_policy

    return open_policy(content)


@routes.raw("/page/kind", "Whether a dropped file lists releases")
def post_kind(content: bytes) -> FileKind:
    from service.answers.view import file_kind

    return file_kind(content)


@routes.file("/page/releases", "The releases that a file lists, for the dashboard's form", {}, repeatable=())
def post_releases(content: bytes, options: ImportOptions) -> OpenedReleases:
    from service.answers.view import open_releases

    return open_releases(content, options)


@routes.form("/page/report", "The file that `shipwhen report` writes")
def post_report(export: bytes, policy: bytes, options: ReportOptions) -> Report:
    from service.answers.view import report_view
    from service.ingest.policy import read_policy
    from service.web.report import as_html

    return Report(html=as_html(report_view(export, read_policy(policy)), options.name, options.titles))
