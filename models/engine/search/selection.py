"""An integer program that picks one candidate per bus, so that together they fit at least cost."""

import numpy as np
import scipy.sparse as sp

from models.arrays import Floats, Ints
from models.engine.search.descent import Descent
from models.solvers.highs import LinearProgram

_INTEGER_OPTIONS: dict[str, float | str] = {
    "presolve": "on",
    "mip_max_nodes": 30,
    # It starts from a good choice, so these heuristics cost more than they find.
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}


def best_selection(descent: Descent, incumbent: Ints, shortlist: int) -> Ints:
    """Among the candidates whose reduced cost leaves them a chance; else the incumbent."""
    sizes = [len(costs) for costs in descent.costs]
    bus, starts = np.repeat(np.arange(len(sizes)), sizes), np.cumsum(sizes) - sizes
    own, use_kw, costs = starts + incumbent, np.vstack(descent.use_kw), np.vstack(descent.costs)
    # Counting from the incumbent keeps the figures small, and many of them zero.
    totals = costs[own].sum(axis=0)
    room = np.r_[descent.bound_kw - use_kw[own].sum(axis=0), totals.max() - totals]
    change = np.hstack([use_kw - use_kw[own][bus], costs - costs[own][bus]])

    relaxed = _program(change, room, bus, len(totals), integer=False)
    if (values := relaxed.try_solve()) is None:
        return incumbent
    reduced_costs = relaxed.reduced_costs()[:-1].round(9)
    ranked = np.argsort(reduced_costs, kind="stable")[: shortlist + len(sizes)]
    listed = np.union1d(own, ranked[reduced_costs[ranked] < -values[-1]])
    exact = _program(change[listed], room, bus[listed], len(totals), integer=True)
    exact.start_from(np.append(np.isin(listed, own), 0.0))
    values = exact.try_solve()
    return incumbent if values is None else listed[values[:-1] > 0.5] - starts


def _program(
    change: Floats, room: Floats, bus: Ints, distributions: int, integer: bool
) -> LinearProgram:
    """Columns: candidates, then the cost. Rows: limits that can bind, distributions, buses."""
    count, buses = len(bus), bus[-1] + 1
    is_cost = np.arange(len(room)) >= len(room) - distributions
    most = np.maximum.reduceat(change, bus.searchsorted(np.arange(buses))).sum(axis=0)
    rows = is_cost | (most > room)
    dense = np.vstack([change[:, rows], -1.0 * is_cost[rows]]).T
    dense[np.abs(dense) < 1e-8] = 0
    one_each = sp.csr_array((np.ones(count), (bus, np.arange(count))), (buses, count + 1))
    return LinearProgram(
        sp.vstack([sp.csr_array(dense), one_each]),
        (np.r_[np.full(len(dense), -np.inf), np.ones(buses)], np.r_[room[rows], np.ones(buses)]),
        (np.r_[np.zeros(count), -np.inf], np.r_[np.full(count, 1 if integer else np.inf), np.inf]),
        np.r_[np.zeros(count), 1.0],
        integer=np.r_[np.full(count, integer), False],
        **(_INTEGER_OPTIONS if integer else {}),
    )
