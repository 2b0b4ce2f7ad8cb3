"""Stored data as the text to send. Most of these are too slow to run beside polling."""

import datetime as dt
import json
from collections.abc import Sequence
from typing import Any

from app.api.documents import CostsDocument, DispatchDocument, VoltagesDocument
from app.api.problems import ProblemError
from app.report import job_page
from app.report.board import board_page
from app.store import Store
from app.store.records import UploadKind
from models.schema import Request

MOST_NAMES_LISTED = 20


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
    require(station, [name for entry in result.prices for name in entry.stations], "stations")
    require(date, [scenario.date for scenario in result.scenarios], "scenario days")
    return DispatchDocument(
        periods=result.periods,
        secure=result.security.secure,
        dispatch=store.results.dispatch(owner, job_id, station, date),
    ).model_dump_json()


def report(store: Store, owner: str, job_id: str) -> str:
    outcome = store.results.outcome(owner, job_id)
    request = Request.model_validate(json.loads(store.jobs.request_json(owner, job_id)))
    return job_page(request, outcome, f"Prices for {request.day}")


def board(
    store: Store, owner: str, jobs: list[dict[str, Any]], next_link: str | None, prefix: str
) -> str:
    now = dt.datetime.now(dt.UTC)
    return board_page(store.feeders.today_and_tomorrow(owner, now), jobs, next_link, now, prefix)


def upload(store: Store, owner: str, kind: UploadKind, upload_id: str) -> str:
    return json.dumps(store.uploads.get(owner, kind, upload_id).data, separators=(",", ":"))


def require(wanted: object, known: Sequence[object], plural: str) -> None:
    if wanted is not None and wanted not in known:
        names = ", ".join(map(str, known[:MOST_NAMES_LISTED]))
        more = ", …" if len(known) > MOST_NAMES_LISTED else "."
        raise ProblemError(
            404, f"{str(wanted)[:200]!r} is not among this job's {plural}: {names}{more}"
        )
