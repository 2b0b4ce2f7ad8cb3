"""What the spread rule adds, at least, to one bus's cost at the least prices.

The cheapest prices have one block on an edge and all others at corners. Cost is supermodular, so
the blocks' costs taken one at a time add up to a bound, and concave, so it lies above each edge's
chord. The most promising candidates are then solved as they stand.
"""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from models.arrays import Floats, Ints
from models.engine.bounds.costs import BusBound
from models.engine.bounds.vertices import Block, Vertices

_MOST_COMBINATIONS = 200


@dataclass(frozen=True)
class _Combinations:
    """Choices of a corner in each of some blocks."""

    spread: Floats
    cost: Floats
    surcharge_steps: Floats | None  # None once each entry stands for many choices

    def joined(self, other: "_Combinations", spread_needed: float) -> "_Combinations":
        spread = np.add.outer(self.spread, other.spread).ravel()
        cost = np.add.outer(self.cost, other.cost).ravel()
        own, others = self.surcharge_steps, other.surcharge_steps
        if own is not None and others is not None and len(cost) <= _MOST_COMBINATIONS:
            return _Combinations(spread, cost, (own[:, None] + others).reshape(len(cost), -1))
        # Each band of spreads is credited with its widest spread and its least cost.
        band = np.ceil((spread / spread_needed).clip(0, 1) * _MOST_COMBINATIONS).astype(np.int64)
        widest, cheapest = np.full((2, _MOST_COMBINATIONS + 1), [[-np.inf], [np.inf]])
        np.maximum.at(widest, band, spread)
        np.minimum.at(cheapest, band, cost)
        useful = cheapest < np.minimum.accumulate(np.append(cheapest, np.inf)[::-1])[::-1][1:]
        return _Combinations(widest[useful], cheapest[useful], None)


@dataclass(frozen=True)
class _Candidates:
    """One block on an edge, just far enough along it to make up what the others lack."""

    block: Block
    others: _Combinations
    edge: Ints
    combination: Ints
    share: Floats
    bound: Floats

    def priced(self, index: int) -> tuple[Floats, float]:
        """A candidate's surcharge as far as it is known, and a bound on the cost of the rest."""
        start, end = self.block.surcharge_steps[self.block.edges[self.edge[index]]]
        surcharge, other = start + self.share[index] * (end - start), self.combination[index]
        if self.others.surcharge_steps is None:
            return surcharge, float(self.others.cost[other])
        return surcharge + self.others.surcharge_steps[other], 0.0


def spread_cost(cost: BusBound, floor_steps: Floats, vertices: Vertices, most_trials: int) -> float:
    """Solves every corner once, and then at most `most_trials` candidates."""
    at_floor = cost.at(floor_steps[None])

    def added(surcharge_steps: Floats) -> Floats:
        return cost.at(floor_steps + surcharge_steps) - at_floor

    corners = [
        _Combinations(block.spread, added(block.surcharge_steps), block.surcharge_steps)
        for block in vertices.blocks
    ]
    needed = vertices.spread_needed
    candidates = [
        _candidates(block, own.cost, others, needed)
        for block, own, others in zip(
            vertices.blocks, corners, _all_but_each(corners, needed), strict=True
        )
    ]
    bounds = np.concatenate([part.bound for part in candidates])
    starts = np.cumsum([0, *(len(part.bound) for part in candidates)])
    least = np.inf
    for trial, position in enumerate(np.argsort(bounds, kind="stable")):
        if trial == most_trials or bounds[position] >= least:
            return min(least, float(bounds[position]))
        part = int(np.searchsorted(starts, position, "right")) - 1
        surcharge, rest = candidates[part].priced(position - starts[part])
        least = min(least, float(added(surcharge[None])[0]) + rest)
    return least if len(bounds) else 0.0


def _all_but_each(corners: list[_Combinations], needed: float) -> list[_Combinations]:
    assert corners[0].surcharge_steps is not None
    nothing = _Combinations(np.zeros(1), np.zeros(1), corners[0].surcharge_steps[:1])

    def running(parts: list[_Combinations]) -> list[_Combinations]:
        return list(accumulate(parts, lambda a, b: a.joined(b, needed), initial=nothing))

    before, after = running(corners[:-1]), running(corners[:0:-1])[::-1]
    return [a.joined(b, needed) for a, b in zip(before, after, strict=True)]


def _candidates(block: Block, cost: Floats, others: _Combinations, needed: float) -> _Candidates:
    start, end = block.edges.T
    lacking = needed - others.spread - block.spread[start, None]
    share = lacking / (block.spread[end] - block.spread[start])[:, None]
    # A band's spread may be overstated, so its choices may need an edge that it does not.
    on_edge = (share <= 1) & ((share >= 0) | (others.surcharge_steps is None))
    edge, combination = np.nonzero(on_edge)
    along = share[on_edge].clip(min=0)
    bound = others.cost[combination] + (1 - along) * cost[start[edge]] + along * cost[end[edge]]
    return _Candidates(block, others, edge, combination, along, bound)
