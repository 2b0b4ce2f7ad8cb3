"""Cooperative ties: among the stations' optimal plans, the operator picks ones that fit."""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from models.arrays import Floats, Ints
from models.grid.feeder import Feeder
from models.grid.tangents import CLEARANCE_KW, Tangents
from models.lp import LinearProgram
from models.station.responses import OptimalPlans

_MOST_ROUNDS = 12
_OVERLOAD_OVER_DEAREST_KWH = 1e4


def cooperative_plans(
    feeder: Feeder,
    optimal: Sequence[OptimalPlans],
    cheapest: Sequence[Floats],
    operator_costs: Sequence[Floats],
) -> list[Floats]:
    """Per station, [day, column]: the cheapest optimal plans within the limits, or nearest them."""
    starts = np.cumsum([0, *(plan.shape[1] for plan in cheapest)])
    grid = np.array([starts[k] + plans.program.grid for k, plans in enumerate(optimal)])
    matrix = sp.block_diag([plans.program.matrix for plans in optimal], format="csr")
    joint, cost = np.hstack(cheapest), np.concatenate(operator_costs)
    lower = np.hstack([plans.lower for plans in optimal])
    upper = np.hstack([plans.upper for plans in optimal])
    tangents = Tangents(feeder, len(optimal))
    for day, plan in enumerate(joint):
        for _ in range(_MOST_ROUNDS):
            if not tangents.add_broken(plan[grid][:, None]) or not len(tangents):
                break
            before_kw = plan[grid]
            bounds = lower[day], upper[day]
            plan[:] = _fitted(matrix, matrix @ plan, bounds, cost, grid, tangents)
            if np.allclose(plan[grid], before_kw, rtol=0, atol=1e-6):
                break
    return np.split(joint, starts[1:-1], axis=1)


def _fitted(
    matrix: sp.csr_array,
    rhs: Floats,
    bounds: tuple[Floats, Floats],
    cost: Floats,
    grid: Ints,
    tangents: Tangents,
) -> Floats:
    count, width = len(tangents), len(cost)
    limits = tangents.over_columns(grid, width)
    lp = LinearProgram(
        sp.block_array([[matrix, None], [limits, -sp.eye_array(count)]]),
        (np.r_[rhs, np.full(count, -np.inf)], np.r_[rhs, tangents.bound_kw - CLEARANCE_KW]),
        (np.r_[bounds[0], np.zeros(count)], np.r_[bounds[1], np.full(count, np.inf)]),
        np.r_[cost / (np.abs(cost).max() or 1.0), np.full(count, _OVERLOAD_OVER_DEAREST_KWH)],
        presolve="on",
        dual_feasibility_tolerance=1e-7,
    )
    return lp.solve()[:width]
