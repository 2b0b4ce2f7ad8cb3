"""What a bus's stations cost the operator at least, as a function of its prices.

The function is concave, rising and supermodular: see docs/lower-bound.md.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models.arrays import Floats, Ints
from models.engine.context import Context
from models.station.program import Bounds
from models.station.responses import Responder

_SAME_COST = 1e-7
_TYPICAL_DAYS = 2
_PRICE_DECIMALS = 12


@dataclass(frozen=True)
class LimitValues:
    """Lagrange multipliers: import that keeps to secure limits is worth at most `worth` at them."""

    distribution: Floats
    price: Floats  # [station, day, period], per kWh
    worth: float


class StationBound:
    """The expected cost of the operator's own best plan for a station.

    Where the two value shedding so differently that it gives more, it is the station's bill plus a
    bound on what its shedding adds. `added_price[day, period]` is charged on top of the tariff.
    """

    def __init__(
        self,
        context: Context,
        station: int,
        distribution: Floats,
        most_days: int,
        added_price: Floats | None = None,
    ) -> None:
        problem, self._follower = context.problem, context.followers[station]
        self._problem, self._responder = problem, Responder(self._follower.program)
        self._demand_kw, self._distribution = problem.demand_kw[station], distribution
        # The cost is convex in demand, so days that are priced alike may be merged.
        added = np.zeros_like(self._demand_kw) if added_price is None else added_price
        prices, kind = np.unique(added.round(_PRICE_DECIMALS), axis=0, return_inverse=True)
        self._parts = []
        for k in np.unique(kind.ravel()[distribution > 0]):
            alike = distribution * (kind.ravel() == k)
            typical = context.typical_days([alike], most_days if added_price is None else 1)
            bounds = self._bounds(typical.of(self._demand_kw))
            self._parts.append((bounds, typical.weights[0], prices[k]))
        self._shedding_adds: float | None = None
        if added_price is None:
            self._choose_form()

    def at(self, steps: Floats | Ints) -> Floats:
        """For prices by [case, period]."""
        follower, total = self._follower, np.full(len(steps), self._shedding_adds or 0.0)
        price = self._problem.tariff.per_kwh(steps)
        if self._shedding_adds is None:
            cost = follower.operator_cost(price)
        else:
            cost = (1 + follower.loss_factor) * follower.bill(price)
        for bounds, weights, added in self._parts:
            own = cost.copy()
            own[:, follower.program.imports] += added
            plans = self._responder.plans(bounds, own).value
            total += self._problem.step_h * np.einsum("cdv,cv,d->c", plans, own, weights)
        return total

    def _choose_form(self) -> None:
        """Higher prices never make a station shed less, but import limits may make it shed more."""
        follower, rules = self._follower, self._problem.tariff
        least, beyond_bill = rules.prices(rules.floor_steps), follower.beyond_bill
        if (beyond_bill < 0).any() and rules.excess_price is not None:
            return
        price = rules.prices(rules.cap_steps) if (beyond_bill < 0).any() else least
        # Shedding is not convex in demand, so a mean day proves nothing about it.
        days = np.flatnonzero(self._distribution)
        bill = follower.decided_bill(price[None], cooperative=True)
        plans = self._responder.plans(self._bounds(self._demand_kw[days]), bill).value[0]
        as_operator = self.at(rules.floor_steps[None])
        self._shedding_adds = self._problem.step_h * float(
            self._distribution[days] @ plans @ beyond_bill
        )
        if self.at(rules.floor_steps[None]) <= as_operator + _SAME_COST:
            self._shedding_adds = None

    def _bounds(self, demand_kw: Floats) -> Bounds:
        unlimited_kw = np.full(demand_kw.shape[1], self._follower.spec.grid_limit_kw)
        return self._follower.program.bounds(demand_kw, unlimited_kw)


class BusBound:
    def __init__(self, stations: Sequence[StationBound]) -> None:
        self._stations = stations

    def at(self, steps: Floats | Ints) -> Floats:
        """For prices by [case, period]."""
        costs: Floats = np.sum([station.at(steps) for station in self._stations], axis=0)
        return costs


def bus_bound(
    context: Context, bus: int, distribution: Floats, added_price: Floats | None
) -> BusBound:
    return BusBound(
        [
            StationBound(
                context,
                k,
                distribution,
                _TYPICAL_DAYS,
                None if added_price is None else added_price[k],
            )
            for k in context.bus_stations[bus]
        ]
    )
