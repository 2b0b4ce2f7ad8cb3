"""A table's times as instants: by their offsets, the file's clock or the local one."""

import datetime as dt
from dataclasses import dataclass, field, replace
from zoneinfo import ZoneInfo

import numpy as np

from app.formats.options import TableOptions
from app.formats.table import Column
from app.formats.time_columns import TimeColumns
from app.formats.zones import DAY_S, HOUR_S, fixed_zone, parse_zone, place, standard_offsets_s
from models.arrays import Bools, Ints
from models.faults import InputError


@dataclass(frozen=True)
class Times:
    column: Column
    instant_s: Ints  # Unix time; where `zone` is None, wall-clock time.
    zone: dt.tzinfo | None
    clock: str  # In words, for a summary.
    ending: bool = False
    length_s: Ints | None = None  # Where rows give both ends.
    spelling: str = ""
    warnings: list[str] = field(default_factory=list)
    assumed_clock: str = ""  # Each a sentence, where the file and the user have left it unsaid.
    assumed_edge: str = ""

    @property
    def assumed(self) -> list[str]:
        return [text for text in (self.assumed_clock, self.assumed_edge) if text]


class SkippedTimeError(InputError):
    """A row has a time that its clock never showed."""


def locate(found: TimeColumns, filled: Bools, timezone: str | None, options: TableOptions) -> Times:
    """Times that state no clock are on that of `timezone`. Only `filled` rows need to exist."""
    wall_s, offset_s = found.stamps.wall_s, found.stamps.offset_s
    stated = parse_zone(options.file_timezone) if options.file_timezone else found.zone
    zone = stated or (ZoneInfo(timezone) if timezone else None)
    bare = np.isnan(offset_s)
    if zone and found.hours_counted and not found.edge_stated and _is_short_day(found, zone):
        found = replace(found, ending=True, edge_stated=True)
    doubt = "" if stated or found.local_stated else " (assumed)"
    own_s = wall_s - np.nan_to_num(offset_s).astype(np.int64)
    if not bare.any():
        times = Times(
            found.column, own_s, stated or fixed_zone(offset_s[0]), "given with each time"
        )
    elif found.standard_time and not stated:
        times = on_standard_time(found, timezone)
    elif zone:
        instant_s = np.where(bare, _on_clock(found, filled & bare, zone), own_s)
        times = Times(found.column, instant_s, zone, f"{zone}{doubt}")
    elif bare.all():
        times = Times(found.column, wall_s, None, f"local time{doubt}")
    else:
        raise found.column.fault(
            int(bare.argmax()), "has no offset, unlike other rows. Set the option timezone."
        )
    length_s = _lengths(found, times.instant_s)
    times = replace(times, ending=found.ending, length_s=length_s, spelling=found.stamps.spelling)
    return _with_assumptions(times, found, options)


def _with_assumptions(times: Times, found: TimeColumns, options: TableOptions) -> Times:
    name = f"Column {found.column.name!r}"
    if times.clock.endswith("(assumed)"):
        said = (
            f"{name} states no clock, and was read as {times.zone or 'local'} time. "
            "Set the option file_timezone to confirm or change that."
        )
        times = replace(times, assumed_clock=said)
    elif found.zone_of and not options.file_timezone and np.isnan(found.stamps.offset_s).any():
        said = (
            f"{name} states no clock, and was read as {times.zone}, which {found.zone_of} keeps. "
            "Set the option file_timezone to confirm or change that."
        )
        times = replace(times, assumed_clock=said)
    if not found.edge_stated:
        said = (
            f"{name} does not say whether a time starts or ends its interval, and was read as the "
            "start. Set the option stamp to confirm or change that."
        )
        times = replace(times, assumed_edge=said)
    given = parse_zone(options.file_timezone or "")
    wall_s = found.stamps.wall_s
    if (
        given
        and found.zone
        and np.isnan(found.stamps.offset_s).any()
        and (place(wall_s, given).instant_s != place(wall_s, found.zone).instant_s).any()
    ):
        times.warnings.append(f"The file's clock is {found.zone}, but it was read as {given}.")
    return times


def on_standard_time(found: TimeColumns, timezone: str | None) -> Times:
    if timezone is None:
        raise InputError.single(
            "Its times are local standard time, which ignores summer time. Set the option timezone "
            "to the station's zone, such as America/Toronto."
        )
    offset_s = standard_offsets_s(found.stamps.wall_s, ZoneInfo(timezone))
    zone = fixed_zone(int(offset_s[-1]))
    instant_s = found.stamps.wall_s - offset_s
    clock = f"local standard time, {zone}"
    return Times(found.column, instant_s, zone, clock, found.ending, None, found.stamps.spelling)


