import datetime as dt
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import exc, select

from app.store import leases, tables
from app.store.errors import WrongStatus
from app.store.records import JobError
from models.faults import Fault
from models.schema.result import Progress
from tests.app.store.samples import add_job, backdate, count_rows, finished_job, sample_outcome

ERROR = JobError(code="invalid_input", detail="No.", errors=[Fault("/day", "is wrong")])


def test_an_outcome_comes_back_exactly_and_as_rows(store):
    job, outcome = finished_job(store), sample_outcome()
    assert store.results.outcome("ada", job.id).model_dump_json() == outcome.model_dump_json()
    assert store.results.dispatch("ada", job.id, "Aarau") == outcome.dispatch[2:]
    assert (
        store.results.dispatch("ada", job.id, date=dt.date(2025, 10, 24)) == outcome.dispatch[1::2]
    )
    assert store.results.dispatch("ada", job.id, "\0") == []

    prices = tables.prices.c
    with store.database.connect() as connection:
        query = select(prices.period_start, prices.price).where(prices.bus == "9")
        assert connection.execute(query.order_by(prices.period)).all() == [
            (dt.datetime(2026, 10, 25, 0, tzinfo=dt.UTC), 0.1 + 0.2),
            (dt.datetime(2026, 10, 25, 1, tzinfo=dt.UTC), -0.0001),
        ]


def test_each_job_is_claimed_once_and_the_oldest_first(store):
    made = [add_job(store).id for _ in range(20)]
    assert store.leases.claim().job_id == made[0]
    with ThreadPoolExecutor(6) as pool:
        batches = list(pool.map(lambda _: list(iter(store.leases.claim, None)), range(6)))
    assert sorted(lease.job_id for batch in batches for lease in batch) == sorted(made[1:])


def test_a_lease_that_was_taken_over_can_change_nothing(store):
    job = add_job(store)
    old = store.leases.claim()
    assert store.leases.recover_expired() == {}
    backdate(store, tables.jobs.c.lease_expires_at, 1)
    assert store.leases.recover_expired() == {job.id: "queued"}
    new = store.leases.claim()
    before = store.jobs.get("ada", job.id)

    assert not store.leases.renew(old, Progress(stage="late"))
    assert not store.leases.succeed(old, sample_outcome(price=9))
    assert not store.leases.fail(old, ERROR)
    assert not store.leases.hand_back(old)
    assert not store.leases.crashed(old, "late")
    assert (store.jobs.get("ada", job.id), count_rows(store)) == (before, 0)

    assert store.leases.succeed(new, sample_outcome(price=1))
    assert not store.leases.succeed(new, sample_outcome(price=2))
    assert store.results.result("ada", job.id).prices[0].price[0] == 1


def test_the_third_crash_fails_a_job_and_handing_back_is_no_crash(store):
    job = add_job(store)
    for _ in range(4):
        assert store.leases.hand_back(store.leases.claim())
    assert [store.leases.crashed(store.leases.claim(), "it fell") for _ in "ab"] == ["queued"] * 2
    store.leases.claim()
    backdate(store, tables.jobs.c.lease_expires_at, 1)
    assert store.leases.recover_expired() == {job.id: "failed"}

    failed = store.jobs.get("ada", job.id)
    assert (failed.attempts, failed.error.code) == (7, "crashed")
    assert "3 times. The last time, its worker was killed" in failed.error.detail


def test_a_failed_job_keeps_its_faults_and_has_no_result(store):
    job = add_job(store)
    assert store.leases.fail(store.leases.claim(), ERROR)
    assert store.jobs.get("ada", job.id).error == ERROR
    with pytest.raises(WrongStatus, match="failed"):
        store.results.result("ada", job.id)


def test_a_write_that_fails_at_its_last_row_leaves_nothing(store):
    job, outcome = add_job(store), sample_outcome()
    outcome.dispatch.append(outcome.dispatch[0])
    with pytest.raises(exc.IntegrityError):
        store.leases.succeed(store.leases.claim(), outcome)
    assert (store.jobs.get("ada", job.id).status, count_rows(store)) == ("running", 0)


@pytest.mark.parametrize("empty_store", ["postgres"], indirect=True)
def test_a_job_cancelled_while_its_rows_are_written_keeps_none(store, monkeypatch):
    job, write_outcome = add_job(store), leases.write_outcome

    def write_then_cancel(*arguments):
        write_outcome(*arguments)
        store.jobs.cancel("ada", job.id)

    monkeypatch.setattr(leases, "write_outcome", write_then_cancel)
    assert not store.leases.succeed(store.leases.claim(), sample_outcome())
    assert (store.jobs.get("ada", job.id).status, count_rows(store)) == ("cancelled", 0)
