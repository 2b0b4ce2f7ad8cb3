"""A table as people save it: its header found, and what is not data set aside.

tables = read_tables(file.content, recognises, options)    # after archive.unpack
column = table.pick(matches, "energy", "energy_column", options.energy_column)
numbers.read_numbers(table, column, options)               # NaN where missing
times.locate(time_columns.find_times(table, options), filled, timezone, options)
zones.place(dates.read_stamps(column, order).wall_s, zone)  # for any one column of times
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import compress, islice

from app.formats.column import Column, UnreadableRowsError, listed, printable, simplify
from app.formats.json_sheets import json_sheets, parse_records
from app.formats.known_source import KnownSource
from app.formats.layout import (
    LONGEST_NAME,
    find_header,
    has_values,
    is_footer,
    named_width,
    slipped_rows,
)
from app.formats.options import TableOptions
from app.formats.sheets import ROWS_ABOVE_HEADER, Row, Score, Sheet, is_json, read_sheets
from app.formats.wide import hour_columns, with_a_row_for_each_time
from models.faults import Fault, InputError

# Readers take a table and its columns from here.
__all__ = [
    "Column",
    "Table",
    "UnreadableRowsError",
    "listed",
    "printable",
    "read_tables",
    "simplify",
]

_DATA = re.compile(r"[-+]?[\d.,]+($|[-/:;, ]\d|[ T]\w+ \d)")
_WIDEST_HEADER = 2000
MOST_BAD_SHARE = 0.05


class NoSuchColumnError(InputError):
    option = ""


Matcher = Callable[[Column], object]


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    rows: list[Row]
    lines: list[int]
    preamble: list[Row]
    sheet: str = ""
    footnotes: Sequence[Row] = ()
    left_out: Sequence[str] = ()  # A sentence on each row that could not be split into cells.
    source: KnownSource | None = None
    header: Sequence[str] = ()  # Every column's name, even after some have been picked out.

    @property
    def remarks(self) -> list[str]:
        """The lines above and below the table, and its comments."""
        rows = (*self.preamble, *self.footnotes)
        return [" ".join(filter(None, map(str.strip, row)))[:500] for row in rows]

    def find(self, *keys: str) -> Column | None:
        """The first column that has the first of these keys that any has."""
        return next((c for key in keys for c in self.columns if key in (c.key, c.leaf)), None)

    def named(self, name: str, option: str) -> Column:
        """The column that a user means, with or without its unit and in any letter case."""
        for same in (
            lambda column: column.name == name.strip(),
            lambda column: simplify(column.name) == simplify(name),
            lambda column: column.key == simplify(name),
            lambda column: column.leaf == simplify(name),
        ):
            if column := self.pick(same, repr(name), option):
                return column
        detail = (
            f"No column is called {name[:60]!r}. Set the option {option} to one of {self.names}."
        )
        error = NoSuchColumnError([Fault("", detail)])
        error.option = option
        raise error

    def pick(
        self, matches: Matcher, what: str, option: str, given: str | None = None
    ) -> Column | None:
        """The column `given` by the user, else the only one that matches; several are refused."""
        if given is not None:
            return self.named(given, option)
        found = [column for column in self.columns if matches(column)]
        found = [column for column in found if any(column.cells)] or found[:1]
        if any(column.cells != found[0].cells for column in found[1:]):
            raise InputError.single(
                f"Several columns could hold {what}: {listed(c.name for c in found)}. "
                f"Set the option {option} to one of them, or remove the others."
            )
        return found[0] if found else None

    @property
    def names(self) -> str:
        return listed((column.name for column in self.columns if column.name), 40)

    def where(self, keep: Iterable[object]) -> "Table":
        return self.taking(list(compress(range(len(self.rows)), keep)))

    def taking(self, positions: list[int]) -> "Table":
        rows = [self.rows[at] for at in positions]
        return self.with_rows(rows, [self.lines[at] for at in positions])

    def with_rows(self, rows: list[Row], lines: list[int]) -> "Table":
        columns = [replace(column, rows=rows, lines=lines) for column in self.columns]
        return replace(self, columns=columns, rows=rows, lines=lines)


def read_tables(
    content: bytes, recognises: Matcher, options: TableOptions, *, lenient: bool = False
) -> list[Table]:
    """One table from text; from a workbook or JSON, one for each sheet or list that fits best."""
    score = header_score(recognises, options)
    if is_json(content):
        return json_tables(parse_records(content), score, options.sheet)
    return find_tables(wanted_sheets(read_sheets(content, score), options), score, lenient=lenient)


def json_tables(document: object, score: Score, wanted: str | None = None) -> list[Table]:
    tables = []
    for sheet in json_sheets(document, score, wanted):
        assert sheet.json
        header, *rows = sheet.rows
        lines, units = list(sheet.lines[1:]), dict(enumerate(sheet.json.units))
        columns = [
            Column(printable(name), at, units.get(at, ""), rows, lines, sheet.json.keys[at])
            for at, name in enumerate(header[:_WIDEST_HEADER])
        ]
        details, name = sheet.json.details, printable(sheet.name)
        tables.append(Table(columns, rows, lines, details, name, header=[c.name for c in columns]))
    return tables


def header_score(recognises: Matcher, options: TableOptions) -> Score:
    """Counts a row's names that `recognises` knows, or that an option ending in _column gives."""
    given = {
        simplify(part)
        for option, names in options
        if option.endswith("_column") and names
        for part in (names, *names.split(","))
    }

    @lru_cache(maxsize=10_000)
    def known(name: str) -> bool:
        column = Column(name.strip())
        if _DATA.match(column.name):
            return bool(given) and simplify(name) in given
        return bool(column.key in given or simplify(name) in given or recognises(column))

    def score(row: Row) -> int:
        names = (name for name in set(row[:_WIDEST_HEADER]) if 0 < len(name) <= LONGEST_NAME)
        return sum(map(known, names)) + 2 * bool(hour_columns(row))

    return score


