from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from types import SimpleNamespace

import pytest

from app.store import storage, tables
from app.store.errors import StorageFull
from tests.app.store.samples import DAY, add_job, finished_job

MIB = 2**20


def upload(store, size_bytes, limit_bytes, owner="ada"):
    text = "x" * (size_bytes - 2)
    return store.uploads.create(owner, "weather", text, {}, [], limit_bytes / MIB)


def test_uploads_and_requests_share_a_limit_that_deleting_frees(store):
    first = upload(store, 600, 1000)
    store.jobs.create("ada", "ü" * 200, day=DAY, time_limit_s=1, max_stored_mb=1000 / MIB)
    with pytest.raises(StorageFull):
        add_job(store, max_stored_mb=1000 / MIB)
    assert upload(store, 1000, 1000, "bob")
    store.uploads.delete("ada", "weather", first.id)
    assert upload(store, 600, 1000)


def test_a_result_counts_too(store):
    job = finished_job(store)
    with pytest.raises(StorageFull):
        upload(store, 10, 5000)
    store.jobs.delete("ada", job.id)
    assert upload(store, 10, 5000)


def test_the_limit_holds_under_concurrent_uploads(store):
    def attempt(_):
        with suppress(StorageFull):
            return upload(store, 300, 1000)

    with ThreadPoolExecutor(6) as pool:
        assert sum(made is not None for made in pool.map(attempt, range(12))) == 3


def test_an_owner_with_ample_room_is_counted_again_once_the_count_is_old(store, monkeypatch):
    now_s = 1
    monkeypatch.setattr(storage, "time", SimpleNamespace(monotonic=lambda: now_s))
    add_job(store, max_stored_mb=2048)
    with store.database.connect() as connection:
        connection.execute(tables.jobs.update().values(stored_bytes=4096 * MIB))
    add_job(store, max_stored_mb=2048)
    now_s += storage.COUNT_HOLDS_S + 1
    with pytest.raises(StorageFull, match=r"take 4,096\.00 MiB"):
        add_job(store, max_stored_mb=2048)
