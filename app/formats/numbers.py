"""A column's numbers: decimal commas, grouped thousands, units in cells and missing values."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from app.formats.options import TableOptions
from app.formats.table import Column, Table
from models.arrays import Floats

MISSING = frozenset({
    "", "-", "--", "---", "–", "—", ".", "..", "?", "*", "**", "***", "/", "//", "///",
    "na", "n/a", "n.a.", "n/e", "nan", "null", "none", "nil", "m", "missing", "no data",
    "#n/a", "#nv", "#n/b", "<na>", "\\n",
})  # fmt: skip

_LONGEST_NUMBER, _LARGEST_NUMBER = 40, 1e40
_GROUPING_SPACE = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_SPELLINGS = {
    mark: re.compile(
        rf"[-+]?(([1-9]\d{{0,2}}(\{group}\d{{3}})+|\d+)(\{mark}\d*)?|\{mark}\d+)(e[-+]?\d+)?", re.A
    )
    for mark, group in (".,", ",.")
}
_AFFIXED = re.compile(r"([^\d(+.,<>~-]*)([-+]?[\d.,]*\d(?:[eE][-+]?\d+)?)\s*(\D*)")


def read_numbers(
    table: Table, column: Column, options: TableOptions, words: Mapping[str, float] | None = None
) -> Floats:
    """NaN where missing. `words` gives the value of other lower-case texts, such as "t"."""
    known = dict.fromkeys(MISSING, math.nan) | dict(words or {})
    markers = (options.missing or "").casefold().split()
    known |= dict.fromkeys(markers, math.nan)
    texts = {cell: _tidy(cell) for cell in dict.fromkeys(column.cells)}
    mark = {"point": ".", "comma": ","}.get(options.decimal or "") or _decimal_mark(texts.values())
    if mark is None and any(map(_EITHER_WAY.fullmatch, texts.values())):
        others = (_tidy(cell.strip()) for row in table.rows[:500] for cell in row)
        mark = _decimal_mark(others, unshown="." if "," not in "".join(texts) else None)
    values, complaints = {}, {}
    for cell, text in texts.items():
        try:
            values[cell] = known[text] if text in known else _number(text, mark)
        except ValueError as error:
            if mark is None and _EITHER_WAY.fullmatch(text):
                raise column.fault(column.cells.index(cell), str(error)) from None
            complaints[cell] = str(error)
    if wrong := [row for row, cell in enumerate(column.cells) if cell in complaints]:
        raise column.unreadable(wrong, complaints[column.cells[wrong[0]]], values=True)
    numbers = np.array([values[cell] for cell in column.cells], dtype=float)
    marked = [float(m.replace(",", ".")) for m in markers if re.fullmatch(r"-?\d+([.,]\d+)?", m)]
    return np.where(np.isin(numbers, marked), np.nan, numbers)


def without_cell_unit(column: Column) -> Column:
    """Move a unit that stands beside every number, as in "12.5 °C", to the column's notes."""
    units, bare = set(), {}
    for cell in set(column.cells):
        if any(map(str.isdigit, cell)):
            match = _AFFIXED.fullmatch(unicodedata.normalize("NFKC", cell[: _LONGEST_NUMBER * 2]))
            unit = f"{match[1]}{match[3]}".strip() if match else ""
            if not match or not unit.strip("-−–)"):
                return column
            units.add(unit)
            bare[cell] = match[2]
    if len(units) != 1:
        return column
    return replace(column.with_cells(bare.get(c, c) for c in column.cells), unit_row=units.pop())


def _tidy(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell).casefold().strip().lstrip("'")
    if text in MISSING:
        return text
    text = _GROUPING_SPACE.sub("", text.replace("−", "-").replace("–", "-"))
    if text.startswith("(") and text.endswith(")"):  # An accountant's minus.
        return f"-{text[1:-1]}"
    return f"-{text[:-1]}" if text.endswith("-") else text


def _decimal_mark(texts: Iterable[str], unshown: str | None = None) -> str | None:
    """The mark of those numbers that can be read in one way only, if they agree."""
    shown = {marks[0] for text in texts if len(marks := _possible_marks(text)) == 1}
    return unshown if not shown else shown.pop() if len(shown) == 1 else None


def _possible_marks(text: str) -> list[str]:
    if len(text) > _LONGEST_NUMBER:
        return []
    return [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]


def _number(text: str, mark: str | None) -> float:
    marks = _possible_marks(text)
    if mark is None and _EITHER_WAY.fullmatch(text):
        raise ValueError(
            "could have a decimal mark or a thousands separator. "
            "Set the option decimal to point or comma."
        )
    if marks:
        mark = mark if mark in marks else marks[0]
        value = float(text.replace("," if mark == "." else ".", "").replace(",", "."))
        if abs(value) < _LARGEST_NUMBER:
            return value
    raise ValueError(
        "is not a number. Correct it, or name it in the option missing if it marks a missing value."
    )
