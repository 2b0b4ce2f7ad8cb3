"""The unit of a column of prices, from every place in which a table may state it."""

import re
from collections.abc import Sequence

from app.formats.numbers import MISSING
from app.formats.prices.options import PriceOptions
from app.formats.prices.units import PriceUnit, is_unit, price_unit
from app.formats.table import Column, Table
from models.faults import InputError

PER_ENERGY = re.compile(r"(/|per)[ _]?[mk]wh", re.I)
_CURRENCY = "currency|wahrung|valuta|waluta|devise|moneda|moeda|mena"
_UNIT = "units?|uom|einheit|eenheid|enhet|enhed|unite|unidad|unita|yksikko|jednostka|jednotka"
_LABEL = re.compile(rf"(price|preis|energy)?({_CURRENCY}|{_UNIT})(code|name|ofmeasure(ment)?)?")
_DECLARED_CURRENCY = re.compile(rf"\b({_CURRENCY}|währung|prices (are )?in)\b", re.I)
_FIX = "Set the option unit, as in EUR/MWh, EUR/kWh or ct/kWh."


def is_unit_name(column: Column) -> bool:
    return bool(_LABEL.fullmatch(column.key) or _LABEL.fullmatch(column.leaf))


def unit_columns(table: Table, prices: Column) -> list[Column]:
    """Those that give each row's unit or currency; of several, the ones nearest to the prices."""
    named = [c for c in table.columns if is_unit_name(c) and _speaks_of_prices(c)]
    named.sort(key=lambda c: (c.position < prices.position, abs(c.position - prices.position)))
    kinds = {bool(re.search(_CURRENCY, column.key)): column for column in reversed(named)}
    return [kinds[is_currency] for is_currency in sorted(kinds)]


def stated_unit(
    table: Table, column: Column, labels: Sequence[Column], options: PriceOptions
) -> tuple[PriceUnit, list[str]]:
    """With warnings. Each of `labels` has one value in all of the table's rows."""
    named = price_unit(f"{column.name} {column.unit_row}")
    stated, warnings = named, []
    for label in reversed(labels):
        own = _of_label(label, options)
        if own.contradicts(named):
            warnings.append(
                f"Column {column.name!r} says {named}, but from {label.place(0).lower()} on, rows "
                f"whose {label.name!r} is {label.cells[0][:40]!r} were read in that unit."
            )
        stated = own.completed_by(stated)
    stated = _with_remarks(stated, table)
    if options.unit:
        given = price_unit(options.unit)
        unit = PriceUnit(
            (given.currencies & stated.currencies) or given.currencies or stated.currencies,
            given.kwh,
            given.hundredths,
            given.sign or stated.sign,
        )
        warning = f"Column {column.name!r} says {stated} but was read as {unit}."
        return unit, [warning] if unit.contradicts(stated) else []
    if not stated.kwh:
        raise InputError.single(
            f"Column {column.name!r} does not say whether its prices are per MWh or per kWh. {_FIX}"
        )
    if stated.sign and not stated.currencies:
        raise InputError.single(
            f"Column {column.name!r} is in {stated.sign!r}, which is no known currency. {_FIX}"
        )
    return stated, warnings


def _speaks_of_prices(column: Column) -> bool:
    """A column called unit may also name a power plant, or give the unit of a volume."""
    cells = set(column.cells)
    return bool(re.search(_CURRENCY, column.key)) or any(
        "/" in cell or is_unit(cell) for cell in cells if cell.casefold() not in MISSING
    )


def _of_label(label: Column, options: PriceOptions) -> PriceUnit:
    cell = label.cells[0]
    if cell.casefold() in MISSING:
        return PriceUnit()
    unit = price_unit(cell)
    if unit == PriceUnit() and re.fullmatch("[A-Z]{3}", cell) and re.search(_CURRENCY, label.key):
        return PriceUnit(frozenset([cell]), sign=cell)
    if not options.unit and (unit == PriceUnit() or ("/" in cell and not unit.kwh)):
        raise label.fault(0, f"is no known currency or unit of a price. {_FIX}")
    return unit


def _with_remarks(unit: PriceUnit, table: Table) -> PriceUnit:
    """A title or a note gives what the column leaves open, if all of them agree."""
    for says in (PER_ENERGY, _DECLARED_CURRENCY):
        found = {price_unit(line) for line in table.remarks if says.search(line)} - {PriceUnit()}
        if len(found) == 1 and not (other := found.pop()).contradicts(unit):
            unit = unit.completed_by(other)
    return unit
