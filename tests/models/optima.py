"""Tiny problems with their true optima. Brute force is slow, so tests share its answers."""

from functools import cache

from benchmarks.oracle import optimum
from benchmarks.tiny import tiny_problem


def true_optimum(seed, ties="worst_case", **changes):
    return _optimum(seed, ties, tuple(sorted(item for item in changes.items() if item[1])))


@cache
def _optimum(seed, ties, changes):
    return optimum(tiny_problem(seed, ties=ties, **dict(changes)))
