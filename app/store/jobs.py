"""Jobs as their owners see them."""

import datetime as dt
import hashlib
import uuid
from collections.abc import Iterable

from sqlalchemy import ColumnElement, Connection, Row, and_, bindparam, func, select

from app.store import queue
from app.store.checkpoints import drop_checkpoint
from app.store.database import Database, is_storable, matches
from app.store.errors import IdempotencyConflict, NotFound, QueueFull, WrongStatus
from app.store.pages import Page, newest_first
from app.store.records import ACTIVE, Idempotency, Job, JobStatus
from app.store.retention import delete_expired_jobs
from app.store.storage import Storage
from app.store.tables import jobs, requests

JOB_COLUMNS = [jobs.c[name] for name in Job.model_fields]
# Built once, as polls run it and building costs more than running.
JOBS_BY_ID = select(*JOB_COLUMNS, jobs.c.owner).where(jobs.c.id.in_(bindparam("ids")))
NO_SUCH_JOB = "There is no job with this id."


class Jobs:
    """A method that takes one job's id raises NotFound if the job is not the owner's."""

    def __init__(self, database: Database, storage: Storage) -> None:
        self._database = database
        self._storage = storage

    def create(
        self,
        owner: str,
        request_json: str,
        *,
        day: dt.date,
        time_limit_s: float,
        feeder: str | None = None,
        timezone: str = "UTC",
        idempotency: Idempotency | None = None,
        max_queued: int | None = None,
        max_stored_mb: float | None = None,
    ) -> tuple[Job, bool]:
        """Queue a resolved request; give the job, and False if the key had already made it.

        Raises IdempotencyConflict, QueueFull or StorageFull.
        """
        size_bytes = len(request_json.encode())
        with self._database.transaction() as connection:
            self._storage.hold_off_other_posts(connection, owner)
            if idempotency and (earlier := _replay(connection, owner, idempotency)):
                return earlier, False
            if max_queued is not None and _count_queued(connection, owner) >= max_queued:
                raise QueueFull(f"The limit of {max_queued} queued jobs per key is reached.")
            self._storage.check_room(connection, owner, size_bytes, max_stored_mb)
            queue.join(connection, owner)
            insert = jobs.insert().values(
                id=str(uuid.uuid4()),
                owner=owner,
                status="queued",
                day=day,
                feeder=feeder,
                timezone=timezone,
                stored_bytes=size_bytes,
                time_limit_s=time_limit_s,
                key_digest=_digest(idempotency.key) if idempotency else None,
                body_digest=idempotency.body_digest if idempotency else None,
                attempts=0,
                crashes=0,
                created_at=self._posting_time(connection, owner),
            )
            job = as_job(connection.execute(insert.returning(*JOB_COLUMNS)).one())
            connection.execute(requests.insert().values(job_id=job.id, document=request_json))
            return job, True

    def replay(self, owner: str, idempotency: Idempotency) -> Job | None:
        """The job that this key already made, if any. Raises IdempotencyConflict."""
        with self._database.connect() as connection:
            return _replay(connection, owner, idempotency)

    def count_queued(self, owner: str) -> int:
        with self._database.connect() as connection:
            return _count_queued(connection, owner)

    def get(self, owner: str, job_id: str) -> Job:
        with self._database.connect() as connection:
            return read_job(connection, owner, job_id)

    def find(self, wanted: Iterable[tuple[str, str]]) -> dict[tuple[str, str], Job]:
        """By (owner, id), in one query. Leaves out a job that is not the owner's."""
        with self._database.connect() as connection:
            return _find(connection, set(wanted))

    def request_json(self, owner: str, job_id: str) -> str:
        query = select(requests.c.document).join(jobs).where(_owned(owner, job_id))
        with self._database.connect() as connection:
            document: str | None = connection.scalar(query)
        if document is None:
            raise NotFound(NO_SUCH_JOB)
        return document

    def page(
        self,
        owner: str,
        *,
        limit: int = 50,
        cursor: str | None = None,
        status: JobStatus | None = None,
        day: dt.date | None = None,
        feeder: str | None = None,
    ) -> Page[Job]:
        """Newest first. Raises BadCursor."""
        query = select(*JOB_COLUMNS).where(jobs.c.owner == owner)
        if status is not None:
            query = query.where(jobs.c.status == status)
        if day is not None:
            query = query.where(jobs.c.day == day)
        if feeder is not None:
            query = query.where(matches(jobs.c.feeder, feeder))
        with self._database.connect() as connection:
            page = newest_first(connection, jobs, query, limit, cursor)
        return Page([as_job(row) for row in page.items], page.next_cursor)

    def cancel(self, owner: str, job_id: str) -> Job:
        """Cancelling twice is harmless. Raises WrongStatus if the job ended in another way."""
        with self._database.connect() as connection:
            connection.execute(
                jobs.update()
                .where(_owned(owner, job_id), jobs.c.status.in_(ACTIVE))
                .values(status="cancelled", lease_expires_at=None, finished_at=self._database.now())
            )
            job = read_job(connection, owner, job_id)
            drop_checkpoint(connection, job.id)
        if job.status != "cancelled":
            raise WrongStatus(job, f"The job has already {job.status}, so it cannot be cancelled.")
        return job

    def delete(self, owner: str, job_id: str) -> None:
        """Remove an ended job with all its rows. Raises WrongStatus if it has not ended."""
        with self._database.connect() as connection:
            job = read_job(connection, owner, job_id)
            if job.status in ACTIVE:
                raise WrongStatus(job, f"The job is {job.status}: cancel it before deleting it.")
            connection.execute(jobs.delete().where(jobs.c.id == job.id))

    def delete_expired(self, age_s: float, limit: int) -> list[str]:
        return delete_expired_jobs(self._database, age_s, limit)

    def _posting_time(self, connection: Connection, owner: str) -> dt.datetime:
        """Later than the owner's last post even if the clock was set back: it orders the jobs."""
        last = select(func.max(jobs.c.created_at)).where(jobs.c.owner == owner).scalar_subquery()
        now, latest = connection.execute(select(self._database.now(), last)).one()
        return now if latest is None else max(now, latest + dt.timedelta(microseconds=1))


