"""Power measured at a feeder's head, without the readings that cannot be true."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.formats.bad_rows import without_bad_rows
from app.formats.load.options import MeasuredLoadOptions
from app.formats.load.series import NO_UNIT, PER_UNIT, LoadSeries, as_power, joined, read_column
from app.formats.load.tables import NamedTable, load_tables
from app.formats.metered.findings import settle, with_times
from app.formats.metered.intervals import ordered_rows
from app.formats.metered.other_columns import marked_invalid
from app.formats.metered.quantity import in_unit, is_quantity_name, names_unit, stated_unit
from app.formats.metered.register import drawn_between, is_register
from app.formats.source import SourceFile, naming
from app.formats.table import Column, Matcher, Table
from app.formats.time_columns import find_times, is_time_name
from app.formats.times import locate
from app.formats.zones import HOUR_S
from models.arrays import Floats, Ints
from models.demand.meter_checks import Finding, impossible
from models.demand.weather import LONGEST_FILLED_GAP_HOURS
from models.faults import InputError

_HEAD = re.compile("substation|feeder|head|transformer|trafo|total|^net|^load|^last|belasting")
_NOT_MEASURED = re.compile("forecast|prognos|predict|quantile|solar|^pv|wind|generat|irradi")
_EXPORT = re.compile("export|einspeis|teruglever")
_LONGEST_STANDSTILL_HOURS = 12


@dataclass(frozen=True)
class Measured:
    series: LoadSeries
    understood: dict[str, object]
    warnings: list[str]


def read_measured_load(files: Sequence[SourceFile], options: MeasuredLoadOptions) -> Measured:
    """All that the files hold. `series.on(clock)` is a day's load, NaN where it is unknown."""
    return measured_in(load_tables(files, options), options, np.inf)


def measured_in(
    tables: Sequence[NamedTable], options: MeasuredLoadOptions, until_s: float
) -> Measured:
    """Later rows have no say, not even in which readings are taken for faults."""
    parts = []
    for name, table in tables:
        with naming(name):
            part, left_out = without_bad_rows(table, lambda rest: _read(rest, options, until_s))
        parts.append(replace(part, warnings=[*left_out, *part.warnings]))
    warnings = [
        f"{name}: {warning}" if len(tables) > 1 else warning
        for (name, _), part in zip(tables, parts, strict=True)
        for warning in part.warnings
    ]
    series = _with_short_gaps_filled(joined([part.series for part in parts]), warnings)
    return Measured(series, parts[0].understood, warnings)


def _read(table: Table, options: MeasuredLoadOptions, until_s: float) -> Measured:
    warnings: list[str] = []
    table = with_times(table, [c for c in table.columns if is_time_name(c)][:1], warnings)
    stations = _stations(table, options)
    quantity, unit = read_column(table, _load_column(table, options, stations), options)
    column, values = quantity.column, quantity.values
    values[settle(marked_invalid(table), column, warnings)] = np.nan
    times = locate(find_times(table, options), ~np.isnan(values), options.timezone, options)
    rows, step_s = ordered_rows(times, values, "Keep the rows of one feeder")
    instant_s = times.instant_s[rows]
    if is_register(quantity, values[rows][instant_s <= until_s], None, warnings):
        rows, instant_s = rows[instant_s <= until_s], instant_s[instant_s <= until_s]
        drawn = drawn_between(column, rows, instant_s, values[rows], step_s, warnings)
        rows, start_s, kw = rows[1:], instant_s[:-1], as_power(quantity, drawn, step_s)
    else:
        start_s = instant_s - step_s * times.ending
        rows, start_s = rows[start_s + step_s <= until_s], start_s[start_s + step_s <= until_s]
        kw = as_power(quantity, values[rows], step_s)
    taken_off = [*_exports(table, column), *stations]
    for other in taken_off:
        kw = kw - _taken_off(table, other, unit, options, rows, step_s)
        if other not in stations and is_register(quantity, values[rows], None, []):
            raise InputError.single(
                f"Columns {column.name!r} and {other.name!r} are running totals. Give net power."
            )
    known = np.flatnonzero(~np.isnan(kw))
    advice = "Correct the file, or name the number in the option missing."
    kw[known[settle(_check(kw[known], step_s), column, warnings, rows[known], advice)]] = np.nan
    understood: dict[str, object] = {
        "times": f"{times.column.name}: {times.clock}",
        "load": f"{column.name}: {unit}",
        "taken_off": [other.name for other in taken_off] or None,
        "assumed": times.assumed,
    }
    return Measured(LoadSeries(start_s, kw, step_s, unit), understood, warnings + times.warnings)


