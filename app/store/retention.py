"""Deleting old jobs, without taking away a feeder's prices or putting older ones in their place."""

import datetime as dt

from sqlalchemy import and_, exists, or_, select

from app.store.database import Database
from app.store.tables import jobs


def delete_expired_jobs(database: Database, age_s: float, limit: int) -> list[str]:
    """Remove up to limit jobs, of any owner, that ended more than age_s ago; give their ids."""
    earlier = jobs.alias()
    follows_another = exists().where(
        *(earlier.c[name] == jobs.c[name] for name in ("owner", "feeder", "day")),
        earlier.c.created_at < jobs.c.created_at,
    )
    # West of Greenwich, UTC's yesterday may not be over.
    in_force = jobs.c.day >= dt.datetime.now(dt.UTC).date() - dt.timedelta(days=1)
    spared = and_(
        jobs.c.feeder.is_not(None), jobs.c.secure.is_(True), or_(in_force, follows_another)
    )
    expired = select(jobs.c.id).where(jobs.c.finished_at < database.now(-age_s), ~spared)
    with database.connect() as connection:
        job_ids: list[str] = list(connection.scalars(expired.limit(limit)))
        # One at a time, so that other writers never wait for long.
        for job_id in job_ids:
            connection.execute(jobs.delete().where(jobs.c.id == job_id))
    return job_ids
