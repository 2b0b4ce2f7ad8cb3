"""Prices as OpenADR 3 events, ready to post to a VTN's /events."""

import datetime as dt
import hashlib
import re
from typing import Any, Literal

from app.formats.publish.schedule import BusSchedule, bus_schedules, period_length
from models.faults import InputError
from models.schema.result import Result

Version = Literal["3.0", "3.1"]

# The standard has no payload for these two, and allows privately defined ones.
SECURE = "FEEDER_SECURE"
STATION_LIMITS = "STATION_IMPORT_LIMITS"

_LONGEST_NAME = 128
_DIGEST_LENGTH = 16


def check_program_id(program_id: str) -> None:
    if not re.fullmatch(r"[a-zA-Z0-9_-]{1,128}", program_id):
        raise InputError.single(
            "An OpenADR program id is 1 to 128 of the letters A to Z, digits, underscores and "
            f"hyphens, which {program_id[:40]!r} is not."
        )


def openadr_events(
    result: Result, version: Version, program_id: str, bus: str | None = None
) -> list[dict[str, Any]]:
    """One event per priced bus, addressed to its stations."""
    check_program_id(program_id)
    return [_event(result, one, version, program_id) for one in bus_schedules(result, bus)]


def _event(
    result: Result, schedule: BusSchedule, version: Version, program_id: str
) -> dict[str, Any]:
    secure, first = result.security.secure, result.periods[0]
    limits_kw = {_resource_name(name): kw for name, kw in schedule.limit_kw_by_station.items()}
    intervals = [
        _payloads(price, {name: kw[period] for name, kw in limits_kw.items()}, secure)
        for period, price in enumerate(schedule.price)
    ]
    units = {
        "PRICE": {"units": "KWH", "currency": result.currency},
        "IMPORT_CAPACITY_LIMIT": {"units": "KW"},
        STATION_LIMITS: {"units": "KW"},
    }
    stations = list(limits_kw)
    verdict = "secure" if secure else "NOT SECURE"
    return {
        "programID": program_id,
        "eventName": f"Prices for {first.date()} at bus {schedule.bus} ({verdict})",
        "targets": stations
        if version == "3.1"
        else [{"type": "RESOURCE_NAME", "values": stations}],
        "payloadDescriptors": [
            {"objectType": "EVENT_PAYLOAD_DESCRIPTOR", "payloadType": kind, **units.get(kind, {})}
            for kind in intervals[0]
        ],
        "intervalPeriod": {
            "start": first.astimezone(dt.UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
            "duration": _duration(period_length(result)),
        },
        "intervals": [
            {"id": period, "payloads": [{"type": k, "values": v} for k, v in payloads.items()]}
            for period, payloads in enumerate(intervals)
        ],
    }


def _payloads(price: float, limit_kw: dict[str, float], secure: bool) -> dict[str, list[object]]:
    payloads: dict[str, list[object]] = {
        "PRICE": [price],
        # Every target applies this one value to its own site, so only the least is safe for all.
        "IMPORT_CAPACITY_LIMIT": [min(limit_kw.values())],
        SECURE: [secure],
    }
    if len(limit_kw) > 1:
        payloads[STATION_LIMITS] = [item for pair in limit_kw.items() for item in pair]
    return payloads


def _resource_name(station: str) -> str:
    """Ids may be longer than OpenADR's names; a digest keeps the shortened ones apart."""
    if len(station) <= _LONGEST_NAME:
        return station
    digest = hashlib.sha256(station.encode()).hexdigest()[:_DIGEST_LENGTH]
    return f"{station[: _LONGEST_NAME - _DIGEST_LENGTH - 1]}~{digest}"


def _duration(length: dt.timedelta) -> str:
    minutes = length // dt.timedelta(minutes=1)
    return "PT1H" if minutes == 60 else f"PT{minutes}M"
