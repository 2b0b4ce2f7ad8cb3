"""NOAA's Local Climatological Data: version 1, its layout before 2019, and version 2."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from app.formats.table import Column, Table, simplify
from app.formats.time_columns import find_times
from app.formats.times import Times
from app.formats.weather import units
from app.formats.weather.measure import Measure, precipitation_in, temperature_in
from app.formats.weather.options import WeatherOptions
from app.formats.weather.part import (
    Part,
    located,
    one_station,
    precipitation_track,
    temperature_track,
)
from app.formats.zones import DAY_S, HOUR_S, fixed_zone, wall_time
from models.arrays import Ints
from models.faults import InputError
from models.wording import counted

TEMPERATURE_KEYS = ("hourlydrybulbtemperature", "hourlydrybulbtempf")
PRECIPITATION_KEYS = ("hourlyprecipitation", "hourlyprecip")
_REPORT_TIME = re.compile(r"\b(?:METAR|SPECI) (?:COR )?\w{4} (\d\d)(\d\d)(\d\d)Z")


def is_lcd(table: Table) -> bool:
    return bool(table.find(*TEMPERATURE_KEYS))


def read_lcd(table: Table, options: WeatherOptions) -> Part:
    table, station = one_station(table, options, "station")
    table = _routine_reports(table)
    times = _times(table, options)
    metric = _is_metric(table, station, options)
    temperature = temperature_in(
        table,
        _unflagged(table.find(*TEMPERATURE_KEYS)),
        options,
        units.CELSIUS if metric else units.FAHRENHEIT,
    )
    precipitation = precipitation_in(
        table,
        _unflagged(table.find(*PRECIPITATION_KEYS)),
        options,
        units.MM if metric else units.INCH,
    )
    at_s = times.instant_s - 1  # A report closes the hour in which it is made.
    warnings = []
    if precipitation and not np.isnan(precipitation.numbers).all():
        precipitation = _hour_totals(precipitation, at_s // HOUR_S)
        if blanks := precipitation.column.cells.count(""):
            warnings.append(f"Took {counted(blanks, 'report')} with blank precipitation as dry.")
    return Part(
        f"NOAA LCD version {2 if _is_version_2(station) else 1}",
        station,
        times,
        "end",
        temperature_track(temperature, at_s, HOUR_S),
        precipitation_track(precipitation, at_s, HOUR_S),
        "its routine reports (FM-15)",
        warnings,
    )


def _routine_reports(table: Table) -> Table:
    """The special and synoptic reports repeat the rain of the routine ones."""
    kind = table.find("reporttype", "reporttpye")
    routine = {cell for cell in set(kind.cells if kind else ()) if simplify(cell) == "fm15"}
    if not kind or not routine:
        raise InputError.single(
            "It has no routine hourly reports (REPORT_TYPE FM-15), and the others repeat or lack "
            "rain. Download it again with every column, or choose an airport's station."
        )
    return table.where(cell in routine for cell in kind.cells)


def _times(table: Table, options: WeatherOptions) -> Times:
    """The reports' own text gives their time in UTC, and so the station's offset."""
    found = replace(find_times(table, options), standard_time=True)
    remarks = table.find("rem")
    offsets = Counter(
        int(wall_s) - utc_s
        for wall_s, text in zip(
            found.stamps.wall_s[:500], remarks.cells if remarks else (), strict=False
        )
        if (match := _REPORT_TIME.search(text))
        # The day of the month tells UTC+12 from UTC−12.
        for day in range(int(wall_s) // DAY_S - 1, int(wall_s) // DAY_S + 2)
        if wall_time(day * DAY_S).day == int(match[1])
        for utc_s in [day * DAY_S + int(match[2]) * HOUR_S + int(match[3]) * 60]
        if abs(wall_s - utc_s) <= 14 * HOUR_S
    )
    if offsets and (offset_s := offsets.most_common(1)[0][0]) % 900 == 0:
        found = replace(found, zone=fixed_zone(offset_s))
    return located(found, options)


def _is_version_2(station: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z]{2}\w{9}", station))


def _is_metric(table: Table, station: str, options: WeatherOptions) -> bool:
    """Either version can be ordered in either system; air pressure is near 30 or near 1,000."""
    if table.find("hourlydrybulbtempf"):
        return False
    for key in ("hourlyaltimetersetting", "hourlystationpressure", "hourlysealevelpressure"):
        column = table.find(key)
        matches = (re.match(r"\d{2,4}", cell) for cell in (column.cells if column else ()))
        if pressures := [int(match[0]) for match in matches if match]:
            return bool(np.median(pressures) > 100)
    if not station and not (options.temperature_unit and options.precipitation_unit):
        raise InputError.single(
            "Without its columns of station and air pressure, its units cannot be told. "
            "Set the option temperature_unit and the option precipitation_unit."
        )
    return _is_version_2(station)


def _unflagged(column: Column | None) -> Column | None:
    """An s marks a value as suspect; NOAA's own daily totals include such values."""
    return column and column.with_cells(cell.rstrip("sS") for cell in column.cells)


def _hour_totals(measure: Measure, hour: Ints) -> Measure:
    """Some stations report three times an hour, each time with the hour's total so far."""
    numbers = np.where(np.array(measure.column.cells) == "", 0, measure.numbers)
    order = np.lexsort((np.nan_to_num(numbers, nan=-np.inf), hour))
    numbers[order[:-1][np.diff(hour[order]) == 0]] = np.nan
    return replace(measure, numbers=numbers)
