"""The cost if the operator ran every station itself, at the least prices, within the limits."""

import numpy as np
import scipy.sparse as sp

from models.arrays import Floats, Ints
from models.engine.context import Context
from models.engine.master import Deadline
from models.grid.tangents import Tangents
from models.solvers.highs import LinearProgram
from models.station.program import JointProgram

_MOST_SOLVES = 6
_MOST_COLUMNS_SOLVED = 20_000


def dispatch_bound(
    context: Context,
    stations: Ints,
    distribution: Floats,
    least_price: Floats,
    tangents: Tangents,
    deadline: Deadline,
) -> float:
    """Days of like demand are solved as their mean day, which keeps the limits if they all do."""
    problem, followers = context.problem, [context.followers[k] for k in stations]
    cost = np.concatenate([follower.operator_cost(least_price) for follower in followers])
    if not (most_solves := min(_MOST_SOLVES, _MOST_COLUMNS_SOLVED // len(cost))):
        return -np.inf
    joint = JointProgram([follower.program for follower in followers])
    typical = context.typical_days([distribution], most_solves)
    demands_kw = zip(followers, typical.of(problem.demand_kw[stations]), strict=True)
    lower, upper = np.concatenate([f.program.bounds(kw) for f, kw in demands_kw], axis=2)
    zero = np.zeros(joint.equations.shape[0])
    lp = LinearProgram(
        sp.vstack([joint.equations, tangents.over_columns(joint.imports, len(cost))]),
        (np.r_[zero, np.full(len(tangents), -np.inf)], np.r_[zero, tangents.bound_kw]),
        (lower[0], upper[0]),
        cost,
        presolve="on",
    )
    total = 0.0
    for weight, *bounds in zip(typical.weights[0], lower, upper, strict=True):
        lp.set_bounds(*bounds)
        if deadline.passed() or (plan := lp.try_solve()) is None:
            return -np.inf
        total += weight * float(cost @ plan) * problem.step_h
    return total
