"""What release 0.1.0 wrote, on each database, is served as it was then, and its queue goes on."""

import datetime as dt
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import psycopg
from fastapi.testclient import TestClient
from sqlalchemy import select

from app.api.main import create_app
from app.api.settings import ApiSettings
from app.settings import Settings
from app.store import tables
from models.pricing import solve
from models.problem.prepare import read_request
from tests.app.store.test_first_schema import assert_holds

RELEASE = Path(__file__).parent / "release_0_1"


def restore(database):
    """Give the record of what that release answered."""
    kind = "sqlite" if database.is_sqlite else "postgres"
    dump = (RELEASE / f"{kind}.sql").read_text("utf-8")
    if database.is_sqlite:
        with closing(sqlite3.connect(database.url.database)) as connection:
            connection.executescript(dump)
    else:
        url = database.url.set(drivername="postgresql").render_as_string(hide_password=False)
        with psycopg.connect(url) as connection:
            connection.execute(dump)
    return json.loads((RELEASE / f"{kind}.json").read_text("utf-8"))


def stored_limits(store, job_id):
    limits = tables.import_limits.c
    query = select(limits.station, limits.bus, limits.period_start, limits.import_limit_kw)
    with store.database.connect() as connection:
        return set(connection.execute(query.where(limits.job_id == job_id)))


def limits_in(result):
    bus_of = {name: entry["bus"] for entry in result["prices"] for name in entry["stations"]}
    return {
        (entry["station"], bus_of[entry["station"]], dt.datetime.fromisoformat(start), limit_kw)
        for entry in result["import_limits"]
        for start, limit_kw in zip(result["periods"], entry["import_limit_kw"], strict=True)
    }


def test_the_released_database_upgrades_and_opens_whole(empty_store):
    store = empty_store
    record = restore(store.database)
    assert store.migrate() == store.check_schema()

    url = store.database.url.render_as_string(hide_password=False)
    keys = ApiSettings(api_keys="north:north,south:south")
    with TestClient(create_app(Settings(database_url=url, broker_url=None), keys)) as client:
        for owner, answers in record["answers"].items():
            client.headers["Authorization"] = f"Bearer {owner}"
            for path, answer in answers.items():
                assert_holds(client.get(path).raise_for_status().json(), answer, path)
                if path.endswith("/result"):
                    assert stored_limits(store, path.split("/")[3]) == limits_in(answer)
                    client.get(path.replace("/result", "/report")).raise_for_status()

        client.headers["Authorization"] = "Bearer north"
        assert client.get("/v1/feeders").json() == {"items": [], "next": None}
        for route in ("/v1/weather", "/v1/networks"):
            (upload,) = client.get(route).json()["items"]
            assert f"{route}/{upload['id']}" in record["answers"]["north"]

        queued = record["queued"]
        retry = {"Idempotency-Key": queued["idempotency_key"]}
        assert (
            client.post("/v1/jobs", json=queued["body"], headers=retry).json()["id"] == queued["id"]
        )
        (lease,) = iter(store.leases.claim, None)
        _, problem = read_request(json.loads(store.leases.request_json(lease)))
        assert store.leases.succeed(lease, solve(problem).outcome())
        assert client.get(f"/v1/jobs/{queued['id']}/prices").json()["secure"]

    # The two secure jobs differ in their day alone, so they take about the same room.
    sizes = select(tables.jobs.c.stored_bytes).where(tables.jobs.c.secure)
    with store.database.connect() as connection:
        old, new = connection.scalars(sizes.order_by(tables.jobs.c.created_at))
    assert 0.8 < old / new < 1.2
