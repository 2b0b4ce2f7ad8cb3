"""The list of jobs."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

from app.report.page import render

REFRESH_S = 3


def jobs_page(jobs: Sequence[Mapping[str, Any]], next_link: str | None, prefix: str = "") -> str:
    """For the API's job documents, as JSON. The page reloads itself while a job is unfinished."""
    unfinished = any(job["status"] in ("queued", "running") for job in jobs)
    return render(
        "jobs.html",
        title="Jobs",
        jobs=job_rows(jobs),
        prefix=prefix,
        next_link=next_link,
        refresh_s=REFRESH_S if unfinished else None,
    )


def job_rows(jobs: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    return [{**job, "posted": _in_utc(job["created_at"])} for job in jobs]


def _in_utc(time: str) -> str:
    return f"{dt.datetime.fromisoformat(time).astimezone(dt.UTC):%Y-%m-%d %H:%M} UTC"
