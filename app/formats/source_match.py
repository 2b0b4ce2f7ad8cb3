"""Tell which known source a table comes from, and fill in what that source leaves unsaid."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from app.formats.known_source import KnownSource
from app.formats.options import TableOptions
from app.formats.table import Column, Table, simplify

Options = TypeVar("Options", bound=TableOptions)


def with_source(
    table: Table,
    options: Options,
    sources: Sequence[KnownSource],
    states_unit: Callable[[Column], object],
) -> tuple[Table, Options]:
    text = "\n".join([*table.remarks, table.sheet, *(column.name for column in table.columns)])
    for source in sources:
        if all(map(table.find, source.keys)) and re.search(source.mark, text, re.I | re.M):
            break
    else:
        return table, options
    columns = [
        replace(column, unit_row=unit)
        if (unit := source.unit_of(column.key)) and not states_unit(column)
        else column
        for column in table.columns
    ]
    named = {
        option: column.name
        for option, key in source.columns.items()
        if getattr(options, option) is None and (column := _find(table, key))
    }
    return replace(table, columns=columns, source=source), options.model_copy(update=named)


def _find(table: Table, key: str) -> Column | None:
    """Only if it is the only one, by its key or by its whole name."""
    found = [column for column in table.columns if key in (column.key, simplify(column.name))]
    return found[0] if len(found) == 1 else None
