"""Which columns of a table tell the time, and what they and their names say."""

import datetime as dt
import re
from dataclasses import dataclass, replace

import numpy as np

from app.formats.dates import TIME_RANGE, Stamps, read_clock, read_stamps, split_stamp
from app.formats.day_times import Counted, period_number, read_day_times
from app.formats.options import DateOrder, TableOptions
from app.formats.stated_stamp import edge_in_table
from app.formats.stated_zone import clock_label, is_zone_name, stated_clock, without_cell_zone
from app.formats.table import Column, Table, listed
from app.formats.time_names import PARTS, Edge, may_tell_time, named_edge, tells_time
from app.formats.zones import DAY_S, HOUR_S, parse_zone
from models.arrays import Ints
from models.faults import InputError

_TITLE_DATE = re.compile(
    r"(?<![\d./-])(\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4})(?:T00:00:00)?(?!\d|[\sT,-]+\d\d?:\d\d)"
)
_ABSOLUTE = re.compile(r"(Z|UTC|:\d\d ?[-+]\d\d:?\d\d)$|^1[0-8]\d{8}(\d{3})?$")
_SAMPLE, _SLACK_S = 300, 10


@dataclass(frozen=True)
class TimeColumns:
    column: Column  # Its cells are each row's whole time, for messages.
    stamps: Stamps
    ending: bool = False
    end_wall_s: Ints | None = None  # Where rows give both ends.
    zone: dt.tzinfo | None = None  # As the file states it.
    standard_time: bool = False
    hours_counted: bool = False  # From 1, so that a day may have an hour 25.
    counted: Counted | None = None
    edge_stated: bool = True
    local_stated: bool = False
    zone_of: str = ""  # The known source whose clock it is, where the file states none.


def is_time_name(column: Column) -> bool:
    return tells_time(column) or any(column.key in names for names in PARTS.values())


def find_times(table: Table, options: TableOptions, usual: DateOrder | None = None) -> TimeColumns:
    """One column of whole times, or a date and a time of day, or year, month, day and hour.

    The user's options come first, then what the table states, then what its source is known for.
    """
    named = _given(table, options.time_column) or _recognised(table)
    whole = sorted(filter(_is_whole_time, named), key=_preference)
    if whole:
        times = _from_whole(whole, options.date_order, usual)
    elif options.time_column and len(named) == 1 and not _is_clock(named[0]):
        times = _from_whole(named, options.date_order, usual)
    else:
        times = _from_parts(table, named, options.date_order, usual)
    times = _with_edge(_with_closing_midnights(_on_the_minute(times)), table, options)
    clock, stamps = stated_clock(table, times.column, times.stamps, options)
    zone = clock.zone if clock else parse_zone(table.source.clock) if table.source else None
    return replace(
        times,
        stamps=stamps,
        zone=zone,
        standard_time=bool(clock and clock.standard),
        local_stated=bool(clock),
        zone_of=table.source.name if table.source and zone and not clock else "",
    )


def _with_edge(times: TimeColumns, table: Table, options: TableOptions) -> TimeColumns:
    if times.end_wall_s is not None:
        return times
    known = table.source.stamp if table.source else None
    edge: Edge | None = (
        options.stamp
        or ("end" if times.ending or times.stamps.has_hour_24 else None)
        or named_edge(times.column)
        or edge_in_table(table, times.column, times.stamps)
        or (None if known == "preceding" else known)
    )
    wall_s = times.stamps.wall_s
    if edge == "middle":
        wall_s = wall_s - int(np.diff(np.unique(wall_s)).min(initial=HOUR_S)) // 2
    stamps = replace(times.stamps, wall_s=wall_s)
    return replace(times, stamps=stamps, ending=edge == "end", edge_stated=edge is not None)


def _on_the_minute(times: TimeColumns) -> TimeColumns:
    """A stamp within a few seconds of a period's edge means that edge."""
    wall_s = times.stamps.wall_s
    off_s = (wall_s + 30) % 60 - 30
    snapped_s = np.where(np.abs(off_s) <= _SLACK_S, wall_s - off_s, wall_s)
    if not off_s.any() or len(np.unique(snapped_s)) < 0.9 * len(np.unique(wall_s)):
        return times
    return replace(times, stamps=replace(times.stamps, wall_s=snapped_s))


