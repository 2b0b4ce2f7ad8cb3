"""What every published form says about a bus."""

import datetime as dt
from dataclasses import dataclass

from models.faults import InputError
from models.schema.result import Result


@dataclass(frozen=True)
class BusSchedule:
    bus: str
    price: list[float]
    limit_kw_by_station: dict[str, list[float]]


def bus_schedules(result: Result, bus: str | None) -> list[BusSchedule]:
    """Of every priced bus, or of the one named."""
    limit_kw = {entry.station: entry.import_limit_kw for entry in result.import_limits}
    schedules = [
        BusSchedule(entry.bus, entry.price, {name: limit_kw[name] for name in entry.stations})
        for entry in result.prices
        if bus in (None, entry.bus)
    ]
    if not schedules:
        raise InputError.single(f"Bus {bus} has no station, and so no prices.")
    return schedules


def period_length(result: Result) -> dt.timedelta:
    first, second = (start.astimezone(dt.UTC) for start in result.periods[:2])
    return second - first
