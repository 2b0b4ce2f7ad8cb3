"""Stations for tests, and their answers according to HiGHS."""

import numpy as np

from models.problem import StationSpec
from models.schema import Storage
from models.solvers.highs import LinearProgram
from models.station.compiler import compile_station
from models.station.follower import Follower
from models.station.model import build_station


def station(periods=3, **fields):
    defaults = {
        "id": "s",
        "bus": "b",
        "charger_limit_kw": 100,
        "grid_limit_kw": 100,
        "fixed_load_kw": np.zeros(periods),
        "flexibility_periods": 0,
        "curtailment_cost": 0.6,
        "storage": None,
        "supply_price": np.zeros(periods),
        "shedding_penalty": 0.6,
    }
    return StationSpec(**defaults | fields)


def awkward_station(rng, periods=8):
    """Batteries that are lossy, lossless, empty or absent, and limits that bind."""
    storage = Storage(
        capacity_kwh=rng.choice([0.0, 5.0, 40.0, 40.0]),
        power_kw=rng.choice([0.0, 10.0, 10.0, 80.0]),
        initial_soc=rng.choice([0, 0.5, 1]),
        charge_efficiency=rng.choice([0.2, 0.7, 1]),
        discharge_efficiency=rng.choice([0.2, 0.7, 1]),
    )
    return station(
        periods,
        charger_limit_kw=rng.choice([10.0, 60.0]),
        grid_limit_kw=rng.choice([5.0, 20.0, 70.0, 200.0]),
        fixed_load_kw=rng.choice([0.0, 5.0], periods),
        flexibility_periods=int(rng.choice([0, 2, periods])),
        curtailment_cost=rng.choice([0, 0.6, 0.6, 3]),
        storage=storage if rng.random() > 0.125 else None,
        supply_price=rng.choice([-0.3, 0, 0.1, 0.5], periods) * rng.integers(2),
    )


def follower_of(spec, step_h=1.0, excess_price=None):
    model = build_station(spec, step_h, two_blocks=excess_price is not None)
    return Follower(spec, compile_station(model, step_h), 0.05, excess_price)


class HighsStation:
    """One station on one day. Nothing here uses the engine's simplex."""

    def __init__(self, program, demand_kw, limit_kw=None):
        (lower,), (upper,) = program.bounds(np.array([demand_kw], float), limit_kw)
        zero = np.zeros(program.equations.shape[0])
        self._program, self._bounds = program, np.array([lower, upper])
        self._lp = LinearProgram(
            program.equations, (zero, zero), self._bounds, dual_feasibility_tolerance=1e-10
        )

    def plan(self, cost):
        self._lp.set_bounds(*self._bounds)
        self._lp.set_cost(cost)
        return self._lp.solve()

    def tied_import_kw(self, bill, period, sign):
        """The most (sign 1) or the least (−1) over the plans whose reduced costs are ties."""
        plan = self.plan(bill)
        pinned = np.abs(self._lp.reduced_costs()) > 1e-6
        self._lp.set_bounds(*np.where(pinned, plan, self._bounds))
        variable = self._program.imports[period]
        self._lp.set_cost(-sign * np.eye(1, len(bill), variable)[0])
        return self._lp.solve()[variable]

    def import_range_kw(self, bill, tolerance=0.0):
        """[most or least, period], with that period's price misread against all the others."""
        range_kw = np.empty((2, len(self._program.imports)))
        for (side, period), _ in np.ndenumerate(range_kw):
            sign, misread = 1 - 2 * side, bill.copy()
            misread[self._program.priced] += sign * tolerance
            misread[self._program.priced[period]] -= 2 * sign * tolerance
            range_kw[side, period] = self.tied_import_kw(misread, period, sign)
        return range_kw
