"""Tell each file's format by its content, and join what the files hold."""

import math
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import numpy as np

from app.formats.archive import unpack
from app.formats.bad_rows import without_bad_rows
from app.formats.json_sheets import parse_records
from app.formats.sheets import Sheet, is_json, read_sheets
from app.formats.source import Converted, SourceFile, naming
from app.formats.table import (
    Column,
    NoSuchColumnError,
    Table,
    find_tables,
    header_score,
    json_tables,
    wanted_sheets,
)
from app.formats.time_columns import is_time_name
from app.formats.weather import agencies, isd_lite, lcd, open_meteo
from app.formats.weather.columns import is_measure_name
from app.formats.weather.hourly import Hours, join_hours
from app.formats.weather.options import WeatherOptions
from app.formats.weather.part import Part
from app.formats.weather.plain import read_plain
from app.formats.weather.review import gaps, review
from app.formats.weather.sources import SOURCES
from app.formats.zones import iso_times
from models.arrays import Floats
from models.faults import Fault, InputError

_KNOWN_KEYS = {
    *agencies.KEYS,
    *lcd.TEMPERATURE_KEYS,
    *lcd.PRECIPITATION_KEYS,
    open_meteo.OFFSET_KEY,
}
_TABLE_FORMATS = (
    (lcd.is_lcd, lcd.read_lcd),
    (agencies.is_dwd, agencies.read_dwd),
    (agencies.is_knmi, agencies.read_knmi),
    (agencies.is_nasa_power, agencies.read_nasa_power),
)


def read_weather(files: Sequence[SourceFile], options: WeatherOptions) -> Converted:
    """Files may split the data by period, by quantity or both."""
    parts: list[Part] = []
    faults: list[Fault] = []
    lacking: dict[str, list[Fault]] = {}
    unpacked = list(unpack(files))
    for file in unpacked:
        try:
            with naming(file.name):
                own = _parts_with_own_columns(file, options, lacking if unpacked[1:] else None)
            parts += (replace(part, file=file.name) for part in own)
        except InputError as error:
            faults += error.faults
    faults += (found[0] for found in lacking.values() if len(found) == len(unpacked))
    if faults:
        raise InputError(faults)
    hours = join_hours(parts, options)
    times = iso_times(hours.start_s, hours.zone)
    warnings = [warning for part in parts for warning in part.warnings]
    warnings = [*dict.fromkeys(warnings), *hours.warnings, *review(hours, times, parts)]
    data = {
        "time": times,
        "temperature_c": _readings(hours.temperature_c, 2),
        "precipitation_mm": _readings(hours.precipitation_mm, 4),
    }
    return Converted(data, _summary(parts, hours, times), warnings)


def _parts_with_own_columns(
    file: SourceFile, options: WeatherOptions, lacking: dict[str, list[Fault]] | None
) -> list[Part]:
    """Of several files, a column option holds for those that have the column."""
    try:
        return _parts(file.content, options)
    except NoSuchColumnError as error:
        if lacking is None or getattr(options, error.option, None) is None:
            raise
        fault = Fault("", f"{file.name}: {error.faults[0].detail}")
        lacking.setdefault(error.option, []).append(fault)
        return _parts_with_own_columns(
            file, options.model_copy(update={error.option: None}), lacking
        )


def _parts(content: bytes, options: WeatherOptions) -> list[Part]:
    score = header_score(_is_known_name, options)
    if is_json(content):
        document = parse_records(content)
        if open_meteo.is_open_meteo_json(document):
            return open_meteo.read_open_meteo_json(document, options)
        return [_table_part(t, options) for t in json_tables(document, score, options.sheet)]
    sheets = wanted_sheets(read_sheets(content, score), options)
    for sheet in sheets:
        _refuse_typical_year(sheet)
        if (at := open_meteo.metadata_row(sheet)) is not None:
            return open_meteo.read_open_meteo_sheet(sheet, at, options)
        if (at := isd_lite.first_isd_row(sheet)) is not None and sheet.best_score(score) < 2:
            return [isd_lite.read_isd_lite(sheet, at, options)]
    return [_table_part(table, options) for table in find_tables(sheets, score, lenient=True)]


def _is_known_name(column: Column) -> bool:
    of_source = any(source.knows(column.key) for source in SOURCES)
    return column.key in _KNOWN_KEYS or of_source or is_time_name(column) or is_measure_name(column)


def _table_part(table: Table, options: WeatherOptions) -> Part:
    read = next((read for fits, read in _TABLE_FORMATS if fits(table)), read_plain)
    if table.find("precipitationmeasurementcode"):
        raise InputError.single(
            "It is NOAA's GHCNh, whose reports overlap in time. Download the same station's "
            "Local Climatological Data (LCD version 2)."
        )
    in_workbook = table.sheet and not table.columns[0].json_key
    with naming(f"Sheet {table.sheet!r}") if in_workbook else nullcontext():
        part, left_out = without_bad_rows(table, lambda rows: read(rows, options))
    return replace(part, sheet=table.sheet).warning(*left_out)


def _refuse_typical_year(sheet: Sheet) -> None:
    cells = {cell.strip().lower() for row in sheet.rows[:8] for cell in row}
    if cells & {"lprecip depth (mm)", "design conditions"}:
        raise InputError.single(
            "It is a typical year (TMY3 or EPW): its months come from different years, and its "
            "precipitation is unreliable. Use a real history, such as NOAA LCD or Open-Meteo."
        )


def _readings(values: Floats, decimals: int) -> list[float | None]:
    return [None if math.isnan(value) else value for value in (values.round(decimals) + 0).tolist()]


def _summary(parts: list[Part], hours: Hours, times: list[str]) -> dict[str, Any]:
    files = [part.summary() for part in parts]
    return {
        "format": _joined(part.format for part in parts),
        "units": {
            quantity: _joined(file["units"].get(quantity) for file in files) or None
            for quantity in ("temperature", "precipitation")
        },
        "time_zone": _joined(part.times.clock for part in parts),
        "period": {"first_hour": times[0], "last_hour": times[-1], "hours": len(times)},
        "gaps": gaps(hours, times),
        "temperature_c": {
            "lowest": round(float(np.nanmin(hours.temperature_c)), 2),
            "highest": round(float(np.nanmax(hours.temperature_c)), 2),
        },
        "precipitation_total_mm": round(float(np.nansum(hours.precipitation_mm)), 2),
        "assumed": list(dict.fromkeys(text for part in parts for text in part.assumed)),
        "files": files,
    }


def _joined(texts: Iterable[str | None]) -> str:
    return "; ".join(dict.fromkeys(filter(None, texts)))
