"""The service as real processes, started with the commands that an operator uses."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import httpx
import psutil
from sqlalchemy import text

from app.settings import Settings
from app.store import Store
from tests.cases import small_request
from tests.servers import PATIENCE_S, DatabaseLink, PrivateRedis, scratch_database, wait_for

COMMAND = [sys.executable, "-P", "-m", "app.cli.main"]
GATE_HOOK = Path(__file__).parent / "workers" / "gate"
ENDED = ("succeeded", "failed", "cancelled")


@contextmanager
def running_service(kind, folder, *, worker_count=1, **settings):
    """Kind "embedded" is `serve` with no database or broker set.

    Kind "production" has PostgreSQL, Redis and worker_count times `worker`.
    Settings are named as their fields are: lease_s=6.
    """
    with ExitStack() as stack:
        link = broker = None
        if kind == "production":
            direct_url = stack.enter_context(scratch_database("postgres", folder))
            link = stack.enter_context(closing(DatabaseLink(direct_url)))
            broker = stack.enter_context(closing(PrivateRedis(folder)))
            settings |= {"database_url": link.url, "broker_url": broker.url}
        else:
            direct_url = f"sqlite:///{folder / 'data' / 'feederprice' / 'feederprice.db'}"
            if sys.platform != "linux":  # Elsewhere XDG_DATA_HOME may not move the data folder.
                settings["database_url"] = direct_url
        store = stack.enter_context(closing(Store(Settings(database_url=direct_url))))
        service = stack.enter_context(closing(Service(folder, settings, store, link, broker)))
        if kind == "production":
            store.migrate()
            for _ in range(worker_count):
                service.start_worker()
        service.start_api()
        yield service


def tiny_request(**overrides):
    """The least work that is still a real job: one small station, one day, a given tariff."""
    station = {"id": "a", "bus": "4", "vehicles": 10, "charger_limit_kw": 20, "grid_limit_kw": 20}
    return small_request(
        stations=[station],
        tariff={"floor": 0.3, "cap": 0.3},
        uncertainty={"method": "so", "scenarios": 1, "demand_margin": 0},
        **overrides,
    )


def environment(folder, **settings):
    """This process's environment, with the given settings in place of the developer's own."""
    kept = {name: value for name, value in os.environ.items() if "FEEDERPRICE_" not in name}
    named = {f"FEEDERPRICE_{name.upper()}": str(value) for name, value in settings.items()}
    return kept | named | {"XDG_DATA_HOME": str(folder / "data")}


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Service:
    def __init__(self, folder, settings, store, link, broker):
        self.store, self.link, self.broker = store, link, broker
        self.api = self.client = None
        self.workers = []
        self._folder = folder
        self._log = folder / "service.log"
        self._gate = folder / "gate"
        self._started = set()
        self.environment = environment(folder, **{"side_processes": 1} | settings) | {
            "TMPDIR": str(folder),
            "PYTHONPATH": str(GATE_HOOK),
            "SOLVER_GATE": str(self._gate),
        }

    def start_api(self):
        self.api = self._start("serve", "--port", "0")

        def serving():
            assert self.api.poll() is None, "serve exited"
            return self.events("Serving", pid=self.api.pid)

        if self.client:
            self.client.close()
        url = wait_for(serving, "the API to start")[0]["url"]
        self.client = httpx.Client(base_url=url, timeout=PATIENCE_S, trust_env=False)

    def start_worker(self):
        self.workers.append(self._start("worker"))
        return self.workers[-1]

    def family(self, process):
        """The process and all below it, noted so that none outlives the test."""
        members = {process}
        with suppress(psutil.NoSuchProcess):
            members.update(process.children(recursive=True))
        self._started |= members
        return members

    def close(self):
        for process in list(self._started):
            self.family(process)
        for process in self._started:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        for process in self._started:
            if isinstance(process, psutil.Popen):
                process.wait()
        if self.client:
            self.client.close()
        # pytest shows this when the test fails.
        lines = [line for line in self.log_text().splitlines() if "uvicorn.access" not in line]
        print(*lines[-100:], sep="\n")

    def set_gate(self, order):
        """What solvers do before they solve: "wait", "hog", "raise", or None for nothing.

        With "find, " before it, they first hand over secure prices.
        """
        draft = self._gate.with_suffix(".draft")
        draft.write_text(order or "")
        draft.replace(self._gate)

    def post(self, request=None):
        response = self.client.post("/v1/jobs", json=request or tiny_request())
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def job(self, job_id):
        return self.client.get(f"/v1/jobs/{job_id}").raise_for_status().json()

    def wait_until_ended(self, job_id):
        wait_for(lambda: self.job(job_id)["status"] in ENDED, "the job to end")
        return self.job(job_id)

    def wait_at_gate(self, job_id, attempt=1, timeout_s=PATIENCE_S):
        """Once this attempt is held in mid-job, give its worker and its solver."""

        def held():
            job = self.job(job_id)
            assert job["status"] not in ENDED, job
            return job["attempts"] == attempt and (job["progress"] or {}).get("stage") == "gate"

        wait_for(held, f"attempt {attempt} to run", timeout_s)
        (started,) = self.events("Job started", job_id=job_id, attempt=attempt)
        worker = psutil.Process(started["pid"])
        self.family(worker)
        return worker, psutil.Process(started["solver_pid"])

    def assert_one_whole_result(self, job_id, attempts=1):
        job = self.wait_until_ended(job_id)
        assert (job["status"], job["attempts"], job["error"]) == ("succeeded", attempts, None)
        result = self.client.get(f"/v1/jobs/{job_id}/result").raise_for_status().json()
        request = self.client.get(f"/v1/jobs/{job_id}/request").raise_for_status().json()
        plans = len(request["stations"]) * len(result["scenarios"])
        assert self.row_counts(job_id) == {
            "results": 1,
            "prices": len(result["prices"]) * len(result["periods"]),
            "costs": plans,
            "dispatch": plans,
            "voltages": (len(request["network"]["lines"]) + 1) * len(result["periods"]),
        }
        return result

    def row_counts(self, job_id):
        with self.store.database.snapshot() as connection:
            return {
                table: connection.scalar(
                    text(f"SELECT count(*) FROM {table} WHERE job_id = :id"), {"id": job_id}
                )
                for table in ("results", "prices", "costs", "dispatch", "voltages")
            }

    def log_text(self):
        return self._log.read_text() if self._log.exists() else ""

    def events(self, message, **fields):
        """The log lines, of all processes, whose message starts so and that have these fields."""
        whole_lines = self.log_text().split("\n")[:-1]
        lines = [json.loads(line) for line in whole_lines if line.startswith("{")]
        return [
            line
            for line in lines
            if line["message"].startswith(message) and fields.items() <= line.items()
        ]

    def wait_for_event(self, message, **fields):
        return wait_for(lambda: self.events(message, **fields), f"{message!r} in the log")[0]

    def _start(self, *arguments):
        with self._log.open("a") as log:
            process = psutil.Popen(
                [*COMMAND, *arguments],
                env=self.environment,
                cwd=self._folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self._started.add(process)
        return process
