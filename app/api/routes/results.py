"""What a job found: the result, and the figures behind it."""

import datetime as dt
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from app.api import views
from app.api.documents import (
    JOBS_PATH,
    CostsDocument,
    DispatchDocument,
    PricesDocument,
    VoltagesDocument,
)
from app.api.openapi import NO_RESULT, NO_SUCH_JOB, TOO_COSTLY
from app.api.parameters import QueryParameters
from app.api.problems import documented
from app.api.services import caller
from app.api.store_tasks import task
from models.schema.result import Result

JSON = "application/json"

router = APIRouter(
    prefix=JOBS_PATH + "/{job_id}", tags=["results"], responses=documented(NO_SUCH_JOB | NO_RESULT)
)


class PriceChoice(QueryParameters):
    bus: str | None = Field(None, description="Only this bus.")
    format: Literal["json", "csv", "openadr-3.1", "openadr-3.0"] = "json"
    program_id: str = Field("feederprice", description="OpenADR's programID.")


class PlanChoice(QueryParameters):
    station: str | None = Field(None, description="Only this station.")
    date: dt.date | None = Field(None, description="Only this scenario day.")


@router.get("/result")
def get_result(job_id: str, request: Request) -> Result:
    """Prices, import limits, cost, security, scenario days and the solver's record."""
    services, owner = caller(request)
    return services.store.results.result(owner, job_id)


@router.get(
    "/prices",
    response_model=PricesDocument | views.OpenAdrEvents,
    responses={200: {"content": {"text/csv": {"schema": {"type": "string"}}}}}
    | documented(
        TOO_COSTLY | {404: "No such job, or no such priced bus.", 422: "A parameter is not valid."}
    ),
)
async def get_prices(
    job_id: str, request: Request, choice: Annotated[PriceChoice, Query()]
) -> Response:
    """The prices as JSON, as CSV for a spreadsheet, or as a list of OpenADR events, one per bus."""
    services, owner = caller(request)
    if choice.format == "json":
        content = await run_in_threadpool(views.prices, services.store, owner, job_id, choice.bus)
        return Response(content, media_type=JSON)
    if choice.format == "csv":
        name, table = await services.aside(task(views.price_table, owner, job_id, choice.bus))
        saved_as = {"Content-Disposition": f'attachment; filename="{name}"'}
        return Response(table, headers=saved_as, media_type="text/csv")
    version: Literal["3.1", "3.0"] = "3.1" if choice.format == "openadr-3.1" else "3.0"
    events = task(views.price_events, owner, job_id, choice.bus, version, choice.program_id)
    return Response(await services.aside(events), media_type=JSON)


@router.get("/costs", response_model=CostsDocument, responses=documented(TOO_COSTLY))
async def get_costs(job_id: str, request: Request) -> Response:
    """Costs by scenario day and station."""
    services, owner = caller(request)
    return Response(await services.aside(task(views.costs, owner, job_id)), media_type=JSON)


@router.get("/voltages", response_model=VoltagesDocument, responses=documented(TOO_COSTLY))
async def get_voltages(job_id: str, request: Request) -> Response:
    """The lowest and highest voltage over the scenario days, by bus and period."""
    services, owner = caller(request)
    return Response(await services.aside(task(views.voltages, owner, job_id)), media_type=JSON)


@router.get(
    "/dispatch",
    response_model=DispatchDocument,
    responses=documented(
        TOO_COSTLY
        | {404: "No such job, station or scenario day.", 422: "A parameter is not valid."}
    ),
)
async def get_dispatch(
    job_id: str, request: Request, choice: Annotated[PlanChoice, Query()]
) -> Response:
    """The stations' plans at the published prices, by scenario day."""
    services, owner = caller(request)
    plans = task(views.dispatch, owner, job_id, choice.station, choice.date)
    everything = choice.station is None and choice.date is None
    return Response(await services.aside(plans, large=everything), media_type=JSON)
