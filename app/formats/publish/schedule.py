"""What every published form says about a bus."""

import datetime as dt
from dataclasses import dataclass

from models.schema.result import ImportLimit, Result


@dataclass(frozen=True)
class BusSchedule:
    bus: str
    price: list[float]
    limits: dict[str, ImportLimit]  # by station


def bus_schedules(result: Result) -> list[BusSchedule]:
    limits = {entry.station: entry for entry in result.import_limits}
    return [
        BusSchedule(entry.bus, entry.price, {name: limits[name] for name in entry.stations})
        for entry in result.prices
    ]


def period_minutes(result: Result) -> int:
    first, second = (start.astimezone(dt.UTC) for start in result.periods[:2])
    return (second - first) // dt.timedelta(minutes=1)
