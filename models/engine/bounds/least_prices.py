"""The least price that the tariff's rules together allow in each period."""

from dataclasses import replace

import numpy as np

from models.arrays import Floats
from models.engine.tariff_rows import tariff_rows
from models.lp import LinearProgram
from models.problem.tariff import TariffRules

_SOLVER_NOISE_STEPS = 1e-3


def with_implied_floor(rules: TariffRules) -> TariffRules:
    """The same allowed vectors, with the floor raised as far as the spread rule forces it."""
    if rules.allows(rules.floor_steps):
        return rules
    matrix, lower, upper = tariff_rows(rules)
    bounds = rules.floor_steps.astype(float), rules.cap_steps.astype(float)
    lp, floor = LinearProgram(matrix, (lower, upper), bounds), bounds[0].copy()
    for period, cost in enumerate(np.eye(len(floor))):
        lp.set_cost(cost)
        if (steps := lp.try_solve()) is not None:
            floor[period] = max(floor[period], np.ceil(steps[period] - _SOLVER_NOISE_STEPS))
    return replace(rules, floor_steps=dragged_up(floor, rules.ramp_steps).astype(np.int64))


def dragged_up(steps: Floats, ramp_steps: int | None) -> Floats:
    """The least prices at or above `steps` that keep to the ramp."""
    if ramp_steps is None:
        return steps
    slope = ramp_steps * np.arange(len(steps))
    from_before = np.maximum.accumulate(steps + slope) - slope
    from_after = np.maximum.accumulate((steps - slope)[::-1])[::-1] + slope
    dragged: Floats = np.maximum(from_before, from_after)
    return dragged
