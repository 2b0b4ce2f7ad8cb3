"""A database that the first release wrote opens whole, on both databases, through the API."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic import command
from fastapi.testclient import TestClient
from sqlalchemy import MetaData, create_engine, select

from app.api.main import create_app
from app.api.settings import ApiSettings
from app.settings import Settings
from app.store.schema import alembic_config
from models.problem.prepare import read_request

DUMP = (Path(__file__).parent / "first_schema.sql").read_text(encoding="utf-8")


@pytest.fixture
def original():
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.executescript(DUMP)
        yield connection


def restore(database, original):
    if database.is_sqlite:
        with closing(sqlite3.connect(database.url.database)) as target:
            original.backup(target)
        return
    old_tables = MetaData()
    source = create_engine("sqlite://", creator=lambda: original)
    with source.connect() as reader, database.transaction() as writer:
        command.upgrade(alembic_config(writer), "0001")
        writer.exec_driver_sql("SET LOCAL TIME ZONE 'UTC'")
        old_tables.reflect(reader, only=lambda name, _: name != "alembic_version")
        for table in old_tables.sorted_tables:
            for row in reader.execute(select(table)).mappings():
                given = {name: value for name, value in row.items() if value is not None}
                writer.execute(table.insert(), given)


def assert_holds(served, stored, place=""):
    """A later release may add fields, but may not lose or change one."""
    if isinstance(stored, dict):
        for name, value in stored.items():
            assert_holds(served[name], value, f"{place}/{name}")
    elif isinstance(stored, list):
        for index, (one, other) in enumerate(zip(served, stored, strict=True)):
            assert_holds(one, other, f"{place}/{index}")
    else:
        assert served == stored, place


def test_the_first_schemas_database_opens_whole(empty_store, original):
    store = empty_store
    restore(store.database, original)
    store.migrate()

    def rows(query):
        cursor = original.execute(query)
        names = [column[0] for column in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor]

    def documents(query):
        return [json.loads(text) for (text,) in original.execute(query)]

    failed, finished = rows(
        "SELECT id, status, day, attempts, secure, total_cost, currency,"
        " replace(created_at, ' ', 'T') || 'Z' AS created_at FROM jobs ORDER BY created_at DESC"
    )
    (failed["error"],) = documents("SELECT error FROM jobs WHERE status = 'failed'")
    (request,) = documents(f"SELECT document FROM requests WHERE job_id = '{finished['id']}'")
    (result,) = documents("SELECT document FROM results")
    (comparison,) = documents("SELECT comparison FROM results")
    details = {
        "costs": rows(
            "SELECT station, date, purchase, losses, shedding, total, demand_kwh, shed_kwh"
            " FROM costs ORDER BY position"
        ),
        "dispatch": documents("SELECT document FROM dispatch ORDER BY position"),
        "voltages": [
            {"bus": bus}
            | {
                name: [
                    row[name]
                    for row in rows(f"SELECT * FROM voltages WHERE bus = '{bus}' ORDER BY period")
                ]
                for name in ("min_voltage_pu", "max_voltage_pu")
            }
            for (bus,) in original.execute(
                "SELECT bus FROM voltages WHERE period = 0 ORDER BY position"
            )
        ],
    }
    assert [len(found) for found in details.values()] == [6, 6, 4]

    outcome = store.results.outcome("", finished["id"]).model_dump(mode="json")
    assert_holds(outcome, {"result": result, "comparison": comparison, **details})
    prices = "SELECT bus, period, price FROM prices ORDER BY bus, period"
    with store.database.connect() as connection:
        assert connection.exec_driver_sql(prices).all() == original.execute(prices).fetchall()

    url = store.database.url.render_as_string(hide_password=False)
    app = create_app(Settings(database_url=url, broker_url=None), ApiSettings(api_keys=()))
    with TestClient(app, base_url="http://localhost") as client:

        def get(path):
            return client.get(path).raise_for_status()

        job = f"/v1/jobs/{finished['id']}"
        assert_holds(get("/v1/jobs").json()["items"], [failed, finished])
        assert_holds(get(f"{job}/result").json(), result)
        assert_holds(get(f"{job}/prices").json()["prices"], result["prices"])
        for route, stored in details.items():
            assert_holds(get(f"{job}/{route}").json()[route], stored)
        assert "depot" in get(f"{job}/report").text
        assert_holds(get(f"{job}/request").json(), request)
        for kind, route in (("weather", "weather"), ("network", "networks")):
            (upload,) = rows(f"SELECT id, data FROM uploads WHERE kind = '{kind}'")
            assert_holds(get(f"/v1/{route}/{upload['id']}").json(), json.loads(upload["data"]))

    # A job that waited in the queue during the upgrade must still be readable by a worker.
    assert read_request(request)[0].day.isoformat() == finished["day"]
