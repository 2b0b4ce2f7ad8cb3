"""Stored data as the text to send. Most of these are too slow to run beside polling."""

import datetime as dt
import json
from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import Field

from app.api.documents import CostsDocument, DispatchDocument, PricesDocument, VoltagesDocument
from app.api.problems import ProblemError
from app.formats.publish import openadr_events, prices_csv
from app.report import job_page
from app.store import Store
from app.store.records import UploadKind
from models.schema import Request
from models.schema.result import Result

MOST_NAMES_LISTED = 20

OpenAdrEvents = Annotated[
    list[dict[str, Any]], Field(description="Each is the body of a post to an OpenADR server.")
]


def prices(store: Store, owner: str, job_id: str, bus: str | None) -> str:
    result = _result_with_bus(store, owner, job_id, bus)
    return PricesDocument(
        periods=result.periods,
        currency=result.currency,
        secure=result.security.secure,
        prices=[entry for entry in result.prices if bus in (None, entry.bus)],
    ).model_dump_json()


def price_table(store: Store, owner: str, job_id: str, bus: str | None) -> tuple[str, bytes]:
    """A file name, and the CSV."""
    result = _result_with_bus(store, owner, job_id, bus)
    return f"prices-{result.periods[0].date()}.csv", prices_csv(result, bus)


def price_events(
    store: Store,
    owner: str,
    job_id: str,
    bus: str | None,
    version: Literal["3.0", "3.1"],
    program_id: str,
) -> str:
    result = _result_with_bus(store, owner, job_id, bus)
    return json.dumps(openadr_events(result, version, program_id, bus))


def costs(store: Store, owner: str, job_id: str) -> str:
    result = store.results.result(owner, job_id)
    return CostsDocument(
        currency=result.currency,
        secure=result.security.secure,
        costs=store.results.costs(owner, job_id),
    ).model_dump_json()


def voltages(store: Store, owner: str, job_id: str) -> str:
    result = store.results.result(owner, job_id)
    return VoltagesDocument(
        periods=result.periods,
        secure=result.security.secure,
        voltages=store.results.voltages(owner, job_id),
    ).model_dump_json()


def dispatch(
    store: Store, owner: str, job_id: str, station: str | None, date: dt.date | None
) -> str:
    result = store.results.result(owner, job_id)
    _require(station, [name for entry in result.prices for name in entry.stations], "stations")
    _require(date, [scenario.date for scenario in result.scenarios], "scenario days")
    return DispatchDocument(
        periods=result.periods,
        secure=result.security.secure,
        dispatch=store.results.dispatch(owner, job_id, station, date),
    ).model_dump_json()


def report(store: Store, owner: str, job_id: str) -> str:
    outcome = store.results.outcome(owner, job_id)
    request = Request.model_validate(json.loads(store.jobs.request_json(owner, job_id)))
    return job_page(request, outcome, f"Prices for {request.day}")


def upload(store: Store, owner: str, kind: UploadKind, upload_id: str) -> str:
    return json.dumps(store.uploads.get(owner, kind, upload_id).data, separators=(",", ":"))


def _result_with_bus(store: Store, owner: str, job_id: str, bus: str | None) -> Result:
    result = store.results.result(owner, job_id)
    _require(bus, [entry.bus for entry in result.prices], "priced buses")
    return result


def _require(wanted: object, known: Sequence[object], plural: str) -> None:
    if wanted is not None and wanted not in known:
        names = ", ".join(map(str, known[:MOST_NAMES_LISTED]))
        more = ", …" if len(known) > MOST_NAMES_LISTED else "."
        raise ProblemError(
            404, f"{str(wanted)[:200]!r} is not among this job's {plural}: {names}{more}"
        )
