"""The service benchmarks' measures see the faults that they are there for."""

from types import SimpleNamespace

from benchmarks.service.faults import steps_back
from benchmarks.service.fleet import starts_ahead


def one_worker(owners):
    return [
        SimpleNamespace(owner=owner, created_at=0, started_at=second, finished_at=second + 0.9)
        for second, owner in enumerate(owners, start=1)
    ]


def test_a_key_that_waits_behind_a_batch_is_seen():
    for order, most in [("aaaaaabb", 6), ("abaaaaab", 5), ("abcabcaa", 2)]:
        jobs = one_worker(order)
        assert max(starts_ahead(job, jobs) for job in jobs) == most


def test_prices_that_step_back_or_vanish_are_seen():
    assert steps_back("abc", [None, "a", "a", "c"]) == 0
    assert steps_back("abc", ["b", "a", "c", None]) == 2
