"""Prices and limits as OpenADR 3 events, ready to post to a VTN's /events."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from app.formats.publish.openadr_checks import check_publishable
from app.formats.publish.openadr_options import OpenAdrOptions, resource_name
from app.formats.publish.schedule import BusSchedule, bus_schedules, period_minutes
from models.schema.result import Result

LIMIT = "IMPORT_CAPACITY_LIMIT"
SUBSCRIPTION = "IMPORT_CAPACITY_SUBSCRIPTION"
CAPACITY_PRICE = "IMPORT_CAPACITY_AVAILABLE_PRICE"
# The standard has no payload for these two, and allows privately defined ones.
SECURE = "FEEDER_SECURE"
STATION_LIMITS = "STATION_IMPORT_LIMITS"

Event = dict[str, Any]
Payloads = dict[str, list[list[object]]]  # by type, each interval's values


def openadr_events(result: Result, options: OpenAdrOptions) -> list[Event]:
    """One event per priced bus; where limits are binding, one per station."""
    schedules = bus_schedules(result)
    stations = [(bus, name) for bus in schedules for name in bus.limits]
    check_publishable(options, result.currency, [name for _, name in stations])
    if options.is_gac or result.excess_price is not None:
        return [_station_event(result, options, bus, name) for bus, name in stations]
    return [_bus_event(result, options, bus) for bus in schedules]


def _bus_event(result: Result, options: OpenAdrOptions, bus: BusSchedule) -> Event:
    limits_kw = list(zip(*(limit.import_limit_kw for limit in bus.limits.values()), strict=True))
    names = [resource_name(station) for station in bus.limits]
    # Every target applies the one limit to its own site, so only the least is safe for all.
    payloads = _tariff(result, bus.price, [min(period) for period in limits_kw])
    if len(names) > 1:
        payloads[STATION_LIMITS] = [
            [item for name, kw in zip(names, period, strict=True) for item in (name, float(kw))]
            for period in limits_kw
        ]
    return _event(result, options, "Prices", f"bus {bus.bus}", names, payloads)


def _station_event(
    result: Result, options: OpenAdrOptions, bus: BusSchedule, station: str
) -> Event:
    limit_kw = bus.limits[station].import_limit_kw
    if options.is_gac:
        subject, payloads = "Import limits", {LIMIT: _floats(limit_kw)}
    else:
        subject, payloads = "Prices", _tariff(result, bus.price, limit_kw)
    name = resource_name(station)
    return _event(result, options, subject, f"station {name}", [name], payloads)


def _tariff(result: Result, price: list[float], limit_kw: list[float]) -> Payloads:
    payloads: Payloads = {
        "PRICE": _floats(price),
        LIMIT: _floats(limit_kw),
        SECURE: [[result.security.secure] for _ in price],
    }
    if result.excess_price is not None:
        # The standard prices capacity above a subscription per kW, on top of the energy.
        minutes = period_minutes(result)
        per_kw = [
            (Decimal(repr(excess)) - Decimal(repr(usual))) * minutes / 60
            for excess, usual in zip(result.excess_price, price, strict=True)
        ]
        payloads |= {SUBSCRIPTION: _floats(limit_kw), CAPACITY_PRICE: _floats(per_kw)}
    return payloads


def _floats(series: Sequence[float | Decimal]) -> list[list[object]]:
    """Releases of openleadr-rs refuse 200 where they take 200.0."""
    return [[float(value) + 0.0] for value in series]


def _event(
    result: Result,
    options: OpenAdrOptions,
    subject: str,
    place: str,
    names: list[str],
    payloads: Payloads,
) -> Event:
    first, minutes = result.periods[0], period_minutes(result)
    verdict = "secure" if result.security.secure else "NOT SECURE"
    units = {
        "PRICE": {"units": "KWH", "currency": result.currency},
        CAPACITY_PRICE: {"units": "KW", "currency": result.currency},
    } | {kind: {"units": "KW"} for kind in (LIMIT, SUBSCRIPTION, STATION_LIMITS)}
    return {
        "programID": options.program_id,
        "eventName": f"{subject} for {first.date()} at {place} ({verdict})",
        "targets": _targets(options, names),
        "payloadDescriptors": [
            {"objectType": "EVENT_PAYLOAD_DESCRIPTOR", "payloadType": kind, **units.get(kind, {})}
            for kind in payloads
        ],
        "intervalPeriod": {
            "start": first.astimezone(dt.UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
            "duration": "PT1H" if minutes == 60 else f"PT{minutes}M",
        },
        "intervals": [
            {"id": at, "payloads": [{"type": k, "values": v[at]} for k, v in payloads.items()]}
            for at in range(len(result.periods))
        ],
    }


def _targets(options: OpenAdrOptions, names: list[str]) -> Sequence[object]:
    if options.version == "3.0":
        return [{"type": "RESOURCE_NAME", "values": names}]
    if options.version == "gac-2.0":
        return [
            {"type": "POWER_SERVICE_LOCATION", "values": names},
            {"type": "VEN_NAME", "values": [options.ven_name]},
        ]
    return names
