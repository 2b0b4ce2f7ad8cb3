"""A few unreadable rows are left out and named; many mean that the table is misunderstood."""

from collections.abc import Callable
from typing import TypeVar

from app.formats.column import UnreadableRowsError
from app.formats.table import MOST_BAD_SHARE, Table

Read = TypeVar("Read")

# Each attempt reads the table again.
_MOST_ATTEMPTS = 8


def without_bad_rows(table: Table, read: Callable[[Table], Read]) -> tuple[Read, list[str]]:
    """What `read` makes of the rest, and a sentence on each fault that it met."""
    faults: list[UnreadableRowsError] = []
    allowed = int(MOST_BAD_SHARE * len(table.rows))
    while True:
        try:
            return read(table), [*table.left_out, *map(_sentence, faults)]
        except UnreadableRowsError as error:
            faults.append(error)
            table, count = _without(table, error)
            allowed -= count
            if allowed < 0 or len(faults) > _MOST_ATTEMPTS:
                raise faults[0] from None


def _without(table: Table, error: UnreadableRowsError) -> tuple[Table, int]:
    """A bad value becomes a missing one, since its row's time still helps to place the others."""
    rows, count = list(table.rows), 0
    for column in (column for column in table.columns if column.name == error.values_of):
        for at, found in enumerate(zip(table.lines, column.cells, strict=True)):
            if found in error.cells:
                rows[at], count = list(rows[at]), count + 1
                rows[at][column.position] = "NaN"
    if count:
        return table.with_rows(rows, table.lines), count
    lines = {line for line, _ in error.cells}
    rest = table.where(line not in lines for line in table.lines)
    return rest, len(table.rows) - len(rest.rows)


def _sentence(error: UnreadableRowsError) -> str:
    cause = error.faults[0].detail
    others = sorted(line for line, _ in error.cells)[1:]
    if not others:
        return f"{cause} It was left out."
    shown = ", ".join(map(str, others[:5])) + (", …" if len(others) > 5 else "")
    return f"{cause} It was left out, with {len(others):,} like it (at {shown})."
