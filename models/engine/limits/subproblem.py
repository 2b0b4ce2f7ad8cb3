"""What a station's import limits cost the operator, and how that cost moves with them."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.engine.context import Context
from models.station.responses import Responder


class LimitCost(NamedTuple):
    """On each day, the cost at any other limits is at least cost + slope·(other − limit_kw)."""

    limit_kw: Floats  # [period]
    cost: Floats  # [day]
    slope: Floats  # [day, period], per kW; never positive
    most_import_kw: Floats  # [period], over the days


class LimitSubproblem:
    """The operator's own best plan for the station.

    That cost is convex in the limits, and never above the cost of the plan that the station picks.
    """

    def __init__(self, context: Context, station: int, price: Floats, demand_kw: Floats) -> None:
        problem, follower = context.problem, context.followers[station]
        self._program, self._step_h = follower.program, problem.step_h
        self._demand_kw = demand_kw
        self._responder = Responder(follower.program)
        self._cost = follower.operator_cost(price)
        # Where the station would not buy excess to serve a vehicle, neither may the operator.
        firm = follower.keeps_to_limits(problem.price_tolerance)
        imports, excess = follower.program.imports[firm], follower.program.excess[firm]
        least = follower.spec.shedding_penalty - self._cost[imports]
        self._cost[excess] = np.maximum(self._cost[excess], least)

    def at(self, limit_kw: Floats) -> LimitCost:
        program = self._program
        bounds = program.bounds(self._demand_kw, limit_kw)
        (plans,), (reduced_cost,) = self._responder.plans(bounds, self._cost[None])
        return LimitCost(
            limit_kw,
            self._step_h * np.einsum("dv,v->d", plans, self._cost),
            self._step_h * program.limit_slopes(reduced_cost),
            plans[:, program.imports].max(axis=0),
        )
