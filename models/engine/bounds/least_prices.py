"""The least price that the tariff's rules together allow in each period."""

from dataclasses import replace

import numpy as np

from models.engine.tariff_program import tariff_program
from models.problem.tariff import TariffRules

_SOLVER_NOISE_STEPS = 1e-3


def with_implied_floor(rules: TariffRules) -> TariffRules:
    """The same allowed vectors, with the floor raised as far as the spread rule forces it."""
    if not rules.spread_binds:
        return rules
    lp, floor = tariff_program(rules), rules.floor_steps.copy()
    for period, cost in enumerate(np.eye(len(floor))):
        lp.set_cost(cost)
        floor[period] = max(floor[period], np.ceil(lp.solve()[period] - _SOLVER_NOISE_STEPS))
    return replace(rules, floor_steps=rules.dragged_up(floor))
