"""`serve` and `worker` as an operator runs them, and clients that sit out their faults."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import httpx
import psutil
from sqlalchemy import Executable, Row, func, select

from app.settings import Settings
from app.store import Store, tables
from app.store.errors import DatabaseUnavailable
from app.store.records import ACTIVE
from benchmarks.service import servers
from benchmarks.table import Table

KEYS = ("north", "south", "east")
WORKERS = 2
PATIENCE_S = 180
RETRY_S = 0.2


@contextmanager
def running_stack() -> Iterator["Stack"]:
    # By default SIGTERM would end this process at once and leave the servers running.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    with ExitStack() as held:
        folder = Path(held.enter_context(tempfile.TemporaryDirectory(prefix="feederprice-")))
        database_url = held.enter_context(servers.private_postgres())
        broker_url = held.enter_context(servers.private_redis(folder))
        stack = held.enter_context(closing(Stack(folder, database_url, broker_url)))
        stack.store.migrate()
        stack.start_api()
        for _ in range(WORKERS):
            stack.start_worker()
        servers.wait_until(stack.is_ready, "the service to start", servers.START_WITHIN_S)
        yield stack


class Stack:
    """Each worker solves one job at a time. Every other setting is the default."""

    def __init__(self, folder: Path, database_url: str, broker_url: str) -> None:
        self.store = Store(Settings(database_url=database_url))
        self.broker_url = broker_url
        self.workers: list[psutil.Popen] = []
        self.retries = 0
        self._log = folder / "service.log"
        self._port = servers.free_port()
        self._started: list[psutil.Popen] = []
        self._http = httpx.Client(
            base_url=f"http://127.0.0.1:{self._port}", timeout=PATIENCE_S, trust_env=False
        )
        self._environment = {
            name: value for name, value in os.environ.items() if "FEEDERPRICE_" not in name
        } | {
            "FEEDERPRICE_DATABASE_URL": database_url,
            "FEEDERPRICE_BROKER_URL": broker_url,
            "FEEDERPRICE_API_KEYS": ",".join(f"{name}:{name}" for name in KEYS),
            "FEEDERPRICE_WORKERS": "1",
            "TMPDIR": str(folder),
        }

    def start_api(self) -> None:
        self.api = self._start("serve", "--port", str(self._port))

    def start_worker(self) -> None:
        self.workers.append(self._start("worker"))

    def is_ready(self) -> bool:
        if any(process.poll() is not None for process in self._started):
            raise SystemExit(f"The service did not start:\n{self._log.read_text()}")
        with suppress(httpx.TransportError):
            listening = len(self.events("Listening to the broker")) == WORKERS
            return listening and self._http.get("/readyz").is_success
        return False

    def post(self, key: str, request: dict[str, Any]) -> str:
        headers = {"Idempotency-Key": str(uuid.uuid4())}
        answer = self.send(key, "POST", "/v1/jobs", headers, request).raise_for_status()
        return str(answer.json()["id"])

    def current_job(self, key: str, request: dict[str, Any]) -> str | None:
        path = f"/v1/feeders/{request['feeder']}/days/{request['day']}/prices"
        answer = self.send(key, "GET", path, {})
        return None if answer.status_code == 404 else str(answer.raise_for_status().json()["job"])

    def send(
        self, key: str, method: str, path: str, headers: dict[str, str], body: object = None
    ) -> httpx.Response:
        headers = headers | {"Authorization": f"Bearer {key}"}
        deadline = time.monotonic() + PATIENCE_S
        while time.monotonic() < deadline:
            with suppress(httpx.TransportError):
                answer = self._http.request(method, path, headers=headers, json=body)
                if answer.status_code not in (429, 503):
                    return answer
            self.retries += 1
            time.sleep(RETRY_S)
        raise SystemExit(f"{method} {path} had no answer for {PATIENCE_S} s.")

    def rows(self, query: Executable) -> Sequence[Row[Any]]:
        """Tried twice, since the benchmark drops its own connections along with the service's."""
        with suppress(DatabaseUnavailable), self.store.database.connect() as connection:
            return connection.execute(query).all()
        with self.store.database.connect() as connection:
            return connection.execute(query).all()

    def events(self, message: str) -> list[dict[str, Any]]:
        lines = self._log.read_text(errors="replace").splitlines()
        return [json.loads(line) for line in lines if f'"message": "{message}"' in line]

    def count_ended(self) -> int:
        return int(self.rows(select(func.count()).where(tables.jobs.c.status.not_in(ACTIVE)))[0][0])

    def progress(self, total: int) -> Iterator[int]:
        """The number of ended jobs, until that is all or has stood still for too long."""
        ended, moved_at = 0, time.monotonic()
        while ended < total and time.monotonic() - moved_at < PATIENCE_S:
            time.sleep(0.5)
            if (count := self.count_ended()) > ended:
                ended, moved_at = count, time.monotonic()
            yield ended

    def close(self) -> None:
        for process in self._started:
            # Each leads a process group of its own, with its solvers or side processes.
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        self._http.close()
        self.store.close()

    def _start(self, *arguments: str) -> psutil.Popen:
        with self._log.open("a") as log:
            process = psutil.Popen(
                [sys.executable, "-m", "app.cli.main", *arguments],
                cwd=Path(__file__).parents[2],
                env=self._environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self._started.append(process)
        return process


class Verdicts:
    """A table of figures, some of which have a target."""

    def __init__(self) -> None:
        self._table = Table("figure".ljust(58), "measured", "target", "verdict")
        self.all_met = True

    def note(self, figure: str, measured: object) -> None:
        self._table.add(figure, str(measured), "", "")

    def judge(self, figure: str, measured: object, target: str, met: bool) -> None:
        self.all_met &= met
        self._table.add(figure, str(measured), target, "met" if met else "MISSED")

    def expect(self, figure: str, measured: int, target: int) -> None:
        self.judge(figure, measured, str(target), measured == target)
