"""Price tables: ENTSO-E's exports, old and new, its bulk files, and any plain table."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from app.formats.bad_rows import without_bad_rows
from app.formats.numbers import read_numbers, without_cell_unit
from app.formats.prices.curve import Curve
from app.formats.prices.options import PriceOptions
from app.formats.prices.sources import SOURCES
from app.formats.prices.stated_unit import PER_ENERGY, is_unit_name, stated_unit, unit_columns
from app.formats.prices.units import is_unit, price_unit
from app.formats.source_match import with_source
from app.formats.stated_zone import holds_zones
from app.formats.table import Column, Table, listed, simplify
from app.formats.time_columns import find_times, is_time_name
from app.formats.times import Times, locate, usual_step_s
from app.formats.zones import DAY_S, HOUR_S
from models.arrays import Ints
from models.faults import InputError

_PRICE = re.compile(
    r"price|preis|prijs|prix|precio|prezzo|pris|hinta|preco|cena|цена|ціна|fiyat|lmp|^rrp$|^spot$|价|価格"
)
_ANY_VALUE = ("value", "values", "wert", "waarde", "valeur", "valor", "rate", "tariff", "tarif")
_WITH_TAX = re.compile(r"(inc|incl|including|inkl|with)(vat|tax|mwst|btw|moms)|brutto|gross|ttc")
_NOT_A_PRICE = re.compile(r"intraday|area|zone|unit$|currency$|type$")
_AREA_KEYS = (
    "areamapcode", "mapcode", "area", "biddingzone", "pricearea", "zone", "areacode", "region",
    "country", "node", "regionid", "deliveryarea", "settlementpoint", "pnodename",
)  # fmt: skip
_ENTSOE_KEYS = ("mtu", "mtucet", "mtucetcest", "mtuutc", "resolutioncode")


def is_known_name(column: Column) -> bool:
    return is_time_name(column) or _is_price(column) or _is_of_source(column)


def _is_of_source(column: Column) -> bool:
    return any(source.knows(column.key) for source in SOURCES)


def areas_to_read(names: Iterable[str], options: PriceOptions) -> set[str]:
    """The spellings of the only area, or of the one that the user names."""
    keys = {name: _area_key(name) for name in dict.fromkeys(names) if name}
    wanted = {_area_key(options.area)} if options.area and keys else set(keys.values())
    if len(wanted) > 1 or not wanted <= set(keys.values()):
        raise InputError.single(f"It has prices for {listed(keys)}. Set the option area to one.")
    return {name for name, key in keys.items() if key in wanted}


def read_price_table(table: Table, options: PriceOptions) -> list[Curve]:
    """A curve for each area, auction, unit and time step."""
    table, options = with_source(table, options, SOURCES, _states_unit)
    if contract := table.find("contracttype"):
        table = table.where(simplify(cell) in ("dayahead", "daily", "") for cell in contract.cells)
    if area := _area_column(table, options):
        wanted = areas_to_read(area.cells, options)
        table = table.where(not cell or cell in wanted for cell in area.cells)
    curves, left_out = without_bad_rows(table, lambda rows: _grouped_curves(rows, options))
    return [replace(curve, left_out=tuple(left_out)) for curve in curves]


def _grouped_curves(table: Table, options: PriceOptions) -> list[Curve]:
    column = _price_column(table, options)
    units = unit_columns(table, column)
    labels = [_area_column(table, options), table.find("sequence"), table.find("resolutioncode")]
    blank = [""] * len(table.rows)
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*(c.cells if c else blank for c in labels), strict=True)):
        groups.setdefault(key, []).append(row)
    # ENTSO-E's old export and Nord Pool name the area in the header.
    named = next((c.name for c in table.columns if c.name.upper().startswith("BZN|")), "")
    named = column.name.rpartition(".")[2] if "perarea" in column.key else named
    curves = []
    for (area_name, sequence, _), rows in groups.items():
        part = table.taking(rows)
        number = re.search(r"\d{1,4}", sequence)
        curves += [
            replace(curve, area=area_name or named, sequence=int(number[0]) if number else None)
            for curve in _curves(part, part.columns[column.position], units, options)
        ]
    return curves


def _area_column(table: Table, options: PriceOptions) -> Column | None:
    column = table.find(*_AREA_KEYS, *(["name"] if table.find("ptid") else []))
    series = table.find("series")  # In JSON, the name of the list that each row comes from.
    if not column and options.area and series and len(set(series.cells)) > 1:
        return series
    return None if column and holds_zones(column) else column


def _area_key(name: str) -> str:
    return simplify(name.rpartition("|")[2])


def _states_unit(column: Column) -> bool:
    return bool(price_unit(f"{column.name} {column.unit_row}").kwh)


def _is_price(column: Column) -> bool:
    text = " ".join([column.name, column.unit_row])
    named = _PRICE.search(column.key) or PER_ENERGY.search(text)
    unit = price_unit(text)
    other = _NOT_A_PRICE.search(column.key.replace("perarea", "")) or is_unit_name(column)
    return bool(named or (unit.kwh and unit.currencies)) and not other


def _price_column(table: Table, options: PriceOptions) -> Column:
    """Of several, the one of the wanted area and currency."""
    found = list(filter(_is_price, table.columns))
    if options.area:
        area = table.source.areas.get(options.area.upper()) if table.source else None
        word = re.compile(rf"(?<![^\W_]){re.escape(area or options.area)}(?![^\W_])", re.I)
        found = [column for column in found or table.columns if word.search(column.name)] or found
    found = found or [column for column in table.columns if column.leaf in _ANY_VALUE]
    if options.currency and not options.exchange_rate:
        found = [c for c in found if price_unit(c.name).currency == options.currency] or found
    if not options.price_column and len(found) > 1 and all("perarea" in c.key for c in found):
        areas_to_read((column.name.rpartition(".")[2] for column in found), options)
    column = table.pick(found.__contains__, "the price", "price_column", options.price_column)
    if column is None:
        raise InputError.single(
            f"No column of day-ahead prices was recognised among {table.names}. The table needs a "
            "header row; set the option price_column if the column has another name."
        )
    return column


def _curves(
    table: Table, column: Column, units: list[Column], options: PriceOptions
) -> list[Curve]:
    bare = without_cell_unit(column)
    if bare is not column and is_unit(bare.unit_row):
        column = replace(bare, unit_row=f"{bare.unit_row} {column.unit_row}")
    prices = read_numbers(table, column, options)
    filled = ~np.isnan(prices)
    if not filled.any():
        return []
    rows_by_unit: dict[tuple[str, ...], list[int]] = {}
    cells = [table.columns[label.position].cells for label in units]
    for row in np.flatnonzero(filled).tolist():
        rows_by_unit.setdefault(tuple(each[row] for each in cells), []).append(row)
    stated = []
    for rows in rows_by_unit.values():
        first = table.taking(rows[:1])
        labels = [first.columns[label.position] for label in units]
        stated.append((np.array(rows), *stated_unit(table, column, labels, options)))
    entsoe = table.find(*_ENTSOE_KEYS)
    found = find_times(table, options, "dmy" if entsoe else None)
    times = locate(found, filled, options.timezone, options)
    start_s, length_s = _intervals(times)
    format = table.source.name if table.source else "ENTSO-E table" if entsoe else "plain table"
    doubts = [*times.warnings, *_doubts(times, found.stamps.wall_s, column, options)]
    return [
        Curve(
            format, times.clock, unit, "", None, step_s, start_s[rows], start_s[rows] + step_s,
            prices[rows], (*warnings, *doubts), tuple(times.assumed),
        )
        for of_unit, unit, warnings in stated
        for step_s in np.unique(length_s[of_unit]).tolist()
        for rows in [of_unit[length_s[of_unit] == step_s]]
    ]  # fmt: skip


def _doubts(times: Times, wall_s: Ints, column: Column, options: PriceOptions) -> list[str]:
    doubts = []
    first_s, last_s = wall_s.min() % DAY_S, wall_s.max() % DAY_S
    if times.assumed_edge and last_s == 0 and first_s == usual_step_s(wall_s):
        doubts.append(
            "Its times run from one step after midnight to midnight, as the ends of intervals do, "
            "but were read as starts. Set the option stamp to end or start."
        )
    if options.tax_rate and _WITH_TAX.search(simplify(column.name)):
        doubts.append(f"Column {column.name!r} seems to include tax, and was taxed again.")
    return doubts


def _intervals(times: Times) -> tuple[Ints, Ints]:
    """Without an end, a row lasts as long as the nearest row is away, and an hour at most."""
    instant_s = (times.instant_s + 30) // 60 * 60  # Prices are placed to the minute.
    if times.length_s is not None:
        return instant_s, times.length_s
    unique, inverse = np.unique(instant_s, return_inverse=True)
    distances_s = np.r_[HOUR_S, np.diff(unique), HOUR_S].clip(max=HOUR_S)
    length_s = np.minimum(distances_s[:-1], distances_s[1:])[inverse]
    return instant_s - length_s * times.ending, length_s
