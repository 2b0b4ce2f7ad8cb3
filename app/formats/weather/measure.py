"""A column of temperature or precipitation, with the unit that it is in."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from app.formats.numbers import read_numbers, without_cell_unit
from app.formats.table import Column, Table
from app.formats.weather import columns, units
from app.formats.weather.options import WeatherOptions
from app.formats.weather.stated_units import unit_in_remarks, units_by_row
from app.formats.weather.units import Unit
from models.arrays import Floats
from models.faults import InputError

TRACE = dict.fromkeys(("t", "tr", "trace", "<0.1", "<0,1", "<0.05", "<0,05", "<0.01"), 0.0)
_LIKE_A_UNIT = re.compile(r"[°%/]|\bdeg|\d ?(mm|cm|in)\b|^[^\W\d]{1,2}$", re.I)


@dataclass(frozen=True)
class Measure:
    """A column's numbers as the file has them, NaN where missing."""

    column: Column
    numbers: Floats
    unit: Unit
    warnings: tuple[str, ...] = ()
    assumed: bool = False  # Nothing states the unit.


def temperature_in(
    table: Table, column: Column | None, options: WeatherOptions, usual: Unit | None = None
) -> Measure | None:
    """The unit is the option's, else the column's, else the format's `usual` one, else °C."""
    if options.temperature_column:
        column = table.named(options.temperature_column, "temperature_column")
    given = units.temperature_unit(options.temperature_unit or "")
    stated = columns.stated_temperature_unit
    return _measure(table, column, options, "temperature", given, stated, usual, {})


def precipitation_in(
    table: Table, column: Column | None, options: WeatherOptions, usual: Unit | None = None
) -> Measure | None:
    if options.precipitation_column:
        column = table.named(options.precipitation_column, "precipitation_column")
    given = units.precipitation_unit(options.precipitation_unit or "")
    stated = columns.stated_precipitation_unit
    return _measure(table, column, options, "precipitation", given, stated, usual, TRACE)


def _measure(
    table: Table,
    column: Column | None,
    options: WeatherOptions,
    quantity: str,
    given: Unit | None,
    stated_unit: Callable[[Column], Unit | None],
    usual: Unit | None,
    words: Mapping[str, float],
) -> Measure | None:
    if column is None:
        return None
    bare = without_cell_unit(column)
    if given or stated_unit(replace(bare, name="")):
        column = bare
    stated, warnings = stated_unit(column), []
    numbers = read_numbers(table, column, options, words)
    parse = units.temperature_unit if quantity == "temperature" else units.precipitation_unit
    if not given and (by_row := units_by_row(table, column, quantity, parse)):
        first = next(filter(None, by_row))
        if stated and any(unit not in (stated, None) for unit in by_row):
            warnings.append(
                f"Column {column.name!r} says {stated.name}, but each row's unit counts."
            )
        numbers, stated = _in_one_unit(numbers, by_row, stated or first, column), stated or first
    if not (stated or usual):
        stated = unit_in_remarks(table, quantity, parse)
    for note in filter(_LIKE_A_UNIT.search, () if given or stated or usual else column.notes):
        raise InputError.single(
            f"Column {column.name!r} is in {note!r}, which is no known unit of {quantity}. "
            f"Set the option {quantity}_unit."
        )
    unit = given or stated or usual or (units.CELSIUS if quantity == "temperature" else units.MM)
    if not (given or stated or usual):
        warnings.append(
            f"Column {column.name!r} states no unit and was read as {unit.name}. "
            f"Set the option {quantity}_unit to confirm or change that."
        )
    elif given and stated and given != stated:
        warnings.append(f"Column {column.name!r} says {stated.name} but was read as {given.name}.")
    if quantity == "precipitation" and not given:
        unit = columns.per_hour_if_named(column, unit) if not usual else unit
    return Measure(column, numbers, unit, tuple(warnings), not (given or stated or usual))


def _in_one_unit(numbers: Floats, by_row: list[Unit | None], unit: Unit, column: Column) -> Floats:
    converted = numbers.copy()
    for own in filter(None, set(by_row) - {unit}):
        rows = np.array([each == own for each in by_row])
        if own.per_s != unit.per_s:
            raise column.fault(
                int(rows.argmax()), f"is in {own.name}, unlike {unit.name}. Use one."
            )
        converted[rows] = (numbers[rows] - own.zero) * own.factor / unit.factor + unit.zero
    return converted
