"""Prices as CSV that a spreadsheet opens without changing or running anything."""

import csv
import datetime as dt
import io
import re
from decimal import Decimal

from app.formats.publish.schedule import bus_schedules, period_minutes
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
# Only with an excess price, so that other files stay as their readers know them.
EXCESS_COLUMNS = ("excess_price_per_kwh", "marginal_cost_per_kw")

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


def prices_csv(result: Result) -> bytes:
    """One row per station and period. The byte-order mark tells Excel that it is UTF-8."""
    starts = [start.isoformat() for start in result.periods]
    last_end = result.periods[-1] + dt.timedelta(minutes=period_minutes(result))
    ends = [*starts[1:], last_end.isoformat()]
    secure = "true" if result.security.secure else "false"
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS if result.excess_price is None else COLUMNS + EXCESS_COLUMNS)
    for schedule in bus_schedules(result):
        prices = [_decimal(price) for price in schedule.price]
        for station, limit in schedule.limits.items():
            place = as_text_cell(schedule.bus), as_text_cell(station)
            for at, (start, end) in enumerate(zip(starts, ends, strict=True)):
                limit_kw = _decimal(limit.import_limit_kw[at])
                row = [start, end, *place, prices[at], result.currency, limit_kw, secure]
                if result.excess_price is not None:
                    marginal = limit.marginal_cost_per_kw
                    row.append(_decimal(result.excess_price[at]))
                    row.append(_decimal(marginal[at]) if marginal else "")
                writer.writerow(row)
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
