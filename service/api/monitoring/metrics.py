"""Prometheus metrics. Every request passes through the one front process, so they cover all workers."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, disable_created_metrics

SECONDS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)


class Metrics:
    def __init__(self, workers: int) -> None:
        disable_created_metrics()  # type: ignore[no-untyped-call]
        self.registry = registry = CollectorRegistry()
        self.requests = Counter(
            "shipwhen_requests_total", "Requests answered.", ["route", "status"], registry=registry
        )
        self.seconds = Histogram(
            "shipwhen_request_duration_seconds",
            "From a request's headers to its reply.",
            ["route"],
            buckets=SECONDS,
            registry=registry,
        )
        self.in_progress = Gauge(
            "shipwhen_requests_in_progress", "Requests uploading, waiting or computing.", registry=registry
        )
        self.restarts = Counter(
            "shipwhen_worker_restarts_total", "Workers replaced.", ["reason"], registry=registry
        )
        for reason in ("died", "deadline"):
            self.restarts.labels(reason)
        Gauge("shipwhen_workers", "Compute processes.", registry=registry).set(workers)
