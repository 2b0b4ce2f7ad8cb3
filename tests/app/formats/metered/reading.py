"""Meter files made in memory, and the reader called on them."""

import datetime as dt

import pytest

from app.formats.metered import MeteredOptions, read_metered
from app.formats.source import SourceFile
from models.faults import InputError
from models.schema import ChargingRecords, MeterReadings

START = dt.datetime(2026, 1, 12)


def read(*contents, timezone="Europe/Oslo", **options):
    files = [SourceFile("m.csv", c if isinstance(c, bytes) else c.encode()) for c in contents]
    converted = read_metered(files, MeteredOptions(timezone=timezone, **options))
    (ChargingRecords if "plug_in" in converted.data else MeterReadings)(**converted.data)
    return converted


def refusal(*contents, **options):
    with pytest.raises(InputError) as error:
        read(*contents, **options)
    return str(error.value)


def hourly(header, *columns):
    """Row n stands on line n + 2."""
    rows = (
        ",".join(map(str, [START + dt.timedelta(hours=hour), *cells]))
        for hour, cells in enumerate(zip(*columns, strict=True))
    )
    return "\n".join([f"time,{header}", *rows])


def changed(values, first, *new):
    return [*values[:first], *new, *values[first + len(new) :]]
