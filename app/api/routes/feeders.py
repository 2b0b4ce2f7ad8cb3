"""Named feeders and their current prices."""

import datetime as dt
import hashlib
from typing import Annotated

from fastapi import APIRouter, Header, Query, Request, Response
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from app.api.documents import (
    FEEDERS_PATH,
    JOBS_PATH,
    CurrentPricesDocument,
    FeederDocument,
    FeederList,
)
from app.api.openapi import TOO_COSTLY
from app.api.parameters import PageChoice
from app.api.prefix import next_page, prefix_of
from app.api.prices import ALSO_CSV, OpenAdrEvents, PriceChoice, prices_response
from app.api.problems import ProblemError, documented
from app.api.services import caller

router = APIRouter(prefix=FEEDERS_PATH, tags=["feeders"])


class FeederFilter(PageChoice):
    days: int = Field(3, ge=1, le=31, description="So many of each feeder's latest days.")


@router.get("", responses=documented({422: "A parameter is not valid."}))
def list_feeders(request: Request, wanted: Annotated[FeederFilter, Query()]) -> FeederList:
    """Your feeders by name, with the current job of their latest days, or why there is none."""
    services, owner = caller(request)
    page = services.store.feeders.page(owner, **wanted.model_dump())
    return FeederList(
        items=[FeederDocument.of(feeder, prefix_of(request)) for feeder in page.items],
        next=next_page(request, wanted, page.next_cursor),
    )


@router.get(
    "/{name}/days/{day}/prices",
    response_model=CurrentPricesDocument | OpenAdrEvents,
    responses=ALSO_CSV
    | {304: {"description": "The prices are those of the ETag in If-None-Match."}}
    | documented(
        TOO_COSTLY
        | {
            404: "No job exists, one is running or none was secure; or no such bus or station.",
            422: "A parameter is not valid.",
        }
    ),
)
async def get_current_prices(
    name: str,
    day: dt.date,
    request: Request,
    choice: Annotated[PriceChoice, Query()],
    if_none_match: Annotated[
        list[str] | None, Header(description="The ETag of the prices that you have.")
    ] = None,
) -> Response:
    """The prices of the last-posted job for this feeder and day that succeeded and is secure."""
    services, owner = caller(request)
    state = await run_in_threadpool(services.store.feeders.day, owner, name, day)
    if (job := state.current) is None:
        detail = f"Feeder {name[:200]!r} has no current prices for {day}. {state.reason}"
        raise ProblemError(404, detail, {"Cache-Control": "no-store"})
    # A job's result never changes, but a release may change how it is written.
    identity = ascii((job.id, request.app.version, choice))
    headers = {
        "ETag": f'"{hashlib.sha256(identity.encode()).hexdigest()[:32]}"',
        "Cache-Control": "private, no-cache",
        "Link": f'<{prefix_of(request)}{JOBS_PATH}/{job.id}>; rel="via"',
    }
    known = {tag.strip().removeprefix("W/") for tag in ",".join(if_none_match or ()).split(",")}
    if headers["ETag"] not in known:
        response = await prices_response(services, owner, job.id, choice, name_job=True)
        if "*" not in known:
            response.headers.update(headers)
            return response
    return Response(status_code=304, headers=headers)
