"""Temperature and precipitation columns, recognised by name, and the units that names state."""

import re
from collections.abc import Callable
from dataclasses import replace

from app.formats.table import Column, Table, simplify
from app.formats.weather.units import CELSIUS, MM, Unit, precipitation_unit, temperature_unit

_PLAIN = "air|outdoor|outside|out|ambient|drybulb|hourly|mean|avg|average|obs|at|2m|2meters?"
_TEMPERATURE = re.compile(
    rf"({_PLAIN})*(temperature|temperatura|temperatuur|(luft|aussen)?temperatur|temp|tmp|tair|ta|t"
    rf"|drybulb|teplota|lampotila|ilmanlampotila|气温|温度)({_PLAIN})*"
    r"(?P<unit>(in)?(deg|degrees?)?(c|celsius|f|fahrenheit|k|kelvin))?"
)
_BEFORE = "(last|past|previous|preceding|prior)1?(hour|hr|h)"
_AMOUNT = f"total|hourly|liquid|amount|sum|depth|height|1h|1hr|1hour|1t|{_BEFORE}|rate|intensity|de"
_DEPTH = r"(?P<unit>(in)?(mm|cm|inch|inches|in)((per)?(h|hr|hour|day))?)?"
_PRECIPITATION = re.compile(
    rf"({_AMOUNT}|hauteur)*(precipitations?|precipitacion|precip|prcp|prec|niederschlag(shohe|smenge)?"
    rf"|neerslag|nedbør|nederbord|nederbordsmangd|opad|srazky|precipitazioni|precipitacao|sademaara|rr1?|降水量?)({_AMOUNT})*{_DEPTH}"
)
_RAIN = re.compile(
    rf"({_AMOUNT})*(rain|rainfall|regen|pluie|lluvia|pioggia|降雨量?|雨量)({_AMOUNT})*{_DEPTH}"
)
_HARMLESS_NOTE = re.compile(rf"({_PLAIN}|{_AMOUNT})*")
_PER_HOUR = re.compile(rf"hourly|1h|{_BEFORE}|rate|intensity")


def is_measure_name(column: Column) -> bool:
    return any(name.fullmatch(column.key[:60]) for name in (_TEMPERATURE, _PRECIPITATION, _RAIN))


def find_temperature(table: Table, given: str | None) -> Column | None:
    found = [c for c in table.columns if _matches(c, _TEMPERATURE, temperature_unit)]
    found = _metric_if_repeated(found, stated_temperature_unit, CELSIUS)
    return table.pick(found.__contains__, "the temperature", "temperature_column", given)


def find_precipitation(table: Table, given: str | None) -> Column | None:
    """Rain is a part of precipitation, so it serves only where that is absent."""
    found = [c for c in table.columns if _matches(c, _PRECIPITATION, precipitation_unit)]
    if not any(any(column.cells) for column in found):
        found += [c for c in table.columns if _matches(c, _RAIN, precipitation_unit)]
    found = _metric_if_repeated(found, stated_precipitation_unit, MM)
    return table.pick(found.__contains__, "the precipitation", "precipitation_column", given)


def fell_before_its_time(column: Column) -> bool:
    return bool(re.search(_BEFORE, simplify(f"{column.name} {column.unit_row}")))


def states_unit(column: Column) -> bool:
    return bool(stated_temperature_unit(column) or stated_precipitation_unit(column))


def is_rain_only(column: Column) -> bool:
    return column.key.startswith("rain")


def stated_temperature_unit(column: Column) -> Unit | None:
    return _stated_unit(column, [_TEMPERATURE], temperature_unit)


def stated_precipitation_unit(column: Column) -> Unit | None:
    return _stated_unit(column, [_PRECIPITATION, _RAIN], precipitation_unit)


def per_hour_if_named(column: Column, unit: Unit) -> Unit:
    """Rows of "rain in the last hour" overlap if they come more often, and must not be added."""
    if unit.per_s is None and _PER_HOUR.search(simplify(column.name)):
        return replace(unit, name=f"{unit.name}/h", per_s=3600)
    return unit


def _matches(column: Column, name: re.Pattern[str], unit: Callable[[str], Unit | None]) -> bool:
    """A note such as "(dew point)" or "(%)" makes it something else."""
    return bool(name.fullmatch(column.key[:60])) and all(
        unit(note) or (simplify(note) and _HARMLESS_NOTE.fullmatch(simplify(note)[:40]))
        for note in _notes(column)
    )


def _notes(column: Column) -> list[str]:
    return [part for note in column.notes for part in re.split(r"; ?|, ", note)]


def _stated_unit(
    column: Column, names: list[re.Pattern[str]], unit: Callable[[str], Unit | None]
) -> Unit | None:
    matches = (name.fullmatch(column.key[:60]) for name in names)
    texts = [*reversed(_notes(column)), *(match["unit"] or "" for match in matches if match)]
    texts += re.split(r"[\s_]+", column.name)[1:][-1:]
    return next(filter(None, map(unit, texts)), None)


def _metric_if_repeated(
    found: list[Column], stated: Callable[[Column], Unit | None], metric: Unit
) -> list[Column]:
    """Of one quantity given in two units, such as temp_c and temp_f."""
    units = list(map(stated, found))
    if len(found) == 2 and None not in units and units.count(metric) == 1:
        return [found[units.index(metric)]]
    return found
