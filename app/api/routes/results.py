"""What a job found: the result, and the figures behind it."""

import datetime as dt
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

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
from app.api.prices import ALSO_CSV, JSON, OpenAdrEvents, PriceChoice, prices_response
from app.api.problems import documented
from app.api.services import caller
from app.api.store_tasks import task
from models.schema.result import Result

router = APIRouter(
    prefix=JOBS_PATH + "/{job_id}", tags=["results"], responses=documented(NO_SUCH_JOB | NO_RESULT)
)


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
    response_model=PricesDocument | OpenAdrEvents,
    responses=ALSO_CSV
    | documented(
        TOO_COSTLY | {404: "No such job, priced bus or station.", 422: "A parameter is not valid."}
    ),
)
async def get_prices(
    job_id: str, request: Request, choice: Annotated[PriceChoice, Query()]
) -> Response:
    """The prices as JSON, as CSV for a spreadsheet, or as a list of OpenADR events."""
    services, owner = caller(request)
    return await prices_response(services, owner, job_id, choice)


@router.get("/costs", response_model=CostsDocument, responses=documented(TOO_COSTLY))
async def get_costs(job_id: str, request: Request) -> Response:
    """Costs by scenario day and station."""
    services, owner = caller(request)
    return Response(await services.aside(owner, task(views.costs, owner, job_id)), media_type=JSON)


@router.get("/voltages", response_model=VoltagesDocument, responses=documented(TOO_COSTLY))
async def get_voltages(job_id: str, request: Request) -> Response:
    """The lowest and highest voltage over the scenario days, by bus and period."""
    services, owner = caller(request)
    return Response(
        await services.aside(owner, task(views.voltages, owner, job_id)), media_type=JSON
    )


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
    return Response(await services.aside(owner, plans, heavy=everything), media_type=JSON)
