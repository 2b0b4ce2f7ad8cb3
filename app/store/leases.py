"""Jobs as workers see them: claimed, held by a lease, and ended exactly once."""

import logging
from typing import Any

from sqlalchemy import ColumnElement, and_, select

from app.store import queue
from app.store.checkpoints import drop_checkpoint, read_checkpoint, write_checkpoint
from app.store.database import Database
from app.store.errors import DatabaseUnavailable
from app.store.records import JobError, JobStatus, Lease
from app.store.results import write_outcome
from app.store.tables import jobs, requests
from models.schema.details import Outcome
from models.schema.result import Progress

MAX_CRASHES = 3
QUEUED = {"status": "queued", "lease_expires_at": None, "progress": None}

log = logging.getLogger(__name__)


class _LeaseLost(Exception):
    """Rolls back a result that came too late."""


class Leases:
    """A method given a lease that is no longer held changes nothing, and gives False or None."""

    def __init__(self, database: Database, lease_s: float) -> None:
        self._database = database
        self._lease_s = lease_s

    def claim(self) -> Lease | None:
        """Start the queued job whose turn it is."""
        return queue.start_next(self._database, self._lease_s)

    def request_json(self, lease: Lease) -> str | None:
        query = select(requests.c.document).join(jobs).where(_held(lease))
        with self._database.connect() as connection:
            document: str | None = connection.scalar(query)
        return document

    def renew(self, lease: Lease, progress: Progress | None = None) -> bool:
        values: dict[str, Any] = {"lease_expires_at": self._database.now(self._lease_s)}
        if progress is not None:
            values["progress"] = progress.model_dump(mode="json")
        return self._update(_held(lease), values)

    def checkpoint(self, lease: Lease, outcome_json: str, total_cost: float) -> None:
        """Keep secure prices, for the case that the solve does not end with its own."""
        with self._database.connect() as connection:
            write_checkpoint(connection, lease, _held(lease), outcome_json, total_cost)

    def succeed(self, lease: Lease, outcome: Outcome) -> bool:
        return self._succeed(lease.job_id, _held(lease), outcome)

    def fall_back(self, lease: Lease, cause: str) -> bool:
        """End the job with its checkpoint, if it has one. The cause is a whole sentence."""
        return self._fall_back(lease.job_id, _held(lease), cause)

    def fail(self, lease: Lease, error: JobError) -> bool:
        return self._fail(lease.job_id, _held(lease), error)

    def hand_back(self, lease: Lease) -> bool:
        """Queue the job again without holding the interruption against it."""
        return self._update(_held(lease), QUEUED)

    def crashed(self, lease: Lease, cause: str) -> JobStatus | None:
        """Queue the job again, or end it if it keeps crashing; give its new status."""
        return self._count_crash(lease.job_id, _held(lease), cause)

    def recover_expired(self) -> dict[str, JobStatus]:
        """Treat as crashed each job whose worker has gone silent; give their new statuses."""
        expired = and_(jobs.c.status == "running", jobs.c.lease_expires_at < self._database.now())
        with self._database.connect() as connection:
            job_ids: list[str] = list(connection.scalars(select(jobs.c.id).where(expired)))
        cause = "its worker was killed, or lost the database"
        return {
            job_id: status
            for job_id in job_ids
            if (status := self._count_crash(job_id, and_(jobs.c.id == job_id, expired), cause))
        }

    def _count_crash(self, job_id: str, which: ColumnElement[bool], cause: str) -> JobStatus | None:
        crashes = jobs.c.crashes + 1
        if self._update(and_(which, crashes < MAX_CRASHES), QUEUED | {"crashes": crashes}):
            return "queued"
        detail = f"The job crashed {MAX_CRASHES} times. The last time, {cause}."
        if self._fall_back(job_id, which, detail):
            return "succeeded"
        error = JobError(code="crashed", detail=detail)
        return "failed" if self._fail(job_id, which, error) else None

    def _fall_back(self, job_id: str, which: ColumnElement[bool], cause: str) -> bool:
        try:
            with self._database.connect() as connection:
                outcome = read_checkpoint(connection, job_id, cause)
            return outcome is not None and self._succeed(job_id, which, outcome)
        except DatabaseUnavailable:
            raise
        except Exception:
            # The job must still end, or it would stop every later recovery.
            log.exception("The checkpoint could not be used", extra={"job_id": job_id})
            return False

    def _succeed(self, job_id: str, which: ColumnElement[bool], outcome: Outcome) -> bool:
        result = outcome.result
        done = Progress(
            stage="done",
            iteration=len(result.solver.iterations),
            seconds=result.solver.seconds,
            lower_bound=result.cost.lower_bound,
            upper_bound=result.cost.total if result.security.secure else None,
        )
        figures = {
            "progress": done.model_dump(mode="json"),
            "secure": result.security.secure,
            "total_cost": result.cost.total,
            "currency": result.currency,
            "solve_seconds": result.solver.seconds,
        }
        # This lock only holds off deletion: heartbeats and cancelling go on while rows are written.
        held = select(jobs.c.id).where(which).with_for_update(read=True, key_share=True)
        try:
            with self._database.transaction() as connection:
                self._database.take_turns(connection, f"feederprice result of {job_id}")
                if connection.scalar(held) is None:
                    raise _LeaseLost
                stored_bytes = jobs.c.stored_bytes + write_outcome(connection, job_id, outcome)
                ending = self._ended("succeeded") | figures | {"stored_bytes": stored_bytes}
                if not connection.execute(jobs.update().where(which).values(ending)).rowcount:
                    raise _LeaseLost
                drop_checkpoint(connection, job_id)
        except _LeaseLost:
            return False
        return True

    def _fail(self, job_id: str, which: ColumnElement[bool], error: JobError) -> bool:
        ending = self._ended("failed") | {"error": error.model_dump(mode="json")}
        if failed := self._update(which, ending):
            with self._database.connect() as connection:
                drop_checkpoint(connection, job_id)
        return failed

    def _ended(self, status: JobStatus) -> dict[str, Any]:
        return {"status": status, "lease_expires_at": None, "finished_at": self._database.now()}

    def _update(self, which: ColumnElement[bool], values: dict[str, Any]) -> bool:
        with self._database.connect() as connection:
            return connection.execute(jobs.update().where(which).values(values)).rowcount > 0


def _held(lease: Lease) -> ColumnElement[bool]:
    return and_(
        jobs.c.id == lease.job_id, jobs.c.status == "running", jobs.c.attempts == lease.attempt
    )
