"""Dates and times in the spellings that people and programs use; doubt is refused."""

import datetime as dt
import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from app.formats.options import DateOrder
from app.formats.table import Column, simplify
from app.formats.zones import DAY_S, EPOCH, HOUR_S, parse_offset_s
from models.arrays import Floats, Ints
from models.schema.base import EARLIEST_YEAR, LATEST_YEAR

_MONTHS = (
    "january januar januari janvier enero", "february februar februari fevrier febrero",
    "march marz maart mars marzo mrz mrt", "april avril abril", "may mai mei mayo",
    "june juni juin junio", "july juli juillet julio", "august augustus aout agosto",
    "september septembre septiembre", "october oktober octobre octubre",
    "november novembre noviembre", "december dezember decembre diciembre",
)  # fmt: skip
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_CLOCK = re.compile(
    r"(?P<h>\d\d?)(?:[:.h](?P<m>[0-5]\d)(?:[:.](?P<s>[0-5]\d)(?:[.,]\d+)?)?|h)?"
    r" ?(?:(?P<half>[ap])\.?m\b\.?|uhr)? ?(?P<zone>[-+(a-z].*)?"
)
_PART = r"(?:\d{1,4}(?:st|nd|rd|th)?|[^\W\d_]{3,10})"
_DATE_FIRST = re.compile(
    rf"(\d{{8}}|{_PART}[-/., 年]+{_PART}[-/., 月]+\d{{1,4}}[.日]?)(?:(?:[t_:-]|,? (?:at )?)(.+))?"
)
TIME_RANGE = re.compile(r"\s+(?:[-–—]|to)\s+|(?<=\d)–(?=\d)|(?<=[\dZ])/(?=\d{4}-\d\d-)")
CLOCK_RANGE = re.compile(r"(\d\d?(?::\d\d){0,2})\s*(?:[-–—]|to|bis)\s*(\d\d?(?::\d\d){0,2})")
# A zone's name after its offset, as JavaScript and Java write it.
_NAME_AFTER_OFFSET = re.compile(
    r"(:\d\d(?:\.\d+)? ?(?:(?:GMT|UTC)?[-+][\d:]+|Z|GMT)) ?[(\[（].*", re.I
)
_YEAR_LAST = re.compile(r"([a-z]{3} \d\d?) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})")
_NUMBER = re.compile(r"\d+([.,]\d+)?(e\+?\d\d?)?", re.A | re.I)
_LONGEST_STAMP = 80
_SERIAL_OF_EPOCH = 25_569
_SPELLING = "is not a date and time. Write it as in 2026-01-14 08:00, or remove the line."
_UNKNOWN_CLOCK = "names a clock that is not known for certain. Write its offset, as in +01:00."
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True)
class Stamps:
    wall_s: Ints  # What the clock showed, as seconds since 1970.
    offset_s: Floats  # NaN where a time carries none.
    spelling: str
    has_hour_24: bool = False


def read_stamps(column: Column, order: DateOrder | None, usual: DateOrder | None = None) -> Stamps:
    """Every cell must be filled. `usual` is the format's order, taken unless the dates deny it."""
    if "" in column.cells:
        empty = [row for row, cell in enumerate(column.cells) if not cell]
        raise column.unreadable(empty, "is empty. Give it a time, or remove the line.")
    worded = [row for row, cell in enumerate(column.cells) if not _NUMBER.fullmatch(cell)]
    if 0 < len(worded) < len(column.cells) / 2:
        raise column.unreadable(worded, _SPELLING)
    if not worded:
        stamps = _from_numbers(column)
    else:
        stamps = _from_iso(column.cells) or _from_spellings(column, order, usual)
    years = stamps.wall_s / (365.2425 * DAY_S) + EPOCH.year
    if wrong := np.flatnonzero((years < EARLIEST_YEAR + 1) | (years > LATEST_YEAR)).tolist():
        complaint = f"is not between {EARLIEST_YEAR} and {LATEST_YEAR}. Correct it."
        raise column.unreadable(wrong, complaint)
    return stamps


