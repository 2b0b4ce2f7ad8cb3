"""A column of times of day: as 8, 08:00, 0800, 8 AM, 08-09, a period's number or a day's share."""

import re
from dataclasses import dataclass

import numpy as np

from app.formats.dates import CLOCK_RANGE, read_clock
from app.formats.table import Column
from app.formats.zones import DAY_S, HOUR_S
from models.arrays import Floats, Ints

_PERIODS_S = (1800, 900, 300)
_NUMBERED = re.compile(r"(?:he?|hour|hora|ora|stunde)? ?(\d{1,3})(?:[.,]0|[ab*])?", re.I)
_QUARTER = re.compile(r"h(\d\d?)q([1-4])", re.I)


@dataclass(frozen=True)
class Counted:
    """Periods that are numbered from 1, so that a long day has more of them."""

    number: Ints
    period_s: int


@dataclass(frozen=True)
class DayTimes:
    clock_s: Ints
    offset_s: Floats
    length_s: Ints | None  # Where cells give both ends.
    counted: Counted | None = None


def period_number(text: str) -> int | None:
    """Of "7", "H7" and "Hour 7"; "H2Q3" is the seventh quarter of an hour."""
    if quarter := _QUARTER.fullmatch(text):
        return 4 * int(quarter[1]) - 4 + int(quarter[2])
    return int(match[1]) if (match := _NUMBERED.fullmatch(text)) else None


def read_day_times(column: Column) -> DayTimes:
    if counted := _counted(column):
        no_offsets = np.full(len(column.cells), np.nan)
        return DayTimes(counted.number * counted.period_s, no_offsets, None, counted)
    texts = {cell: _bare(cell) for cell in set(column.cells)}
    if any(re.fullmatch(r"0[.,]\d{3,}", text) for text in texts.values()):
        texts = {cell: _day_fraction(text) for cell, text in texts.items()}
    elif any(re.fullmatch(r"\d{3,4}", text) for text in texts.values()):
        texts = {cell: text.zfill(4) if text else "" for cell, text in texts.items()}
    starts, ends = {}, {}
    for cell, text in texts.items():
        span = CLOCK_RANGE.fullmatch(text)
        # A spreadsheet keeps 24:00 as the first day of its calendar.
        start = "24:00" if text == "1900-01-01T00:00:00" else span[1] if span else text
        starts[cell], ends[cell] = read_clock(start), read_clock(span[2]) if span else None
    clocks = [starts[cell] for cell in column.cells]
    if wrong := [row for row, clock in enumerate(clocks) if clock is None]:
        raise column.unreadable(wrong, "is not a time of day. Write it as in 08:00.")
    clock_s, offset_s = np.array(clocks, dtype=float).T
    length_s = None
    if all(ends.values()):
        end_s = np.array([ends[cell] for cell in column.cells], dtype=float)[:, 0]
        end_s = np.where(end_s < clock_s - HOUR_S, end_s + DAY_S, end_s)
        length_s = (end_s - clock_s).astype(np.int64)
    return DayTimes(clock_s.astype(np.int64), offset_s, length_s)


def _counted(column: Column) -> Counted | None:
    """The highest number shows how long a period is, give or take a clock change."""
    numbers = {cell: period_number(cell) or 0 for cell in set(column.cells)}
    most = max(numbers.values())
    fitting = (s for s in _PERIODS_S if abs(most * s - DAY_S) <= HOUR_S and len(numbers) > 25)
    period_s = HOUR_S if most <= 25 else next(fitting, None)
    if not period_s or not all(numbers.values()):
        return None
    return Counted(np.array([numbers[cell] for cell in column.cells], dtype=np.int64), period_s)


def _bare(cell: str) -> str:
    return match[1] if (match := _NUMBERED.fullmatch(cell)) else re.sub(r"(?<=\d{4})\.0$", "", cell)


def _day_fraction(text: str) -> str:
    if not re.fullmatch(r"0([.,]\d+)?|1", text):
        return ""
    return "{:02}:{:02}".format(*divmod(round(float(text.replace(",", ".")) * 24 * 60), 60))
