"""A grid with a column for each hour, or for each day, as a sheet with a row for each time."""

import re
from dataclasses import replace
from itertools import pairwise, zip_longest

from app.formats.sheets import ROWS_ABOVE_HEADER, Row, Score, Sheet

_FEWEST_HOURS = 23
_LABEL = re.compile(
    r"(?P<word>[^\W\d_]+(?:[ _][^\W\d_]+)?)?[ _]?(?P<hour>\d{1,3})"
    r"(?:(?:[:.h](?P<minute>\d\d)(?::00)?)?(?P<until> ?[-–] ?\d\d?(?:[:.h]\d\d)?)?"
    r"|q(?P<quarter>[1-4]))(?: ?(?:h|uhr))? ?[ab*]?",
    re.I,
)
_DATE = re.compile(r"\d{4}-\d\d-\d\d(T00:00:00)?|\d\d?[-./]\d\d?[-./]\d{2,4}")


def hour_columns(row: Row) -> range:
    """The cells that count through a day, as 1 … 24, H1 … H24, 00:00 … 23:45 or 00-01 … 23-24."""
    if len(row) < _FEWEST_HOURS:
        return range(0)
    labels = list(map(_label, row[:400]))
    for start, first in enumerate(labels[:20]):
        if not first or int(first["hour"]) > 1:
            continue
        hours = []
        for label in labels[start:]:
            if not label or label["word"] != first["word"]:
                break
            hours.append(int(label["hour"]))
        if hours[-1] == 0 and len(hours) > 1:
            hours[-1] = 24
        # A clock change skips or repeats an hour.
        jumps = [b - a for a, b in pairwise(hours) if b - a not in (0, 1)]
        if len(set(hours)) >= _FEWEST_HOURS and jumps in ([], [2], [-1]):
            return range(start, start + len(hours))
    return range(0)


def with_a_row_for_each_time(sheet: Sheet, score: Score) -> Sheet:
    """Any other sheet is returned as it is."""
    for at, row in enumerate(sheet.rows[:ROWS_ABOVE_HEADER]):
        if hours := hour_columns(row):
            return _from_hours_across(sheet, at, hours, score)
        dates = [cell for cell in row[1:] if cell.strip()]
        if dates and all(_DATE.fullmatch(cell.strip()) for cell in dates):
            below = sheet.rows[at + 1 : at + 301]
            if (hours := hour_columns([cells[0] for cells in below])) and not hours.start:
                return _from_days_across(sheet, at, len(hours), score)
    return sheet


def _label(cell: str) -> re.Match[str] | None:
    if half := re.fullmatch(r"(\d\d?)(:\d\d)? ?([ap])m", cell.strip(), re.I):
        cell = f"{int(half[1]) % 12 + 12 * (half[3] in 'pP')}{half[2] or ':00'}"
    return _LABEL.fullmatch(cell.strip())


def _from_hours_across(sheet: Sheet, at: int, hours: range, score: Score) -> Sheet:
    header = sheet.rows[at]
    body = [
        (line, row)
        for line, row in zip(sheet.lines[at + 1 :], sheet.rows[at + 1 :], strict=True)
        if row != header
    ]
    notes = [row for _, row in body if not any(map(str.strip, row[hours.start : hours.stop]))]
    body = [(n, row) for n, row in body if any(map(str.strip, row[hours.start : hours.stop]))]
    sides = [[row[place].strip() for _, row in body] for place in range(hours.start)]
    # One column may say what each row holds, as in "Price (EUR/MWh)" and "Volume (MWh)".
    label_at = next((p for p, cells in enumerate(sides) if score(list(set(cells))[:100])), None)
    kept = [place for place in range(hours.start) if place != label_at]
    dated = [place for place in kept if any(map(_DATE.match, sides[place]))]
    unlabelled = _quantity(sheet, at, score)
    values: dict[tuple[tuple[str, ...], int, int], dict[str, str]] = {}
    lines: dict[object, int] = {}
    for line, row in body:
        if dated and not re.search(r"\d", row[dated[0]]):  # A mean or a total.
            continue
        label = unlabelled if label_at is None else row[label_at].strip()
        side = tuple(row[place] for place in kept)
        for place, cell in zip(hours, row[hours.start :], strict=False):
            if cell.strip():
                repeat = 0
                while label in values.setdefault((side, place, repeat), {}):
                    repeat = line
                values[side, place, repeat][label] = cell
                lines.setdefault((side, place, repeat), line)
    labels = list(dict.fromkeys(label for cells in values.values() for label in cells))
    names = [
        re.sub(r"^[^(\[]*", "date ", header[p]) if [p] == dated[:1] else header[p] for p in kept
    ]
    word, times = _times([cell.strip() for cell in header[hours.start : hours.stop]])
    rows = [
        [*side, times[place - hours.start], *(cells.get(label, "") for label in labels)]
        for (side, place, _), cells in values.items()
    ]
    above = [*sheet.rows[:at], *notes[:20]]
    return replace(
        sheet,
        rows=[*above, [*names, word, *labels], *rows],
        lines=[*[sheet.lines[at]] * (len(above) + 1), *lines.values()],
        spaced=False,
        header_row=len(above),
    )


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
    return replace(
        sheet,
        rows=[*above, header, *(row for _, row in cells)],
        lines=[*[sheet.lines[at]] * (len(above) + 1), *(line for line, _ in cells)],
        spaced=False,
        header_row=len(above),
    )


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
    return ("hour" if len(word) == 1 else f"hour ({word})"), times
