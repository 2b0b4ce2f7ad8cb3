"""Better prices under import limits, where a spread rule leaves a choice of peak."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Ints
from models.engine.bounds.costs import LimitValues, bus_bound
from models.engine.context import Context
from models.solvers.parallel import in_parallel

_SHAPES_TRIED = 40


def repriced(
    context: Context, steps: Ints, shapes: Sequence[Ints], values: LimitValues, share: float
) -> Ints:
    """Each bus is charged for its import at the value of the limits, and takes its cheapest shape.

    Only that share of the buses moves, those that gain most, or all would crowd the same hours.
    """

    def best_shape(bus: int) -> tuple[float, Ints]:
        options = np.vstack([steps[bus], shapes[bus][:_SHAPES_TRIED]])
        costs = bus_bound(context, bus, values.distribution, values.price).at(options)
        return float(costs[0] - costs.min()), options[costs.argmin()]

    gains, best = map(np.array, zip(*in_parallel(best_shape, range(len(steps))), strict=True))
    moving = np.argsort(-gains, kind="stable")[: max(1, round(share * len(steps)))]
    changed = steps.copy()
    changed[moving] = best[moving]
    return changed
