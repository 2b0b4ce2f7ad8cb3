"""What a job and the queries cost in a large fleet: `-m benchmarks.service.sizing`."""

import datetime as dt
import json
import statistics
import time
import timeit
from collections.abc import Callable
from contextlib import closing

import typer
from sqlalchemy import select, text

from app.api.body import Body
from app.api.intake import read_job_body
from app.api.settings import MIB, ApiSettings
from app.example import example_request
from app.report.board import board_page
from app.settings import Settings
from app.store import Store, tables
from benchmarks.service.servers import private_postgres
from benchmarks.table import Table
from models.pricing import solve
from models.problem.prepare import read_request

OWNER = "north"
REPEATS = 5
JOBS_STORED = 20
# Its own tables and their indexes, without PostgreSQL's catalogue.
DATABASE_BYTES = text("SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables")
# Only the rows of jobs, since these queries read no others. Tomorrow's jobs are queued.
FILL = text("""
    INSERT INTO jobs (id, owner, feeder, timezone, day, status, secure, time_limit_s, attempts,
                      crashes, stored_bytes, created_at)
    SELECT gen_random_uuid(), :owner, 'feeder-' || n, 'UTC', CAST(:today AS date) + ahead,
           CASE WHEN ahead = 1 THEN 'queued' ELSE 'succeeded' END, nullif(ahead < 1, false),
           120, 0, 0, 1000, now() + (ahead - 2) * interval '1 day' + n * interval '1 ms'
    FROM generate_series(1 - CAST(:days AS integer), 1) ahead,
         generate_series(1, CAST(:feeders AS integer)) n
    ORDER BY ahead, n
""")


def main(feeders: int = 10_000, days: int = 30) -> None:
    now = dt.datetime.now(dt.UTC)
    today = now.date()
    with private_postgres() as url, closing(Store(Settings(database_url=url))) as store:
        store.migrate()
        table = Table("figure".ljust(50), "measured")
        _measure_one_job(store, table)
        with store.database.connect() as connection:
            connection.execute(
                FILL, {"owner": OWNER, "today": today, "days": days, "feeders": feeders}
            )
            connection.execute(text("VACUUM ANALYZE jobs"))
        queries: dict[str, Callable[[], object]] = {
            "Store a post, checking the key's limits": lambda: store.jobs.create(
                OWNER, "{}", day=today, time_limit_s=1, max_queued=2**30, max_stored_mb=2**30
            ),
            "Claim the next job": store.leases.claim,
            "Find a feeder's current job": lambda: store.feeders.day(OWNER, "feeder-1", today),
            "List 500 feeders": lambda: store.feeders.page(OWNER, days=3, limit=500),
            "Read the metrics": lambda: (
                store.health.figures(),
                store.feeders.count_lacking_tomorrow(now),
            ),
            "Build the board": lambda: board_page(
                store.feeders.today_and_tomorrow(OWNER, now), [], None, now
            ),
        }
        for name, query in queries.items():
            table.add(f"{name}, ms", _median_ms(query))


def _measure_one_job(store: Store, table: Table) -> None:
    """The bundled example, solved once and stored many times."""
    request, problem = read_request(example_request())
    began = time.perf_counter()
    outcome = solve(problem).outcome()
    table.add("Solve the example, s", f"{time.perf_counter() - began:.1f}")
    body, settings = Body(json.dumps(example_request()).encode()), ApiSettings()
    table.add(
        "Validate it, ms", _median_ms(lambda: read_job_body(store, OWNER, body, None, settings))
    )

    def store_job() -> None:
        store.jobs.create(OWNER, request.model_dump_json(), day=request.day, time_limit_s=1)
        if not ((lease := store.leases.claim()) and store.leases.succeed(lease, outcome)):
            raise RuntimeError("The job was not stored.")

    with store.database.connect() as connection:
        empty_bytes = connection.execute(DATABASE_BYTES).scalar_one()
        table.add("Store it with its result, ms", _median_ms(store_job, JOBS_STORED))
        grown_bytes = connection.execute(DATABASE_BYTES).scalar_one() - empty_bytes
        counted_bytes = connection.scalar(select(tables.jobs.c.stored_bytes))
    table.add("Database growth per job, MiB", f"{grown_bytes / JOBS_STORED / MIB:.2f}")
    table.add("Counted against its key's storage, MiB", f"{counted_bytes / MIB:.2f}")


def _median_ms(action: Callable[[], object], repeats: int = REPEATS) -> str:
    return f"{1000 * statistics.median(timeit.repeat(action, number=1, repeat=repeats)):,.0f}"


if __name__ == "__main__":
    typer.run(main)
