"""The priced day's periods, and where each falls on a plain 24-hour clock."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from models.arrays import Floats, Ints
from models.faults import InputError
from models.schema.base import Series

HOURS = 24
SATURDAY = 5


def is_weekend(day: dt.date) -> bool:
    return day.weekday() >= SATURDAY


def offset_change(wall_time: dt.datetime, zone: dt.tzinfo) -> dt.timedelta:
    """Positive if the zone's clock skips this time, negative if it repeats it, else zero."""
    before, after = (zone.utcoffset(wall_time.replace(fold=fold)) for fold in (0, 1))
    return (after or dt.timedelta()) - (before or dt.timedelta())


def slot_starts_s(dates: Sequence[dt.date], zone: ZoneInfo, step_minutes: int) -> Floats:
    """[day, slot]: when each slot of a plain clock began on those dates, in Unix seconds.

    A repeated time is its later occurrence, and a skipped one borrows the time just before the gap.
    """
    minutes = np.arange(0, HOURS * 60, step_minutes)
    times = [dt.time(minute // 60, minute % 60, tzinfo=zone, fold=1) for minute in minutes.tolist()]
    starts = np.empty((len(dates), len(times)))
    for row, date in enumerate(dates):
        first, last = (dt.datetime.combine(date, times[end]).timestamp() for end in (0, -1))
        starts[row] = first + 60 * minutes
        if starts[row, -1] != last:
            starts[row] = [dt.datetime.combine(date, time).timestamp() for time in times]
    return starts


@dataclass(frozen=True)
class Clock:
    day: dt.date
    zone: ZoneInfo
    step_minutes: int
    periods: tuple[dt.datetime, ...]
    slot: Ints  # [period], on a plain clock at this step

    @property
    def step_h(self) -> float:
        return self.step_minutes / 60

    @property
    def slots_per_hour(self) -> int:
        return 60 // self.step_minutes

    @property
    def hour(self) -> Ints:
        return self.slot // self.slots_per_hour

    @property
    def times(self) -> list[str]:
        return [self.label(period) for period in range(len(self.periods))]

    def expand(self, series: Series) -> Floats:
        """One value per period; raises ValueError if the series has a length that fits nothing."""
        values = np.asarray(series, dtype=float)
        count = len(self.periods)
        if values.ndim == 0:
            return np.full(count, values)
        if len(values) == count:
            return values
        if len(values) == HOURS:
            return values[self.hour]
        lengths = (
            f"{HOURS} (one per hour)"
            if count == HOURS
            else f"{HOURS} (one per clock hour) or {count} (one per period of {self.day})"
        )
        raise ValueError(f"It has {len(values)} values; give one number, or {lengths}.")

    def label(self, period: int) -> str:
        """A period's clock time, with its offset where that time comes twice."""
        repeated = np.count_nonzero(self.slot == self.slot[period]) > 1
        return self.periods[period].strftime("%H:%M%z" if repeated else "%H:%M")


def time_spans(times: Sequence[str], periods: Sequence[int]) -> list[str]:
    """Rising periods as runs, such as 17:00–20:00, given the time at which each period starts."""
    edges = [*times, "24:00"]
    starts = [period for period in periods if period - 1 not in periods]
    ends = [period + 1 for period in periods if period + 1 not in periods]
    return [f"{edges[start]}–{edges[end]}" for start, end in zip(starts, ends, strict=True)]


def build_clock(day: dt.date, timezone: str, step_minutes: int) -> Clock:
    """From local midnight to local midnight, or from the moment that stands in for it."""
    zone = ZoneInfo(timezone)
    start, end = (
        dt.datetime.combine(date, dt.time(), zone).astimezone(dt.UTC)
        for date in (day, day + dt.timedelta(days=1))
    )
    step = dt.timedelta(minutes=step_minutes)
    count, rest = divmod(end - start, step)
    if count <= 0:
        raise InputError.single(f"The calendar of {timezone} skips {day}.", "/day")
    if rest:
        hours = (end - start) / dt.timedelta(hours=1)
        raise InputError.single(
            f"{day} lasts {hours:g} hours in {timezone}; set step_minutes to 30 or 15.",
            "/step_minutes",
        )
    local = [(start + period * step).astimezone(zone) for period in range(count)]
    return Clock(
        day=day,
        zone=zone,
        step_minutes=step_minutes,
        # Fixed offsets, because times of one zone compare by wall clock: a repeated hour's two
        # periods would be equal.
        periods=tuple(t.astimezone(dt.timezone(t.utcoffset() or dt.timedelta())) for t in local),
        slot=np.array([(t.hour * 60 + t.minute) // step_minutes for t in local]),
    )


class _StandInClock(Clock):
    def expand(self, series: Series) -> Floats:
        values = np.asarray(series, dtype=float)
        for per_hour in (1, 2, 4):
            if values.ndim and HOURS - 1 <= len(values) / per_hour <= HOURS + 1:
                return np.resize(values[::per_hour], HOURS)
        return super().expand(series)


def stand_in_clock(timezone: str | None) -> Clock:
    """For checking the rest of a request whose day is at fault: it takes any day's series."""
    plain = build_clock(dt.date(2001, 1, 1), "UTC", 60)
    return _StandInClock(plain.day, ZoneInfo(timezone or "UTC"), 60, plain.periods, plain.slot)
