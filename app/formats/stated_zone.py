"""Where a table states its clock: in a column's name, in a column, or around the table."""

import datetime as dt
import re
from dataclasses import replace
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np

from app.formats.clock_names import Clock, UnknownClockError, named_clock
from app.formats.dates import Stamps
from app.formats.layout import has_values
from app.formats.numbers import MISSING
from app.formats.options import TableOptions
from app.formats.table import Column, Table
from app.formats.time_names import named_edge, phrases, speaks_of_time, words
from app.formats.zones import ABBREVIATIONS, HOUR_S, fixed_zone, parse_offset_s, place, wall_time
from models.faults import InputError

_ZONE = (
    "time ?_?zone|zeitzone|tijdzone|tids?s?zone?|tidssone|aikavy[oö]hyke|fuseau(?: ?horaire)?"
    "|(?:zona|huso) ?horari[ao]|fuso(?: ?h?or[aá]rio)?|strefa ?czasowa|时区"
)
_ZONE_KEY = re.compile(
    rf".*({_ZONE}).*|(start|end)?tz(id|name|info|offset|start|end)?"
    r"|.*((utc|gmt)(offset|diff|versatz)|(offset|diff\w*)(from|to|zu)?(utc|gmt)|timeoffset).*"
)
_OFFSET_KEY = re.compile("utc|gmt|offset(h|hours|min|minutes|s|seconds)?")
_ONLY_A_ZONE = re.compile(
    r"(UTC|GMT) ?([-+][\d:]+)?|CES?T|MES?Z|EEST|[CMP]ST|[ECMP]DT|AE[SD]T"
    r"|(Africa|America|Asia|Australia|Etc|Europe|Pacific)/[\w/+-]+"
)
_DECLARATION = re.compile(rf"(?:{_ZONE}|\btz\b|utc[ _]?offset\w*)\w*\W*?[:=,\s]\s*(.*)", re.I)
_TIMES_ARE = re.compile(r"\btime(?:s|stamps)? (?:\w+ ){0,2}in (.*)", re.I)
_OF_THE_FILE = re.compile(r"creat|generat|export|download|updat|issued|printed|erstellt", re.I)
_MOMENT = re.compile(r"\d:\d\d(:[\d.]+)? ?([AP]M )?([A-Z]+\b)?([-+]\d\d:?\d\d)?")
_FIX = "Set the option file_timezone to UTC, an offset such as +01:00 or an IANA zone."
_LARGEST_OFFSET_S = 14 * HOUR_S


def clock_in_name(column: Column, home: str | None) -> Clock | None:
    """Raises UnknownClockError."""
    texts = enumerate(phrases(column))
    clocks = [clock for at, text in texts if (clock := named_clock(text, home, label=at > 0))]
    return max(clocks, key=lambda clock: (bool(clock.zone), clock.standard), default=None)


def clock_label(column: Column) -> str:
    """Equal for columns whose names state the same clock; empty if they state none."""
    try:
        clock = clock_in_name(column, None)
    except UnknownClockError:
        return "unknown"
    return "" if not clock else str(clock.zone or ("standard" if clock.standard else "local"))


def without_cell_zone(column: Column) -> Column:
    """Move a name that ends every time, such as Europe/London or CST, to the column's notes."""
    match = re.search(r"(?<=:\d\d)( ?\[?([A-Z]\w+/[\w/+-]+|[A-Z]{3,4})\]?)$", column.cells[0])
    if not match or parse_offset_s(match[2]) is not None:
        return column
    if not all(cell.endswith(match[1]) for cell in column.cells):
        return column
    bare = column.with_cells(cell.removesuffix(match[1]) for cell in column.cells)
    return replace(bare, unit_row=match[2])


def is_zone_name(column: Column) -> bool:
    return bool(_ZONE_KEY.fullmatch(column.key[:60]) or _ZONE_KEY.fullmatch(column.leaf[:60]))


