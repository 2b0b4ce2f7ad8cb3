"""A station as the lower level of the bi-level model: its bill, and the operator's cost."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np

from models.arrays import Bools, Floats
from models.problem import Problem, StationSpec
from models.station.compiler import compile_station
from models.station.model import build_station
from models.station.program import TIE_PER_KWH, StationProgram


class CostParts(NamedTuple):
    purchase: Floats
    losses: Floats
    shedding: Floats
    total: Floats


@dataclass(frozen=True, eq=False)
class Follower:
    """Prices are by [..., period], and costs per kWh by [..., variable]."""

    spec: StationSpec
    program: StationProgram
    loss_factor: float
    excess_price: Floats | None

    def cost_parts(self, purchase: Floats, shed: Floats) -> CostParts:
        """The operator's cost, equations [25]–[28]: purchase + losses + shedding."""
        losses, shedding = self.loss_factor * purchase, self.spec.shedding_penalty * shed
        return CostParts(purchase, losses, shedding, purchase + losses + shedding)

    def bill(self, price: Floats) -> Floats:
        return self.program.with_tariff(self.program.fixed_bill, price, self._surcharge(price))

    def purchase(self, price: Floats) -> Floats:
        return self.program.with_tariff(self.program.fixed_purchase, price, self._surcharge(price))

    def operator_cost(self, price: Floats) -> Floats:
        sheds = np.zeros_like(self.program.fixed_bill)
        sheds[self.program.shed] = 1
        return self.cost_parts(self.purchase(price), sheds).total

    def decided_bill(self, price: Floats, cooperative: bool) -> Floats:
        """The bill, with its ties decided for the operator or against it."""
        beyond = self.beyond_bill / max(np.abs(self.beyond_bill).max(), TIE_PER_KWH)
        decided: Floats = self.bill(price) + (1 if cooperative else -1) * TIE_PER_KWH * beyond
        return decided

    @cached_property
    def beyond_bill(self) -> Floats:
        """[variable]: the operator's cost less the bill with its losses. No price changes it."""
        free = np.zeros(len(self.program.priced))
        beyond: Floats = self.operator_cost(free) - (1 + self.loss_factor) * self.bill(free)
        return beyond

    def keeps_to_limits(self, tolerance: float) -> Bools:
        """Per period, whether it would rather turn vehicles away than pay the excess price."""
        if self.excess_price is None:
            return np.zeros(len(self.spec.supply_price), bool)
        least_paid = self.excess_price + self.spec.supply_price - tolerance
        return least_paid > self.spec.curtailment_cost + TIE_PER_KWH

    def _surcharge(self, price: Floats) -> Floats | float:
        return 0.0 if self.excess_price is None else self.excess_price - price


def followers_of(problem: Problem, two_blocks: bool) -> Sequence[Follower]:
    """Stations that are alike in all but name and place share one program."""
    programs: dict[Hashable, StationProgram] = {}
    followers = []
    for spec in problem.stations:
        traits = (getattr(spec, f.name) for f in fields(spec) if f.name not in ("id", "bus"))
        kind = tuple(t.tobytes() if isinstance(t, np.ndarray) else t for t in traits)
        if kind not in programs:
            model = build_station(spec, problem.step_h, two_blocks)
            programs[kind] = compile_station(model, problem.step_h)
        excess_price = problem.tariff.excess_price
        followers.append(Follower(spec, programs[kind], problem.loss_factor, excess_price))
    return followers
