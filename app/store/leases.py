"""Jobs as workers see them: claimed, held by a lease, and ended exactly once."""

from typing import Any

from sqlalchemy import ColumnElement, and_, select

from app.store.database import Database
from app.store.records import JobError, JobStatus, Lease
from app.store.results import write_outcome
from app.store.tables import jobs, requests
from models.schema.details import Outcome
from models.schema.result import Progress

MAX_CRASHES = 3
QUEUED = {"status": "queued", "lease_expires_at": None, "progress": None}


class _LeaseLost(Exception):
    """Rolls back a result that came too late."""


class Leases:
    """A method given a lease that is no longer held changes nothing, and gives False or None."""

    def __init__(self, database: Database, lease_s: float) -> None:
        self._database = database
        self._lease_s = lease_s

    def claim(self) -> Lease | None:
        """Start the oldest queued job."""
        waiting = select(jobs.c.id).where(jobs.c.status == "queued")
        oldest = waiting.order_by(jobs.c.created_at).limit(1)
        with self._database.connect() as connection:
            # Idle workers ask often, and a read takes no lock.
            if connection.scalar(oldest) is None:
                return None
            # FOR NO KEY UPDATE, or a job would be skipped while a stale result is being written.
            locked = oldest.with_for_update(skip_locked=True, key_share=True)
            chosen = locked.correlate(None).scalar_subquery()
            row = connection.execute(
                jobs.update()
                .where(jobs.c.id == chosen, jobs.c.status == "queued")
                .values(
                    status="running",
                    attempts=jobs.c.attempts + 1,
                    started_at=self._database.now(),
                    lease_expires_at=self._database.now(self._lease_s),
                )
                .returning(jobs.c.id, jobs.c.attempts, jobs.c.time_limit_s)
            ).first()
        return None if row is None else Lease(row.id, row.attempts, row.time_limit_s)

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

    def succeed(self, lease: Lease, outcome: Outcome) -> bool:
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
        held = select(jobs.c.id).where(_held(lease)).with_for_update(read=True, key_share=True)
        try:
            with self._database.transaction() as connection:
                self._database.take_turns(connection, f"feederprice result of {lease.job_id}")
                if connection.scalar(held) is None:
                    raise _LeaseLost
                write_outcome(connection, lease.job_id, outcome)
                end = jobs.update().where(_held(lease)).values(self._ended("succeeded") | figures)
                if not connection.execute(end).rowcount:
                    raise _LeaseLost
        except _LeaseLost:
            return False
        return True

    def fail(self, lease: Lease, error: JobError) -> bool:
        return self._update(_held(lease), self._failed(error))

    def hand_back(self, lease: Lease) -> bool:
        """Queue the job again without holding the interruption against it."""
        return self._update(_held(lease), QUEUED)

    def crashed(self, lease: Lease, cause: str) -> JobStatus | None:
        """Queue the job again, or fail it if it keeps crashing; give its new status."""
        return self._count_crash(_held(lease), cause)

    def recover_expired(self) -> dict[str, JobStatus]:
        """Treat as crashed each job whose worker has gone silent; give their new statuses."""
        expired = and_(jobs.c.status == "running", jobs.c.lease_expires_at < self._database.now())
        with self._database.connect() as connection:
            job_ids: list[str] = list(connection.scalars(select(jobs.c.id).where(expired)))
        cause = "its worker was killed, or lost the database"
        return {
            job_id: status
            for job_id in job_ids
            if (status := self._count_crash(and_(jobs.c.id == job_id, expired), cause))
        }

    def _count_crash(self, which: ColumnElement[bool], cause: str) -> JobStatus | None:
        crashes = jobs.c.crashes + 1
        if self._update(and_(which, crashes < MAX_CRASHES), QUEUED | {"crashes": crashes}):
            return "queued"
        detail = f"The job crashed {MAX_CRASHES} times. The last time, {cause}."
        failed = self._failed(JobError(code="crashed", detail=detail))
        return "failed" if self._update(which, failed | {"crashes": crashes}) else None

    def _ended(self, status: JobStatus) -> dict[str, Any]:
        return {"status": status, "lease_expires_at": None, "finished_at": self._database.now()}

    def _failed(self, error: JobError) -> dict[str, Any]:
        return self._ended("failed") | {"error": error.model_dump(mode="json")}

    def _update(self, which: ColumnElement[bool], values: dict[str, Any]) -> bool:
        with self._database.connect() as connection:
            return connection.execute(jobs.update().where(which).values(values)).rowcount > 0


def _held(lease: Lease) -> ColumnElement[bool]:
    return and_(
        jobs.c.id == lease.job_id, jobs.c.status == "running", jobs.c.attempts == lease.attempt
    )
