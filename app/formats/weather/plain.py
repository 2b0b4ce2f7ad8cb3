"""Any table with times, temperature and precipitation, including Environment Canada's."""

from dataclasses import replace

import numpy as np

from app.formats.source_match import with_source
from app.formats.table import Table
from app.formats.time_columns import find_times
from app.formats.times import SkippedTimeError
from app.formats.weather import columns, units
from app.formats.weather.measure import Measure, precipitation_in, temperature_in
from app.formats.weather.options import Timing, WeatherOptions
from app.formats.weather.part import Part, build_part, located, one_station
from app.formats.weather.sources import SOURCES
from models.faults import InputError

_STATION_KEYS = (
    "climateid", "climateidentifier", "stationid", "station", "stationname", "stn", "locationid",
    "location", "site", "siteid", "city", "stasjon", "numposte", "stationabbr",
)  # fmt: skip


def read_plain(table: Table, options: WeatherOptions) -> Part:
    table, options = with_source(table, options, SOURCES, columns.states_unit)
    table, station = one_station(table, options, *_STATION_KEYS)
    temperature, precipitation = _measures(table, options)
    found = find_times(table, options)
    source = table.source
    format, warnings = source.name if source else "plain table", []
    preceding = (source and source.stamp == "preceding") or (
        precipitation and columns.fell_before_its_time(precipitation.column)
    )
    timing: Timing = "end" if found.ending else "start"
    if table.find("tempflag", "tempindicateur"):
        format, timing = "Environment Canada", "preceding"
        found = replace(found, standard_time=found.zone is None, edge_stated=True)
    elif preceding and not found.edge_stated:
        found, timing = replace(found, edge_stated=True), "preceding"
    stated = found.zone or found.local_stated or options.file_timezone
    unstated = np.isnan(found.stamps.offset_s).any() and not stated
    try:
        measures = [m.numbers for m in (temperature, precipitation) if m]
        times = located(found, options, np.isfinite(measures).sum(axis=0) > 0)
    except SkippedTimeError:
        if options.file_timezone:
            raise
        # Loggers keep one offset all year.
        standard = replace(found, zone=None, standard_time=True)
        timezone = str(found.zone or options.timezone)
        times = located(standard, options.model_copy(update={"timezone": timezone}))
        times.warnings.append(
            "It has a row for the hour that the clock skips in spring, so its times were read as "
            f"{times.clock}. Set the option file_timezone if they are UTC or have another offset."
        )
    if source and source.doubt and unstated:
        warnings.append(source.doubt)
    if precipitation and columns.is_rain_only(precipitation.column) and _has_snow(table):
        warnings.append(f"Column {precipitation.column.name!r} may leave out snow and showers.")
    timing = options.stamp or timing
    part = build_part(format, station, table, times, timing, temperature, precipitation)
    return replace(part, assumed=times.assumed).warning(*warnings)


def _measures(table: Table, options: WeatherOptions) -> tuple[Measure | None, Measure | None]:
    column = columns.find_temperature(table, options.temperature_column)
    temperature = temperature_in(table, column, options)
    column = columns.find_precipitation(table, options.precipitation_column)
    precipitation = precipitation_in(table, column, options)
    if not (temperature or precipitation):
        raise InputError.single(
            f"No column of temperature or precipitation was recognised among {table.names}. Give "
            "hourly data with a header row, and set the option temperature_column and the option "
            "precipitation_column if they have other names."
        )
    if (
        temperature
        and precipitation
        and temperature.unit == units.FAHRENHEIT
        and not options.precipitation_unit
        and precipitation.assumed
    ):
        raise InputError.single(
            f"Column {precipitation.column.name!r} states no unit, and beside °F it could be "
            "inches. Set the option precipitation_unit to in or mm."
        )
    return temperature, precipitation


def _has_snow(table: Table) -> bool:
    return any(column.key.startswith(("snow", "showers")) for column in table.columns)
