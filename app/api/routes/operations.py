"""Health and metrics."""

import datetime as dt
import logging
from collections.abc import Iterator

from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, Metric, generate_latest
from prometheus_client.core import GaugeHistogramMetricFamily, GaugeMetricFamily
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString
from starlette.responses import PlainTextResponse

from app.api.documents import Liveness, Readiness
from app.api.problems import RETRY_AFTER, problem_response
from app.api.services import caller
from app.store.errors import DatabaseUnavailable, SchemaMismatch
from app.store.records import Figures
from models.faults import Fault

log = logging.getLogger(__name__)
router = APIRouter(tags=["operations"])


@router.get("/healthz")
async def get_liveness() -> Liveness:
    """Answers as long as the API's process does."""
    return Liveness(alive=True)


@router.get("/readyz", response_model=Readiness)
def get_readiness(request: Request) -> Readiness | Response:
    """503, naming each, unless the database with its schema, the broker and a worker are there."""
    services, _ = caller(request)
    missing, workers = [], 0
    try:
        services.store.check_schema()
        workers = services.store.health.live_workers()
        if not workers:
            missing.append("No worker is alive.")
    except SchemaMismatch as error:
        missing.append(str(error))
    except DatabaseUnavailable as error:
        log.warning("The database is unavailable", extra={"cause": str(error)})
        missing.append("The database is unavailable.")
    broker = services.wakeup.broker_reachable()
    if broker is False:
        missing.append("The broker is unreachable.")
    if missing:
        faults = [Fault("", sentence) for sentence in missing]
        return problem_response(503, faults, RETRY_AFTER, detail=" ".join(missing))
    return Readiness(database=True, broker=broker, workers=workers)


@router.get("/metrics", response_class=PlainTextResponse)
def get_metrics(request: Request) -> Response:
    """Figures over the stored jobs of all keys, in Prometheus's text format."""
    services, _ = caller(request)
    lacking = services.store.feeders.count_lacking_tomorrow(dt.datetime.now(dt.UTC))
    text = generate_latest(_StoredFigures(services.store.health.figures(), lacking))
    return Response(text, media_type=CONTENT_TYPE_PLAIN_0_0_4)


class _StoredFigures(Collector):
    """All gauges, since deleting a job lowers them."""

    def __init__(self, figures: Figures, feeders_lacking: int) -> None:
        self._feeders_lacking = feeders_lacking
        self._figures = figures

    def collect(self) -> Iterator[Metric]:
        figures = self._figures
        for name, meaning, value in (
            ("queue_depth", "Jobs waiting for a worker.", figures.jobs_by_status["queued"]),
            ("oldest_queued_job_seconds", "Age of the oldest of them.", figures.oldest_queued_s),
            ("insecure_results", "Stored results that are not secure.", figures.insecure_results),
            ("workers", "Worker processes that are alive.", figures.live_workers),
            (
                "feeders_lacking_tomorrow",
                "Feeders that were priced for today and lack secure prices for tomorrow.",
                self._feeders_lacking,
            ),
        ):
            yield GaugeMetricFamily(f"feederprice_{name}", meaning, value)
        jobs = GaugeMetricFamily("feederprice_jobs", "Stored jobs.", labels=["status"])
        for status, count in figures.jobs_by_status.items():
            jobs.add_metric([status], count)
        yield jobs
        yield GaugeHistogramMetricFamily(
            "feederprice_solve_seconds",
            "Solve time of the stored results.",
            [(floatToGoString(edge), n) for edge, n in figures.solve_seconds_buckets.items()],  # type: ignore[no-untyped-call]
            figures.solve_seconds_sum,
        )
