"""The tariff's rules as a linear program over one bus's prices, in steps."""

import numpy as np
import scipy.sparse as sp

from models.problem.tariff import TariffRules
from models.solvers.highs import LinearProgram


def tariff_program(rules: TariffRules) -> LinearProgram:
    """Ramp and spread are its rows, and floor and cap its bounds. It has no costs yet."""
    periods = len(rules.floor_steps)
    ramp = np.full(periods - 1, np.inf if rules.ramp_steps is None else rules.ramp_steps, float)
    return LinearProgram(
        sp.csr_array(np.vstack([np.diff(np.eye(periods), axis=0), rules.spread_weights])),
        (np.append(-ramp, rules.spread_steps), np.append(ramp, np.inf)),
        (rules.floor_steps.astype(float), rules.cap_steps.astype(float)),
    )
