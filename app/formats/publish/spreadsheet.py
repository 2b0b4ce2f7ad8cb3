"""Prices as CSV that a spreadsheet opens without changing or running anything."""

import csv
import io
import re
from decimal import Decimal

from app.formats.publish.schedule import bus_schedules, period_length
from models.schema.result import Result

COLUMNS = (
    "period_start",
    "period_end",
    "bus",
    "station",
    "price_per_kwh",
    "currency",
    "import_limit_kw",
    "secure",
)

# From twelve digits on, Excel shows a number as 1.23457E+11.
_WHOLE_NUMBER = re.compile(r"0|[1-9][0-9]{0,10}")
# In English, and in the languages of western Europe where they differ.
_MONTH = (
    "jan(uary?|uari|v|vier)?|feb(ruary?|ruari)?|f[eé]vr?|mar(ch|s|zo)?|mär(z)?|mrt|apr(il)?|a[bv]r"
    "|ma[yij]|mei|jun[ei]?|jul[yi]?|juin|juil|aug(ust)?|ago|sep(t|tember)?|o[ck]t(ober)?"
    "|nov(ember)?|d[eé][cz](ember)?|ene|dic"
)
_DATE_OR_TRUTH = re.compile(
    rf"(({_MONTH})[-/., ]*\d[-/.,: \d]*|true|false|wahr|falsch|vrai|faux|waar|onwaar)\s*", re.I
)
# Where the list separator is a semicolon, Excel starts a new cell at one, even inside quotes.
_FORMULA_AFTER_SEMICOLON = re.compile(r""";(?=[\s"]*[-=+@＝＋－＠'])""")


def prices_csv(result: Result, bus: str | None = None) -> bytes:
    """One row per station and period. The byte-order mark tells Excel that it is UTF-8."""
    starts = [start.isoformat() for start in result.periods]
    ends = [*starts[1:], (result.periods[-1] + period_length(result)).isoformat()]
    secure = "true" if result.security.secure else "false"
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    for schedule in bus_schedules(result, bus):
        prices = [_decimal(price) for price in schedule.price]
        for station, limits_kw in schedule.limit_kw_by_station.items():
            place = as_text_cell(schedule.bus), as_text_cell(station)
            writer.writerows(
                (start, end, *place, price, result.currency, _decimal(limit_kw), secure)
                for start, end, price, limit_kw in zip(starts, ends, prices, limits_kw, strict=True)
            )
    return text.getvalue().encode("utf-8-sig")


def as_text_cell(name: str) -> str:
    """An id, behind an apostrophe if a spreadsheet might run it or read it as something else."""
    is_safe = _WHOLE_NUMBER.fullmatch(name) or (
        name[:1].isalpha() and not _DATE_OR_TRUTH.fullmatch(name)
    )
    return ("" if is_safe else "'") + _FORMULA_AFTER_SEMICOLON.sub(";'", name)


def _decimal(value: float) -> str:
    """Exact, and never with an exponent or as −0."""
    return format(Decimal(repr(value + 0.0)), "f")
