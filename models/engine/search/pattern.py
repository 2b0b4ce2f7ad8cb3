"""The KKT conditions with their complementarity pattern fixed, minimised over whole prices.

The stations' plans stay optimal, and a reduced cost that is no tie stays no tie. So no set of
optimal plans can grow, and prices that were secure on those days remain so. Under
cooperative ties the margin is zero, since a larger set is no danger there.
"""

import numpy as np
import scipy.sparse as sp

from models.arrays import Floats, Ints
from models.engine.context import Context
from models.engine.tariff_rows import tariff_rows
from models.lp import LinearProgram, repeat_diagonally
from models.station.compiler import TIE_PER_KWH
from models.station.responses import OptimalPlans, optimal_plans

_AT_BOUND_KW = 1e-7
_MARGIN_PER_KWH = 3 * TIE_PER_KWH
_MOST_NODES = 20


def cheapest_with_pattern(
    context: Context,
    bus: int,
    steps: Ints,
    days: list[int],
    import_kw: Floats,
) -> Ints:
    """Prices for one bus that make `import_kw` cheaper, or `steps` if there are none."""
    rules, periods = context.problem.tariff, len(steps)
    margin_per_kwh = 0.0 if context.cooperative else _MARGIN_PER_KWH
    on_prices, on_duals, lower, upper = [], [], [], []
    for station in context.bus_stations[bus]:
        program, demand_kw = context.programs[station], context.demand_kw[station, days]
        optimal = optimal_plans(program, demand_kw, rules.prices(steps))
        least, most = _reduced_cost_range(optimal, program.upper.at(demand_kw), margin_per_kwh)
        # reduced cost = cost at zero price + price on the import columns − matrixᵀ·duals
        imports = sp.eye_array(len(program.lower), format="csr")[:, program.grid]
        on_prices += [imports] * len(days)
        on_duals.append(-repeat_diagonally(program.matrix, len(days)).T)
        lower.append((least - program.cost_at_zero_price).ravel() / rules.resolution)
        upper.append((most - program.cost_at_zero_price).ravel() / rules.resolution)
    tariff, tariff_lower, tariff_upper = tariff_rows(rules)
    matrix = sp.block_array([[sp.vstack(on_prices), sp.block_diag(on_duals)], [tariff, None]])
    unbounded = np.full(matrix.shape[1] - periods, np.inf)
    weights = import_kw / (1 + import_kw.max()) + 1e-6
    program_in_steps = LinearProgram(
        matrix,
        (np.concatenate([*lower, tariff_lower]), np.concatenate([*upper, tariff_upper])),
        (np.r_[rules.floor_steps, -unbounded], np.r_[rules.cap_steps, unbounded]),
        np.r_[weights, np.zeros(len(unbounded))],
        # Rounding afterwards would bring ties back.
        integer=np.arange(matrix.shape[1]) < periods,
        presolve="on",
        dual_feasibility_tolerance=1e-7,
        mip_max_nodes=_MOST_NODES,
        mip_rel_gap=1e-5,
        mip_heuristic_run_feasibility_jump=False,
    )
    values = program_in_steps.try_solve()
    if values is None:
        return steps
    found: Ints = np.rint(values[:periods]).astype(np.int64)
    return found if rules.allows(found) and weights @ found < weights @ steps else steps


def _reduced_cost_range(
    optimal: OptimalPlans, upper_kw: Floats, margin_per_kwh: float
) -> tuple[Floats, Floats]:
    """By [day, column], the reduced costs under which the plan stays optimal."""
    plan, size = optimal.plan, np.abs(optimal.reduced_cost)
    margin = np.where(size > TIE_PER_KWH, size.clip(max=margin_per_kwh), 0)
    at_lower = plan <= optimal.program.lower + _AT_BOUND_KW
    at_upper = plan >= upper_kw - _AT_BOUND_KW
    return np.where(at_upper, -np.inf, at_lower * margin), np.where(
        at_lower, np.inf, at_upper * -margin
    )
