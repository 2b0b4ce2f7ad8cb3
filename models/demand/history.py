"""The days that a request's history offers: real weather, joined with real demand where metered."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from models.clock import Clock, slot_starts_s
from models.demand.days import Days
from models.demand.metered import Meter, read_meter
from models.demand.weather import history_days
from models.faults import Fault, InputError
from models.schema import Station, WeatherSeries
from models.wording import counted


def read_history(weather: WeatherSeries, stations: Sequence[Station | None], clock: Clock) -> Days:
    """Every day that is whole in the weather and in each meter; raises InputError.

    None holds the place of a station that could not be read.
    """
    faults: list[Fault] = []
    meters: dict[str, tuple[str, Meter]] = {}
    for position, station in enumerate(stations):
        if station and station.metered:
            pointer = f"/stations/{position}/metered"
            try:
                meter = read_meter(station.metered, clock.zone, station.charger_limit_kw)
                meters[station.id] = pointer, meter
            except InputError as error:
                owner = f"Station {station.id}: "
                faults += [Fault(pointer + f.pointer, owner + f.detail) for f in error.faults]
    try:
        days = history_days(weather, clock.zone)
    except InputError as error:
        raise InputError([*error.faults, *faults]) from None
    if faults:
        raise InputError(faults)
    return _with_meters(days, meters, clock) if meters else days


def _with_meters(days: Days, meters: dict[str, tuple[str, Meter]], clock: Clock) -> Days:
    starts_s = slot_starts_s(days.dates, clock.zone, clock.step_minutes)
    shared = np.ones(len(days), dtype=bool)
    metered_kw, warnings, faults = {}, [], []
    for station, (pointer, meter) in meters.items():
        metered_kw[station] = meter.mean_kw(starts_s, clock.step_minutes * 60)
        known = ~np.isnan(metered_kw[station])
        whole = known.all(axis=1)
        shared &= whole
        notes = list(meter.notes)
        if partial := int((known.any(axis=1) & ~whole).sum()):
            notes.append(f"dropped {counted(partial, 'partial day')}")
        if notes:
            warnings.append(f"Metered demand of station {station}: {'; '.join(notes)}.")
        if not whole.any():
            first, last = (
                dt.datetime.fromtimestamp(moment, clock.zone)
                for moment in meter.known_s.flat[[0, -1]]
            )
            faults.append(
                Fault(
                    pointer,
                    f"Station {station}: its metered demand ({first:%F %H:%M} to {last:%F %H:%M}) "
                    f"shares no whole day with the weather ({days.dates[0]} to {days.dates[-1]}).",
                )
            )
    if not faults and not shared.any():
        faults.append(Fault("/stations", "The metered stations have no whole day in common."))
    if faults:
        raise InputError(faults)
    joined = replace(days, metered_kw=metered_kw, warnings=(*days.warnings, *warnings))
    return joined.on(compress(days.dates, shared))
