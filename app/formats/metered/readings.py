"""Tables with one row per interval of a meter."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.formats.metered.findings import settle, with_times
from app.formats.metered.intervals import distinct_rows, ordered_rows
from app.formats.metered.options import MeteredOptions
from app.formats.metered.other_columns import (
    by_interval,
    compare_with_power,
    marked_invalid,
    power_beside,
    stuck_beside_power,
)
from app.formats.metered.quantity import Quantity, as_json, read_quantity
from app.formats.metered.register import dead_stretches, drawn_between, is_register
from app.formats.source import Converted
from app.formats.table import Table
from app.formats.time_columns import find_times, is_time_name
from app.formats.times import locate
from app.formats.zones import DAY_S, HOUR_S, iso_times
from models.arrays import Floats, Ints
from models.demand.meter_checks import Finding, check_readings
from models.faults import InputError

_IF_TWICE = (
    "If the file holds several meters, add them up or set the options station_column and station"
)
_IF_UNEVEN = " If each row is a charging session, set the option kind to records."


@dataclass(frozen=True)
class Readings:
    start_s: Ints
    energy_kwh: Floats
    step_s: int
    zone: dt.tzinfo | None
    understood: dict[str, str]
    warnings: list[str]
    assumed: list[str]


def read_readings(table: Table, options: MeteredOptions) -> Readings:
    warnings: list[str] = []
    table = with_times(table, [c for c in table.columns if is_time_name(c)][:1], warnings)
    quantity = read_quantity(table, options, warnings)
    column = quantity.column
    quantity.values[settle(marked_invalid(table), column, warnings)] = np.nan
    times = locate(
        find_times(table, options), ~np.isnan(quantity.values), options.timezone, options
    )
    warnings += times.warnings
    rows, step_s = ordered_rows(times, quantity.values, _IF_TWICE, _IF_UNEVEN)
    instant_s, values = times.instant_s[rows], quantity.values[rows]
    if is_register(quantity, values, options.cumulative, warnings):
        drawn = drawn_between(column, rows, instant_s, values, step_s, warnings)
        values = _checked(table, quantity, rows[1:], drawn, step_s, options, warnings)
        breaks = np.isnan(values) & ~np.isnan(drawn) | (np.diff(quantity.values[rows]) < 0)
        values[settle([dead_stretches(values, breaks)], column, warnings, rows[1:])] = np.nan
        instant_s, meaning = instant_s[:-1], "running total"
        assumed = list(filter(None, [times.assumed_clock]))  # A total is read at a moment.
    else:
        instant_s = instant_s - step_s * times.ending
        drawn = values * (step_s / HOUR_S if quantity.is_power else 1)
        values = _checked(table, quantity, rows, drawn, step_s, options, warnings)
        assumed = times.assumed
        meaning = f"of the interval that the time {'ends' if times.ending else 'starts'}"
    if np.isnan(values).all() and warnings:
        raise InputError.single(f"No interval can be trusted. {warnings[-1]}")
    understood = {
        "times": f"{times.column.name}: {times.clock}",
        "energy": f"{quantity.column.name}: {quantity.unit}, {meaning}",
    }
    return Readings(instant_s, values, step_s, times.zone, understood, warnings, assumed)


def join_readings(parts: Sequence[Readings]) -> Converted:
    """Files of one meter may follow or overlap each other."""
    first = parts[0]
    if any(part.step_s != first.step_s for part in parts):
        raise InputError.single("The files' intervals differ. Export them at one resolution.")
    if len({part.zone is None for part in parts}) > 1:
        raise InputError.single("Only some of the files state a clock. Set the option timezone.")
    start_s = np.concatenate([part.start_s for part in parts])
    energy_kwh = np.concatenate([part.energy_kwh for part in parts]).round(6)
    rows = distinct_rows(start_s, energy_kwh)
    start_s, energy_kwh = start_s[rows], energy_kwh[rows]
    if np.isnan(energy_kwh).all():
        raise InputError.single("No interval has a value. Export a longer period.")
    time = iso_times(start_s, first.zone)
    for row in np.flatnonzero(np.diff(start_s) < first.step_s)[:1]:
        raise InputError.single(
            f"The files disagree at {time[row]}. If they are of several meters, add them up first."
        )
    intervals = int(start_s[-1] - start_s[0]) // first.step_s + 1
    summary = {
        "format": "interval readings",
        **first.understood,
        "interval_minutes": first.step_s // 60,
        "first": time[0],
        "last": time[-1],
        "missing_intervals": intervals - int((~np.isnan(energy_kwh)).sum()),
        "total_kwh": round(float(np.nansum(energy_kwh)), 3),
    }
    data = {"time": time, "energy_kwh": as_json(energy_kwh), "interval_minutes": first.step_s // 60}
    return Converted(data, summary, [])


def _checked(
    table: Table,
    quantity: Quantity,
    rows: Ints,
    drawn: Floats,
    step_s: int,
    options: MeteredOptions,
    warnings: list[str],
) -> Floats:
    """The energy of each interval, with NaN for what cannot be true. `rows` has its line."""
    column = quantity.column
    powers = {} if quantity.is_power else by_interval(power_beside(table, options), rows, step_s)
    drawn = np.where(
        settle(stuck_beside_power(drawn, powers), column, warnings, rows), np.nan, drawn
    )
    compare_with_power(quantity, drawn, powers, options, warnings)
    known = np.flatnonzero(~np.isnan(drawn))
    if len(known):
        findings = check_readings(drawn[known].round(6), step_s, options.charger_limit_kw or 0)
        drawn[known[settle(findings, column, warnings, rows[known])]] = np.nan
        settle([_fading(np.nan_to_num(drawn), step_s)], column, warnings, rows)
    return drawn


def _fading(drawn: Floats, step_s: int) -> Finding:
    """Days at the file's end whose values are hundreds of times smaller than earlier ones."""
    faint = (drawn > 0) & (300 * np.maximum.accumulate(drawn[::-1])[::-1] < drawn.max())
    faint &= faint.sum() * step_s > DAY_S
    return Finding(faint, "starts days of tiny values, as if the unit changed", "keep")
