"""The tariff's ramp and spread rules as rows of a linear program over one bus's price steps."""

import numpy as np
import scipy.sparse as sp

from models.arrays import Floats
from models.problem.tariff import TariffRules


def tariff_rows(rules: TariffRules) -> tuple[sp.csr_array, Floats, Floats]:
    """matrix, lower and upper, with lower ≤ matrix·steps ≤ upper. Floor and cap are bounds."""
    periods = len(rules.floor_steps)
    ramp = np.full(periods - 1, np.inf if rules.ramp_steps is None else rules.ramp_steps, float)
    matrix = sp.csr_array(np.vstack([np.diff(np.eye(periods), axis=0), rules.spread_weights]))
    return matrix, np.append(-ramp, rules.spread_steps), np.append(ramp, np.inf)
