"""A job's prices in the form and for the place that a caller asks, for jobs and for feeders."""

import json
from typing import Annotated, Any, Literal, cast

from pydantic import Field
from starlette.concurrency import run_in_threadpool
from starlette.responses import Response

from app.api.documents import CurrentPricesDocument, PricesDocument
from app.api.parameters import QueryParameters
from app.api.problems import ProblemError
from app.api.services import Services
from app.api.store_tasks import task
from app.api.views import require
from app.formats.publish import (
    OpenAdrOptions,
    Version,
    openadr_events,
    openadr_warnings,
    prices_csv,
)
from app.store import Store
from models.schema.result import Result

JSON = "application/json"
WARNING_HEADER = "Feederprice-Warning"
ALSO_CSV: dict[int | str, dict[str, Any]] = {
    200: {
        "content": {"text/csv": {"schema": {"type": "string"}}},
        "headers": {
            WARNING_HEADER: {
                "description": "Why an OpenADR server may refuse or misdirect these events.",
                "schema": {"type": "string"},
            }
        },
    }
}

OpenAdrEvents = Annotated[
    list[dict[str, Any]], Field(description="Each is the body of a post to an OpenADR server.")
]


class PriceChoice(QueryParameters):
    bus: str | None = Field(None, description="Only this bus.")
    station: str | None = Field(None, description="Only this station, and nothing of any other.")
    format: Literal[
        "json",
        "csv",
        "openadr-3.1",
        "openadr-3.0",
        "openadr-gac-2.2",
        "openadr-gac-2.1",
        "openadr-gac-2.0",
    ] = "json"
    program_id: str = Field("feederprice", description="OpenADR's programID.")
    ven_name: str | None = Field(None, description="The VEN that openadr-gac-2.0 events target.")


async def prices_response(
    services: Services, owner: str, job_id: str, choice: PriceChoice, name_job: bool = False
) -> Response:
    if choice.format == "json":
        text = await run_in_threadpool(_document, services.store, owner, job_id, choice, name_job)
        return Response(text, media_type=JSON)
    if choice.format == "csv":
        name, table = await services.aside(owner, task(_table, owner, job_id, choice))
        saved_as = {"Content-Disposition": f'attachment; filename="{name}"'}
        return Response(table, headers=saved_as, media_type="text/csv")
    events, warnings = await services.aside(owner, task(_events, owner, job_id, choice))
    headers = {WARNING_HEADER: " ".join(warnings)} if warnings else None
    return Response(events, headers=headers, media_type=JSON)


def _document(store: Store, owner: str, job_id: str, choice: PriceChoice, name_job: bool) -> str:
    result = _chosen(store.results.result(owner, job_id), choice)
    document = PricesDocument(
        periods=result.periods,
        currency=result.currency,
        secure=result.security.secure,
        prices=result.prices,
        import_limits=result.import_limits,
        excess_price=result.excess_price,
    )
    if name_job:
        document = CurrentPricesDocument(**vars(document), job=job_id)
    return document.model_dump_json()


def _table(store: Store, owner: str, job_id: str, choice: PriceChoice) -> tuple[str, bytes]:
    """A file name, and the CSV."""
    result = _chosen(store.results.result(owner, job_id), choice)
    return f"prices-{result.periods[0].date()}.csv", prices_csv(result)


def _events(store: Store, owner: str, job_id: str, choice: PriceChoice) -> tuple[str, list[str]]:
    """The JSON, and its warnings."""
    result = _chosen(store.results.result(owner, job_id), choice)
    version = cast(Version, choice.format.removeprefix("openadr-"))
    options = OpenAdrOptions(version, choice.program_id, choice.ven_name)
    return json.dumps(openadr_events(result, options)), openadr_warnings(result, options)


def _chosen(result: Result, choice: PriceChoice) -> Result:
    """With the prices and limits of the chosen bus or station alone."""
    prices = result.prices
    if choice.station is not None:
        prices = [
            entry.model_copy(update={"stations": [choice.station]})
            for entry in prices
            if choice.station in entry.stations
        ]
        if not prices:
            # The answer may be passed on to a station, so it does not list the others.
            raise ProblemError(404, f"{choice.station[:200]!r} is not among this job's stations.")
    buses = "priced buses" if choice.station is None else "priced buses for that station"
    require(choice.bus, [entry.bus for entry in prices], buses)
    prices = [entry for entry in prices if choice.bus in (None, entry.bus)]
    stations = {station for entry in prices for station in entry.stations}
    limits = [entry for entry in result.import_limits if entry.station in stations]
    return result.model_copy(update={"prices": prices, "import_limits": limits})