def wanted_sheets(sheets: list[Sheet], options: TableOptions) -> list[Sheet]:
    if options.sheet is not None and any(sheet.name for sheet in sheets):
        names = listed(sheet.name for sheet in sheets)
        sheets = [sheet for sheet in sheets if sheet.name.casefold() == options.sheet.casefold()]
        if not sheets:
            raise InputError.single(
                f"It has no such sheet. Set the option sheet to one of {names}."
            )
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise InputError.single("It is empty. Download or export it again.")
    return sheets


def find_tables(sheets: list[Sheet], score: Score, *, lenient: bool = False) -> list[Table]:
    """If `lenient`, a few rows with too many cells go to `left_out`, for the caller to report."""
    sheets = [with_a_row_for_each_time(sheet, score) for sheet in sheets]
    scores = [sheet.best_score(score) for sheet in sheets]
    best = [sheet for sheet, found in zip(sheets, scores, strict=True) if found == max(scores)]
    return [table_at(sheet, find_header(sheet, score), lenient=lenient) for sheet in best]


def table_at(
    sheet: Sheet, header_row: int, stop: int | None = None, *, lenient: bool = False
) -> Table:
    """The rows below a header, less those of units, comments, totals and the repeated header."""
    header = sheet.rows[header_row]
    rows, lines = sheet.rows[header_row + 1 : stop], sheet.lines[header_row + 1 : stop]
    keep = [row != header and not row[0].startswith(("# ", "```")) for row in rows]
    footnotes = [row for row in rows if row[0].startswith("# ")]
    rows, lines = list(compress(rows, keep)), list(compress(lines, keep))
    while rows and is_footer(rows[-1]):
        footnotes.append(rows.pop())
        del lines[-1]
    first = next((at for at, row in enumerate(rows[:3]) if has_values(row)), 0)
    units = rows[0] if first else []
    del rows[:first], lines[:first]
    if not rows:
        raise InputError.single(
            f"No data stands below the header on line {sheet.lines[header_row]}. "
            "Check the period, and download or export it again."
        )
    slipped = {
        lines[at]: _slipped_fault(header, rows[at], lines[at])
        for at in islice(slipped_rows(header, rows, sheet.spaced), 11)
    }
    if len(slipped) > lenient * min(MOST_BAD_SHARE * len(rows), 10):
        raise InputError.single(next(iter(slipped.values())))
    columns = [
        Column(printable(name.strip()), at, "".join(units[at : at + 1]), rows, lines)
        for at, name in enumerate(header[:_WIDEST_HEADER])
    ]
    left_out = [f"{fault} It was left out." for fault in slipped.values()]
    above, name = sheet.rows[:header_row], printable(sheet.name)
    table = Table(columns, rows, lines, above, name, footnotes[:ROWS_ABOVE_HEADER], left_out)
    table = replace(table, header=[column.name for column in columns])
    return table.where(line not in slipped for line in lines) if slipped else table


def _slipped_fault(header: Row, row: Row, line: int) -> str:
    return (
        f"Line {line} has {len(row)} cells, but the header ({listed(filter(None, header), 6)}) has "
        f"{named_width(header)}. Give each column a name, and separate the cells by semicolons or "
        "tabs if they hold commas or spaces."
    )
