"""Each way that a job ends while the service itself stays up."""

import datetime as dt
import json
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from app.store import tables
from tests.app.store.samples import count_rows
from tests.cases import small_request
from tests.servers import wait_for
from tests.service import is_alive, running_service, tiny_request


@pytest.fixture(scope="module")
def shared_service(kind, tmp_path_factory):
    """Shared, since starting one takes far longer than any of these tests."""
    limits = {"workers": 1, "overrun_grace_s": 1, "solver_memory_mb": 500}
    with running_service(kind, tmp_path_factory.mktemp(kind), **limits) as service:
        yield service


@pytest.fixture
def service(shared_service):
    yield shared_service
    shared_service.set_gate(None)
    # Whatever happened, the worker's one slot still works.
    shared_service.assert_one_whole_result(shared_service.post())


def error_of(service, job_id, attempts=1):
    job = service.wait_until_ended(job_id)
    assert (job["status"], job["attempts"]) == ("failed", attempts)
    assert not any(service.row_counts(job_id).values())
    for started in service.events("Job started", job_id=job_id):
        assert not psutil.pid_exists(started["solver_pid"])
    return job["error"]


def test_concurrent_posts_with_one_key_make_one_job_with_secure_prices(service):
    def post(request):
        return service.client.post("/v1/jobs", json=request, headers={"Idempotency-Key": "k"})

    def listed():
        return {job["id"] for job in service.client.get("/v1/jobs").json()["items"]}

    earlier = listed()
    with ThreadPoolExecutor(12) as pool:
        responses = list(pool.map(post, [small_request()] * 12))
    assert {response.status_code for response in responses} == {202}
    (job_id,) = {response.json()["id"] for response in responses}

    refusal = post(small_request(solver={"seed": 1}))
    assert refusal.status_code == 422
    assert "another body" in refusal.text
    assert listed() - earlier == {job_id}
    assert service.assert_one_whole_result(job_id)["security"]["secure"]


def test_a_killed_solver_is_replaced_even_if_its_fork_server_died_too(service):
    service.set_gate("wait")
    job_id = service.post()
    _, solver = service.wait_at_gate(job_id)
    solver.parent().kill()
    solver.kill()
    service.wait_at_gate(job_id, attempt=2, timeout_s=60)
    service.set_gate(None)
    service.assert_one_whole_result(job_id, attempts=2)


def test_a_job_that_crashes_three_times_fails_with_the_reason(service):
    service.set_gate("wait")
    job_id = service.post()
    for attempt in (1, 2, 3):
        _, solver = service.wait_at_gate(job_id, attempt, timeout_s=60)
        solver.kill()
    error = error_of(service, job_id, attempts=3)
    assert error["code"] == "crashed"
    assert "crashed 3 times" in error["detail"]
    assert "signal 9" in error["detail"]


def test_a_solver_that_overruns_is_ended(service):
    service.set_gate("wait")
    error = error_of(service, service.post(tiny_request(solver={"time_limit_s": 1})))
    assert error["code"] == "overran"
    assert "time limit of 1 s" in error["detail"]


def test_a_solver_that_outgrows_its_memory_is_ended(service):
    service.set_gate("hog")
    error = error_of(service, service.post())
    assert error["code"] == "out_of_memory"
    assert "500 MB" in error["detail"]


def test_a_solvers_traceback_goes_to_the_log_alone(service):
    service.set_gate("raise")
    job_id = service.post()
    error = error_of(service, job_id)
    assert error["code"] == "solver_error"
    assert "only the log" not in str(error)
    assert "only the log" in service.wait_for_event("Job failed", job_id=job_id)["traceback"]


def test_a_request_that_the_worker_refuses_fails_with_its_faults(service):
    # As if an earlier release had accepted what this one does not.
    request = json.dumps(small_request(currency=5, step_minutes=7))
    job, _ = service.store.jobs.create("", request, day=dt.date(2027, 1, 14), time_limit_s=120)
    service.post()  # Its message wakes the worker.
    error = error_of(service, job.id)
    assert error["code"] == "invalid_input"
    assert {fault["pointer"] for fault in error["errors"]} == {"/currency", "/step_minutes"}


def test_a_result_that_the_database_refuses_fails_its_job(service):
    service.set_gate("wait")
    job_id = service.post()
    service.wait_at_gate(job_id)
    with service.store.database.connect() as connection:
        connection.exec_driver_sql("ALTER TABLE voltages RENAME TO hidden")
        try:
            service.set_gate(None)
            service.wait_until_ended(job_id)
        finally:
            connection.exec_driver_sql("ALTER TABLE hidden RENAME TO voltages")
    assert error_of(service, job_id)["code"] == "not_stored"


def warning_of_checkpoint(service, job_id, attempts=1):
    result = service.assert_one_whole_result(job_id, attempts)
    assert result["security"]["secure"] and service.job(job_id)["secure"]
    assert "best secure prices" in result["warnings"][0]
    assert count_rows(service.store, [tables.checkpoints]) == 0
    return result["warnings"][0]


@pytest.mark.parametrize(
    ("order", "limit_s", "cause"),
    [("wait", 2, "time limit of 2 s"), ("hog", 120, "500 MB"), ("raise", 120, "internal error")],
)
def test_secure_prices_outlive_a_solver_that_does_not_finish(service, order, limit_s, cause):
    service.set_gate(f"find, {order}")
    job_id = service.post(tiny_request(solver={"time_limit_s": limit_s}))
    assert cause in warning_of_checkpoint(service, job_id)


def test_the_last_crash_ends_with_the_prices_that_the_first_attempt_found(service):
    service.set_gate("find, wait")
    job_id = service.post()
    for attempt in (1, 2, 3):
        _, solver = service.wait_at_gate(job_id, attempt, timeout_s=60)
        service.set_gate("wait")
        solver.kill()
    assert "crashed 3 times" in warning_of_checkpoint(service, job_id, attempts=3)


def test_cancelling_frees_the_worker_within_5_s(service):
    service.set_gate("wait")
    cancelled, waiting = service.post(), service.post()
    _, solver = service.wait_at_gate(cancelled)
    solver.suspend()  # It cannot help in its own ending.

    service.client.post(f"/v1/jobs/{cancelled}/cancel").raise_for_status()
    wait_for(lambda: service.job(waiting)["status"] == "running", "the next job", timeout_s=5)
    assert not is_alive(solver)

    service.set_gate(None)
    service.assert_one_whole_result(waiting)
    assert service.job(cancelled)["status"] == "cancelled"
    assert not any(service.row_counts(cancelled).values())
