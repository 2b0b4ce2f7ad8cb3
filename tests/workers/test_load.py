"""Many jobs at once."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from tests.servers import wait_for
from tests.service import running_service

# benchmarks/service runs a thousand.
JOBS = 40


def test_many_jobs_through_two_workers_each_end_once(kind, tmp_path):
    # Two slots either way: two Celery workers of one each, or serve's two local ones.
    slots = 1 if kind == "production" else 2
    with running_service(kind, tmp_path, worker_count=2, workers=slots) as service:
        with ThreadPoolExecutor(4) as pool:
            job_ids = list(pool.map(lambda _: service.post(), range(JOBS)))
        for job_id in job_ids:
            service.wait_until_ended(job_id)

        jobs = service.store.jobs.page("", limit=JOBS + 1).items
        assert Counter((job.status, job.attempts) for job in jobs) == {("succeeded", 1): JOBS}
        service.assert_one_whole_result(job_ids[0])
        whole = service.row_counts(job_ids[0])
        assert all(service.row_counts(job_id) == whole for job_id in job_ids)

        wait_for(lambda: len(service.events("Job succeeded")) >= JOBS, "the last log line")
        logged = service.events("Job succeeded")
        assert sorted(line["job_id"] for line in logged) == sorted(job_ids)
        assert len({line["pid"] for line in logged}) == 2 // slots