def stated_clock(
    table: Table, column: Column, stamps: Stamps, options: TableOptions
) -> tuple[Clock | None, Stamps]:
    """The clock of the times in `column`; or their stamps with offsets, where it varies by row.

    A clock that is not understood is refused, unless the times or the user settle it.
    """
    try:
        try:
            clock = clock_in_name(column, options.timezone)
        except UnknownClockError:
            raise _unknown(f"Column {f'{column.name} {column.unit_row}'.strip()!r}") from None
        if clock and (clock.zone or clock.standard):
            return clock, stamps
        if zones := _zone_column(table, column):
            return _by_row(zones, stamps, options.timezone)
        return _in_remarks(table, options.timezone, stamps) or clock, stamps
    except InputError:
        if options.file_timezone or not np.isnan(stamps.offset_s).any():
            return None, stamps
        raise


def _zone_column(table: Table, times: Column) -> Column | None:
    every = {
        at: Column(name, at, "", table.rows, table.lines) for at, name in enumerate(table.header)
    }
    every |= {column.position: column for column in table.columns}
    found = [column for column in every.values() if is_zone_name(column) or holds_zones(column)]
    found = [c for c in found if any(cell.casefold() not in MISSING for cell in c.cells)]
    ending = named_edge(times) == "end"
    # An offset is surer than a zone's name, which cannot tell the repeated hour.
    return min(
        found,
        key=lambda c: ((named_edge(c) == "end") != ending, "offset" not in c.key),
        default=None,
    )


def holds_zones(column: Column) -> bool:
    """Whatever its name, if its cells can be nothing else; a bidding zone may be WEST or 1."""
    first = "".join(column.rows[0][column.position : column.position + 1]) if column.rows else ""
    if _OFFSET_KEY.fullmatch(column.key):
        cells = set(column.cells)
        return len(cells) <= 2 and all(_offset_s(cell, column.name) is not None for cell in cells)
    return bool(_ONLY_A_ZONE.fullmatch(first.strip())) and all(
        map(_ONLY_A_ZONE.fullmatch, set(column.cells))
    )


def _by_row(column: Column, stamps: Stamps, home: str | None) -> tuple[Clock | None, Stamps]:
    cells = np.array(column.cells)
    filled = [cell for cell in dict.fromkeys(column.cells) if cell.casefold() not in MISSING]
    clocks = {}
    for cell in filled:
        row = column.cells.index(cell)
        if not (clock := _declared(cell, column.name, home, int(stamps.wall_s[row]))):
            raise column.fault(row, f"is not a time zone that is known for certain. {_FIX}")
        clocks[cell] = clock
    if len(set(clocks.values())) == 1:
        return clocks[filled[0]], stamps
    by_row = np.full(len(cells), np.nan)
    for cell, clock in clocks.items():
        rows = cells == cell
        # Beside CEST, CET is the winter's offset.
        zone = clock.zone if (fixed_s := parse_offset_s(cell)) is None else fixed_zone(fixed_s)
        zone = clock.zone if isinstance(clock.zone, dt.timezone) else zone
        if zone is None:
            raise column.fault(int(rows.argmax()), f"is another clock than other rows have. {_FIX}")
        by_row[rows] = stamps.wall_s[rows] - place(stamps.wall_s[rows], zone).instant_s
    for row in np.flatnonzero(np.isnan(by_row) & np.isnan(stamps.offset_s))[:1]:
        raise column.fault(row, "states no time zone, unlike other rows. Fill it in.")
    offset_s = np.where(np.isnan(stamps.offset_s), by_row, stamps.offset_s)
    return None, replace(stamps, offset_s=offset_s)


def _declared(text: str, name: str, home: str | None, wall_s: int) -> Clock | None:
    """What is said to be a zone or an offset; None if it is not understood."""
    if (offset_s := _offset_s(text, name)) is not None:
        local = ZoneInfo(home).utcoffset(wall_time(wall_s)) if home else None
        # JavaScript and POSIX count westwards.
        reversed_sign = offset_s and local and local.total_seconds() == -offset_s
        return None if reversed_sign and ":" not in text else Clock(fixed_zone(offset_s))
    try:
        return named_clock(text, home, label=True)
    except UnknownClockError:
        return None


