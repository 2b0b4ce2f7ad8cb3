"""What every part of the engine shares: the problem, its compiled stations and its days."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.grid.base_case import idle_excess
from models.grid.feeder import LEAST
from models.grid.limits import EXCESS_TOLERANCE
from models.problem import Problem
from models.station.follower import Follower, followers_of


class Day(NamedTuple):
    """A scenario day, with its demand raised by the demand margin so many times."""

    scenario: int
    margins: int = 0


class TypicalDays(NamedTuple):
    shares: Floats  # [typical day, scenario day]: each is a weighted mean of those
    weights: Floats  # [distribution, typical day]

    def of(self, demand_kw: Floats) -> Floats:
        """From [..., scenario day, period]."""
        typical_kw: Floats = np.einsum("gd,...dt->...gt", self.shares, demand_kw)
        return typical_kw


@dataclass(frozen=True, eq=False)
class Context:
    problem: Problem
    followers: Sequence[Follower]

    @classmethod
    def of(cls, problem: Problem) -> "Context":
        return cls(problem, followers_of(problem, problem.tariff.excess_price is not None))

    @cached_property
    def bus_stations(self) -> list[list[int]]:
        """For each priced bus, the positions of its stations."""
        return list(self.problem.stations_by_bus.values())

    @cached_property
    def station_bus(self) -> Ints:
        """For each station, the position of its bus among the priced ones."""
        position = {bus: index for index, bus in enumerate(self.problem.stations_by_bus)}
        return np.array([position[station.bus] for station in self.problem.stations])

    @property
    def cooperative(self) -> bool:
        return self.problem.options.ties == "cooperative"

    @cached_property
    def broken_by_base_load(self) -> Bools:
        """[side, period, limit], with every station switched off."""
        excess = np.array([idle_excess(end) for end in self.problem.feeder.by_side])
        return excess > EXCESS_TOLERANCE

    @cached_property
    def sides(self) -> range:
        """MOST, and LEAST too where drawing too little can break a limit, as under much sun."""
        broken = self.broken_by_base_load[LEAST, :, self.problem.feeder.limits.low_voltage.stop :]
        exports = any(follower.program.can_export for follower in self.followers)
        return range(2 if exports or broken.any() else 1)

    def demand_kw(self, days: Sequence[Day]) -> Floats:
        """[station, day, period]."""
        scenario, margins = np.reshape(days, (-1, 2)).astype(int).T
        factor = 1 + self.problem.demand_margin * margins
        demand_kw: Floats = self.problem.demand_kw[:, scenario] * factor[:, None]
        return demand_kw

    def every_day(self, margins: int) -> list[Day]:
        return [Day(scenario, margins) for scenario in range(len(self.problem.dates))]

    def typical_days(self, distributions: Sequence[Floats] | Floats, most: int) -> TypicalDays:
        """For each distribution, days of like demand merged into at most `most` mean days."""
        shares, weights = [], []
        for position, distribution in enumerate(distributions):
            days = np.flatnonzero(distribution)
            days = days[np.argsort(self.problem.demand_kwh[days], kind="stable")]
            for group in np.array_split(days, min(most, len(days))):
                members = np.where(np.isin(np.arange(len(distribution)), group), distribution, 0)
                shares.append(members / members.sum())
                weights.append(members.sum() * (np.arange(len(distributions)) == position))
        distinct, alike = np.unique(shares, axis=0, return_inverse=True)
        by_day = np.zeros((len(distinct), len(distributions)))
        np.add.at(by_day, alike.ravel(), weights)
        return TypicalDays(distinct, by_day.T)

    def days_worth_telling_apart(self, deviation: float) -> int:
        """One while demand deviates from its mean day by less than that; then the ratio squared."""
        return 1 + int((self.problem.demand_deviation / deviation) ** 2)

    def describe(self, day: Day) -> str:
        margin = ("", " with the demand margin", " with twice the demand margin")[day.margins]
        return f"day {self.problem.dates[day.scenario]}{margin}"
