"""What every part of the engine shares: the problem, its compiled stations and its days."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.grid.limits import EXCESS_TOLERANCE, limit_excess
from models.grid.power_flow import solve_flow
from models.problem import Problem
from models.station.compiler import StationProgram, compile_station


@dataclass(frozen=True)
class Context:
    problem: Problem

    @cached_property
    def programs(self) -> list[StationProgram]:
        return [compile_station(station, self.problem.step_h) for station in self.problem.stations]

    @cached_property
    def bus_stations(self) -> list[list[int]]:
        """For each priced bus, the positions of its stations."""
        return list(self.problem.stations_by_bus.values())

    @cached_property
    def station_bus(self) -> Ints:
        """For each station, the position of its bus among the priced ones."""
        position = {bus: index for index, bus in enumerate(self.problem.stations_by_bus)}
        return np.array([position[station.bus] for station in self.problem.stations])

    @cached_property
    def demand_kw(self) -> Floats:
        """[station, day, period]: the scenario days, then each again with the margin, if any."""
        demand_kw, margin = self.problem.demand_kw, self.problem.demand_margin
        return np.concatenate([demand_kw, (1 + margin) * demand_kw], 1) if margin else demand_kw

    @property
    def scenario_count(self) -> int:
        return len(self.problem.dates)

    @property
    def period_count(self) -> int:
        return len(self.problem.periods)

    @property
    def cooperative(self) -> bool:
        return self.problem.options.ties == "cooperative"

    @cached_property
    def broken_by_base_load(self) -> Bools:
        """[period, limit], with every station switched off."""
        feeder, periods = self.problem.feeder, self.period_count
        idle_kw = np.zeros((periods, len(self.problem.stations)))
        flow = solve_flow(feeder, idle_kw, np.arange(periods))
        return limit_excess(feeder, flow) > EXCESS_TOLERANCE

    @cached_property
    def low_import_can_harm(self) -> bool:
        """Whether drawing too little can break a limit, as under surplus generation."""
        return bool(self.broken_by_base_load[:, len(self.problem.feeder.bus_ids) :].any())

    def with_margin(self, demand_margin: float) -> "Context":
        """The same problem with other margin days. The stations are not compiled again."""
        context = Context(replace(self.problem, demand_margin=demand_margin))
        vars(context)["programs"] = self.programs
        return context

    def operator_cost(self, station: int, price: Floats) -> Floats:
        """Per kWh of each column of the station's program."""
        problem = self.problem
        return self.programs[station].operator_cost(
            price, problem.loss_factor, problem.shedding_penalty
        )

    def expected_demand_kw(self, distribution: Floats) -> Floats:
        """[station, period]: the mean day under weights on the scenario days."""
        mean_kw: Floats = np.einsum("d,sdt->st", distribution, self.problem.demand_kw)
        return mean_kw

    def describe_day(self, day: int) -> str:
        date = self.problem.dates[day % self.scenario_count]
        return f"day {date}" + (" with the demand margin" if day >= self.scenario_count else "")
