"""One attempt at one job: hold its lease, watch its solver, record how it ended."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from typing import TypeVar

from app.settings import Settings
from app.store.errors import DatabaseUnavailable
from app.store.leases import Leases
from app.store.records import JobError, JobStatus, Lease
from models.schema.details import Outcome
from workers.solver import Checkpoint, Failed, Solved
from workers.solver_process import Crashed, SolverProcess

WATCH_EVERY_S = 0.1
# The heartbeat also carries progress out, and news of a cancellation in.
HEARTBEAT_EVERY_S = 0.5
RETRY_EVERY_S = 0.5
STORE_TRIES = 5

T = TypeVar("T")
log = logging.getLogger(__name__)


class Attempt:
    def __init__(
        self, lease: Lease, leases: Leases, settings: Settings, stopping: threading.Event
    ) -> None:
        self._lease = lease
        self._leases = leases
        self._settings = settings
        self._stopping = stopping
        self._released = threading.Event()
        self._solver: SolverProcess | None = None
        self._saved: Checkpoint | None = None
        self._saving = threading.Lock()

    def run(self) -> None:
        """If this raises, the lease runs out and the job is recovered like any other crash."""
        # In threads, so that a slow database never delays ending a solver.
        for duty in (self._keep_lease, self._keep_checkpoints):
            threading.Thread(target=duty, daemon=True).start()
        try:
            self._record(self._solve())
        except DatabaseUnavailable:
            self._log(logging.WARNING, "Job left to its lease: stopping without the database")
        finally:
            self._released.set()

    def _keep_lease(self) -> None:
        while not self._released.wait(HEARTBEAT_EVERY_S):
            progress = self._solver.progress if self._solver else None
            with suppress(DatabaseUnavailable):
                if not self._leases.renew(self._lease, progress):
                    self._released.set()

    def _keep_checkpoints(self) -> None:
        while not self._released.wait(WATCH_EVERY_S):
            try:
                self._save_checkpoint()
            except DatabaseUnavailable:
                self._released.wait(RETRY_EVERY_S)

    def _solve(self) -> Solved | Failed | Crashed | None:
        """None if the lease was lost or the worker is stopping."""
        request_json = self._patiently(partial(self._leases.request_json, self._lease))
        if request_json is None:
            return None
        try:
            self._solver = SolverProcess(request_json, self._settings)
        except (OSError, EOFError) as error:
            self._log(logging.ERROR, "No solver process could be started", cause=repr(error))
            return Crashed("its solver process could not be started")
        self._log(logging.INFO, "Job started", solver_pid=self._solver.pid)
        with closing(self._solver):
            ending = self._watch(self._solver)
        # A service manager may signal the solver a moment before it signals the worker.
        if isinstance(ending, Crashed) and self._stopping.wait(RETRY_EVERY_S):
            return None
        return ending

    def _watch(self, solver: SolverProcess) -> Solved | Failed | Crashed | None:
        limit_s, grace_s = self._lease.time_limit_s, self._settings.overrun_grace_s
        limit_mb = self._settings.solver_memory_mb
        deadline = time.monotonic() + limit_s + grace_s
        while not (self._released.is_set() or self._stopping.is_set()):
            if ending := solver.wait(WATCH_EVERY_S):
                return ending
            if solver.memory_mb() > limit_mb:
                return Failed(
                    "out_of_memory",
                    f"The solver was ended for using more than {limit_mb} MB of memory "
                    "(FEEDERPRICE_SOLVER_MEMORY_MB).",
                )
            if time.monotonic() > deadline:
                return Failed(
                    "overran",
                    f"The solver was ended {grace_s:g} s (FEEDERPRICE_OVERRUN_GRACE_S) after its "
                    f"time limit of {limit_s:g} s.",
                )
        return None

    def _save_checkpoint(self) -> None:
        with self._saving:
            latest = self._solver.checkpoint if self._solver else None
            if latest is not None and latest is not self._saved:
                self._leases.checkpoint(self._lease, latest.outcome_json, latest.total_cost)
                self._saved = latest
                self._log(logging.DEBUG, "Checkpoint stored", total_cost=latest.total_cost)

    def _record(self, ending: Solved | Failed | Crashed | None) -> None:
        if not isinstance(ending, Solved):
            self._unless_refused(self._save_checkpoint)
        match ending:
            case Solved():
                recorded = self._store(ending)
            case Failed():
                recorded = self._fall_back(ending.detail, ending.traceback) or self._fail(ending)
            case Crashed():
                recorded = self._count_crash(ending) is not None
            case None:
                if recorded := self._patiently(partial(self._leases.hand_back, self._lease)):
                    self._log(logging.INFO, "Job handed back")
        if not recorded:
            self._log(logging.INFO, "Job dropped: it was cancelled, or its lease had run out")

    def _store(self, solved: Solved) -> bool:
        stored = self._unless_refused(partial(self._write, solved))
        if stored is None:
            detail = "The result could not be stored. The worker's log says why."
            return self._fall_back(detail) or self._fail(Failed("not_stored", detail))
        return stored

    def _write(self, solved: Solved) -> bool:
        outcome = Outcome.model_validate_json(solved.outcome_json)
        secure, seconds = outcome.result.security.secure, outcome.result.solver.seconds
        if not secure:
            self._save_checkpoint()
            if self._fall_back("The job's last attempt did not end with secure prices."):
                return True
        if stored := self._leases.succeed(self._lease, outcome):
            times = {"seconds": round(seconds, 3), "solving_s": round(solved.solving_s, 3)}
            self._log(logging.INFO, "Job succeeded", secure=secure, **times)
        return stored

    def _fall_back(self, cause: str, traceback: str | None = None) -> bool:
        """End the job with the secure prices that any of its attempts found, if one did."""
        if stored := self._unless_refused(partial(self._leases.fall_back, self._lease, cause)):
            trace = {"traceback": traceback} if traceback else {}
            self._log(logging.WARNING, "Job succeeded with its checkpoint", cause=cause, **trace)
        return bool(stored)

    def _unless_refused(self, write: Callable[[], T]) -> T | None:
        """Wait out any outage, but give None for a database that answers and still refuses."""
        try:
            for _ in range(STORE_TRIES - 1):
                with suppress(DatabaseUnavailable):
                    return write()
                self._log(logging.WARNING, "The result waits for the database")
                self._stopping.wait(RETRY_EVERY_S)
                self._patiently(partial(self._leases.renew, self._lease))
            return write()
        except Exception as error:
            if isinstance(error, DatabaseUnavailable) and self._stopping.is_set():
                raise
            log.exception("The result was not stored", extra={"job_id": self._lease.job_id})
            return None

    def _fail(self, failed: Failed) -> bool:
        error = JobError(code=failed.code, detail=failed.detail, errors=list(failed.faults))
        if recorded := self._patiently(partial(self._leases.fail, self._lease, error)):
            trace = {"traceback": failed.traceback} if failed.traceback else {}
            self._log(logging.ERROR, "Job failed", code=error.code, detail=error.detail, **trace)
        return recorded

    def _count_crash(self, crash: Crashed) -> JobStatus | None:
        if status := self._patiently(partial(self._leases.crashed, self._lease, crash.cause)):
            self._log(logging.ERROR, "Job crashed", cause=crash.cause, status=status)
        return status

    def _patiently(self, call: Callable[[], T]) -> T:
        """Repeat the call until the database is back, or the worker stops."""
        while True:
            try:
                return call()
            except DatabaseUnavailable:
                if self._stopping.wait(RETRY_EVERY_S):
                    raise

    def _log(self, level: int, message: str, **fields: object) -> None:
        identity = {"job_id": self._lease.job_id, "attempt": self._lease.attempt}
        log.log(level, message, extra=identity | fields)