def _load_column(table: Table, options: MeasuredLoadOptions, stations: list[Column]) -> Column:
    def amount(column: Column) -> bool:
        named = is_quantity_name(column) and not _NOT_MEASURED.search(column.key)
        return named and column not in stations

    def power(column: Column) -> bool:
        return amount(column) and not (stated_unit(column) or "h").endswith("h")

    preferences: list[Matcher] = [
        lambda column: power(column) and _HEAD.search(column.key),
        lambda column: amount(column) and _HEAD.search(column.key),
        power,
        amount,
        lambda column: column.key in ("value", "p", "realised", "realized", "measured", "actual"),
    ]
    for matches in preferences:
        if found := table.pick(matches, "the load", "load_column", options.load_column):
            return found
    raise InputError.single(
        f"Neither a forecast's quantiles nor measured power were recognised among {table.names}. "
        "Set the option load_column, or the option low_column and the option high_column."
    )


def _stations(table: Table, options: MeasuredLoadOptions) -> list[Column]:
    given = options.stations_column
    if given is None:
        return []
    whole = any(column.name == given for column in table.columns)
    return [
        table.named(name, "stations_column") for name in ([given] if whole else given.split(","))
    ]


def _exports(table: Table, load: Column) -> list[Column]:
    """A meter with two directions gives the net load as import less export."""
    if not re.search("import|bezug|levering", load.key):
        return []
    alike = (c for c in table.columns if stated_unit(c) == stated_unit(load) and c != load)
    return [column for column in alike if _EXPORT.search(column.key)][:1]


def _taken_off(
    table: Table,
    column: Column,
    load_unit: str,
    options: MeasuredLoadOptions,
    rows: Ints,
    step_s: int,
) -> Floats:
    """A column that names no unit is in that of the load."""
    if not names_unit(table, column):
        unit = None if load_unit in (NO_UNIT, PER_UNIT) else stated_unit(Column(load_unit))
        quantity = in_unit(table, column, options, unit or "kW")
    elif load_unit in (NO_UNIT, PER_UNIT):
        raise InputError.single(f"To take {column.name!r} off the load, set the option unit.")
    else:
        quantity = in_unit(table, column, options, None)
    return as_power(quantity, np.abs(quantity.values[rows]), step_s)


def _check(kw: Floats, step_s: int) -> list[Finding]:
    if not len(kw):
        return []
    low, middle, high = np.quantile(kw, [0.05, 0.5, 0.95])
    room = 2 * max(high - low, abs(middle) / 4) or np.inf
    # A feeder's load passes through zero only where generation brings it close to that.
    off = kw == 0
    off &= off.mean() < 0.2 and np.quantile(np.abs(kw[~off]), 0.01) > abs(middle) / 10
    run = np.cumsum(np.diff(kw, prepend=np.nan) != 0)
    frozen = (np.bincount(run)[run] * step_s >= _LONGEST_STANDSTILL_HOURS * HOUR_S) & (kw != 0)
    frozen &= 2 * run[-1] > len(kw)
    outside = ((kw < low - room) | (kw > high + room)) & ~off
    return [
        impossible(outside, "lies far outside all other readings"),
        Finding(
            off, "shows no load at all, as in an outage of the feeder or its meter", "leave out"
        ),
        Finding(frozen, "repeats for half a day or more, as from a frozen meter", "leave out"),
    ]


def _with_short_gaps_filled(series: LoadSeries, warnings: list[str]) -> LoadSeries:
    known = ~np.isnan(series.kw)
    start_s, kw, step_s = series.start_s[known], series.kw[known], series.step_s
    gap_s = np.diff(start_s) - step_s
    short = np.flatnonzero((gap_s >= step_s) & (gap_s <= LONGEST_FILLED_GAP_HOURS * HOUR_S))
    if not len(short):
        return replace(series, start_s=start_s, kw=kw)
    warnings.append(
        f"Gaps of up to {LONGEST_FILLED_GAP_HOURS} hours were interpolated: {len(short):,} in all."
    )
    added = [np.arange(start_s[at] + step_s, start_s[at + 1] - step_s + 1, step_s) for at in short]
    filled_s = np.sort(np.concatenate([start_s, *added]))
    return replace(series, start_s=filled_s, kw=np.interp(filled_s, start_s, kw))
