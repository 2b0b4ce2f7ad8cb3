"""The operator's board: where each feeder stands today and tomorrow, the worst first."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from app.report.jobs import job_rows
from app.report.page import render
from app.store.feeders import Feeder, FeederDay
from app.store.records import ACTIVE

# Label and tone, the worst first.
STATUSES = {
    "not_secure": ("Not secure", "bad"),
    "missing": ("Missing", "caution"),
    "running": ("Running", "neutral"),
    "secure": ("Secure", "good"),
}
MOST_FEEDERS_SHOWN = 1000
BUSY_REFRESH_S = 10
IDLE_REFRESH_S = 60


def board_page(
    feeders: Sequence[Feeder],
    jobs: Sequence[Mapping[str, Any]],
    next_link: str | None,
    now: dt.datetime,
    prefix: str = "",
) -> str:
    """Each feeder has two days, today and tomorrow. The latest jobs follow, as in jobs_page."""
    busy = any(job["status"] in ACTIVE for job in jobs) or any(
        day.status == "running" for feeder in feeders for day in feeder.days
    )
    return render(
        "board.html",
        title="Feeders",
        feeders=sorted(feeders, key=_urgency)[:MOST_FEEDERS_SHOWN],
        feeder_count=len(feeders),
        counts=[Counter(feeder.days[day].status for feeder in feeders) for day in (0, 1)],
        dates=[sorted({feeder.days[day].day for feeder in feeders}) for day in (0, 1)],
        statuses=STATUSES,
        now=now.astimezone(dt.UTC),
        jobs=job_rows(jobs),
        next_link=next_link,
        prefix=prefix,
        refresh_s=BUSY_REFRESH_S if busy else IDLE_REFRESH_S,
    )


def _urgency(feeder: Feeder) -> tuple[object, ...]:
    """By the worse day, then by tomorrow, which can still be mended."""
    today, tomorrow = map(_rank, feeder.days)
    return min(today, tomorrow), tomorrow, today, feeder.name


def _rank(day: FeederDay) -> tuple[int, bool]:
    """Secure prices that a later job could not confirm deserve a look before the others."""
    confirmed = day.later is None or day.later.status in ACTIVE
    return list(STATUSES).index(day.status), confirmed
