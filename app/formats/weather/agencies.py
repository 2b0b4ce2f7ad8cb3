"""Tables whose names and units an agency has fixed: DWD, KNMI and NASA POWER."""

import re
from dataclasses import replace

import numpy as np

from app.formats.table import Column, Table
from app.formats.time_columns import find_times
from app.formats.weather import units
from app.formats.weather.measure import precipitation_in, temperature_in
from app.formats.weather.options import WeatherOptions
from app.formats.weather.part import Part, build_part, located, one_station, times_on
from app.formats.zones import HOUR_S, fixed_zone, parse_zone
from models.faults import InputError

_DWD_TEMPERATURE = ("tttu", "tt10", "lufttemperatur", "ttstd", "tt")
_DWD_PRECIPITATION = ("r1", "rws10", "rs05", "rs01", "niederschlagshoehe")
_NASA_PRECIPITATION = ("prectotcorr", "prectot")
KEYS = frozenset({
    *_DWD_TEMPERATURE, *_DWD_PRECIPITATION, *_NASA_PRECIPITATION,
    "stationsid", "messdatum", "messdatumende", "stn", "yyyymmdd", "stationcode",
})  # fmt: skip
_YEAR_2000_S, _YEAR_2003_S = 946_684_800, 1_041_379_200


def is_dwd(table: Table) -> bool:
    return bool(table.find("messdatum", "messdatumende"))


def read_dwd(table: Table, options: WeatherOptions) -> Part:
    table, station = one_station(table, options, "stationsid")
    time = table.find("messdatum", "messdatumende")
    assert time is not None
    temperature = temperature_in(table, table.find(*_DWD_TEMPERATURE), options, units.CELSIUS)
    precipitation = precipitation_in(table, table.find(*_DWD_PRECIPITATION), options, units.MM)
    if not (temperature or precipitation) or all(len(cell) == 8 for cell in time.cells):
        raise InputError.single(
            "This DWD product has no hourly air temperature or precipitation. Download the "
            "hourly or 10-minute products air_temperature (TU) and precipitation (RR)."
        )
    times = times_on("UTC", table, _with_time_column(options, time))
    warnings = []
    if not options.file_timezone:
        if table.find("tt10", "rws10") and (early := times.instant_s < _YEAR_2000_S).any():
            instant_s = times.instant_s - HOUR_S * early
            times = replace(times, instant_s=instant_s, clock="UTC+01:00 before 2000, then UTC")
        elif times.instant_s.min() < _YEAR_2003_S:
            warnings.append(
                "All times were read as UTC. In years before 2003 some stations kept UTC+1 (MEZ): "
                "see Metadaten_Parameter in the download."
            )
    timing = options.stamp or "preceding"
    part = build_part("DWD", station, table, times, timing, temperature, precipitation)
    return part.warning(*warnings)


def is_knmi(table: Table) -> bool:
    if table.find("stationcode"):  # Its JSON.
        return bool(table.find("date") and table.find("t", "rh", "tg"))
    return bool(table.find("stn") and table.find("yyyymmdd"))


def read_knmi(table: Table, options: WeatherOptions) -> Part:
    table, station = one_station(table, options, "stn", "stationcode")
    date, hour = table.find("yyyymmdd", "date"), table.find("hh", "h", "hour")
    if not (date and hour and table.find("t", "rh")):
        raise InputError.single(
            "This KNMI file has no hourly temperature (T) or precipitation (RH). "
            "Download the hourly data (uurgegevens) with both."
        )
    temperature = temperature_in(table, table.find("t"), options, units.TENTH_CELSIUS)
    precipitation = precipitation_in(table, table.find("rh"), options, units.TENTH_MM)
    if precipitation:
        numbers = np.where(precipitation.numbers == -1, 0, precipitation.numbers)  # A trace.
        precipitation = replace(precipitation, numbers=numbers)
    for measure, unit in (
        (temperature, options.temperature_unit),
        (precipitation, options.precipitation_unit),
    ):
        if measure and not unit and (fractions := measure.numbers % 1 > 0).any():
            raise measure.column.fault(
                int(fractions.argmax()),
                "is not in whole tenths, as KNMI writes them. Set the option temperature_unit and "
                "the option precipitation_unit if the file has been converted.",
            )
    times = times_on("UTC", table, _with_time_column(options, date, hour))
    timing = options.stamp or "end"
    return build_part("KNMI", station, table, times, timing, temperature, precipitation)


def is_nasa_power(table: Table) -> bool:
    return bool(table.find(*_NASA_PRECIPITATION)) or "nasa/power" in _preamble(table)


def read_nasa_power(table: Table, options: WeatherOptions) -> Part:
    """Its header states the clock, and a unit of precipitation that differs between releases."""
    header = _preamble(table)
    stamps = table.find("time")  # Its JSON.
    if not (table.find("hr", "hour") or (stamps and len(stamps.cells[0]) == 10)):
        raise InputError.single("This NASA POWER file is not hourly. Download the hourly data.")
    stated = re.search(r"prectot[^\n]*\(([^()\n]*)\)", header)
    unit = units.precipitation_unit(stated[1]) if stated else None
    clock = re.search(r"(?: in|time_standard) (utc|lst)\b", header)
    longitude = re.search(r"longitude\s+(-?\d{1,3}(\.\d+)?)", header)
    zone = parse_zone("UTC") if clock and clock[1] == "utc" else None
    if clock and not zone and longitude and abs(float(longitude[1])) <= 180:
        zone = fixed_zone(round(float(longitude[1]) / 15) * HOUR_S)  # Local solar time.
    column = table.find(*_NASA_PRECIPITATION)
    unit = unit or units.precipitation_unit(column.unit_row if column else "")
    if not (zone or options.file_timezone) or (column and not (unit or options.precipitation_unit)):
        raise InputError.single(
            "NASA POWER's header, which states the clock and the units, is missing. Use the "
            "original file, or set the option file_timezone and the option precipitation_unit."
        )
    return build_part(
        "NASA POWER",
        "",
        table,
        located(replace(find_times(table, options), zone=zone), options),
        options.stamp or "start",
        temperature_in(table, table.find("t2m"), options, units.CELSIUS),
        precipitation_in(table, column, options, unit),
    )


def _preamble(table: Table) -> str:
    return "\n".join(" ".join(row)[:500] for row in table.preamble).lower()


def _with_time_column(options: WeatherOptions, *columns: Column) -> WeatherOptions:
    names = options.time_column or ",".join(column.name for column in columns)
    return options.model_copy(update={"time_column": names})