def read_job(connection: Connection, owner: str, job_id: str) -> Job:
    job = _find(connection, {(owner, job_id)}).get((owner, job_id))
    if job is None:
        raise NotFound(NO_SUCH_JOB)
    return job


def _find(connection: Connection, wanted: set[tuple[str, str]]) -> dict[tuple[str, str], Job]:
    ids = [job_id for _, job_id in wanted if is_storable(job_id)]
    rows = connection.execute(JOBS_BY_ID, {"ids": ids}).all()
    return {(row.owner, row.id): as_job(row) for row in rows if (row.owner, row.id) in wanted}


def as_job(row: Row[*tuple[object, ...]]) -> Job:
    return Job.model_validate(row._asdict())


def _owned(owner: str, job_id: str) -> ColumnElement[bool]:
    return and_(matches(jobs.c.id, job_id), jobs.c.owner == owner)


def _digest(key: str) -> str:
    """Of fixed length and alphabet, so that any key fits an index."""
    return hashlib.sha256(key.encode(errors="backslashreplace")).hexdigest()


def _replay(connection: Connection, owner: str, idempotency: Idempotency) -> Job | None:
    row = connection.execute(
        select(*JOB_COLUMNS, jobs.c.body_digest).where(
            jobs.c.owner == owner, jobs.c.key_digest == _digest(idempotency.key)
        )
    ).first()
    if row is None:
        return None
    if row.body_digest != idempotency.body_digest:
        raise IdempotencyConflict(
            f"This Idempotency-Key was already used with another body, for job {row.id}."
        )
    return as_job(row)


def _count_queued(connection: Connection, owner: str) -> int:
    query = select(func.count()).where(jobs.c.owner == owner, jobs.c.status == "queued")
    return connection.execute(query).scalar_one()
