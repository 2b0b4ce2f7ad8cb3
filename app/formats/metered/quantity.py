"""The column that says how much was drawn, and its unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.formats.metered.findings import settle
from app.formats.metered.options import MeteredOptions, Unit
from app.formats.numbers import MISSING, read_numbers, without_cell_unit
from app.formats.options import TableOptions
from app.formats.table import Column, Matcher, Table
from models.arrays import Floats
from models.demand.meter_checks import impossible
from models.faults import InputError

# Each unit's spelling in a lower-case name, and its size in kWh or kW.
UNITS: dict[Unit, tuple[str, float]] = {
    "kW": (r"kwh ?/ ?h\b|kw(?![a-z])|kilowatts?(?![a-z]|.hour)", 1),
    "kWh": (r"kwh|kilowatt.?hour", 1),
    "MWh": (r"mwh", 1e3),
    "MW": (r"(?<![a-z])mw(?![a-z])", 1e3),
    "Wh": (r"((?<![a-z])|energy)wh(?![a-z])", 1e-3),
    "W": (r"((?<![a-z])|power)(w|watts?)(?![a-z])", 1e-3),
}
# As in "k Wh" and "kW·h", which would otherwise pass for Wh and kW.
_BREAK_IN_UNIT = re.compile(
    r"(?<=(?<![a-z])[km])[ _.-](?=w)|(?<=kilo)[ _-]|(?<=w)[ _.·⋅*-](?=h(?![a-z]))"
)
_AMOUNT = re.compile(
    "energ|consum|usage|verbrauch|verbruik|forbruk|power|leistung|vermogen|load|demand|reading"
    "|register|zahlerstand|meterstand"
)
_OTHER_QUANTITY = re.compile(
    r"price|cost|fee(?!d)|tariff|preis|/ ?[km]?wh|per.?[km]?wh|wh ?/ ?\d*(km|mi)|kvar|reactive"
    r"|export|max|peak|rated|capacity|limit|requested|factor|time|date"
)
_UNIT_KEYS = ("unit", "units", "uom", "energyunit", "einheit", "eenheid", "enhet")
_VALUE_KEYS = ("value", "wert", "waarde", "verdi")
_SESSION_REGISTERS = [
    re.compile(rf"({register})({edge})(value)?(k?wh)?|({edge})({register})(value)?(k?wh)?")
    for register in ["meter(reading|value)?|register|zahlerstand|meterstand"]
    for edge in ("start|begin|beginn", "stop|end|ende")
]
_MISSING_MARK = "Correct it, or name it in the option missing if it marks a missing value."


@dataclass(frozen=True)
class Quantity:
    column: Column
    unit: Unit
    values: Floats  # kWh, or kW for a power; NaN where missing

    @property
    def is_power(self) -> bool:
        return not self.unit.endswith("h")


def is_quantity_name(column: Column) -> bool:
    named = stated_unit(column) or _AMOUNT.search(column.key)
    return bool(named and not _OTHER_QUANTITY.search(column.name.lower()))


def is_ocpi(table: Table) -> bool:
    """Charge detail records of the Open Charge Point Interface, which fixes units and clock."""
    return all(table.find(key) for key in ("totalenergy", "startdatetime", "authmethod"))


def session_registers(table: Table) -> tuple[Column, Column] | None:
    """The columns of a meter's readings at a session's start and at its end."""
    first, last = (
        next((c for c in table.columns if name.fullmatch(c.key[:60])), None)
        for name in _SESSION_REGISTERS
    )
    return (first, last) if first and last else None


def read_quantity(table: Table, options: MeteredOptions, warnings: list[str]) -> Quantity:
    """The odd row with a negative number has no value."""
    registers = session_registers(table)
    found = _energy_column(table, options, registers or ())
    if found is None and registers:
        first, last = (in_unit(table, column, options, options.unit) for column in registers)
        quantity = Quantity(last.column, last.unit, last.values - first.values)
        complaint = f"is below {first.column.name!r}, but chargers only draw"
    elif found is None:
        raise InputError.single(
            f"No column of energy or power was recognised among {table.names}. "
            "Set the options energy_column and unit."
        )
    else:
        quantity = in_unit(table, found, options, options.unit)
        complaint = "is negative, but chargers only draw"
    negative = [impossible(quantity.values < 0, complaint)]
    quantity.values[settle(negative, quantity.column, warnings, advice=_MISSING_MARK)] = np.nan
    return quantity


def in_unit(table: Table, found: Column, options: TableOptions, unit: Unit | None) -> Quantity:
    """The unit is the one given, else each row's in a column of units, else the header's."""
    column = without_cell_unit(found)
    values = read_numbers(table, column, options)
    if np.isnan(values).all():
        raise InputError.single(f"Column {column.name!r} holds no number. Export the file again.")
    units = [unit] if unit else _row_units(table, column)
    if not units:
        raise InputError.single(
            f"Column {column.name!r} names no unit. Set the option unit to one of "
            f"{', '.join(UNITS)}, or write it in the name, as in Energy (kWh)."
        )
    return Quantity(column, units[0], values * [UNITS[each][1] for each in units])


def is_blank(cell: str, options: TableOptions) -> bool:
    return (
        cell.casefold() in MISSING or cell.casefold() in (options.missing or "").casefold().split()
    )


def names_unit(table: Table, column: Column) -> bool:
    return bool(_row_units(table, without_cell_unit(column)))


def _energy_column(
    table: Table, options: MeteredOptions, registers: Sequence[Column]
) -> Column | None:
    """A column in a unit of energy is preferred to one of power, and that to one with no unit."""

    def amount(column: Column) -> bool:
        return is_quantity_name(column) and column not in registers and column.key not in _UNIT_KEYS

    preferences: list[Matcher] = [
        lambda column: column.key == "totalenergy" and is_ocpi(table),
        lambda column: amount(column) and (stated_unit(column) or "").endswith("h"),
        lambda column: amount(column) and stated_unit(column) and not registers,
        lambda column: amount(column) and not stated_unit(column),
        lambda column: column.key in _VALUE_KEYS and table.find(*_UNIT_KEYS),
    ]
    picks = (
        table.pick(m, "the energy", "energy_column", options.energy_column) for m in preferences
    )
    return next(filter(None, picks), None)


def _row_units(table: Table, column: Column) -> list[Unit]:
    """One for each row, or one for all, or none if the file states none."""
    header = stated_unit(column) or ("kWh" if is_ocpi(table) else None)
    beside = table.find(*_UNIT_KEYS)
    by_cell = (
        {cell: stated_unit(Column(cell)) for cell in dict.fromkeys(beside.cells)} if beside else {}
    )
    first = header or next(filter(None, by_cell.values()), None)
    if not (beside and first and any(by_cell.values())):
        return [header] if header else []
    for cell, unit in by_cell.items():
        alike = unit == header or (unit and not header and unit[-1] == first[-1])
        if cell and not (unit and alike):
            raise beside.fault(
                beside.cells.index(cell),
                f"does not agree with {first}, the unit of column {column.name!r}. Keep the rows "
                "of one quantity, or set the option unit.",
            )
    return [by_cell[cell] or first for cell in beside.cells]


def as_json(energy_kwh: Floats) -> list[float | None]:
    return [None if np.isnan(value) else value for value in energy_kwh.round(6).tolist()]


def stated_unit(column: Column) -> Unit | None:
    for text in (*reversed(column.notes), column.name):
        joined = _BREAK_IN_UNIT.sub("", text.lower())
        for unit, (spelling, _) in UNITS.items():
            if re.search(spelling, joined):
                return unit
    return None
