"""The priced day of a forecast that brings its own band."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.formats.bad_rows import without_bad_rows
from app.formats.dates import read_stamps
from app.formats.load.options import LoadOptions
from app.formats.load.series import (
    DayBand,
    LoadSeries,
    as_power,
    joined,
    read_column,
    request_step_minutes,
)
from app.formats.load.tables import NamedTable, band_end, is_middle, percentile
from app.formats.metered.intervals import ordered_rows
from app.formats.metered.quantity import is_quantity_name
from app.formats.source import naming
from app.formats.table import Column, Table
from app.formats.time_columns import find_times
from app.formats.times import locate
from app.formats.zones import iso_times
from models.arrays import Floats
from models.clock import Clock, build_clock, time_spans
from models.faults import InputError


@dataclass(frozen=True)
class _Columns:
    low: Column
    expected: Column | None
    high: Column


def holds_forecast(table: Table, options: LoadOptions) -> bool:
    """Measurements beside a forecast without a band are preferred, since they show its error."""
    if options.kind or options.load_column:
        return options.kind == "forecast"
    given = options.low_column or options.expected_column or options.high_column
    if given or _quantile_pairs(table) or any(map(band_end, table.columns)):
        return True
    measured = any(is_quantity_name(c) and not is_middle(c) for c in table.columns)
    return any(map(is_middle, table.columns)) and not measured


def forecast_band(
    tables: Sequence[NamedTable], options: LoadOptions, warnings: list[str]
) -> DayBand:
    if options.stations_column:
        raise InputError.single("The option stations_column is for measurements, not forecasts.")
    parts, summary = [], dict[str, object]()
    for name, table in tables:
        with naming(name):
            part, left_out = without_bad_rows(table, lambda t: _read(t, options, summary, warnings))
        parts.append(part)
        warnings.extend(left_out)
    with naming(", ".join(dict.fromkeys(name for name, _ in tables))):
        series = [joined(each) for each in zip(*parts, strict=True)]
        step_minutes = options.step_minutes or request_step_minutes(series[0])
        clock = build_clock(options.day, options.timezone, step_minutes)
        kw = np.array([each.on(clock) for each in series])
        _require_whole_day(kw, series[0], clock)
        kw = _in_order(kw, clock, warnings)
    return DayBand(kw, clock, series[0].unit, float(np.abs(kw[1]).max()), summary)


def _read(
    table: Table, options: LoadOptions, summary: dict[str, object], warnings: list[str]
) -> list[LoadSeries]:
    table = _latest_version(table, options)
    found = _columns(table, options, warnings)
    columns = found.low, found.expected or found.low, found.high
    read = [read_column(table, column, options) for column in columns]
    if len({unit for _, unit in read}) > 1:
        units = ", ".join(f"{quantity.column.name!r} in {unit}" for quantity, unit in read)
        raise InputError.single(f"The forecast's columns differ: {units}. Set the option unit.")
    low, expected, high = (quantity.values for quantity, _ in read)
    if found.expected is None:
        expected = (low + high) / 2
    sum_of_all = low + expected + high
    times = locate(find_times(table, options), ~np.isnan(sum_of_all), options.timezone, options)
    rows, step_s = ordered_rows(times, sum_of_all, "Keep one feeder's latest forecast")
    warnings += times.warnings
    quantity, unit = read[0]
    summary |= {
        "format": "forecast",
        "times": f"{times.column.name}: {times.clock}",
        "low": found.low.name,
        "expected": found.expected.name if found.expected else "midway",
        "high": found.high.name,
        "unit": unit,
        "assumed": times.assumed,
    }
    start_s = times.instant_s[rows] - step_s * times.ending
    return [
        LoadSeries(start_s, as_power(quantity, values[rows], step_s), step_s, unit)
        for values in (low, expected, high)
    ]


def _latest_version(table: Table, options: LoadOptions) -> Table:
    """OpenSTEF keeps each run's forecast of a time, with the moment when it was available."""
    issued = table.find("availableat", "issuedat", "created", "createdat")
    if issued is None:
        return table
    stamps = read_stamps(issued, options.date_order)
    order = np.argsort(stamps.wall_s - np.nan_to_num(stamps.offset_s), kind="stable")
    times = find_times(table, options).column.cells
    latest = {times[row]: issued.cells[row] for row in order}
    return table.where(latest[time] == cell for time, cell in zip(times, issued.cells, strict=True))


def _quantile_pairs(table: Table) -> list[tuple[float, Column, Column]]:
    """From the narrowest band to the widest, each with the share that lies within it."""
    levels = {p: column for column in table.columns if (p := percentile(column)) is not None}
    below, above = sorted(p for p in levels if p < 50), sorted(p for p in levels if p > 50)
    if not (below and above):
        return []
    pairs = [(p, q) for p in below[::-1] for q in above if round(p + q, 6) == 100]
    return [((q - p) / 100, levels[p], levels[q]) for p, q in [*pairs, (below[0], above[-1])]]


def _columns(table: Table, options: LoadOptions, warnings: list[str]) -> _Columns:
    expected = table.pick(is_middle, "the forecast", "expected_column", options.expected_column)
    expected = expected or next((c for c in table.columns if percentile(c) == 50), None)
    low = table.pick(
        lambda c: band_end(c) == "low", "the low end", "low_column", options.low_column
    )
    high = table.pick(
        lambda c: band_end(c) == "high", "the high end", "high_column", options.high_column
    )
    if (pairs := _quantile_pairs(table)) and not (low and high):
        wide_enough = (pair for pair in pairs if pair[0] >= (options.coverage or 1) - 1e-9)
        share, lower, upper = next(wide_enough, pairs[-1])
        if not (low or high):
            warnings.append(
                f"The band runs from {lower.name!r} to {upper.name!r}, so by the forecast's own "
                f"account each period falls outside it {100 * (1 - share):.3g}% of the time, and "
                "whole days more often."
            )
        low, high = low or lower, high or upper
    if low and high:
        return _Columns(low, expected, high)
    if expected and not (low or high or any(map(percentile, table.columns))):
        warnings.append(
            f"Column {expected.name!r} has no band around it. Set uncertainty.load_margin."
        )
        return _Columns(expected, expected, expected)
    raise InputError.single(
        f"Both ends of a band were not recognised among {table.names}. "
        "Set the option low_column and the option high_column."
    )


def _require_whole_day(kw: Floats, series: LoadSeries, clock: Clock) -> None:
    lacking = np.flatnonzero(np.isnan(kw).any(axis=0)).tolist()
    if not lacking:
        return
    spans = ", ".join(time_spans(clock.times, lacking)[:5])
    ends_s = np.array([series.start_s[0], series.start_s[-1] + series.step_s])
    first, last = iso_times(ends_s, clock.zone)
    raise InputError.single(
        f"The forecast lacks {spans} of {clock.day}. Its rows run from {first} to {last}; "
        f"give one that covers the whole local day in {clock.zone}."
    )


def _in_order(kw: Floats, clock: Clock, warnings: list[str]) -> Floats:
    """Quantiles that are fitted one by one sometimes cross."""
    low, _, high = kw.round(6)
    if (low > high).mean() > 0.5:
        raise InputError.single(
            "The low end lies above the high end for most of the day. Check the option low_column "
            "and the option high_column."
        )
    if crossed := np.flatnonzero((np.diff(kw.round(6), axis=0) < 0).any(axis=0)).tolist():
        spans = ", ".join(time_spans(clock.times, crossed)[:5])
        warnings.append(f"The forecast's columns cross at {spans}; the band takes in all three.")
    return np.array([kw.min(axis=0), kw[1], kw.max(axis=0)])
