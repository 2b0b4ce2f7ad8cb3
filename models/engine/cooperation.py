"""Cooperative ties: among the stations' optimal plans, the operator picks ones that fit."""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from models.arrays import Floats
from models.engine.context import Context
from models.grid.separation import broken_limits
from models.grid.tangents import CLEARANCE_KW, Tangents
from models.solvers.highs import LinearProgram
from models.station.program import TIE_PER_KWH, Bounds, JointProgram
from models.station.responses import Responder

_MOST_ROUNDS = 12
_TANGENTS_PER_LIMIT = 2
_OVERLOAD_OVER_DEAREST_KWH = 1e4


def cooperative_plans(context: Context, bounds: Sequence[Bounds], prices: Floats) -> list[Floats]:
    """Per station, [day, variable]: the cheapest optimal plans in the limits, or nearest them."""
    cheapest, optimal, costs = [], [], []
    for follower, own, price in zip(context.followers, bounds, prices, strict=True):
        responder = Responder(follower.program)
        plan, reduced_cost = np.array(responder.plans(own, follower.bill(price[None])))[:, 0]
        # The optimal plans are those that leave every variable that is no tie where it is.
        optimal.append(np.where(np.abs(reduced_cost) > TIE_PER_KWH, plan, own))
        costs.append(follower.operator_cost(price))
        cheapest.append(responder.plans(Bounds(*optimal[-1]), costs[-1][None]).value[0])
    joint = JointProgram([follower.program for follower in context.followers])
    plans, (lower, upper) = np.hstack(cheapest), np.concatenate(optimal, axis=2)
    tangents = Tangents.none(len(prices))
    for day, plan in enumerate(plans):
        for _ in range(_MOST_ROUNDS):
            import_kw = plan[joint.imports]
            broken = broken_limits(
                context.problem.feeder, [import_kw[:, None]] * len(context.sides)
            )
            if not len(broken):
                break
            tangents = (tangents + broken).latest(_TANGENTS_PER_LIMIT)
            plan[:] = _fitted(
                joint, Bounds(lower[day], upper[day]), np.concatenate(costs), tangents
            )
            if np.allclose(plan[joint.imports], import_kw, rtol=0, atol=1e-6):
                break
    return np.split(plans, joint.starts[1:-1], axis=1)


def _fitted(joint: JointProgram, bounds: Bounds, cost: Floats, tangents: Tangents) -> Floats:
    count, width, zero = len(tangents), len(cost), np.zeros(joint.equations.shape[0])
    limits = tangents.over_columns(joint.imports, width)
    lp = LinearProgram(
        sp.block_array([[joint.equations, None], [limits, -sp.eye_array(count)]]),
        (np.r_[zero, np.full(count, -np.inf)], np.r_[zero, tangents.bound_kw - CLEARANCE_KW]),
        (np.r_[bounds.lower, np.zeros(count)], np.r_[bounds.upper, np.full(count, np.inf)]),
        np.r_[cost / (np.abs(cost).max() or 1.0), np.full(count, _OVERLOAD_OVER_DEAREST_KWH)],
        presolve="on",
    )
    return lp.solve()[:width]
