import datetime as dt
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from app.store import tables
from app.store.errors import BadCursor, IdempotencyConflict, NotFound, QueueFull, WrongStatus
from app.store.records import Idempotency
from tests.app.store.samples import DAY, add_job, backdate, count_rows, finished_job


def test_a_job_is_seen_by_its_owner_alone(store):
    job = finished_job(store, "ada")
    assert store.jobs.request_json("ada", job.id) == '{"a": "ü"}'
    assert abs(job.created_at - dt.datetime.now(dt.UTC)) < dt.timedelta(minutes=5)
    assert store.jobs.page("bob").items == []

    jobs, results = store.jobs, store.results
    calls = [jobs.get, jobs.request_json, jobs.cancel, jobs.delete]
    calls += [results.result, results.costs, results.voltages, results.dispatch, results.outcome]
    for call in calls:
        for owner, job_id in [("bob", job.id), ("ada", "nul\0"), ("ada", "\ud800"), ("ada", "")]:
            with pytest.raises(NotFound):
                call(owner, job_id)
    assert jobs.get("ada", job.id).status == "succeeded"


def test_one_key_makes_one_job_for_each_owner(store):
    key = Idempotency("k\0" * 5000, "body")
    with ThreadPoolExecutor(8) as pool:
        made = list(pool.map(lambda _: add_job(store, idempotency=key, max_queued=1), range(16)))
    assert {job.id for job in made} == {store.jobs.replay("ada", key).id}
    assert count_rows(store, [tables.jobs, tables.requests]) == 2

    with pytest.raises(IdempotencyConflict):
        add_job(store, idempotency=Idempotency(key.key, "another body"))
    assert add_job(store, "bob", idempotency=key).id != made[0].id


def test_the_cap_on_queued_jobs_holds_under_concurrent_posts(store):
    def post(_):
        with suppress(QueueFull):
            return add_job(store, max_queued=3)

    with ThreadPoolExecutor(8) as pool:
        assert sum(job is not None for job in pool.map(post, range(16))) == 3
    assert add_job(store, "bob", max_queued=3)
    store.leases.claim()
    assert post(0)
    assert not post(0)


def test_pages_give_each_job_once_even_when_times_tie(store):
    made = [add_job(store, day=DAY + dt.timedelta(days=number % 2)).id for number in range(6)]
    store.jobs.cancel("ada", made[1])

    def walk(**filters):
        page = store.jobs.page("ada", limit=2, **filters)
        found = page.items
        while page.next_cursor:
            page = store.jobs.page("ada", limit=2, cursor=page.next_cursor, **filters)
            assert page.items
            found += page.items
        return [job.id for job in found]

    assert walk() == made[::-1]
    assert walk(day=DAY) == made[4::-2]
    assert walk(status="cancelled") == [made[1]]

    with store.database.connect() as connection:
        noon = dt.datetime(2026, 1, 1, 12, tzinfo=dt.UTC)
        connection.execute(tables.jobs.update().values(created_at=noon))
    assert sorted(walk()) == sorted(made)

    for cursor in ["", "x", "ü", "\0", "bm90IGEgY3Vyc29y"]:
        with pytest.raises(BadCursor):
            store.jobs.page("ada", cursor=cursor)


def test_only_an_active_job_is_cancelled_and_only_an_ended_one_deleted(store):
    done, waiting = finished_job(store), add_job(store)
    with pytest.raises(WrongStatus, match="already succeeded"):
        store.jobs.cancel("ada", done.id)
    with pytest.raises(WrongStatus, match="cancel it"):
        store.jobs.delete("ada", waiting.id)

    cancelled = store.jobs.cancel("ada", waiting.id)
    assert cancelled.status == "cancelled"
    assert store.jobs.cancel("ada", waiting.id) == cancelled
    assert store.leases.claim() is None

    store.jobs.delete("ada", done.id)
    store.jobs.delete("ada", waiting.id)
    assert count_rows(store, set(tables.metadata.sorted_tables) - {tables.owners}) == 0


def test_figures_count_the_stored_jobs_and_live_workers(store):
    assert store.health.figures().oldest_queued_s == 0
    finished_job(store, seconds=1.5)
    finished_job(store, "bob", seconds=700, secure=False)
    add_job(store), add_job(store), add_job(store)
    store.leases.claim()
    backdate(store, tables.jobs.c.created_at, 1000)
    store.health.announce_worker("gone", "a")
    backdate(store, tables.workers.c.expires_at, 1)
    assert store.health.live_workers() == 0
    store.health.announce_worker("here", "b")

    figures = store.health.figures()
    counts = {"queued": 2, "running": 1, "succeeded": 2, "failed": 0, "cancelled": 0}
    assert figures.jobs_by_status == counts
    assert 1000 <= figures.oldest_queued_s < 1300
    assert (figures.insecure_results, figures.solve_seconds_sum) == (1, 701.5)
    assert [figures.solve_seconds_buckets[edge] for edge in (1, 2, 600, float("inf"))] == [
        0,
        1,
        1,
        2,
    ]
    assert (figures.live_workers, store.health.live_workers("a")) == (1, 0)


def test_an_upload_is_kept_for_its_owner_and_kind(store):
    data = {"z": [0.1 + 0.2, None], "a": "ü\0"}
    upload = store.uploads.create("ada", "weather", data, {"format": "csv"}, ["a gap"])
    assert store.uploads.get("ada", "weather", upload.id) == upload

    for call in (store.uploads.get, store.uploads.delete):
        for key in [("bob", "weather", upload.id), ("ada", "network", upload.id)]:
            with pytest.raises(NotFound):
                call(*key)
    store.uploads.delete("ada", "weather", upload.id)
    with pytest.raises(NotFound):
        store.uploads.get("ada", "weather", upload.id)
