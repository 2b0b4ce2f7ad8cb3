"""Processes are killed in mid-job, and the job still ends once."""

import time

from app.store import tables
from app.store.leases import MAX_CRASHES
from tests.app.store.samples import count_rows
from tests.servers import wait_for
from tests.service import is_alive, running_service

SHORT_LEASE_S = 6


def wait_until_gone(processes):
    wait_for(lambda: not any(map(is_alive, processes)), "every process to end")


def test_with_default_settings_a_killed_workers_job_runs_again_within_60_s(tmp_path):
    with running_service("production", tmp_path, worker_count=2) as service:
        service.set_gate("wait")
        job_id = service.post()
        worker, _ = service.wait_at_gate(job_id)
        family = service.family(worker)
        worker.kill()
        heir, _ = service.wait_at_gate(job_id, attempt=2, timeout_s=60)
        assert heir.pid != worker.pid
        assert not any(map(is_alive, family))
        service.set_gate(None)
        service.assert_one_whole_result(job_id, attempts=2)


def test_serve_replaces_a_killed_local_worker(tmp_path):
    with running_service("embedded", tmp_path, lease_s=SHORT_LEASE_S) as service:
        service.set_gate("wait")
        job_id = service.post()
        worker, _ = service.wait_at_gate(job_id)
        family = service.family(worker)
        worker.kill()
        service.wait_at_gate(job_id, attempt=2, timeout_s=60)
        wait_until_gone(family)
        service.set_gate(None)
        service.assert_one_whole_result(job_id, attempts=2)


def test_a_worker_killed_in_the_last_attempt_leaves_its_secure_prices(tmp_path):
    with running_service("embedded", tmp_path, lease_s=3) as service:
        service.set_gate("find, wait")
        job_id = service.post()
        worker, _ = service.wait_at_gate(job_id)
        wait_for(lambda: count_rows(service.store, [tables.checkpoints]), "the checkpoint")
        with service.store.database.connect() as connection:
            connection.execute(tables.jobs.update().values(crashes=MAX_CRASHES - 1))
        worker.kill()
        result = service.assert_one_whole_result(job_id)
        assert result["security"]["secure"]
        assert "its worker was killed" in result["warnings"][0]


def test_a_killed_api_loses_no_job(kind, tmp_path):
    with running_service(kind, tmp_path, workers=1) as service:
        service.set_gate("wait")
        running, queued = service.post(), service.post()
        service.wait_at_gate(running)
        family = service.family(service.api)
        service.api.kill()
        killed_at = time.monotonic()
        wait_until_gone(family)

        # Local workers end with their API, and hand the job back; others never notice.
        attempt = 2 if kind == "embedded" else 1
        service.start_api()
        service.wait_at_gate(running, attempt)
        assert time.monotonic() - killed_at < 60
        service.set_gate(None)
        service.assert_one_whole_result(running, attempt)
        service.assert_one_whole_result(queued)


def test_a_paused_worker_that_lost_its_lease_cannot_overwrite_the_result(kind, tmp_path):
    with running_service(kind, tmp_path, lease_s=SHORT_LEASE_S, workers=1) as service:
        service.set_gate("wait")
        job_id = service.post()
        sleeper, _ = service.wait_at_gate(job_id)
        service.start_worker()
        # While SQLite's one write lock is ours, the worker cannot be paused with it in hand.
        with service.store.database.transaction():
            sleeper.suspend()
            wait_for(lambda: sleeper.status() == "stopped", "the worker to pause")

        # Its solver goes on, so the worker wakes with a result of its own to store.
        service.set_gate(None)
        result = service.assert_one_whole_result(job_id, attempts=2)
        job = service.job(job_id)
        sleeper.resume()
        service.wait_for_event("Job dropped", job_id=job_id, attempt=1)
        assert service.assert_one_whole_result(job_id, attempts=2) == result
        assert service.job(job_id) == job
