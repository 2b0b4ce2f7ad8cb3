"""Named feeders, and where each of their days stands. A feeder exists while it has a job."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal
from zoneinfo import ZoneInfo

from sqlalchemy import ColumnElement, Connection, Select, and_, exists, func, select

from app.store.database import Database, matches
from app.store.jobs import JOB_COLUMNS, as_job
from app.store.pages import Page, from_cursor, to_cursor
from app.store.records import ACTIVE, Job
from app.store.tables import jobs

DayStatus = Literal["secure", "running", "not_secure", "missing"]
ONE_DAY = dt.timedelta(days=1)


@dataclass(frozen=True)
class FeederDay:
    day: dt.date
    jobs: list[Job]  # The last posted comes first.

    @property
    def current(self) -> Job | None:
        """The last-posted job that succeeded and is secure."""
        return next((job for job in self.jobs if job.secure), None)

    @property
    def status(self) -> DayStatus:
        if self.current:
            return "secure"
        if any(job.status in ACTIVE for job in self.jobs):
            return "running"
        return "not_secure" if any(job.status == "succeeded" for job in self.jobs) else "missing"

    @property
    def deciding(self) -> Job | None:
        """The job that gives the day its status."""
        wanted = {"running": ACTIVE, "not_secure": ("succeeded",)}.get(self.status)
        fitting = (job for job in self.jobs if wanted is None or job.status in wanted)
        return self.current or next(fitting, None)

    @property
    def later(self) -> Job | None:
        """The last job that was posted after the current one, and not cancelled."""
        last = next((job for job in self.jobs if job.status != "cancelled"), None)
        return last if self.current and last is not self.current else None

    @property
    def reason(self) -> str | None:
        """Why there are no current prices."""
        job = self.deciding
        if job is None:
            return "No job exists."
        match self.status:
            case "secure":
                return None
            case "running":
                state = "running" if job.status == "running" else "running: it waits for a worker"
                return f"Job {job.id} is still {state}."
            case "not_secure":
                return f"No job was secure: the prices of job {job.id} break a limit."
        ending = f"failed. {job.error.detail}" if job.error else "was cancelled."
        return f"No job was secure: job {job.id} {ending}"


@dataclass(frozen=True)
class Feeder:
    name: str
    timezone: str
    last_day: dt.date
    days: list[FeederDay]


class Feeders:
    def __init__(self, database: Database) -> None:
        self._database = database

    def day(self, owner: str, name: str, day: dt.date) -> FeederDay:
        with self._database.connect() as connection:
            found = _jobs(connection, owner, matches(jobs.c.feeder, name), jobs.c.day == day)
        return FeederDay(day, found[name][day])

    def page(self, owner: str, *, days: int, limit: int, cursor: str | None = None) -> Page[Feeder]:
        """By name, each with its latest days that have a job, latest first. Raises BadCursor."""
        after = [] if cursor is None else [jobs.c.feeder > from_cursor(cursor)]
        with self._database.snapshot() as connection:
            named = connection.execute(_names(owner, *after, limit=limit + 1)).all()
            on_page = jobs.c.feeder.in_([name for name, _, _ in named[:limit]])
            rank = func.dense_rank().over(partition_by=jobs.c.feeder, order_by=jobs.c.day.desc())
            ranked = select(jobs.c.id, rank.label("rank")).where(jobs.c.owner == owner, on_page)
            latest = ranked.subquery()
            found = _jobs(
                connection, owner, jobs.c.id.in_(select(latest.c.id).where(latest.c.rank <= days))
            )
        feeders = [
            Feeder(name, zone, last_day, _days(found[name], sorted(found[name], reverse=True)))
            for name, last_day, zone in named[:limit]
        ]
        return Page(feeders, to_cursor(feeders[-1].name) if len(named) > limit else None)

    def today_and_tomorrow(self, owner: str, now: dt.datetime) -> list[Feeder]:
        """Every feeder with those two days, by its own clock."""
        with self._database.snapshot() as connection:
            named = connection.execute(_names(owner)).all()
            todays = {zone: _today(zone, now) for _, _, zone in named}
            near = {day for today in todays.values() for day in (today, today + ONE_DAY)}
            found = _jobs(connection, owner, jobs.c.feeder.is_not(None), jobs.c.day.in_(near))
        return [
            Feeder(name, zone, last_day, _days(found[name], (todays[zone], todays[zone] + ONE_DAY)))
            for name, last_day, zone in named
        ]

    def count_lacking_tomorrow(self, now: dt.datetime) -> int:
        """Feeders, of all owners, that were priced for today and lack secure prices tomorrow."""
        utc_today = now.astimezone(dt.UTC).date()
        priced = and_(jobs.c.feeder.is_not(None), jobs.c.status == "succeeded")
        lacking: set[tuple[str, str]] = set()
        following = jobs.alias()
        with self._database.snapshot() as connection:
            for day in (utc_today - ONE_DAY, utc_today, utc_today + ONE_DAY):
                secured = exists().where(
                    following.c.owner == jobs.c.owner,
                    following.c.feeder == jobs.c.feeder,
                    following.c.day == day + ONE_DAY,
                    following.c.secure.is_(True),
                )
                query = select(jobs.c.owner, jobs.c.feeder, jobs.c.timezone)
                rows = connection.execute(query.where(priced, jobs.c.day == day, ~secured))
                lacking |= {(owner, name) for owner, name, zone in rows if _today(zone, now) == day}
        return len(lacking)


def _today(zone: str, now: dt.datetime) -> dt.date:
    return now.astimezone(ZoneInfo(zone)).date()


def _names(
    owner: str, *conditions: ColumnElement[bool], limit: int | None = None
) -> Select[str, dt.date, str]:
    """Each feeder's name, its last day, and the time zone that its last job for that day gave."""
    names = (
        select(jobs.c.feeder, func.max(jobs.c.day).label("last_day"))
        .where(jobs.c.owner == owner, jobs.c.feeder.is_not(None), *conditions)
        .group_by(jobs.c.feeder)
        .order_by(jobs.c.feeder)
        .limit(limit)
        .subquery()
    )
    zone = (
        select(jobs.c.timezone)
        .where(jobs.c.owner == owner, jobs.c.feeder == names.c.feeder)
        .order_by(jobs.c.day.desc(), jobs.c.created_at.desc())
        .limit(1)
    )
    return select(names.c.feeder, names.c.last_day, zone.scalar_subquery()).order_by(names.c.feeder)


def _jobs(
    connection: Connection, owner: str, *conditions: ColumnElement[bool]
) -> dict[str, dict[dt.date, list[Job]]]:
    """By feeder and day, the last posted first. Any other feeder or day gives an empty list."""
    found: dict[str, dict[dt.date, list[Job]]] = defaultdict(lambda: defaultdict(list))
    query = select(*JOB_COLUMNS).where(jobs.c.owner == owner, *conditions)
    for row in connection.execute(query.order_by(jobs.c.created_at.desc())):
        found[row.feeder][row.day].append(as_job(row))
    return found


def _days(jobs_by_day: dict[dt.date, list[Job]], days: Iterable[dt.date]) -> list[FeederDay]:
    return [FeederDay(day, jobs_by_day[day]) for day in days]
