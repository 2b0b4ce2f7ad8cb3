"""What a station costs the operator at least, as a function of its price.

The function is concave, rising and supermodular: see docs/lower-bound.md.
"""

from collections.abc import Hashable, Sequence
from hashlib import sha256

import numpy as np

from models.arrays import Floats
from models.engine.assessment import Assessment
from models.engine.context import Context
from models.lp import LinearProgram
from models.problem import Problem
from models.station.compiler import TIE_PER_KWH, StationProgram

# A change of cost per kWh that is sure to break a tie.
PAST_TIES_PER_KWH = 3 * TIE_PER_KWH
_SAME_COST = 1e-7


class StationDay:
    """One station's program, held for warm re-solves."""

    def __init__(self, program: StationProgram, demand_kw: Floats) -> None:
        self._program, self._cost = program, program.cost_at_zero_price.copy()
        rhs, upper = program.rhs.at(demand_kw[None])[0], program.upper.at(demand_kw[None])[0]
        self._lp = LinearProgram(program.matrix, (rhs, rhs), (program.lower, upper))

    def move_to(self, demand_kw: Floats) -> None:
        program = self._program
        rhs = program.rhs.at(demand_kw[None])[0]
        self._lp.set_rows(rhs, rhs)
        self._lp.set_bounds(program.lower, program.upper.at(demand_kw[None])[0])

    def solve(self, price: Floats, shed_per_kwh: float) -> tuple[float, Floats]:
        """The least of price·import + shed_per_kwh·shed over powers in kW, and a plan with it."""
        self._cost[self._program.grid], self._cost[self._program.shed] = price, shed_per_kwh
        self._lp.set_cost(self._cost)
        plan = self._lp.solve()
        return float(self._cost @ plan), plan


class StationCost:
    """A bound on one station's expected cost to the operator, from its mean day.

    It is the cost of the operator's own best plan. Where the two value shedding so differently
    that it gives more, it is the station's bill plus a bound on what its shedding adds.
    """

    def __init__(self, best: Assessment, station: int, least_price: Floats) -> None:
        context, problem = best.context, best.context.problem
        self._problem, self._least_price = problem, least_price
        self._weights, self._assessed = best.distribution, best.station_costs[station]
        self._program, self._demand_kw = context.programs[station], problem.demand_kw[station]
        self._mean_kw = self._weights @ self._demand_kw
        self._day = StationDay(self._program, self._mean_kw)
        self._scale = (1 + problem.loss_factor) * problem.step_h
        self._operator_per_kwh = problem.shedding_penalty / (1 + problem.loss_factor)
        self._station_per_kwh = problem.stations[station].curtailment_cost
        self._shed_per_kwh, self._offset = self._operator_per_kwh, 0.0
        self._choose_form(best.answers[station].price)

    def at(self, price: Floats) -> float:
        return self._least(price, self._shed_per_kwh) + self._offset

    def at_least_prices_by_day(self) -> float:
        """Tighter than the mean day, for a solve or three on each day that has weight."""
        price = self._least_price
        costs = []
        for day in np.flatnonzero(self._weights):
            self._day.move_to(self._demand_kw[day])
            cost = self._least(price, self._operator_per_kwh)
            if cost < self._assessed[day] - _SAME_COST:
                cost = max(cost, self._least(price, self._station_per_kwh) + self._shedding_adds())
            costs.append(cost)
        self._day.move_to(self._mean_kw)
        return float(self._weights[self._weights != 0] @ costs)

    def _choose_form(self, price: Floats) -> None:
        as_operator = self._least(price, self._operator_per_kwh)
        bill = self._least(price, self._station_per_kwh)
        if bill + self._shedding_adds() <= as_operator + _SAME_COST:
            return
        # Shedding is not convex in demand, so the mean day proves nothing about it.
        offset = 0.0
        for day in np.flatnonzero(self._weights):
            self._day.move_to(self._demand_kw[day])
            offset += float(self._weights[day]) * self._shedding_adds()
        self._day.move_to(self._mean_kw)
        if bill + offset > as_operator:
            self._shed_per_kwh, self._offset = self._station_per_kwh, offset

    def _least(self, price: Floats, shed_per_kwh: float) -> float:
        return self._scale * self._day.solve(price, shed_per_kwh)[0]

    def _shedding_adds(self) -> float:
        """To the bill, at least, on the current day. Higher prices never make it shed less."""
        extra_per_kwh, rules = self._operator_per_kwh - self._station_per_kwh, self._problem.tariff
        price = self._least_price if extra_per_kwh > 0 else rules.prices(rules.cap_steps)
        nudged = self._station_per_kwh + np.sign(extra_per_kwh) * PAST_TIES_PER_KWH
        plan = self._day.solve(price, nudged)[1]
        return self._scale * extra_per_kwh * float(plan[self._program.shed].sum())


class BusCost:
    """The bound for all stations of a bus, by price in steps. No price is solved twice."""

    def __init__(self, context: Context, stations: Sequence[StationCost]) -> None:
        self.stations = stations
        self.solves = 0
        self._resolution = context.problem.tariff.resolution
        self._known: dict[bytes, float] = {}

    def at(self, steps: Floats) -> float:
        key = steps.tobytes()
        if key not in self._known:
            self.solves += len(self.stations)
            self._known[key] = sum(cost.at(steps * self._resolution) for cost in self.stations)
        return self._known[key]


def bus_costs(best: Assessment, least_price: Floats) -> list[BusCost]:
    """Per priced bus. Buses whose stations are alike in all but name share one, and its solves."""
    context, shared, costs = best.context, dict[Hashable, BusCost](), []
    for stations in context.bus_stations:
        kind = tuple(_kind(context.problem, station) for station in stations)
        if kind not in shared:
            shared[kind] = BusCost(context, [StationCost(best, k, least_price) for k in stations])
        costs.append(shared[kind])
    return costs


def _kind(problem: Problem, station: int) -> Hashable:
    traits = vars(problem.stations[station]) | {"id": "", "bus": "", "fixed_load_kw": None}
    loads_kw = np.vstack([problem.stations[station].fixed_load_kw, problem.demand_kw[station]])
    return *traits.values(), sha256(loads_kw.tobytes()).digest()
