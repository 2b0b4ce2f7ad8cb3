"""A request reduced to arrays: all that the engine needs, and nothing about solvers."""

import datetime as dt
from dataclasses import dataclass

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
    shedding_penalty: float
    options: SolverOptions
    headroom_budget: float = 0.0
    warnings: tuple[str, ...] = ()

    @property
    def demand_kwh(self) -> Floats:
        """Per scenario day, of all stations."""
        demand_kwh: Floats = self.demand_kw.sum(axis=(0, 2)) * self.step_h
        return demand_kwh

    @property
    def stations_by_bus(self) -> dict[str, list[int]]:
        """The priced buses in order of first mention, each with its stations' positions."""
        groups: dict[str, list[int]] = {}
        for position, station in enumerate(self.stations):
            groups.setdefault(station.bus, []).append(position)
        return groups