def _offset_s(text: str, name: str) -> int | None:
    """A number of hours, minutes or seconds, whichever it can be; or as in 01:00 and -0500."""
    text = text.replace("−", "-").replace(",", ".").removesuffix("h").strip()
    if re.fullmatch(r"[-+]?(\d\d?:\d\d(:00)?|(0\d|1[0-4])(00|30|45))", text):
        clock = ":".join(text.split(":")[:2])
        return parse_offset_s(clock if clock[0] in "+-" else f"+{clock}")
    if not re.fullmatch(r"[-+]?\d{1,5}(\.\d+)?", text):
        return None
    units_s = [1] if "sec" in name.lower() else [60] if "min" in name.lower() else [HOUR_S, 60, 1]
    fitting = (s for unit_s in units_s if abs(s := float(text) * unit_s) <= _LARGEST_OFFSET_S)
    offset_s = next(fitting, None)
    return int(offset_s) if offset_s is not None and offset_s % 900 == 0 else None


def _in_remarks(table: Table, home: str | None, stamps: Stamps) -> Clock | None:
    """A declaration such as "Time zone: UTC" comes before a mention in a title or a note."""
    mentioned: dict[Clock, str] = {}
    for line in _remarks(table):
        if (declared := _DECLARATION.search(line)) and (text := declared[1].strip(" .,;")):
            if clock := _declared(text, line, home, int(stamps.wall_s[0])):
                return clock
            if clock := _mentioned(line, home):
                return clock
            raise _unknown(repr(line[:80]))
        if clock := _mentioned(line, home):
            mentioned.setdefault(clock, line)
    if len(mentioned) > 1 and not table.source:
        first, second, *_ = (line[:80] for line in mentioned.values())
        raise InputError.single(f"{first!r} and {second!r} name different clocks. {_FIX}")
    return next(iter(mentioned)) if len(mentioned) == 1 else None


def _remarks(table: Table) -> list[str]:
    """Details may also stand as a row of names above a row of values."""
    lines = table.remarks
    for at, (names, values) in enumerate(pairwise(table.preamble)):
        zones = [p for p, name in enumerate(names[: len(values)]) if is_zone_name(Column(name))]
        if zones and len(list(filter(None, names))) > 2 and has_values(values):
            lines[at : at + 2] = f"{names[zones[0]]}: {values[zones[0]]}", ""
    return lines


def _mentioned(line: str, home: str | None) -> Clock | None:
    """A title's other words may be anything, so only those that must be a clock are read."""
    if _OF_THE_FILE.search(line) and re.search(r"\d:\d\d", line):
        return None
    text = _MOMENT.sub(" ", line)
    timely = speaks_of_time(text)
    names = [word for word in words(text) if word.isupper() or word in ("utc", "gmt")]
    names = [
        name
        for name in names
        if len(name) > 2
        and name.lower() in ABBREVIATIONS
        and (timely or name.lower() in ("utc", "gmt") or re.search(rf"[(\[/]{name}[)\]/]", text))
    ]
    parts = [
        *re.findall(r"(?i)(?:utc|gmt) ?[-+−] ?\d[\d:.]*", text),
        *re.findall(r"\b(?:Africa|America|Asia|Australia|Etc|Europe|Pacific)/[\w/+-]+", text),
        *filter(None, [" ".join(names)]),
        *(said for said in _TIMES_ARE.findall(text) if re.search("(?i)time|^[a-z]{2,3}t$", said)),
        *re.findall(
            r"(?i)\w*\s?(?:(?:standard|prevailing) time|normal(?:tid|zeit)|winterzeit)", text
        ),
        *re.findall(r"(?i)(?:eastern|central|mountain|pacific)(?: european)? time", text),
    ]
    try:
        return named_clock(parts[0], home, label=True) if parts else None
    except UnknownClockError:
        raise _unknown(repr(line[:80])) from None


def _unknown(where: str) -> InputError:
    return InputError.single(f"{where} names a clock that is not known for certain. {_FIX}")
