"""The cost if the operator ran every station itself, at the least prices, within the limits."""

import numpy as np
import scipy.sparse as sp

from models.arrays import Floats
from models.engine.agenda import Deadline
from models.engine.bounds.limits import Limits
from models.engine.context import Context
from models.lp import LinearProgram

_MOST_SOLVES = 8
_MOST_COLUMNS_SOLVED = 60_000


def dispatch_bound(
    context: Context,
    distribution: Floats,
    least_price: Floats,
    limits: Limits,
    deadline: Deadline,
) -> float:
    """Days of like demand are solved as their mean day, which keeps the limits if they all do."""
    problem, programs = context.problem, context.programs
    cost = np.concatenate([context.operator_cost(k, least_price) for k in range(len(programs))])
    lower = np.concatenate([program.lower for program in programs])
    if not (most_solves := min(_MOST_SOLVES, _MOST_COLUMNS_SOLVED // len(cost))):
        return -np.inf
    matrix = sp.vstack(
        [sp.block_diag([program.matrix for program in programs]), _limit_rows(context, limits)]
    )
    days = np.flatnonzero(distribution)
    days = days[np.argsort(problem.demand_kwh[days], kind="stable")]
    lp, total = None, 0.0
    for group in np.array_split(days, min(len(days), most_solves)):
        weight = float(distribution[group].sum())
        mean_kw = np.einsum("d,sdt->st", distribution[group] / weight, problem.demand_kw[:, group])
        by_station = list(zip(programs, mean_kw[:, None], strict=True))
        rhs = np.concatenate([program.rhs.at(kw)[0] for program, kw in by_station])
        upper = np.concatenate([program.upper.at(kw)[0] for program, kw in by_station])
        rows = np.r_[rhs, np.full(len(limits.period), -np.inf)], np.r_[rhs, limits.bound_kw]
        lp = lp or LinearProgram(matrix, rows, (lower, upper), cost)
        lp.set_rows(*rows)
        lp.set_bounds(lower, upper)
        if deadline.passed() or (plan := lp.try_solve()) is None:
            return -np.inf
        total += weight * float(cost @ plan) * problem.step_h
    return total


def _limit_rows(context: Context, limits: Limits) -> sp.csr_array:
    starts = np.cumsum([0, *(len(program.lower) for program in context.programs)])
    grid = np.array([program.grid for program in context.programs]) + starts[:-1, None]
    limit, station = np.nonzero(limits.weights)
    entries = limits.weights[limit, station], (limit, grid[station, limits.period[limit]])
    return sp.csr_array(entries, shape=(len(limits.period), starts[-1]))
