"""Power over time, and a table's columns read as such."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.formats.load.options import MeasuredLoadOptions
from app.formats.metered.intervals import distinct_rows
from app.formats.metered.quantity import Quantity, in_unit, names_unit
from app.formats.table import Column, Table
from app.formats.time_columns import is_time_name
from app.formats.zones import HOUR_S, fixed_zone, iso_times
from models.arrays import Floats, Ints
from models.clock import Clock
from models.faults import InputError

NO_UNIT, PER_UNIT = "no unit", "pu"


@dataclass(frozen=True)
class LoadSeries:
    """Mean power over intervals in order of time; negative flows back into the grid."""

    start_s: Ints  # Unix time.
    kw: Floats  # NaN where unknown; the file's own numbers if `unit` is NO_UNIT or PER_UNIT.
    step_s: int
    unit: str  # As the file has it.

    def mean_kw(self, starts_s: Floats, length_s: int) -> Floats:
        """Over each of these intervals; NaN where the series does not cover all of it."""
        known = ~np.isnan(self.kw)
        if not known.any():
            return np.full(starts_s.shape, np.nan)
        edges_s = (self.start_s[known, None] + [0, self.step_s]).ravel()

        def mean(values: Floats) -> Floats:
            total = np.cumsum(np.column_stack([0 * values, values * self.step_s]))
            first, last = (np.interp(starts_s + s, edges_s, total) for s in (0, length_s))
            return (last - first) / length_s

        return np.where(mean(np.ones(known.sum())) > 1 - 1e-6, mean(self.kw[known]), np.nan)

    def on(self, clock: Clock) -> Floats:
        """One value for each period of the clock's day."""
        starts_s = np.array([period.timestamp() for period in clock.periods])
        return self.mean_kw(starts_s, clock.step_minutes * 60)


@dataclass(frozen=True)
class DayBand:
    """The priced day in its series' unit, and what was understood on the way."""

    kw: Floats  # [(low, expected, high), period]
    clock: Clock
    unit: str
    peak_kw: float  # The nominal load, unless one is given.
    summary: dict[str, object]


def joined(parts: Sequence[LoadSeries]) -> LoadSeries:
    """Files of one feeder may follow or overlap each other."""
    first = parts[0]
    if len({(p.step_s, p.unit if p.unit in (NO_UNIT, PER_UNIT) else "") for p in parts}) > 1:
        raise InputError.single("The files' intervals or units differ. Export them alike.")
    start_s = np.concatenate([part.start_s for part in parts])
    kw = np.concatenate([part.kw for part in parts]).round(9)
    rows = distinct_rows(start_s, kw)
    for row in rows[np.flatnonzero(np.diff(start_s[rows]) < first.step_s)][:1]:
        [time] = iso_times(start_s[[row]], fixed_zone(0))
        raise InputError.single(f"The files disagree at {time}. Give those of one feeder.")
    return replace(first, start_s=start_s[rows], kw=kw[rows])


def with_index_as_time(table: Table) -> Table:
    """pandas writes its index first, and often without a name."""
    first = table.columns[0]
    if first.key not in ("", "index", "unnamed0") or any(map(is_time_name, table.columns)):
        return table
    return replace(table, columns=[replace(first, name="time", json_key=""), *table.columns[1:]])


def read_column(table: Table, column: Column, options: MeasuredLoadOptions) -> tuple[Quantity, str]:
    """And the name of its unit. Numbers without a unit of power or energy stay as they are."""
    per_unit = re.search(r"(?<![a-z])p\.?u\b", " ".join([column.name, *column.notes]).lower())
    if options.unit == "pu" or (per_unit and not options.unit):
        return in_unit(table, column, options, "kW"), PER_UNIT
    if not options.unit and not names_unit(table, column):
        return in_unit(table, column, options, "kW"), NO_UNIT
    quantity = in_unit(table, column, options, options.unit)
    return quantity, quantity.unit


def as_power(quantity: Quantity, values: Floats, step_s: int) -> Floats:
    return values if quantity.is_power else values * HOUR_S / step_s


def request_step_minutes(series: LoadSeries) -> int:
    return next((step for step in (15, 30) if series.step_s <= 60 * step), 60)
