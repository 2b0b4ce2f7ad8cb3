"""A section's prices, with what they cost and what the stations draw at them."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.solvers.compiled import callee


class Position(NamedTuple):
    steps: Floats  # [bus, period]
    cost: Floats  # [bus]
    import_kw: Floats  # [station, day, side, period]; zero on the typical days

    def copied(self) -> "Position":
        return Position(self.steps.copy(), self.cost.copy(), self.import_kw.copy())


class Score(NamedTuple):
    """Lower is better."""

    overload_kw: float
    cost: float


def unplayed(steps: Floats, stations: int, days: int) -> Position:
    import_kw = np.zeros((stations, days, 2, steps.shape[1]))
    return Position(np.array(steps, float), np.zeros(len(steps)), import_kw)


@callee
def total(values: Floats) -> float:
    whole = 0.0
    for value in values:
        whole += value
    return whole
