import threading
from contextlib import closing
from types import SimpleNamespace

from app.settings import Settings
from app.store import Store
from tests.app.store.samples import add_job, sample_outcome
from workers import attempt
from workers.solver import Solved


def test_a_retry_that_ends_insecure_gives_way_to_the_secure_prices_before_it(tmp_path, monkeypatch):
    answer = Solved(sample_outcome(price=9, secure=False).model_dump_json(), solving_s=1)
    solver = SimpleNamespace(
        pid=0, progress=None, checkpoint=None, wait=lambda _: answer, close=lambda: None
    )
    monkeypatch.setattr(attempt, "SolverProcess", lambda *_: solver)
    settings = Settings(database_url=f"sqlite:///{tmp_path}/jobs.db")
    with closing(Store(settings)) as store:
        store.migrate()
        job, first = add_job(store), store.leases.claim()
        store.leases.checkpoint(first, sample_outcome(price=1).model_dump_json(), 5)
        store.leases.hand_back(first)
        attempt.Attempt(store.leases.claim(), store.leases, settings, threading.Event()).run()
        result = store.results.result("ada", job.id)
    assert (result.security.secure, result.prices[0].price[0]) == (True, 1)
    assert "did not end with secure prices" in result.warnings[0]
