"""Small files made in memory, and the readers called on them."""

import datetime as dt
import io
import zipfile

import openpyxl

from app.formats.prices import PriceOptions, read_prices
from app.formats.source import SourceFile
from app.formats.weather import WeatherOptions, read_weather


def sources(*contents):
    return [
        SourceFile(f"file{number}", content.encode() if isinstance(content, str) else content)
        for number, content in enumerate(contents, 1)
    ]


def weather(*contents, **options):
    return read_weather(sources(*contents), WeatherOptions(**options))


def prices(*contents, day="2026-01-14", timezone="Europe/Berlin", **options):
    return read_prices(sources(*contents), PriceOptions(day=day, timezone=timezone, **options))


def rows(converted):
    """A weather file's hours as (time, °C, mm)."""
    return list(zip(*converted.data.values(), strict=True))


def lines(*texts):
    return "\n".join(texts) + "\n"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def zipped(members):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return saved.getvalue()


def hourly(header, row="{start:%F %H:%M};{price}", first="2025-07-14", minutes=60, days=3):
    """A table whose values show any shift: 100 per MWh and 10 °C at 00:00, then 1 and 0.5 more.

    2 mm of rain stand in the first day's row of 18:00.
    """
    step = dt.timedelta(minutes=minutes)
    starts = [dt.datetime.fromisoformat(first) + n * step for n in range(days * 1440 // minutes)]
    table = (
        row.format(
            start=start,
            end=start + step,
            price=100 + start.hour,
            celsius=10 + start.hour / 2,
            kelvin=283.15 + start.hour / 2,
            fahrenheit=50 + 0.9 * start.hour,
            mm=(mm := 2 * (start == starts[0].replace(hour=18))),
            metres=mm / 1000,
            inches=mm / 25.4,
        )
        for start in starts
    )
    return lines(header, *table)


def from_hour(hour, each=1):
    """The prices per kWh of `hourly` for a day that starts at this hour of the file's clock."""
    return [(100 + (hour + n // each) % 24) / 1000 for n in range(24 * each)]


def wet_hours(converted):
    return [(time, mm) for time, _, mm in rows(converted) if mm]