def usual_step_s(instant_s: Ints) -> int:
    """The commonest distance between rows, to the minute; an hour if there is only one time."""
    steps = np.diff(np.unique(instant_s))
    steps, counts = np.unique(
        np.where(steps < 45, steps, (steps + 30) // 60 * 60), return_counts=True
    )
    return int(steps[counts.argmax()]) if len(steps) else HOUR_S


def _on_clock(found: TimeColumns, filled: Bools, zone: dt.tzinfo) -> Ints:
    wall_s = found.stamps.wall_s
    # Across a clock change, an end is written on the new clock or on that of its interval.
    shifts = (0, usual_step_s(wall_s)) if found.ending else (0,)
    readings = []
    for shift_s in shifts:
        placed = place(wall_s - shift_s, zone)
        instant_s, skipped = placed.instant_s + shift_s, placed.skipped & filled
        if found.hours_counted and found.ending:
            counted, elapsed_s = _counted_hours(found, filled, zone)
            instant_s, skipped = np.where(counted, elapsed_s, instant_s), skipped & ~counted
        clashes = skipped.sum() + filled.sum() - len(np.unique(instant_s[filled]))
        readings.append((int(clashes), instant_s, skipped))
    _, instant_s, skipped = min(readings, key=lambda reading: reading[0])
    if skipped.any():
        fault = found.column.fault(
            int(skipped.argmax()),
            f"does not exist in {zone}, whose clock skips that hour. Set the option file_timezone "
            "to the file's own clock, such as UTC or +01:00, or remove the line.",
        )
        raise SkippedTimeError(fault.faults)
    return instant_s


def _is_short_day(found: TimeColumns, zone: dt.tzinfo) -> bool:
    """A file of the spring day alone has hours 1 to 23, which could also be clock times."""
    every = np.ones(len(found.stamps.wall_s), dtype=bool)
    numbers = set(found.counted.number.tolist()) if found.counted else set()
    return numbers == set(range(1, 24)) and bool(_counted_hours(found, every, zone)[0].all())


def _counted_hours(found: TimeColumns, filled: Bools, zone: dt.tzinfo) -> tuple[Bools, Ints]:
    """Markets number the periods of a day as they pass: hours 1 to 23 in spring, 25 in autumn."""
    assert found.counted
    passed_s = found.counted.number * found.counted.period_s
    days, inverse = np.unique((found.stamps.wall_s - passed_s) // DAY_S, return_inverse=True)
    start_s, end_s = (place((days + later) * DAY_S, zone).instant_s for later in (0, 1))
    last_s = np.zeros(len(days), dtype=np.int64)
    np.maximum.at(last_s, inverse, passed_s * filled)
    counted = ((last_s == end_s - start_s) & (last_s != DAY_S))[inverse]
    for row in np.flatnonzero((passed_s > DAY_S) & filled & ~counted)[:1]:
        late = f"{'hour' if found.counted.period_s == HOUR_S else 'period'}"
        number = found.counted.number[row]
        raise found.column.fault(
            row, f"is {late} {number} of a day that has none in {zone}. Correct it."
        )
    return counted, start_s[inverse] + passed_s


def _lengths(found: TimeColumns, instant_s: Ints) -> Ints | None:
    """Across a clock change, the wall clock overstates or understates a length by an hour."""
    if found.end_wall_s is None:
        return None
    wall_s = found.stamps.wall_s
    length_s = found.end_wall_s - wall_s
    # Some exports date an end a day early: at midnight, or before a clock change.
    early = (length_s > -DAY_S) & (length_s <= 2 * HOUR_S - DAY_S)
    length_s = length_s + DAY_S * early
    end_wall_s = wall_s + length_s
    off_s = (length_s + 30) % 60 - 30
    length_s = np.where(np.abs(off_s) <= 10, length_s - off_s, length_s)  # Ends such as 00:59:59.
    length_s = np.where(length_s % 900 == 840, length_s + 60, length_s)
    length_s = np.where((length_s <= 0) & (length_s > -HOUR_S), length_s + HOUR_S, length_s)
    if wrong := np.flatnonzero(length_s <= 0).tolist():
        raise found.column.unreadable(wrong, "starts an interval that ends before it. Correct it.")
    instants = dict(zip(wall_s.tolist(), instant_s.tolist(), strict=True))
    for row in np.flatnonzero(length_s > HOUR_S):
        if (end_s := instants.get(int(end_wall_s[row]))) is not None:
            length_s[row] = end_s - instant_s[row]
    return length_s
