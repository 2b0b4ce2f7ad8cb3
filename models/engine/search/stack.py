"""The stations of one bus on a few days, as one program that is re-solved for price after price."""

import numpy as np
import scipy.sparse as sp

from models.arrays import Floats
from models.engine.context import Context
from models.engine.search.offers import Room
from models.lp import LinearProgram, repeat_diagonally
from models.station.compiler import TIE_PER_KWH

# Lowering a price by this much decides every tie in its favour.
NUDGE_PER_KWH = 1.2 * TIE_PER_KWH
_AT_BOUND_KW = 1e-6


class Stack:
    def __init__(self, context: Context, stations: list[int], demand_kw: Floats) -> None:
        """`demand_kw` is by [station of this bus, day, period]."""
        problem, days = context.problem, demand_kw.shape[1]
        programs = [context.programs[station] for station in stations]
        widths = np.array([len(program.lower) for program in programs])
        starts = (np.cumsum(widths) - widths)[:, None] * days + widths[:, None] * np.arange(days)
        self.grid = starts[..., None] + np.array([program.grid for program in programs])[:, None]
        self.shed = starts[..., None] + np.array([program.shed for program in programs])[:, None]
        on_days = list(zip(programs, demand_kw, strict=True))
        rhs = np.concatenate([program.rhs.at(kw).ravel() for program, kw in on_days])
        upper = np.concatenate([program.upper.at(kw).ravel() for program, kw in on_days])
        lower = np.concatenate([np.tile(program.lower, days) for program in programs])
        self._cost = np.concatenate([np.tile(p.cost_at_zero_price, days) for p in programs])
        # Break ties between buying and shedding against the operator, or for it.
        dearer = problem.shedding_penalty - (1 + problem.loss_factor) * self._cost[self.shed]
        favour = 0.4 if context.cooperative else -0.4
        self._cost[self.shed] += favour * NUDGE_PER_KWH * np.sign(dearer)
        self._limit_kw = upper[self.grid]
        self._fixed_kw = np.array([problem.stations[k].fixed_load_kw for k in stations])[:, None]
        self._imports = self.grid.ravel().astype(np.int32)
        self._lp = LinearProgram(
            sp.block_diag([repeat_diagonally(program.matrix, days) for program in programs]),
            (rhs, rhs),
            (lower, upper),
            self._cost,
            # A re-solve takes a handful of pivots, which these refinements only slow down.
            simplex_scale_strategy=0,
            simplex_primal_edge_weight_strategy=0,
            primal_simplex_bound_perturbation_multiplier=0.0,
        )

    def solve(self, price: Floats) -> Floats:
        self._set_price(price)
        return self._lp.solve()

    def solve_within(self, price: Floats, room: Room) -> tuple[Floats, Floats] | None:
        """The cheapest plan within the room, and per period the surcharge that would yield it."""
        most_kw = room.most_kw.clip(self._fixed_kw, self._limit_kw)
        least_kw = room.least_kw.clip(0, most_kw)
        self._set_price(price)
        self._lp.set_bounds(least_kw.ravel(), most_kw.ravel(), self._imports)
        plan = self._lp.try_solve()
        shadow = None if plan is None else -self._lp.reduced_costs()[self.grid]
        self._lp.set_bounds(np.zeros(len(self._imports)), self._limit_kw.ravel(), self._imports)
        if plan is None or shadow is None:
            return None
        held_down = (most_kw < self._limit_kw) & (plan[self.grid] >= most_kw - _AT_BOUND_KW)
        held_up = (least_kw > 0) & (plan[self.grid] <= least_kw + _AT_BOUND_KW)
        rise = np.where(held_down, shadow, 0).max(axis=(0, 1), initial=0)
        fall = np.where(held_up, shadow, 0).min(axis=(0, 1), initial=0)
        return plan, np.where(rise > 0, rise, fall)

    def _set_price(self, price: Floats) -> None:
        self._cost[self.grid] = price
        self._lp.set_cost(self._cost[self._imports], self._imports)
