"""Open-Meteo's JSON, CSV and xlsx: one UTC offset, and a section for each time step."""

import re
from dataclasses import replace
from itertools import pairwise
from typing import Any

from app.formats.numbers import read_numbers
from app.formats.sheets import ROWS_ABOVE_HEADER, Sheet
from app.formats.table import Column, Table, json_tables, simplify, table_at
from app.formats.time_columns import find_times
from app.formats.times import usual_step_s
from app.formats.weather import columns
from app.formats.weather.measure import precipitation_in, temperature_in
from app.formats.weather.options import WeatherOptions
from app.formats.weather.part import Part, build_part, located, one_station
from app.formats.zones import DAY_S, HOUR_S, fixed_zone
from models.faults import InputError

OFFSET_KEY = "utcoffsetseconds"
_TIME_NAMES = ("time", "current_weather_time", "current_time")
# With several models, each name ends in its model's.
_DERIVED = "max|min|mean|sum|spread|anomaly|probability|hours|type|previous"
_TEMPERATURE = re.compile(rf"temperature2m(?!{_DERIVED}).*")
_PRECIPITATION = re.compile(rf"precipitation(?!{_DERIVED}).*")
_RAIN = re.compile(rf"rain(?!{_DERIVED}).*")


def is_open_meteo_json(document: object) -> bool:
    first = document[0] if isinstance(document, list) and document else document
    return isinstance(first, dict) and any(
        name in first for name in ("utc_offset_seconds", "hourly_units", "reason")
    )


def read_open_meteo_json(document: Any, options: WeatherOptions) -> list[Part]:
    places = document if isinstance(document, list) else [document]
    numbered = {str(number): place for number, place in enumerate(places)}
    station = "0" if len(places) == 1 else options.station or ""
    place = numbered.get(station)
    if not isinstance(place, dict):
        raise InputError.single(
            f"It holds {len(places)} locations. Set the option station to the number of one, "
            f"from 0 to {len(places) - 1}."
        )
    if "reason" in place:
        raise InputError.single(
            f"It is Open-Meteo's error message: {str(place['reason'])[:200]!r}. Download it again."
        )
    sections = []
    for name in ("hourly", "minutely_15"):
        if isinstance(place.get(name), dict):
            table, stated = json_tables(place[name], len)[0], place.get(f"{name}_units")
            stated = stated if isinstance(stated, dict) else {}
            named = [replace(c, unit_row=str(stated.get(c.name, ""))) for c in table.columns]
            sections.append(replace(table, columns=named))
    return _parts("Open-Meteo JSON", sections, place.get("utc_offset_seconds"), options)


def metadata_row(sheet: Sheet) -> int | None:
    rows = enumerate(sheet.rows[:ROWS_ABOVE_HEADER])
    found = (at for at, row in rows if OFFSET_KEY in map(simplify, row[:20]))
    return next((at for at in found if not _is_section_header(sheet.rows[at])), None)


def read_open_meteo_sheet(sheet: Sheet, metadata_at: int, options: WeatherOptions) -> list[Part]:
    starts = [
        at for at, row in enumerate(sheet.rows) if at > metadata_at and _is_section_header(row)
    ]
    if not starts:
        raise InputError.single("It has no column called time. Use the file as it was downloaded.")
    metadata, _ = one_station(table_at(sheet, metadata_at, starts[0]), options, "locationid")
    offset = metadata.find(OFFSET_KEY)
    assert offset is not None
    sections = [table_at(sheet, start, stop) for start, stop in pairwise([*starts, None]) if start]
    offset_s = read_numbers(metadata, offset, options)[0]
    return _parts("Open-Meteo table", sections, float(offset_s), options)


def _is_section_header(row: list[str]) -> bool:
    return any(cell.partition("(")[0].strip().lower() in _TIME_NAMES for cell in row)


def _parts(
    format: str, sections: list[Table], offset_s: object, options: WeatherOptions
) -> list[Part]:
    """Each quantity comes from the hourly section if that has it, else from the finer one."""
    if not isinstance(offset_s, int | float) or not abs(offset_s) < DAY_S or offset_s % 60:
        raise InputError.single("It has no valid utc_offset_seconds. Download it again.")
    usable = []
    for section in sections:
        table, station = one_station(section, options, "locationid")
        if len(table.rows) > 1 and any(_measures(table, options)):
            found = replace(
                find_times(replace(table, preamble=[]), options), zone=fixed_zone(offset_s)
            )
            usable.append((table, station, located(found, options)))
    usable.sort(key=lambda each: abs(usual_step_s(each[2].instant_s) - HOUR_S))
    parts: list[Part] = []
    for table, station, times in usable:
        temperature, precipitation = _measures(table, options)
        if any(part.temperature for part in parts):
            temperature = None
        if any(part.precipitation for part in parts):
            precipitation = None
        if not (temperature or precipitation):
            continue
        chosen = options.model_copy(
            update={"temperature_column": None, "precipitation_column": None}
        )
        part = build_part(
            format,
            station,
            table,
            times,
            options.stamp or "preceding",
            temperature_in(table, temperature, chosen),
            precipitation_in(table, precipitation, chosen),
        )
        if precipitation and columns.is_rain_only(precipitation):
            part = part.warning("It has rain but not precipitation, so snow is left out.")
        parts.append(part)
    if not parts:
        names = "; ".join(section.names for section in sections) or "no hourly section"
        raise InputError.single(
            f"It has no hourly temperature or precipitation, but {names}. "
            "Download it with hourly=temperature_2m,precipitation."
        )
    return parts


def _measures(table: Table, options: WeatherOptions) -> tuple[Column | None, Column | None]:
    temperature = _column(table, "temperature", options.temperature_column, _TEMPERATURE)
    given = options.precipitation_column
    return temperature, _column(table, "precipitation", given, _PRECIPITATION, _RAIN)


def _column(
    table: Table, quantity: str, given: str | None, *names: re.Pattern[str]
) -> Column | None:
    if given:
        return next(
            (c for c in table.columns if simplify(given) in (c.key, simplify(c.name))), None
        )
    for name in names:
        found = [column for column in table.columns if name.fullmatch(column.key)]
        plain = [c for c in found if c.key in ("temperature2m", "precipitation", "rain")]
        if column := table.pick(
            (plain or found).__contains__, f"the {quantity}", f"{quantity}_column"
        ):
            return column
    return None
