"""A multiple-choice knapsack: one point of each bus's response curve, to free enough room."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Floats, Ints
from models.solvers.compiled import compiled, load


def cheapest_cover(
    costs: Sequence[Floats], freed_kw: Sequence[Floats], needed_kw: Floats, most_steps: int = 20_000
) -> tuple[float, Ints]:
    """A bound on the cost (infinite if nothing suffices), and the point it takes at each bus.

    Per bus, costs are by point and the freed kW by [point, limit]; both are zero at the first point
    and never negative. The bound is exact unless `most_steps` are too few to try all choices.
    """
    starts = np.cumsum([0, *map(len, costs)])
    cost, freed = np.concatenate(costs), np.ascontiguousarray(np.vstack(freed_kw))
    most_kw = np.maximum.reduceat(freed, starts[:-1])
    later_kw = np.ascontiguousarray(most_kw[::-1].cumsum(axis=0)[::-1] - most_kw)
    chosen, trial = np.zeros((2, len(costs)), np.int64)
    lacking_kw, spent = np.tile(needed_kw, (len(starts), 1)), np.zeros(len(starts))
    least = _enumerate(starts, cost, freed, later_kw, lacking_kw, spent, trial, chosen, most_steps)
    if least >= 0:
        return least, chosen
    if not chosen.any():
        chosen = np.diff(starts) - 1
    return max(
        _mixed_cover(starts, cost, kw, need) for kw, need in zip(freed.T, needed_kw, strict=True)
    ), chosen


@compiled
def _enumerate(
    starts: Ints,
    cost: Floats,
    freed_kw: Floats,
    later_kw: Floats,
    lacking_kw: Floats,
    spent: Floats,
    trial: Ints,
    chosen: Ints,
    most_steps: int,
) -> float:
    """Depth first, bus by bus. Fills `chosen`, and returns its cost, or −1 if it did not finish."""
    least, bus, trial[0] = np.inf, 0, -1
    for _ in range(most_steps):
        trial[bus] += 1
        point = starts[bus] + trial[bus]
        if point == starts[bus + 1]:
            if bus == 0:
                return least
            bus -= 1
            continue
        spent[bus + 1], possible, enough = spent[bus] + cost[point], True, True
        for limit in range(freed_kw.shape[1]):
            lacking_kw[bus + 1, limit] = lacking_kw[bus, limit] - freed_kw[point, limit]
            possible &= lacking_kw[bus + 1, limit] <= later_kw[bus, limit]
            enough &= lacking_kw[bus + 1, limit] <= 0
        if spent[bus + 1] < least and enough:
            least = spent[bus + 1]
            for other in range(len(chosen)):
                chosen[other] = trial[other] if other <= bus else 0
        elif spent[bus + 1] < least and possible:
            bus += 1
            trial[bus] = -1
    return -1.0


def _mixed_cover(starts: Ints, cost: Floats, freed_kw: Floats, needed_kw: float) -> float:
    """For one limit, by Lagrangian relaxation, which loses little among many buses."""
    useful = freed_kw > 0
    if not useful.any():
        return 0.0
    prices = np.unique(cost[useful] / freed_kw[useful])[:, None]
    by_bus = np.minimum.reduceat(cost - prices * freed_kw, starts[:-1], axis=1)
    return float((by_bus.sum(axis=1) + prices[:, 0] * needed_kw).max())


_LIST, _TABLE, _INTS = np.zeros(2), np.zeros((2, 2)), np.zeros(2, np.int64)
load(_enumerate, _INTS, _LIST, _TABLE, _TABLE, _TABLE, _LIST, _INTS, _INTS, 0)