def _with_hours(days: Column, hours: Column, stamps: Stamps) -> TimeColumns:
    joined = map(" ".join, zip(days.cells, hours.cells, strict=True))
    column = replace(days.with_cells(joined), name=f"{days.name}, {hours.name}")
    column = replace(column, unit_row=" ".join([days.unit_row, hours.unit_row]))
    times = read_day_times(hours)
    wall_s = stamps.wall_s // DAY_S * DAY_S + times.clock_s
    offset_s = np.where(np.isnan(times.offset_s), stamps.offset_s, times.offset_s)
    from_one = bool(times.clock_s.min() > 0 and times.clock_s.max() >= DAY_S)
    periods = times.counted and times.counted.period_s < HOUR_S
    return TimeColumns(
        column,
        Stamps(wall_s, offset_s, stamps.spelling),
        ending=bool(from_one or periods or named_edge(hours) == "end"),
        end_wall_s=None if times.length_s is None else wall_s + times.length_s,
        hours_counted=bool(times.counted),
        counted=times.counted,
    )


def _with_closing_midnights(times: TimeColumns) -> TimeColumns:
    """Where 00:00 always follows 23:00 of its own date, it stands for 24:00."""
    wall_s = times.stamps.wall_s
    midnight = wall_s % DAY_S == 0
    ahead_s = (np.r_[wall_s[0], wall_s[:-1]] - wall_s)[midnight]
    closing = len(ahead_s) and ((ahead_s >= DAY_S - HOUR_S) & (ahead_s < DAY_S)).all()
    if not closing or times.end_wall_s is not None:
        return times
    return replace(
        times, stamps=replace(times.stamps, wall_s=wall_s + DAY_S * midnight), ending=True
    )


def _given(table: Table, names: str | None) -> list[Column]:
    if names is None:
        return []
    one = any(column.name == names for column in table.columns)
    return [table.named(name, "time_column") for name in ([names] if one else names.split(","))]


def _recognised(table: Table) -> list[Column]:
    """If no known name has dates, any name that speaks of time will do."""
    named = [column for column in table.columns if tells_time(column) and not is_zone_name(column)]
    if any(_is_whole_time(column) or _is_date(column) for column in named):
        return named
    others = (c for c in table.columns if c not in named and may_tell_time(c))
    return named + [c for c in others if any(map(split_stamp, c.cells[:_SAMPLE]))]


def _names_end(column: Column) -> bool:
    return named_edge(column) == "end"


def _preference(column: Column) -> tuple[bool, bool, bool, bool]:
    """A start before an end, then a time that needs no zone, then one that says more of itself."""
    clock = clock_label(column)
    absolute = clock == "UTC" or _ABSOLUTE.search(column.cells[0])
    return _names_end(column), not absolute, not clock, named_edge(column) != "start"


def _is_whole_time(column: Column) -> bool:
    for cell in column.cells[:_SAMPLE]:
        parts = split_stamp(TIME_RANGE.split(cell[:200])[0])
        if parts and not parts[0].startswith(("1899", "1900")):
            if re.search("[1-9]", re.split(r"[-+z(]", parts[1])[0]):
                return True
        elif re.fullmatch(r"\d{9,14}([.,]\d+)?|\d{5}[.,]\d*[1-9]\d*|[\d.]+[eE]\+?(09|1\d)", cell):
            return True
    return False


def _is_date(column: Column) -> bool:
    cells = column.cells[:_SAMPLE]
    return any(split_stamp(cell) or re.fullmatch(r"(\d{5}|\d{8})([.,]0+)?", cell) for cell in cells)


