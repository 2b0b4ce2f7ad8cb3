"""The tables in files of base load, and the columns that hold a forecast."""

import re
from collections.abc import Sequence

from app.formats.archive import unpack
from app.formats.load.series import with_index_as_time
from app.formats.metered.quantity import is_quantity_name
from app.formats.options import TableOptions
from app.formats.source import SourceFile, naming
from app.formats.table import Column, Table, read_tables
from app.formats.time_columns import is_time_name

NamedTable = tuple[str, Table]

_AROUND_A_NAME = re.compile(
    r"\(.*\)|\[.*\]|(?<![a-z])(load|forecast|power|yhat|bound|[km]?wh?|pu)(?![a-z])"
)
_QUANTILE = re.compile(r"(quantile|percentile|q|)[ _-]*(p?)[ _-]*(\d\d?(?:[.,]\d+)?) ?(%?)")
_ENDS = {"low": "low", "lower": "low", "high": "high", "upper": "high"}
_MIDDLE = re.compile(r"(load|power)?(expected|forecast|yhat|median|prognose)(load)?([km]?wh?|pu)?")


def load_tables(files: Sequence[SourceFile], options: TableOptions) -> list[NamedTable]:
    tables = []
    for file in unpack(files):
        with naming(file.name):
            found = read_tables(file.content, _is_known_name, options)
        tables += [(file.name, with_index_as_time(table)) for table in found]
    return tables


def percentile(column: Column) -> float | None:
    """Of OpenSTEF's quantile_P05 and quantile_P2.5, and of p5, q05, q0.05, 0.05 or 5%."""
    match = _QUANTILE.fullmatch(_bare_name(column))
    if not match:
        return None
    word, letter, digits, percent = match.groups()
    number = float(digits.replace(",", "."))
    if 0 < number < 1 and not (letter or percent or word == "percentile"):
        return round(100 * number, 6)
    return number if word or letter or percent else None


def band_end(column: Column) -> str | None:
    return _ENDS.get(_bare_name(column))


def is_middle(column: Column) -> bool:
    return bool(_MIDDLE.fullmatch(column.key[:60]))


def _bare_name(column: Column) -> str:
    name = (
        column.name.rpartition(".")[2]
        if column.json_key and column.leaf[:1].isalpha()
        else column.name
    )
    return _AROUND_A_NAME.sub("", name[:80].lower()).strip(" _-")


def _is_known_name(column: Column) -> bool:
    # A bare number is a quantile only in a header; in finding the header it would be any value.
    quantile = percentile(column) is not None and column.name[0].isalpha()
    forecast = quantile or band_end(column) or is_middle(column)
    return bool(forecast or is_time_name(column) or is_quantity_name(column))
