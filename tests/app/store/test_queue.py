import datetime as dt
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from tests.app.store.samples import DAY, add_job, sample_outcome


def queue_up(store, owners):
    return {add_job(store, owner).id: owner for owner in owners}


def test_keys_take_turns_even_if_they_delete_their_ended_jobs(store):
    owner_of = queue_up(store, "aaaaabbbc")
    served = ""
    while lease := store.leases.claim():
        served += owner_of[lease.job_id]
        store.leases.succeed(lease, sample_outcome())
        store.jobs.delete(served[-1], lease.job_id)
    assert served == "abcababaa"


def test_workers_that_ask_at_once_still_share_out_the_turns(store):
    owner_of = queue_up(store, "a" * 12 + "b" * 12 + "c" * 12)
    with ThreadPoolExecutor(3) as pool:
        leases = list(pool.map(lambda _: store.leases.claim(), range(18)))
    started = Counter(owner_of[lease.job_id] for lease in leases)
    assert len({lease.job_id for lease in leases}) == 18
    assert all(4 <= started[owner] <= 8 for owner in "abc")


def test_one_keys_long_jobs_do_not_take_every_worker(store):
    owner_of = queue_up(store, "aaabbb")
    assert owner_of[store.leases.claim().job_id] == "a"
    for _ in range(3):
        lease = store.leases.claim()
        assert owner_of[lease.job_id] == "b"
        store.leases.succeed(lease, sample_outcome())


def test_within_a_key_the_earliest_day_goes_first_and_then_the_first_posted(store):
    posted = [add_job(store, day=DAY + dt.timedelta(days=ahead)).id for ahead in (2, 1, 0, 1)]
    started = [lease.job_id for lease in iter(store.leases.claim, None)]
    assert started == [posted[2], posted[1], posted[3], posted[0]]
