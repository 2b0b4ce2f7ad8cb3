"""Random draws for compiled code. Each thread has a generator of its own."""

from math import log
from random import random

from models.arrays import Floats
from models.solvers.compiled import callee


@callee
def below(count: int) -> int:
    return int(random() * count)


@callee
def exponential(mean: float) -> float:
    return -mean * log(1 - random())


@callee
def weighted(weights: Floats | tuple[float, ...]) -> int:
    """A position, in proportion to the weights. If all are zero, any."""
    left = 0.0
    for weight in weights:
        left += weight
    left *= random()
    for position, weight in enumerate(weights):
        left -= weight
        if left < 0:
            return position
    return below(len(weights))
