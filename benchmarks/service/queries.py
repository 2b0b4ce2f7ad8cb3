"""The store's queries for one key's large fleet: `-m benchmarks.service.queries`."""

import datetime as dt
import statistics
import time
from collections.abc import Callable
from contextlib import closing

import typer
from sqlalchemy import text

from app.report.board import board_page
from app.settings import Settings
from app.store import Store
from benchmarks.service.servers import private_postgres
from benchmarks.table import Table

OWNER = "north"
REPEATS = 5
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
        table = Table("query".ljust(40), "median, ms")
        for name, query in queries.items():
            table.add(name, f"{statistics.median(_time_ms(query) for _ in range(REPEATS)):,.0f}")


def _time_ms(query: Callable[[], object]) -> float:
    began = time.perf_counter()
    query()
    return 1000 * (time.perf_counter() - began)


if __name__ == "__main__":
    typer.run(main)
