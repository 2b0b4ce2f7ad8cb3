"""A file as rows of text cells, whether it is separated text or a workbook."""

import csv
import datetime as dt
import io
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from app.formats.archive import is_zip
from app.formats.text import decode_text
from models.faults import InputError

MOST_ROWS, MOST_CELLS = 2_000_000, 40_000_000
# A workbook's cells take far longer to read than those of text.
MOST_WORKBOOK_CELLS = 5_000_000
ROWS_ABOVE_HEADER = 300
_LONGEST_CELL_LINES = 10
_SEPARATORS = ("\t", ";", ",", "|")
_CHINESE_MARKS = tuple(word.encode("gb18030") for word in ("℃", "℉", "°C", "温", "时间", "日期"))
_NOT_TABLES = {
    b"\xd0\xcf\x11\xe0": "an xls workbook, or one with a password. Save it as xlsx or CSV",
    b"%PDF": "a PDF. Download the data as CSV",
    b"CDF": "NetCDF. Export it as CSV",
    b"\x89HDF": "NetCDF or HDF. Export it as CSV",
    b"GRIB": "GRIB. Export it as CSV",
    b"PAR1": "Parquet. Export it as CSV",
}

Row = list[str]
Score = Callable[[Row], int]


@dataclass(frozen=True)
class JsonLayout:
    """What is certain of JSON, whose first row is its header and whose other rows are data."""

    keys: Row  # By which each column is recognised.
    units: Row
    details: list[Row]  # The names and values around the records.


@dataclass(frozen=True)
class Sheet:
    """`lines` numbers the rows as an editor or a spreadsheet does; empty rows are left out."""

    rows: list[Row]
    lines: Sequence[int]
    name: str = ""
    spaced: bool = False  # Separated by spaces, so that an empty cell shifts those after it.
    json: JsonLayout | None = None
    header_row: int | None = None  # Where it is certain.

    def best_score(self, score: Score) -> int:
        return max(map(score, self.rows[:ROWS_ABOVE_HEADER]), default=0)


def read_sheets(content: bytes, score: Score) -> list[Sheet]:
    """Text is split in the way that gives some row the best `score` as a header."""
    if not is_zip(content):
        return [_split(table_text(content), score)]
    return [_split_single_column(sheet, score) for sheet in _workbook_sheets(content)]


def table_text(content: bytes) -> str:
    for mark, kind in _NOT_TABLES.items():
        if content.startswith(mark):
            raise InputError.single(f"It is {kind}.")
    chinese = any(mark in content[:4096] for mark in _CHINESE_MARKS)
    text = decode_text(content, "gb18030" if chinese else "cp1252")
    if not text.strip():
        raise InputError.single("It is empty. Download or export it again.")
    if "\x00" in text[:4096]:
        raise InputError.single("It is not text, xlsx, zip or gzip. Save the table as CSV or xlsx.")
    if re.match(r"\s*<(!doctype html|html)", text, re.I):
        raise InputError.single("It is a web page, not data. Download the file again as CSV.")
    return text


def is_json(content: bytes) -> bool:
    """Also behind a comment or a code fence, so that the JSON parser can name that fault."""
    start = rb'((//|```).*\s+)?(\{|\[\s*[\[{\]"])'
    return bool(re.match(start, _first_characters(content)))


def is_xml(content: bytes) -> bool:
    return bool(re.match(rb"<(?!!doctype html|html)", _first_characters(content), re.I))


def _first_characters(content: bytes) -> bytes:
    """In any of Unicode's encodings, if they are ASCII."""
    return content[:4096].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")


def cell_text(value: Any) -> str:
    """A typed cell as text that can be read in one way only."""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return f"{text}0" if text[-4:-3] == "." and "e" not in text else text  # Not thousands.
    if isinstance(value, dt.datetime):
        # A spreadsheet's times are fractions of a day, and drift when filled down.
        return (value + dt.timedelta(seconds=0.5)).isoformat(timespec="seconds")
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value)


def _split(text: str, score: Score) -> Sheet:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    start = text[:500_000].split("\n", ROWS_ABOVE_HEADER)[:ROWS_ABOVE_HEADER]

    def merit(separator: str) -> tuple[int, int]:
        rows: list[Row] = [next(_records([line[:100_000]], separator), []) for line in start]
        return max(map(score, rows)), sum(len(row) > 1 for row in rows)

    merits = {separator: merit(separator) for separator in _SEPARATORS}
    separator = max(merits, key=merits.__getitem__)
    recognised, split_rows = merits[separator]
    if recognised < 2 and 2 * split_rows < sum(map(bool, start)):
        if all(line.startswith('"') for line in start if line) and "," in start[0]:
            # A spreadsheet that expected another separator has saved each line as one cell.
            return _split_single_column(_separated(text, ";"), score)
        return _spaced(text)
    return _separated(text, separator)


def _split_single_column(sheet: Sheet, score: Score) -> Sheet:
    if not sheet.rows or any(any(row[1:]) for row in sheet.rows):
        return sheet
    text = "\n".join(row[0] for row in sheet.rows)
    split = _split(text, score) if not text.startswith('"') else _separated(text, ",")
    return replace(split, name=sheet.name)


def _records(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _separated(text: str, separator: str) -> Sheet:
    check_size(text.count("\n"), text.count(separator), MOST_CELLS)
    last_line = text.rstrip().rpartition("\n")[2]
    if last_line.startswith('"') and last_line.count('"') % 2:
        raise InputError.single("It is cut short within its last line. Download it again.")
    reader = _records(io.StringIO(text), separator)
    rows, lines, line = [], [], 1
    try:
        for row in reader:
            if reader.line_num > line and (
                reader.line_num - line > _LONGEST_CELL_LINES
                or any(separator in cell.partition("\n")[2] for cell in row[-1:])
            ):
                raise csv.Error
            if "".join(row).strip():
                rows.append(row)
                lines.append(line)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError.single(
            f'Line {line} opens a quotation mark (") that it does not close, or has a cell of '
            "more than 100,000 characters. Correct that line."
        ) from None
    return Sheet(rows, lines)


def _spaced(text: str) -> Sheet:
    check_size(text.count("\n"), len(text) // 2, 2 * MOST_CELLS)
    rows = {line: row.split() for line, row in enumerate(text.split("\n"), 1) if row.strip()}
    return Sheet(list(rows.values()), list(rows), spaced=True)


def _workbook_sheets(content: bytes) -> list[Sheet]:
    import openpyxl  # It parses through defusedxml.

    sheets, cells = [], 0
    try:
        with warnings.catch_warnings(action="ignore"):  # They concern styles.
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
            page: Any
            for page in (page for page in book.worksheets if page.sheet_state == "visible"):
                page.reset_dimensions()  # Some programs state them wrongly.
                rows = {}
                for line, values in enumerate(page.iter_rows(values_only=True), 1):
                    cells += len(values) or 1
                    check_size(line, cells, MOST_WORKBOOK_CELLS)
                    row = list(map(cell_text, values))
                    if "".join(row).strip():
                        rows[line] = row
                sheets.append(Sheet(list(rows.values()), list(rows), page.title))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl raises whatever a damaged part leads to.
        raise InputError.single(
            f"It cannot be read as an xlsx workbook ({type(error).__name__}). Save it again."
        ) from None
    return sheets


def check_size(rows: int, cells: int, most_cells: int) -> None:
    if rows > MOST_ROWS or cells > most_cells:
        raise InputError.single(
            f"It is above the limit of {MOST_ROWS:,} rows or {most_cells:,} cells. "
            "Give a shorter period or fewer columns."
        )
