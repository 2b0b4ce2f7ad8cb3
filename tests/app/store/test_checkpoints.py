from app.store import tables
from tests.app.store.samples import add_job, backdate, count_rows, sample_outcome


def keep(store, lease, cost):
    store.leases.checkpoint(lease, sample_outcome(price=cost).model_dump_json(), cost)


def kept_price(store, job):
    return store.results.result("ada", job.id).prices[0].price[0]


def test_a_killed_workers_last_attempt_ends_with_the_cheapest_prices_of_any(store):
    job = add_job(store)
    for costs, status in [((9, 7), "queued"), ((8, 5), "queued"), ((6,), "succeeded")]:
        lease = store.leases.claim()
        for cost in costs:
            keep(store, lease, cost)
        backdate(store, tables.jobs.c.lease_expires_at, 1)
        assert store.leases.recover_expired() == {job.id: status}
    assert kept_price(store, job) == 5
    first, *others = store.results.result("ada", job.id).warnings
    assert first.startswith("The job crashed 3 times. The last time, its worker was killed")
    assert others == sample_outcome().result.warnings
    assert count_rows(store, [tables.checkpoints]) == 0


def test_within_an_attempt_the_solver_judges_what_is_better(store):
    job, lease = add_job(store), store.leases.claim()
    assert not store.leases.fall_back(lease, "It overran.")
    keep(store, lease, 5)
    keep(store, lease, 6)
    assert store.leases.fall_back(lease, "It overran.")
    assert kept_price(store, job) == 6


def test_a_lost_lease_neither_keeps_nor_uses_a_checkpoint(store):
    job, old = add_job(store), store.leases.claim()
    keep(store, old, 5)
    store.leases.hand_back(old)
    new = store.leases.claim()
    keep(store, old, 1)
    assert not store.leases.fall_back(old, "Late.")
    assert store.leases.fall_back(new, "It overran.")
    assert kept_price(store, job) == 5


def test_a_cancelled_job_keeps_nothing(store):
    job, lease = add_job(store), store.leases.claim()
    keep(store, lease, 5)
    store.jobs.cancel("ada", job.id)
    keep(store, lease, 4)
    assert count_rows(store, [tables.checkpoints]) == 0


def test_a_checkpoint_that_cannot_be_read_does_not_keep_its_job_from_ending(store):
    add_job(store)
    for status in ("queued", "queued", "failed"):
        lease = store.leases.claim()
        store.leases.checkpoint(lease, "{}", 1)
        assert store.leases.crashed(lease, "it fell") == status
