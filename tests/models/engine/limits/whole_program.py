"""The cheapest import limits at the floor, as one linear program over all stations and days."""

import numpy as np
import scipy.sparse as sp

from models.solvers.highs import LinearProgram
from tests.models.promises import excess_at
from tests.models.station.stations import follower_of


def least_cost_with_limits(problem):
    """No station passes its limit. The feeder and the distributions add rows as needed."""
    stations, days, periods = problem.demand_kw.shape
    followers = [follower_of(spec, problem.step_h) for spec in problem.stations]
    price = problem.tariff.prices(problem.tariff.floor_steps)
    blocks = [(k, day, followers[k]) for k, day in np.ndindex(stations, days)]
    starts = np.cumsum([0, *(len(follower.program.fixed_bill) for *_, follower in blocks)])
    limit = starts[-1] + np.arange(stations * periods).reshape(stations, periods)
    width = limit.max() + 2  # the plans, the limits, and the worst expected cost
    lower, upper, day_cost = np.zeros(width), np.full(width, np.inf), np.zeros((days, width))
    upper[limit], unit, within = problem.unlimited_kw, sp.eye_array(width, format="csr"), []
    for (k, day, follower), start, end in zip(blocks, starts, starts[1:], strict=False):
        lower[start:end], upper[start:end] = np.squeeze(
            follower.program.bounds(problem.demand_kw[k, [day]])
        )
        day_cost[day, start:end] = problem.step_h * follower.operator_cost(price)
        within.append(unit[start + follower.program.imports] - unit[limit[k]])
    equations = sp.block_diag([follower.program.equations for *_, follower in blocks], "csr")
    equations.resize((equations.shape[0], width))
    zero, worst = np.zeros(equations.shape[0]), np.eye(1, width, width - 1)[0]
    lp = LinearProgram(equations, (zero, zero), (lower, upper), worst)

    def require_at_most(rows, most):
        rows = sp.csr_array(rows)
        lp.add_rows(rows, np.full(rows.shape[0], -np.inf), np.full(rows.shape[0], most))

    require_at_most(sp.vstack(within), 0.0)
    require_at_most([day_cost.mean(axis=0) - worst], 0.0)
    for _ in range(50):
        values = lp.solve()
        distribution = problem.ambiguity.worst_distribution(day_cost @ values)
        limit_kw, total = values[limit], distribution @ day_cost @ values
        excess = excess_at(problem, limit_kw)
        if excess.max() <= 1e-7 and total <= values[-1] + 1e-6:
            return total
        require_at_most([distribution @ day_cost - worst], 0.0)
        nudges_kw = 0.5 * np.eye(stations)[..., None]
        slopes = np.array(
            [
                excess_at(problem, limit_kw + kw) - excess_at(problem, limit_kw - kw)
                for kw in nudges_kw
            ]
        )
        for period, broken in np.argwhere(excess > 1e-7):
            row = np.zeros(width)
            row[limit[:, period]] = 1e3 * slopes[:, period, broken]
            require_at_most([row], row @ values - 1e3 * excess[period, broken])
    raise AssertionError("The cutting planes did not converge.")
