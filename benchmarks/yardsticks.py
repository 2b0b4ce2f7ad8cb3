"""What a user would otherwise build: `python -m benchmarks.yardsticks REQUEST ANSWER`.

Central dispatch is one linear program, in which the operator runs every station on every scenario
day. Its shadow prices, added to the price, are distribution locational marginal prices (DLMP).
"""

import json
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.sparse as sp

from app.request_file import load_request
from models.arrays import Floats
from models.engine.assessment import Assessment, Decision
from models.engine.context import Context
from models.engine.master import Deadline
from models.engine.search.parameters import SearchParameters
from models.engine.search.shapes import cheapest_shapes
from models.grid.extremes import extremes_of
from models.grid.separation import broken_limits
from models.grid.tangents import CLEARANCE_KW, Tangents
from models.solvers.highs import LinearProgram
from models.station.program import JointProgram

_MOST_ROUNDS = 200


@dataclass(frozen=True)
class CentralDispatch:
    day_costs: Floats
    shadow_prices: Floats  # [day, station, period]: what the feeder adds to the cost of a kWh


def central_dispatch(context: Context, prices: Floats) -> CentralDispatch:
    """At prices[station, period]. The days share no variable, so they are solved in turn."""
    problem, followers = context.problem, context.followers
    joint = JointProgram([follower.program for follower in followers])
    cost = np.concatenate([f.operator_cost(p) for f, p in zip(followers, prices, strict=True)])
    by_station = zip(followers, problem.demand_kw, problem.unlimited_kw, strict=True)
    lower, upper = np.concatenate([f.program.bounds(*kw) for f, *kw in by_station], axis=2)
    zero = np.zeros(joint.equations.shape[0])
    lp = LinearProgram(sp.csr_array(joint.equations), (zero, zero), (lower[0], upper[0]), cost)
    tangents = Tangents.none(len(followers))
    day_costs, shadow_prices = [], np.zeros((len(lower), *prices.shape))
    for day, bounds in enumerate(zip(lower, upper, strict=True)):
        lp.set_bounds(*bounds)
        for _ in range(_MOST_ROUNDS):
            plan = lp.solve()
            duals = -lp.row_duals()[len(zero) :]
            import_kw = [plan[joint.imports][:, None]] * len(context.sides)
            if not len(broken := broken_limits(problem.feeder, import_kw)):
                break
            rows = broken.over_columns(joint.imports, len(cost))
            lp.add_rows(rows, np.full(len(broken), -np.inf), broken.bound_kw - CLEARANCE_KW)
            tangents += broken
        else:
            raise RuntimeError("The tangents do not settle.")
        day_costs.append(problem.step_h * cost @ plan)
        np.add.at(shadow_prices[day].T, tangents.period, duals[:, None] * tangents.weights)
    return CentralDispatch(np.array(day_costs), shadow_prices / (1 + problem.loss_factor))


def yardsticks(context: Context) -> dict[str, float]:
    """Both start from the cheapest prices that the tariff's rules allow."""
    problem, began_s = context.problem, time.monotonic()
    steps = np.array(
        [own[0] for own in cheapest_shapes(context, SearchParameters(), Deadline(np.inf))]
    )
    dispatch = central_dispatch(context, problem.tariff.prices(steps)[context.station_bus])
    seconds = time.monotonic() - began_s
    weights = problem.ambiguity.worst_distribution(dispatch.day_costs)
    added = np.einsum("d,dst->st", weights, dispatch.shadow_prices)
    first_stations = [stations[0] for stations in context.bus_stations]
    steps = steps + np.rint(added[first_stations] / problem.tariff.resolution).astype(np.int64)
    limit_kw = None if problem.tariff.excess_price is None else problem.unlimited_kw
    dlmp = Assessment(context, Decision(steps, limit_kw))
    one_plan = extremes_of(problem.feeder, [dlmp.planned("grid_kw")] * 2)
    return {
        "dispatch_cost": float(weights @ dispatch.day_costs),
        "dispatch_seconds": seconds,
        "dlmp_cost": dlmp.total,
        "dlmp_days_broken": int(np.count_nonzero(one_plan.harm)),
        "dlmp_days_broken_by_worst_tie": int(np.count_nonzero(dlmp.extremes.harm)),
        "days": len(problem.dates),
    }


if __name__ == "__main__":
    figures = yardsticks(Context.of(load_request(Path(sys.argv[1]))[1]))
    Path(sys.argv[2]).write_text(json.dumps(figures))
