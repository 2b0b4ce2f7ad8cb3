"""Which rows of a sheet are its header, its data and its totals or notes."""

import re
from collections.abc import Iterator

from app.formats.sheets import ROWS_ABOVE_HEADER, Row, Score, Sheet

LONGEST_NAME = 200
_VALUE = re.compile(r"[-+]?[\d.,]*\d$|.*(\d{4}|\d[:/.-]\d+[:/.-]\d|\d:\d\d)")
_SUMMARY = re.compile(
    r"(grand |sub)?(totals?|totaal|sum(me)?|gesamt|mean|average|avg|min|max|(min|max)imum|合计)\b",
    re.I,
)


def find_header(sheet: Sheet, score: Score) -> int:
    if sheet.header_row is not None:
        return sheet.header_row
    rows = sheet.rows[:ROWS_ABOVE_HEADER]
    # On a tie, a row of names wins over a line of details, such as "Date, 2026-01-14".
    return max(range(len(rows)), key=lambda at: (score(rows[at]), _is_names(rows[at]), -at))


def _is_names(row: Row) -> bool:
    return sum(bool(cell.strip()) for cell in row) > 1 and not has_values(row)


def has_values(row: Row) -> bool:
    return any(_VALUE.match(cell.strip()[:LONGEST_NAME]) for cell in row)


def is_footer(row: Row) -> bool:
    filled = [cell.strip() for cell in row if cell.strip()]
    if not filled or _SUMMARY.match(filled[0]) or _SUMMARY.match(filled[-1]):
        return not any(re.search(r"\d:\d\d|\d[/.-]\d+[/.-]\d", cell[:60]) for cell in filled)
    note = len(filled) == 1 or re.match(r"[^\W\d]+: ", filled[0])
    return not has_values(row) or bool(note and not filled[0][0].isdigit())


def named_width(header: Row) -> int:
    width = len(header)
    while width > 1 and not header[width - 1].strip():
        width -= 1
    return width


def slipped_rows(header: Row, rows: list[Row], spaced: bool) -> Iterator[int]:
    """More cells than names mean that values have slipped into the wrong columns."""
    width = named_width(header)
    for at, row in enumerate(rows):
        if len(row) == width or (len(row) < width and not spaced):
            continue
        if spaced or any(re.fullmatch(r"\s*[-+]?[\d.,]+\s*", cell) for cell in row[width:]):
            yield at
