"""NOAA's ISD-Lite: twelve whole numbers a line, in UTC and tenths, without a header."""

import re
from dataclasses import replace

import numpy as np

from app.formats.numbers import read_numbers
from app.formats.sheets import Row, Sheet
from app.formats.table import Table, table_at
from app.formats.weather import units
from app.formats.weather.measure import Measure
from app.formats.weather.options import WeatherOptions
from app.formats.weather.part import Part, precipitation_track, temperature_track, times_on
from app.formats.zones import DAY_S, HOUR_S
from models.arrays import Bools, Floats, Ints
from models.faults import InputError
from models.wording import counted

_FIELDS = (
    "year,month,day,hour,air temperature,dew point,pressure,wind direction,wind speed,sky,"
    "1-hour precipitation,6-hour precipitation"
)
_LINE = re.compile(r"(19|20)\d\d( \d\d?){3}( -?\d{1,5}){8}", re.A)
_MISSING, _TRACE = -9999, -1
_WINDOW_HOURS = 6


def first_isd_row(sheet: Sheet) -> int | None:
    return next((at for at, row in enumerate(sheet.rows[:5]) if _is_line(row)), None)


def read_isd_lite(sheet: Sheet, first: int, options: WeatherOptions) -> Part:
    rows = [_FIELDS.split(","), *(_trimmed(row) for row in sheet.rows[first:])]
    table = table_at(Sheet(rows, [0, *sheet.lines[first:]], spaced=True), 0)
    times = times_on("UTC", table, options)
    temperature, hourly, six_hourly = (_field(table, at, options) for at in (4, 10, 11))
    instant_s = times.instant_s
    part = Part(
        "NOAA ISD-Lite",
        "",
        times,
        "preceding",
        temperature_track(replace(temperature, unit=units.TENTH_CELSIUS), instant_s, HOUR_S),
        None,
        "its two precipitation fields",
    )
    coarse = _months_without_hourly(instant_s, hourly.numbers, six_hourly.numbers)
    if np.isnan(hourly.numbers).all() and not coarse.any():
        return part
    # Stations leave the field out when it is dry.
    tenths = np.where(coarse, np.nan, np.nan_to_num(hourly.numbers))
    row, at_s = np.arange(len(tenths)), instant_s - HOUR_S // 2
    warnings = []
    if blanks := int((np.isnan(hourly.numbers) & ~coarse).sum()):
        warnings.append(f"Took {counted(blanks, 'hour')} without 1-hour precipitation as dry.")
    if coarse.any():
        closing = np.flatnonzero(coarse & _closes_window(instant_s, six_hourly.numbers, options))
        spread_s = (at_s[closing, None] - HOUR_S * np.arange(_WINDOW_HOURS)).ravel()
        shares = np.nan_to_num(six_hourly.numbers[closing]).repeat(_WINDOW_HOURS) / _WINDOW_HOURS
        tenths[np.isin(at_s, spread_s)] = np.nan
        row, at_s = np.r_[row, closing.repeat(_WINDOW_HOURS)], np.r_[at_s, spread_s]
        tenths = np.r_[tenths, shares]
        warnings.append(
            f"For {len(closing) * _WINDOW_HOURS:,} hours the station gives 6-hour precipitation "
            "only. It was spread evenly, which flattens downpours; no report counts as dry."
        )
    column = (six_hourly if coarse.all() else hourly).column
    column = replace(column, rows=[table.rows[r] for r in row], lines=[table.lines[r] for r in row])
    track = precipitation_track(Measure(column, tenths, units.TENTH_MM), at_s, HOUR_S)
    return replace(part, precipitation=track).warning(*warnings)


def _trimmed(row: Row) -> Row:
    return row[:12] if not "".join(row[12:]).strip() else row


def _is_line(row: Row) -> bool:
    return bool(_LINE.fullmatch(" ".join(cell.strip() for cell in _trimmed(row))))


def _field(table: Table, position: int, options: WeatherOptions) -> Measure:
    column = table.columns[position]
    numbers = read_numbers(table, column, options)
    numbers[numbers == _MISSING] = np.nan
    if position >= 10:
        numbers[numbers == _TRACE] = 0
    return Measure(column, numbers, units.TENTH_MM)


def _months_without_hourly(instant_s: Ints, hourly: Floats, six_hourly: Floats) -> Bools:
    """Rows of months in which the 1-hour field lacks most of what the 6-hour field holds."""
    if np.isnan(hourly).all():
        return np.full(len(hourly), not np.isnan(six_hourly).all())
    _, month = np.unique(instant_s.astype("M8[s]").astype("M8[M]"), return_inverse=True)
    fine, coarse = (np.bincount(month, np.nan_to_num(field)) for field in (hourly, six_hourly))
    return np.asarray((2 * fine < coarse) & ((fine == 0) | (coarse - fine > 50)))[month]


def _closes_window(instant_s: Ints, six_hourly: Floats, options: WeatherOptions) -> Bools:
    """The four hours of the day whose windows follow each other without overlap."""
    hour = instant_s % DAY_S // HOUR_S
    reported = hour[~np.isnan(six_hourly)]
    closes = hour % _WINDOW_HOURS == np.bincount(reported % _WINDOW_HOURS).argmax()
    counts = np.bincount(hour[closes & ~np.isnan(six_hourly)])
    usual = np.flatnonzero(counts > counts.max() / 10)
    if counts.max() >= 10 and len(usual) < 24 // _WINDOW_HOURS and not options.assume_dry:
        raise InputError.single(
            "The station gives only 6-hour precipitation, and only at "
            f"{' and '.join(f'{h:02}:00' for h in usual)} UTC, so the rest of each day is unknown. "
            "Use another station or source, or set the option assume_dry."
        )
    return np.asarray(closes)
