"""A finished job's outcome, taken apart into rows and put together again."""

import datetime as dt
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby, islice
from typing import Any

from pydantic_core import to_json
from sqlalchemy import Connection, Table, select

from app.store import tables
from app.store.database import Database, matches
from app.store.errors import WrongStatus
from app.store.jobs import read_job
from app.store.storage import ROW_BYTES
from models.schema.details import BusVoltages, Comparison, Dispatch, Outcome, StationCost
from models.schema.result import Result

ROWS_PER_BATCH = 1000


class Results:
    """Every method raises NotFound, or WrongStatus unless the job has succeeded."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def result(self, owner: str, job_id: str) -> Result:
        """The result, which holds the prices."""
        with self._finished(owner, job_id) as connection:
            return Result.model_validate_json(_document(connection, job_id, "document"))

    def costs(self, owner: str, job_id: str) -> list[StationCost]:
        with self._finished(owner, job_id) as connection:
            return _costs(connection, job_id)

    def voltages(self, owner: str, job_id: str) -> list[BusVoltages]:
        with self._finished(owner, job_id) as connection:
            return _voltages(connection, job_id)

    def dispatch(
        self, owner: str, job_id: str, station: str | None = None, date: dt.date | None = None
    ) -> list[Dispatch]:
        """Empty where no plan has that station and date."""
        with self._finished(owner, job_id) as connection:
            return _dispatch(connection, job_id, station, date)

    def outcome(self, owner: str, job_id: str) -> Outcome:
        with self._finished(owner, job_id) as connection:
            comparison = _document(connection, job_id, "comparison")
            return Outcome(
                result=Result.model_validate_json(_document(connection, job_id, "document")),
                costs=_costs(connection, job_id),
                voltages=_voltages(connection, job_id),
                dispatch=_dispatch(connection, job_id, None, None),
                comparison=Comparison.model_validate_json(comparison),
            )

    @contextmanager
    def _finished(self, owner: str, job_id: str) -> Iterator[Connection]:
        with self._database.snapshot() as connection:
            job = read_job(connection, owner, job_id)
            if job.status != "succeeded":
                raise WrongStatus(job, f"The job has no result: its status is {job.status}.")
            yield connection


def write_outcome(connection: Connection, job_id: str, outcome: Outcome) -> int:
    """Insert every row of the outcome, inside the caller's transaction; give the bytes counted."""
    result = outcome.result
    documents = {
        "document": result.model_dump_json(),
        "comparison": outcome.comparison.model_dump_json(),
    }
    prices = (
        {"bus": entry.bus, "period": period, "period_start": start, "price": price}
        for entry in result.prices
        for period, (start, price) in enumerate(zip(result.periods, entry.price, strict=True))
    )
    costs = ({"position": place, **cost.model_dump()} for place, cost in enumerate(outcome.costs))
    voltages = (
        {
            "bus": entry.bus,
            "position": place,
            "period": period,
            "period_start": start,
            "min_voltage_pu": entry.min_voltage_pu[period],
            "max_voltage_pu": entry.max_voltage_pu[period],
        }
        for place, entry in enumerate(outcome.voltages)
        for period, start in enumerate(result.periods)
    )
    plans = (
        {
            "station": plan.station,
            "date": plan.date,
            "position": place,
            "document": plan.model_dump_json(),
        }
        for place, plan in enumerate(outcome.dispatch)
    )
    return (
        _insert(connection, tables.results, job_id, [documents])
        + _insert(connection, tables.prices, job_id, prices)
        + _insert(connection, tables.import_limits, job_id, _limit_rows(result))
        + _insert(connection, tables.costs, job_id, costs)
        + _insert(connection, tables.voltages, job_id, voltages)
        + _insert(connection, tables.dispatch, job_id, plans)
    )


def _limit_rows(result: Result) -> Iterator[dict[str, Any]]:
    bus_of = {station: entry.bus for entry in result.prices for station in entry.stations}
    nulls = [None] * len(result.periods)
    for entry in result.import_limits:
        for period, start in enumerate(result.periods):
            yield {
                "station": entry.station,
                "period": period,
                "bus": bus_of[entry.station],
                "period_start": start,
                "import_limit_kw": entry.import_limit_kw[period],
                "marginal_cost_per_kw": (entry.marginal_cost_per_kw or nulls)[period],
                "excess_price": (result.excess_price or nulls)[period],
            }


def _insert(
    connection: Connection, table: Table, job_id: str, rows: Iterable[dict[str, Any]]
) -> int:
    keyed = ({"job_id": job_id, **row} for row in rows)
    texts = [name for name in ("document", "comparison") if name in table.c]
    size_bytes = 0
    while batch := list(islice(keyed, ROWS_PER_BATCH)):
        text_bytes = sum(len(row[name].encode()) for name in texts for row in batch)
        size_bytes += text_bytes or ROW_BYTES * len(batch)
        if connection.dialect.name == "sqlite":
            connection.execute(table.insert(), batch)
        else:
            # One statement is several times faster than psycopg's pipeline of single rows, in
            # whose middle the server would also wait for a paused worker for ever.
            unpacked = f"SELECT * FROM json_populate_recordset(NULL::{table.name}, %s::json)"
            connection.exec_driver_sql(
                f"INSERT INTO {table.name} {unpacked}", (to_json(batch).decode(),)
            )
    return size_bytes


def _document(connection: Connection, job_id: str, column: str) -> str:
    query = select(tables.results.c[column]).where(tables.results.c.job_id == job_id)
    document: str = connection.execute(query).scalar_one()
    return document


def _costs(connection: Connection, job_id: str) -> list[StationCost]:
    table = tables.costs
    query = select(table).where(table.c.job_id == job_id).order_by(table.c.position)
    return [StationCost.model_validate(row._asdict()) for row in connection.execute(query)]


def _voltages(connection: Connection, job_id: str) -> list[BusVoltages]:
    table = tables.voltages
    rows = connection.execute(
        select(table.c.bus, table.c.min_voltage_pu, table.c.max_voltage_pu)
        .where(table.c.job_id == job_id)
        .order_by(table.c.position, table.c.period)
    )
    buses = []
    for bus, periods in groupby(rows, key=lambda row: row[0]):
        _, lowest, highest = zip(*periods, strict=True)
        buses.append(
            BusVoltages(bus=bus, min_voltage_pu=list(lowest), max_voltage_pu=list(highest))
        )
    return buses


def _dispatch(
    connection: Connection, job_id: str, station: str | None, date: dt.date | None
) -> list[Dispatch]:
    table = tables.dispatch
    query = select(table.c.document).where(table.c.job_id == job_id).order_by(table.c.position)
    if station is not None:
        query = query.where(matches(table.c.station, station))
    if date is not None:
        query = query.where(table.c.date == date)
    return [Dispatch.model_validate_json(document) for document in connection.scalars(query)]
