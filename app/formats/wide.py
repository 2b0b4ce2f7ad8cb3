"""A grid with a column for each hour, or for each day, as a sheet with a row for each time."""

import re
from collections import Counter
from dataclasses import replace
from itertools import zip_longest

from app.formats.sheets import MOST_CELLS, ROWS_ABOVE_HEADER, Row, Score, Sheet, check_size

_FEWEST_HOURS = 23
_LABEL = re.compile(
    r"(?P<word>[^\W\d_]+(?:[ _][^\W\d_]+)?)?[ _]?(?P<hour>\d{1,3})"
    r"(?:(?:[:.h](?P<minute>\d\d)(?::00)?)?(?P<until> ?[-–] ?\d\d?(?:[:.h]\d\d)?)?"
    r"|q(?P<quarter>[1-4]))(?: ?(?:h|uhr))? ?[ab*]?",
    re.I,
)
_NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?")
_DATE = re.compile(r"\d{4}-\d\d-\d\d(T00:00:00)?|\d\d?[-./]\d\d?[-./]\d{2,4}")


def hour_columns(row: Row) -> list[int]:
    """The cells that count through a day, as 1 … 24, H1 … H24, 00:00 … 23:45 or 00-01 … 23-24."""
    if len(row) < _FEWEST_HOURS:
        return []
    labels = {at: label for at, cell in enumerate(row[:400]) if (label := _label(cell))}
    if len(labels) < _FEWEST_HOURS:
        return []
    word = Counter(label["word"] for label in labels.values()).most_common(1)[0][0]
    hours = {at: int(label["hour"]) for at, label in labels.items() if label["word"] == word}
    distinct = set(hours.values())
    # A clock change may skip an hour.
    whole_day = min(distinct) <= 1 and max(distinct) - min(distinct) <= len(distinct)
    if len(distinct) < _FEWEST_HOURS or not whole_day:
        return []
    in_order = list(hours.values())[:-1] == sorted(list(hours.values())[:-1])
    return list(hours) if in_order else sorted(hours, key=hours.__getitem__)


def with_a_row_for_each_time(sheet: Sheet, score: Score) -> Sheet:
    """Any other sheet is returned as it is."""
    for at, row in enumerate(sheet.rows[:ROWS_ABOVE_HEADER]):
        if (hours := hour_columns(row)) and not any(map(_DATE.match, row)):
            return _from_hours_across(sheet, at, hours, score)
        dates = [cell for cell in row[1:] if cell.strip()]
        if dates and all(_DATE.fullmatch(cell.strip()) for cell in dates):
            below = sheet.rows[at + 1 : at + 301]
            if (hours := hour_columns([cells[0] for cells in below])) and len(hours) > max(hours):
                return _from_days_across(sheet, at, len(hours), score)
    return sheet


def _label(cell: str) -> re.Match[str] | None:
    if half := re.fullmatch(r"(\d\d?)(:\d\d)? ?([ap])m", cell.strip(), re.I):
        cell = f"{int(half[1]) % 12 + 12 * (half[3] in 'pP')}{half[2] or ':00'}"
    return _LABEL.fullmatch(cell.strip())


def _from_hours_across(sheet: Sheet, at: int, hours: list[int], score: Score) -> Sheet:
    header = sheet.rows[at]
    check_size(len(sheet.rows) * len(hours), 0, MOST_CELLS)
    below = zip(sheet.lines[at + 1 :], sheet.rows[at + 1 :], strict=True)
    padded = [(n, row + [""] * (len(header) - len(row))) for n, row in below if row != header]
    body = [(n, row) for n, row in padded if any(row[place].strip() for place in hours)]
    if not body:
        return sheet
    sides = {p: [row[p].strip() for _, row in body] for p in range(len(header)) if p not in hours}
    # One column may say what each row holds, as in "Price (EUR/MWh)" and "Volume (MWh)".
    worded = {p: cells for p, cells in sides.items() if not cells[0][:1].isdigit()}
    label_at = next((p for p, cells in worded.items() if score(sorted(set(cells))[:100])), None)
    date_at = next((p for p, cells in sides.items() if any(map(_DATE.match, cells))), None)
    # Numbers after the hours are their mean or their sum.
    sums = [p for p in sides if p > max(hours) and any(map(_NUMBER.fullmatch, sides[p]))]
    kept = [place for place in sides if place != label_at and place not in sums]
    unlabelled = _quantity(sheet, at, score)
    word, times = _times([header[place] for place in hours])
    values: dict[tuple[tuple[str, ...], int, int], dict[str, str]] = {}
    lines: dict[object, int] = {}
    for line, row in body:
        if date_at is not None and not re.search(r"\d", row[date_at]):  # A mean or a total.
            continue
        label = unlabelled if label_at is None else row[label_at].strip()
        side = tuple(row[place] for place in kept)
        for number, place in enumerate(hours):
            if row[place].strip():
                key = side, number, line * (label in values.get((side, number, 0), ()))
                values.setdefault(key, {})[label] = row[place]
                lines.setdefault(key, line)
    labels = list(dict.fromkeys(label for cells in values.values() for label in cells))
    check_size(len(values), len(values) * (len(labels) + len(kept)), MOST_CELLS)
    names = [re.sub(r"^[^(\[]*", "date ", header[p]) if p == date_at else header[p] for p in kept]
    rows = [
        [*side, times[number], *(cells.get(label, "") for label in labels)]
        for (side, number, _), cells in values.items()
    ]
    notes = [row for _, row in padded if not any(row[place].strip() for place in hours)]
    above = [*sheet.rows[:at], *notes[:20]]
    return _long(sheet, at, [*above, [*names, word, *labels]], rows, list(lines.values()))


def _long(sheet: Sheet, at: int, top: list[Row], rows: list[Row], lines: list[int]) -> Sheet:
    """`top` ends with the header."""
    lines = [sheet.lines[at]] * len(top) + lines
    return replace(sheet, rows=top + rows, lines=lines, spaced=False, header_row=len(top) - 1)


def _from_days_across(sheet: Sheet, at: int, hours: int, score: Score) -> Sheet:
    grid = sheet.rows[at : at + hours + 1]
    (corner, *labels), *days = zip_longest(*grid, fillvalue="")
    word, times = _times([label.strip() for label in labels])
    cells = [
        (line, [day, time, cell])
        for day, *column in days
        for line, time, cell in zip(sheet.lines[at + 1 :], times, column, strict=False)
        if day.strip() and cell.strip()
    ]
    above = [*sheet.rows[:at], [corner], *sheet.rows[at + hours + 1 :][:20]]
    header = ["date", word, _quantity(replace(sheet, rows=above), at + 1, score)]
    return _long(sheet, at, [*above, header], [row for _, row in cells], [n for n, _ in cells])


def _quantity(sheet: Sheet, header_at: int, score: Score) -> str:
    """What the grid holds, if its title says so."""
    titles = [cell.strip() for row in sheet.rows[:header_at] for cell in row]
    return next((t for t in reversed(titles) if " " in t.strip() and score([t])), "value")


def _times(labels: list[str]) -> tuple[str, list[str]]:
    """A name for the column of times, and its cells."""
    matches = [match for label in labels if (match := _label(label))]
    times = [
        f"H{m['hour']}Q{m['quarter']}"
        if m["quarter"]
        else m["hour"] + (f":{m['minute']}" if m["minute"] else "") + (m["until"] or "")
        for m in matches
    ]
    word = matches[0]["word"] or "h"
    name = "hour ending" if times[0].lstrip("0") == "1" else "hour"
    return (name if len(word) == 1 else f"{name} ({word})"), times