def _from_whole(
    whole: list[Column], order: DateOrder | None, usual: DateOrder | None
) -> TimeColumns:
    column = without_cell_zone(whole[0])
    spans = [TIME_RANGE.split(cell[:200], maxsplit=1) for cell in column.cells]
    if all(len(span) == 2 for span in spans):
        stamps = read_stamps(column.with_cells(start for start, _ in spans), order, usual)
        if all(read_clock(end) for _, end in spans):
            end_s = np.array([read_clock(end) for _, end in spans], dtype=float)[:, 0]
            length_s = (end_s.astype(np.int64) - stamps.wall_s + HOUR_S) % DAY_S - HOUR_S
            return TimeColumns(column, stamps, end_wall_s=stamps.wall_s + length_s)
        ends = read_stamps(column.with_cells(end for _, end in spans), order, usual)
        return TimeColumns(column, stamps, end_wall_s=ends.wall_s)
    stamps = read_stamps(column, order, usual)
    for other in whole[1:]:
        rivals = _preference(other) == _preference(column) and _preference(column)[1]
        if rivals and (read_stamps(other, order, usual).wall_s != stamps.wall_s).any():
            raise InputError.single(
                f"Columns {column.name!r} and {other.name!r} give different times. "
                "Set the option time_column to one of them."
            )
    if _names_end(column):
        return TimeColumns(column, stamps, ending=True)
    for other in filter(_names_end, whole):
        if clock_label(other) == clock_label(column):
            return TimeColumns(column, stamps, end_wall_s=read_stamps(other, order, usual).wall_s)
    return TimeColumns(column, stamps)


def _from_parts(
    table: Table, named: list[Column], order: DateOrder | None, usual: DateOrder | None
) -> TimeColumns:
    year, month, day, minute = (table.find(*names) for names in PARTS.values())
    dates = [column for column in named if _is_date(column)]
    if year and month and day and not dates:
        parts = zip(year.cells, month.cells, day.cells, strict=True)
        texts = ("-".join(re.sub(r"[.,]0+$", "", part) for part in each) for each in parts)
        dates = [replace(year.with_cells(texts), name=f"{year.name}, {month.name}, {day.name}")]
        order = "ymd"
    hours = [c for c in named if any(c.cells) and c not in (*dates[:1], day) and _is_clock(c)]
    if hours and not dates and (title := _title_date(table)):
        dates = [replace(hours[0].with_cells([title] * len(table.rows)), name="title", unit_row="")]
    if dates and not hours:
        if len(set(dates[0].cells)) == 1 and ":" in dates[0].cells[0]:  # A single midnight.
            return _from_whole(dates[:1], order, usual)
        raise InputError.single(
            f"Column {dates[0].name!r} has dates without a time of day, as in a daily table. "
            "Give a row for every hour, or set the option time_column to two columns as DATE,TIME."
        )
    if not dates:
        raise InputError.single(
            f"No column of dates and times was recognised among {table.names}. The table needs a "
            "header row; set the option time_column if the column has another name."
        )
    hours.sort(
        key=lambda column: (_names_end(column), ":" not in column.cells[0], _is_level(column))
    )
    if len({clock_label(column) for column in hours}) > 1:
        raise InputError.single(
            f"The times of day in {listed(column.name for column in hours)} are on different "
            "clocks. Set the option time_column to the pair that belongs together, as DATE,TIME."
        )
    times = _with_hours(dates[0], hours[0], read_stamps(dates[0], order, usual))
    if minute and not (times.stamps.wall_s % HOUR_S).any():
        wrong = [not re.fullmatch(r"[0-5]?\d([.,]0)?", cell, re.A) for cell in minute.cells]
        if any(wrong):
            raise minute.fault(wrong.index(True), "is not a minute. Correct or rename the column.")
        minutes = np.array([int(re.split("[.,]", cell)[0]) for cell in minute.cells])
        if times.ending and minutes.any():
            raise InputError.single("Hours counted from 1 with minutes are ambiguous. Give times.")
        times = replace(
            times, stamps=replace(times.stamps, wall_s=times.stamps.wall_s + 60 * minutes)
        )
    return times


def _is_clock(column: Column) -> bool:
    return any(
        (re.match(r"\d{1,4}(\D|$)", cell) or period_number(cell)) and not split_stamp(cell)
        for cell in column.cells[:_SAMPLE]
    )


def _is_level(column: Column) -> bool:
    """As the length of an interval is."""
    return len(set(column.cells[:_SAMPLE])) == 1


def _title_date(table: Table) -> str | None:
    """The only date around the table. One with a time of day says when the file was made."""
    dates = {date for line in table.remarks for date in _TITLE_DATE.findall(line)}
    return dates.pop() if len(dates) == 1 else None
