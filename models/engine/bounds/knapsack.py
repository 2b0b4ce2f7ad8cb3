"""A multiple-choice knapsack: one point of each bus's response curve, to free enough room."""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from models.arrays import Floats, Ints
from models.solvers.highs import LinearProgram

_MOST_PARTIAL_CHOICES = 4000


def cheapest_cover(
    costs: Sequence[Floats], freed_kw: Sequence[Floats], needed_kw: Floats
) -> tuple[float, Ints]:
    """A bound on the cost (infinite if nothing suffices), and the point it takes at each bus.

    Per bus, costs are by point and the freed kW by [point, limit]; both are zero on the first point and
    never negative. The bound is exact unless there are too many choices to go through.
    """
    buses = len(costs)
    most_kw = np.array([kw.max(axis=0) for kw in freed_kw])
    still_possible_kw = most_kw[::-1].cumsum(axis=0)[::-1] - most_kw
    least, chosen = np.inf, np.zeros(buses, np.int64)
    cost, lacking_kw, points = np.zeros(1), needed_kw[None], chosen[None]
    for bus in range(buses):
        if len(cost) > _MOST_PARTIAL_CHOICES or len(cost) * buses > 10 * _MOST_PARTIAL_CHOICES:
            return _mixed_cover(costs, freed_kw, needed_kw)
        sums, left_kw = cost[:, None] + costs[bus], lacking_kw[:, None] - freed_kw[bus]
        earlier, point = np.nonzero(
            (sums < least) & (left_kw <= still_possible_kw[bus]).all(axis=2)
        )
        cost, lacking_kw, points = sums[earlier, point], left_kw[earlier, point], points[earlier]
        points[:, bus] = point
        if len(enough := np.flatnonzero((lacking_kw <= 0).all(axis=1))):
            best = enough[cost[enough].argmin()]
            least, chosen = float(cost[best]), points[best]
            cheaper = cost < least
            cost, lacking_kw, points = cost[cheaper], lacking_kw[cheaper], points[cheaper]
    return least, chosen


def _mixed_cover(
    costs: Sequence[Floats], freed_kw: Sequence[Floats], needed_kw: Floats
) -> tuple[float, Ints]:
    """Each bus may mix its points, which loses little among many. Its highest one is returned."""
    cost, ones = np.concatenate(costs), np.ones(len(costs))
    bus = np.repeat(np.arange(len(costs)), [len(points) for points in costs])
    column = np.arange(len(cost))
    one_each = sp.csr_array((np.ones(len(cost)), (bus, column)))
    shares = LinearProgram(
        sp.vstack([one_each, sp.csr_array(np.vstack(freed_kw).T)]),
        (np.r_[ones, needed_kw], np.r_[ones, np.full(len(needed_kw), np.inf)]),
        (np.zeros(len(cost)), np.ones(len(cost))),
        cost,
    ).try_solve()
    highest = np.zeros(len(costs), np.int64)
    if shares is None:
        return 0.0, highest
    np.maximum.at(highest, bus, (shares > 0) * (column - bus.searchsorted(bus)))
    return float(cost @ shares), highest
