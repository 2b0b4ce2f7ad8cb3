"""Each station's demand on given days: metered where it has a meter, else modelled."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models.arrays import Floats
from models.clock import HOURS, Clock, build_clock, is_weekend
from models.demand.days import Days
from models.demand.travel import vehicle_demand_kw
from models.schema import Fleet, Request, Station


@dataclass(frozen=True)
class Demand:
    """What these stations would want on the clock's day, if it went as some other day did."""

    stations: Sequence[Station]
    fleet: Fleet
    clock: Clock

    @classmethod
    def of(cls, request: Request) -> "Demand":
        clock = build_clock(request.day, request.timezone, request.step_minutes)
        return cls(request.stations, request.fleet, clock)

    def kw(self, days: Days) -> Floats:
        """D[station, day, period]: each period takes the value of its clock slot."""
        return np.array([self._station_kw(station, days) for station in self.stations])

    def total_kwh(self, days: Days) -> Floats:
        """L[day], over all stations."""
        total = np.zeros(len(days))
        for station in self.stations:
            total += self._station_kw(station, days).sum(axis=1)
        return total * self.clock.step_h

    def per_vehicle_kw(self, station: Station, days: Days) -> Floats:
        """The model's [day, slot] for one of the station's vehicles."""
        return vehicle_demand_kw(
            (station.fleet or self.fleet).on(weekend=is_weekend(self.clock.day)),
            station.shift_hours,
            days.temperature_c,
            days.precipitation_mm,
            HOURS * self.clock.slots_per_hour,
        )

    def _station_kw(self, station: Station, days: Days) -> Floats:
        by_slot = days.metered_kw.get(station.id)
        if by_slot is None:
            by_slot = (station.vehicles or 0) * self.per_vehicle_kw(station, days)
        return by_slot[:, self.clock.slot]
