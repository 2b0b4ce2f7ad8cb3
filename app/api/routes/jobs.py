"""Posting, following, cancelling and deleting jobs."""

import datetime as dt
import logging
from typing import Annotated

from fastapi import APIRouter, Header, Query, Request, Response
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from app.api.documents import JOBS_PATH, JobDocument, JobList
from app.api.intake import read_job_body
from app.api.openapi import BODY_REFUSALS, JOB_BODY, NO_SUCH_JOB, json_content
from app.api.parameters import PageChoice
from app.api.prefix import next_page, prefix_of
from app.api.problems import documented
from app.api.services import caller
from app.api.store_tasks import task
from app.store.records import Job, JobStatus

log = logging.getLogger(__name__)
router = APIRouter(prefix=JOBS_PATH, tags=["jobs"])


class JobFilter(PageChoice):
    status: JobStatus | None = None
    day: dt.date | None = Field(None, description="The priced day.")
    feeder: str | None = Field(None, description="The name that the request gave.")


@router.get("/{job_id}", response_model=JobDocument, responses=documented(NO_SUCH_JOB))
async def get_job(job_id: str, request: Request) -> Response:
    """Poll this until `status` is succeeded, failed or cancelled."""
    services, owner = caller(request)
    job = await services.polls.get(owner, job_id)
    return Response(
        JobDocument.of(job, prefix_of(request)).model_dump_json(), media_type="application/json"
    )


@router.post(
    "",
    status_code=202,
    openapi_extra=JOB_BODY,
    responses=documented(
        BODY_REFUSALS | {429: "This key has too many jobs queued, or too many requests waiting."}
    ),
)
async def post_job(
    request: Request,
    response: Response,
    idempotency_key: Annotated[
        str | None,
        Header(
            min_length=1,
            max_length=255,
            description="Repeating a post with its key gives the same job. "
            "The key with another body is refused.",
        ),
    ] = None,
) -> JobDocument:
    """Validate a request, store it and queue it. `Location` gives the job's path."""
    services, owner = caller(request)
    settings = services.api_settings
    async with services.bodies.receive(request, owner) as body:
        reading = task(read_job_body, owner, body, idempotency_key, settings)
        posted = await services.aside(owner, reading, body.large)
        if isinstance(posted, Job):
            job, created = posted, False
        else:
            job, created = await run_in_threadpool(
                services.store.jobs.create,
                owner,
                posted.resolved_json,
                day=posted.day,
                time_limit_s=posted.time_limit_s,
                feeder=posted.feeder,
                timezone=posted.timezone,
                idempotency=posted.idempotency,
                max_queued=settings.max_queued_jobs,
                max_stored_mb=settings.max_stored_mb,
            )
    if created:
        log.info("Job accepted", extra={"job_id": job.id, "owner": owner})
        services.wakeup.publish(job.id)
    document = JobDocument.of(job, prefix_of(request))
    response.headers["Location"] = document.links.self
    return document


@router.get("", responses=documented({422: "A parameter is not valid."}))
def list_jobs(request: Request, wanted: Annotated[JobFilter, Query()]) -> JobList:
    """List your jobs, newest first."""
    services, owner = caller(request)
    page = services.store.jobs.page(owner, **wanted.model_dump())
    return JobList(
        items=[JobDocument.of(job, prefix_of(request)) for job in page.items],
        next=next_page(request, wanted, page.next_cursor),
    )


@router.post(
    "/{job_id}/cancel", responses=documented(NO_SUCH_JOB | {409: "The job has already ended."})
)
def cancel_job(job_id: str, request: Request) -> JobDocument:
    """Stop a queued or running job. Cancelling twice is harmless."""
    services, owner = caller(request)
    job = services.store.jobs.cancel(owner, job_id)
    log.info("Job cancelled", extra={"job_id": job.id, "owner": owner})
    return JobDocument.of(job, prefix_of(request))


@router.delete(
    "/{job_id}",
    status_code=204,
    response_class=Response,
    responses=documented(NO_SUCH_JOB | {409: "The job has not ended."}),
)
def delete_job(job_id: str, request: Request) -> None:
    """Remove an ended job, with its request and result."""
    services, owner = caller(request)
    services.store.jobs.delete(owner, job_id)
    log.info("Job deleted", extra={"job_id": job_id, "owner": owner})


@router.get("/{job_id}/request", responses=documented(NO_SUCH_JOB) | json_content("Request"))
def get_request(job_id: str, request: Request) -> Response:
    """The request as resolved: each upload's id is replaced by its data."""
    services, owner = caller(request)
    return Response(services.store.jobs.request_json(owner, job_id), media_type="application/json")
