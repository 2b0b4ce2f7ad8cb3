"""A unit that stands apart from its column: in a column of units, or in a line around the table."""

import re
from collections.abc import Callable

from app.formats.numbers import MISSING
from app.formats.table import Column, Table
from app.formats.weather.units import Unit

ParseUnit = Callable[[str], Unit | None]

_UNIT = "units?|unitcode|uom|einheit|eenheid|enhet|unite|unidad"
_NAMES = {"temperature": r"te?mp\w*", "precipitation": r"(?:precip|prcp|rain|niederschlag)\w*"}
_SYSTEMS = {
    "temperature": {"imperial": "F", "us": "F", "english": "F", "metric": "C"},
    "precipitation": {"imperial": "in", "us": "in", "english": "in", "metric": "mm"},
}
_SPELLED = {
    "temperature": r"°\s?[CF]\b|\b(?:celsius|fahrenheit|kelvin|deg ?[CF])\b",
    "precipitation": r"\b(?:mm(?:/h|/day)?(?![/.:-])|millimet(?:er|re)s?|inch(?:es)?)\b",
}


def units_by_row(
    table: Table, column: Column, quantity: str, parse: ParseUnit
) -> list[Unit | None] | None:
    """From a column such as temperature_unit, which must be understood, or from one called unit."""
    stem = re.escape(re.sub(r"(?i)\.values?$", "", column.name))
    own = re.compile(
        rf"({re.escape(column.key)}|{_NAMES[quantity]})({_UNIT})|({_UNIT}){_NAMES[quantity]}"
    )
    for other in table.columns:
        named = own.fullmatch(other.key) or re.fullmatch(rf"(?i){stem}\W({_UNIT})", other.name)
        if not (named or re.fullmatch(_UNIT, other.key)):
            continue
        cells = [
            cell
            for cell in dict.fromkeys(other.cells)
            if cell.casefold() not in MISSING or cell == "m"
        ]
        found = {cell: parse(_SYSTEMS[quantity].get(cell.lower(), cell)) for cell in cells}
        if named or any(found.values()):
            for cell in (cell for cell, unit in found.items() if unit is None):
                raise other.fault(
                    other.cells.index(cell),
                    f"is no known unit of {quantity}. Set the option {quantity}_unit.",
                )
            if found:
                return [found.get(cell) for cell in other.cells]
    return None


def unit_in_remarks(table: Table, quantity: str, parse: ParseUnit) -> Unit | None:
    """As in "Temperatures in °F" or "Units: imperial", if all such lines agree."""
    text = "\n".join(table.remarks)
    spelled = re.findall(
        _SPELLED[quantity], re.sub(r"(?i)[dhy][-/.:]mm|mm[-/.:][dsy]{2}", "", text), re.I
    )
    systems = re.findall(r"(?i)\bunits?\W+(imperial|us|english|metric)\b", text)
    texts = spelled or [_SYSTEMS[quantity][system.lower()] for system in systems]
    found = set(map(parse, texts))
    return found.pop() if len(found) == 1 else None
