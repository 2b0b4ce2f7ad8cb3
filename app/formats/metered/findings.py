"""What a check found in a file, as a refusal or a warning that names the line."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from app.formats.table import Column, Table
from models.arrays import Bools, Ints
from models.demand.meter_checks import Finding, are_few

CHECK_THE_UNIT = (
    "Correct the file, or check the option unit, the option cumulative and the option "
    "charger_limit_kw."
)
_MOST_LINES_NAMED = 5
# What databases and clocks that have lost their time write for a date.
_NO_YEAR = "0000|0001|1601|1753|1899|19[0-8]\\d|9999"
_NO_TIME = re.compile(rf"\D*$|-?[01]$|({_NO_YEAR})[-/.]\d|\d\d?[-/.]\d\d?[-/.]({_NO_YEAR})\b")


def settle(
    findings: Iterable[Finding],
    column: Column,
    warnings: list[str],
    rows: Ints | None = None,
    advice: str = CHECK_THE_UNIT,
    outcome: str = "left out",
) -> Bools:
    """Refuse or warn, and return what to leave out. `rows` gives the table's row for each flag."""
    left_out = np.zeros(len(column.cells if rows is None else rows), dtype=bool)
    for flags, complaint, action in findings:
        found = np.flatnonzero(flags) if rows is None else rows[flags]
        if not len(found):
            continue
        said = complaint + _other_lines(column, found)
        if action == "refuse":
            raise column.fault(found[0], f"{said}. {advice}")
        done = "kept" if action == "keep" else outcome
        warnings.append(str(column.fault(found[0], f"{said}, and is {done}.")))
        left_out |= flags & (action == "leave out")
    return left_out


def with_times(table: Table, columns: Sequence[Column], warnings: list[str]) -> Table:
    """Without the odd row whose time is blank or a placeholder."""
    keep = np.ones(len(table.rows), dtype=bool)
    for column in columns:
        keep &= ~settle(placeholder_times(column), column, warnings)
    return table if keep.all() else table.where(keep)


def placeholder_times(column: Column) -> list[Finding]:
    """Where there are many, the column means something else by them, or is refused later."""
    if sum(len(cell) <= 2 for cell in column.cells) > len(column.cells) / 2:  # Hours, or days.
        return []
    rows = np.array([bool(_NO_TIME.match(cell[:60])) for cell in column.cells])
    return [Finding(rows, "is no real time", "leave out")] if are_few(rows) else []


def _other_lines(column: Column, found: Ints) -> str:
    if len(found) == 1:
        return ""
    lines = [str(column.lines[row]) for row in found[:_MOST_LINES_NAMED]]
    more = ", …" if len(found) > _MOST_LINES_NAMED else ""
    return f" ({len(found):,} rows in all: {', '.join(lines)}{more})"
