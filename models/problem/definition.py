"""A request reduced to arrays: all that the engine needs, and nothing about solvers."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from models.arrays import Floats
from models.grid.feeder import Feeder
from models.problem.ambiguity import AmbiguitySet
from models.problem.tariff import TariffRules
from models.schema import SolverOptions, Storage


@dataclass(frozen=True)
class StationSpec:
    id: str
    bus: str
    charger_limit_kw: float
    grid_limit_kw: float
    fixed_load_kw: Floats  # [period]
    flexibility_periods: int
    curtailment_cost: float
    storage: Storage | None
    supply_price: Floats  # [period]
    shedding_penalty: float  # what the operator counts for a kWh that this station turns away

    def unpriced_import_kw(self, demand_kw: Floats) -> Floats:
        """Vehicles charge on arrival, as far as the station's own limits allow."""
        served_kw = np.minimum(demand_kw, self.charger_limit_kw)
        return np.minimum(served_kw + self.fixed_load_kw, self.grid_limit_kw)


@dataclass(frozen=True)
class Problem:
    periods: tuple[dt.datetime, ...]
    step_h: float
    currency: str
    dates: tuple[dt.date, ...]
    stations: tuple[StationSpec, ...]
    demand_kw: Floats  # [station, day, period]
    demand_margin: float
    tariff: TariffRules
    feeder: Feeder
    ambiguity: AmbiguitySet
    loss_factor: float
    options: SolverOptions
    headroom_budget: float = 0.0
    limit_budget: float = 0.0
    load_margin: float = 0.0  # already in the feeder's base load
    price_tolerance: float = 0.0
    warnings: tuple[str, ...] = ()

    @property
    def demand_kwh(self) -> Floats:
        """Per scenario day, of all stations."""
        demand_kwh: Floats = self.demand_kw.sum(axis=(0, 2)) * self.step_h
        return demand_kwh

    @property
    def demand_deviation(self) -> float:
        """How far demand lies from the mean day, on average, as a share of its mean."""
        deviation_kw = np.abs(self.demand_kw - self.demand_kw.mean(axis=1, keepdims=True))
        return float(deviation_kw.mean() / (self.demand_kw.mean() or 1.0))

    @property
    def grid_limit_kw(self) -> Floats:
        return np.array([station.grid_limit_kw for station in self.stations])

    @property
    def unlimited_kw(self) -> Floats:
        """[station, period]: import limits that limit nothing."""
        return np.outer(self.grid_limit_kw, np.ones(len(self.periods)))

    @property
    def fixed_load_kw(self) -> Floats:
        """[station, period]."""
        return np.array([station.fixed_load_kw for station in self.stations])

    @property
    def unpriced_import_kw(self) -> Floats:
        """[station, day, period]."""
        pairs = zip(self.stations, self.demand_kw, strict=True)
        return np.array([station.unpriced_import_kw(demand_kw) for station, demand_kw in pairs])

    @property
    def stations_by_bus(self) -> dict[str, list[int]]:
        """The priced buses in order of first mention, each with its stations' positions."""
        groups: dict[str, list[int]] = {}
        for position, station in enumerate(self.stations):
            groups.setdefault(station.bus, []).append(position)
        return groups
