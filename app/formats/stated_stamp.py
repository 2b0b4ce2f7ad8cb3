"""Where a table says which end of its interval a time marks, other than in that column's name."""

import re
from collections.abc import Sequence

import numpy as np

from app.formats.dates import CLOCK_RANGE, TIME_RANGE, Stamps, read_clock, split_stamp
from app.formats.stated_zone import clock_label
from app.formats.table import Column, Table, simplify
from app.formats.time_names import Edge, named_edge, words
from app.formats.zones import DAY_S
from models.arrays import Floats

_SPAN = r"(?:half )?(?:hour|interval+[eo]?|stunde|zeitraum|uur|heure|periode?|hora)s?"
_WORDS: dict[Edge, str] = {
    "start": "start|starting|beginning|beginn|anfang|debut|inicio",
    "end": "end|ending|ende|einde|fin|final",
}
_STATEMENTS = {
    edge: re.compile(
        rf"\b{_SPAN} ?(?:{word})\b|\b(?:{word}) (?:\w{{1,5}} ){{0,2}}(?:\w+ )?{_SPAN}\b"
        rf"|\b(?:time ?)?stamps? (?:\w+ ){{0,3}}(?:{word})\b"
    )
    for edge, word in _WORDS.items()
}
_SAMPLE = 200
# Rows at a clock change may fit neither end.
_MOST = 0.9


def edge_in_table(table: Table, column: Column, stamps: Stamps) -> Edge | None:
    return _shown_by_neighbours(table, column, stamps) or _in_remarks(table)


def _shown_by_neighbours(table: Table, column: Column, stamps: Stamps) -> Edge | None:
    """Another column on the same clock may hold the interval, as 18:00 - 18:15, or its start."""
    clock_s = stamps.wall_s[:_SAMPLE] % DAY_S
    for other in table.columns:
        if other.name == column.name or not (
            _has_clocks(other) or other.key in ("he", "hourending")
        ):
            continue
        if clock_label(other).removeprefix("local") != clock_label(column).removeprefix("local"):
            continue
        spans = list(map(_ends, other.cells[:_SAMPLE]))
        edges: tuple[Edge, Edge] = ("start", "end")
        for side, edge in enumerate(edges):
            if np.mean(_clocks_s([span[side] for span in spans]) == clock_s) > _MOST:
                return edge
        if named := named_edge(other):
            later_s = (clock_s - _clocks_s(other.cells[:_SAMPLE])) % DAY_S
            if np.mean(later_s == 0) > _MOST and other.name not in column.name:
                return named
            if named == "start" and np.mean(np.isin(later_s, (300, 900, 1800, 3600))) > _MOST:
                return "end"
    return None


def _ends(cell: str) -> Sequence[str]:
    ends = span.groups() if (span := CLOCK_RANGE.fullmatch(cell)) else TIME_RANGE.split(cell[:200])
    return ends if len(ends) == 2 else ("", "")


def _has_clocks(column: Column) -> bool:
    first = column.rows[0][column.position : column.position + 1]
    return bool(re.search(r"\d:\d\d|^\d\d ?[-–] ?\d\d$", "".join(first).strip()))


def _clocks_s(cells: list[str]) -> Floats:
    texts = ((split_stamp(cell) or ("", cell))[1] for cell in cells)
    return np.array([clock[0] % DAY_S if (clock := read_clock(text)) else np.nan for text in texts])


def _in_remarks(table: Table) -> Edge | None:
    """Not from a line such as "Period end: 2026-01-31", which is about the whole file."""
    texts = [*table.remarks, *(note for column in table.columns for note in column.notes)]
    texts = [text for text in texts if not re.search(r"\d[-./]\d\d?[-./]\d|\d{4}\W*$", text)]
    lines = [" ".join(map(simplify, words(text))) for text in texts]
    found = [edge for edge, said in _STATEMENTS.items() if any(map(said.search, lines))]
    return found[0] if len(found) == 1 else None
