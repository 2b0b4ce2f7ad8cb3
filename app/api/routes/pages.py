"""The pages for a browser."""

from typing import Annotated

from fastapi import APIRouter, Query, Request
from starlette.concurrency import run_in_threadpool
from starlette.responses import HTMLResponse

from app.api import views
from app.api.documents import JOBS_PATH
from app.api.openapi import NO_RESULT, NO_SUCH_JOB, TOO_COSTLY
from app.api.prefix import prefix_of
from app.api.problems import documented
from app.api.routes.jobs import JobFilter, list_jobs
from app.api.services import caller
from app.api.store_tasks import task
from app.report import jobs_page

router = APIRouter(tags=["pages"], default_response_class=HTMLResponse)


@router.get("/", responses=documented(TOO_COSTLY | {422: "A parameter is not valid."}))
async def get_first_page(request: Request, wanted: Annotated[JobFilter, Query()]) -> HTMLResponse:
    """The board of your feeders, and your latest jobs. With any parameter, the jobs alone."""
    services, owner = caller(request)
    page = await run_in_threadpool(list_jobs, request, wanted)
    jobs, prefix = [job.model_dump(mode="json") for job in page.items], prefix_of(request)
    if request.query_params:
        return HTMLResponse(await run_in_threadpool(jobs_page, jobs, page.next, prefix))
    board = task(views.board, owner, jobs, page.next, prefix)
    return HTMLResponse(await services.aside(owner, board))


@router.get(
    JOBS_PATH + "/{job_id}/report", responses=documented(NO_SUCH_JOB | NO_RESULT | TOO_COSTLY)
)
async def get_report(job_id: str, request: Request) -> HTMLResponse:
    """The job's result as one self-contained page."""
    services, owner = caller(request)
    return HTMLResponse(await services.aside(owner, task(views.report, owner, job_id), heavy=True))