@lru_cache(maxsize=4096)
def read_clock(text: str) -> tuple[int, float] | None:
    """Seconds since midnight, up to 24:00, and the offset or NaN; None if it is no time of day."""
    text = re.sub(r"^(\d\d)(\d\d)(\d\d)?(?=$|[-+z ])", r"\1:\2", text.lower())
    match = _CLOCK.fullmatch(text)
    if not match:
        return None
    hour = int(match["h"])
    if match["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (match["half"] == "p")
    seconds = hour * HOUR_S + int(match["m"] or 0) * 60 + int(match["s"] or 0)
    offset_s = parse_offset_s(match["zone"].removesuffix(" utc")) if match["zone"] else math.nan
    return None if offset_s is None or seconds > DAY_S else (seconds, offset_s)


def split_stamp(cell: str) -> tuple[str, str] | None:
    """The date and the time of day, which may be empty."""
    if cell.endswith((")", "]", "）")):
        cell = _NAME_AFTER_OFFSET.sub(r"\1", cell[:200])
    text = " ".join(unicodedata.normalize("NFKC", cell[:_LONGEST_STAMP]).lower().split())
    text = _WEEKDAY.sub("", text)
    if unix := _YEAR_LAST.fullmatch(text):
        text = f"{unix[1]} {unix[3]} {unix[2]}"
    match = _DATE_FIRST.fullmatch(text)
    return (match[1], match[2] or "") if match else None


def _from_iso(cells: list[str]) -> Stamps | None:
    if not all(cell[4:5] == "-" and cell[10:11] in "T " and " -" not in cell for cell in cells):
        return None
    try:
        moments = list(map(dt.datetime.fromisoformat, cells))
    except ValueError:
        return None
    if any("T24" in cell or " 24" in cell for cell in cells):  # Python accepts it from 3.14 on.
        return None
    walls = [round((moment.replace(tzinfo=None) - EPOCH).total_seconds()) for moment in moments]
    offsets = [None if (o := m.utcoffset()) is None else o.total_seconds() for m in moments]
    return Stamps(np.array(walls, dtype=np.int64), np.array(offsets, dtype=float), "ISO 8601")


def _from_numbers(column: Column) -> Stamps:
    numbers = np.array([float(cell.replace(",", ".")) for cell in column.cells])
    none, middle = np.full(len(numbers), np.nan), float(np.median(numbers))
    digits = len(f"{middle:.0f}")
    if digits in (8, 10, 12, 14):
        texts = [f"{number:.0f}" for number in numbers]
        days = {date: _day(date, "ymd") for date in {text[:8] for text in texts}}
        clocks = [read_clock(text[8:] or "0") for text in texts]
        valid = [
            len(text) == digits and days[text[:8]] is not None and clock is not None
            for text, clock in zip(texts, clocks, strict=True)
        ]
        if digits != 10 or 2 * sum(valid) > len(valid):  # Ten digits may also be Unix time.
            if not all(valid):
                raise column.unreadable([row for row, ok in enumerate(valid) if not ok], _SPELLING)
            clock_s = np.array([clock[0] for clock in clocks if clock], dtype=np.int64)
            day_s = np.array([days[text[:8]] for text in texts], dtype=np.int64) * DAY_S
            spelling = "YYYYMMDDhhmmss"[:digits]
            return Stamps(day_s + clock_s, none, spelling, bool((clock_s == DAY_S).any()))
    if digits == 5:
        minutes = np.round((numbers.clip(max=1e6) - _SERIAL_OF_EPOCH) * 24 * 60)
        return Stamps(minutes.astype(np.int64) * 60, none, "spreadsheet serial numbers")
    if digits in (9, 10, 13):
        seconds = np.round(numbers / (1000 if digits == 13 else 1)).clip(max=1e12)
        return Stamps(seconds.astype(np.int64), np.zeros(len(numbers)), "Unix time")
    raise column.fault(0, _SPELLING)


def _from_spellings(column: Column, order: DateOrder | None, usual: DateOrder | None) -> Stamps:
    dates, clocks, wrong = [], [], []
    for row, cell in enumerate(column.cells):
        parts = split_stamp(cell)
        clock = read_clock(parts[1] or "0") if parts else None
        if parts and clock:
            dates.append(parts[0])
            clocks.append(clock)
        else:
            wrong.append(row)
    if wrong:
        parts = split_stamp(column.cells[wrong[0]])
        zoned = parts and (match := _CLOCK.fullmatch(parts[1])) and match["zone"]
        raise column.unreadable(wrong, _UNKNOWN_CLOCK if zoned else _SPELLING)
    days, spelling = _days(column, dates, order, usual)
    clock_s = np.array([seconds for seconds, _ in clocks], dtype=np.int64)
    wall_s = np.array([days[date] for date in dates], dtype=np.int64) * DAY_S + clock_s
    offset_s = np.array([offset for _, offset in clocks], dtype=float)
    return Stamps(wall_s, offset_s, spelling, bool((clock_s == DAY_S).any()))


def _days(
    column: Column, dates: list[str], order: DateOrder | None, usual: DateOrder | None
) -> tuple[dict[str, int | None], str]:
    unique = list(dict.fromkeys(dates))
    unsure = [date for date in unique if re.fullmatch(r"\d\d?\W+\d\d?\W+\d+\.?", date)]
    if unsure and (sure := [date for date in unique if re.match(r"\d{4}", date)]):
        raise column.fault(
            dates.index(unsure[0]),
            f"is spelled unlike {sure[0]} on line {column.lines[dates.index(sure[0])]}: a "
            "spreadsheet may have swapped day and month in some rows. Use the original file.",
        )
    orders = [order] if order else _likely_orders(unsure)
    readings = {each: {date: _day(date, each) for date in unique} for each in orders}
    valid = {each: days for each, days in readings.items() if None not in days.values()}
    if not valid:
        best = min(readings, key=lambda each: list(readings[each].values()).count(None))
        wrong = next(date for date in unique if readings[best][date] is None)
        how = f" when read {_ORDER_NAMES[best]}, like the other rows" if wrong in unsure else ""
        complaint = f"is not a day of the calendar{how}. Correct it."
        if any(days[wrong] is not None for days in readings.values()):  # The order is in doubt.
            raise column.fault(dates.index(wrong), complaint)
        raise column.unreadable([row for row, d in enumerate(dates) if d == wrong], complaint)
    if len(orders) == 2 and all("." in date for date in unsure):
        usual = "dmy"  # No country writes month.day.year.
    chosen = usual if usual in valid else next(iter(valid))
    differing = [d for d in unsure if any(days[d] != valid[chosen][d] for days in valid.values())]
    if differing and chosen != usual:
        raise column.fault(
            dates.index(differing[0]),
            "is ambiguous: no date in the file shows which number is the day and which the month. "
            f"Set the option date_order to {' or '.join(valid)}, or write dates as 2026-01-14.",
        )
    return valid[chosen], _ORDER_NAMES[chosen] if unsure else "unambiguous"


def _likely_orders(unsure: list[str]) -> list[DateOrder]:
    """A year of two digits may stand first, unless the first number is the one that runs on."""
    fields = [re.findall(r"\d+", date) for date in unsure]
    if fields and all(len(last) == 2 for *_, last in fields):
        firsts, middles, lasts = (len(set(place)) for place in zip(*fields, strict=True))
        if lasts > 1 and lasts >= max(firsts, middles):
            return ["ymd", "dmy", "mdy"]
    return ["dmy", "mdy"]


def _day(date: str, order: DateOrder) -> int | None:
    """Days since 1970. A year of four digits in front, or a month's name, overrules `order`."""
    if date.isdigit():
        date = f"{date[:4]}-{date[4:6]}-{date[6:]}"
    numbers = re.findall(r"\d+", date)
    if name := re.search(r"[^\W\d_]{3,}", date):
        word = simplify(name[0])
        months = [at for at, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
        if len(months) != 1 or len(numbers) != 2:
            return None
        numbers.insert(1, str(months[0]))
        order = "dmy"
    fields = dict(zip("ymd" if len(numbers[0]) == 4 else order, numbers, strict=False))
    if len(numbers) != 3 or len(fields["y"]) not in (2, 4):
        return None
    year = int(fields["y"])
    if len(fields["y"]) == 2:
        year += 2000 if year < 69 else 1900  # As POSIX has it.
    try:
        return (dt.datetime(year, int(fields["m"]), int(fields["d"])) - EPOCH).days
    except ValueError:
        return None
