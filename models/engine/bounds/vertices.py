"""The corners and edges among which a bus's cheapest prices with the required spread must lie.

Only peak prices are worth raising; the others rise as far as the ramp drags them. The day is cut
into blocks of a few peak prices each, and the ramp between two blocks is let go.
"""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from models.arrays import Floats, Ints
from models.problem.tariff import TariffRules

_MOST_LEVELS_PER_BLOCK = 7
_LEVELS_PER_WINDOW = 4
_SPREAD_GIVEN_UP_TO_GROUPS = 0.35


@dataclass(frozen=True)
class Block:
    """Corner 0 is the least prices. Along an edge, prices and spread rise linearly."""

    surcharge_steps: Floats  # [corner, period]; zero outside the block
    spread: Floats  # [corner], over that of corner 0
    edges: Ints  # [edge, (from, to)]


@dataclass(frozen=True)
class Vertices:
    """Any allowed prices lie above a point of each block, whose spreads sum to `spread_needed`."""

    blocks: list[Block]
    spread_needed: float


def vertices_of(rules: TariffRules, most_corners: int) -> Vertices:
    """With the longest blocks that have no more than `most_corners` in all."""
    if not rules.spread_binds:
        return Vertices([], 0.0)
    peaks = np.flatnonzero(rules.spread_weights > 0)
    windows = np.split(peaks, np.flatnonzero(np.diff(peaks) > 1) + 1)
    size = _group_size(rules, windows)
    grouped = [np.array_split(window, -(-len(window) // size)) for window in windows]
    needed = rules.spread_steps - _spread_at_least_prices(rules, grouped)
    if needed <= 0:
        return Vertices([], 0.0)
    for length in range(min(max(map(len, grouped)), _MOST_LEVELS_PER_BLOCK), 0, -1):
        blocks: list[Block] = []
        corners_left = most_corners if length > 1 else np.inf
        for chain in _chains(rules, grouped, length, size):
            if (block := chain.block(needed, corners_left)) is None:
                break
            blocks.append(block)
            corners_left -= len(block.spread)
        else:
            break
    return Vertices(blocks, float(needed))


def _group_size(rules: TariffRules, windows: list[Ints]) -> int:
    """How many peak periods share one level, the lowest of their prices.

    Under a slow ramp the others cannot be much higher, so little of the spread is given up.
    """
    if rules.ramp_steps is None:
        return 1
    missing = rules.spread_steps - int(rules.spread_weights @ rules.floor_steps)
    given_up_per_member = rules.ramp_steps * int(rules.spread_weights.clip(min=0).sum()) / 2
    size = -(-max(map(len, windows)) // _LEVELS_PER_WINDOW)
    while size > 1 and (size - 1) * given_up_per_member > _SPREAD_GIVEN_UP_TO_GROUPS * missing:
        size -= 1
    return size


def _spread_at_least_prices(rules: TariffRules, grouped: list[list[Ints]]) -> int:
    """At most, since each further price of a group may be one ramp higher than the last."""
    weights, floor = rules.spread_weights, rules.floor_steps
    spread = int(weights.clip(max=0) @ floor)
    for group in (group for window in grouped for group in window):
        highest = floor[group].min() + (rules.ramp_steps or 0) * np.arange(len(group))
        spread += int(np.sort(weights[group]) @ highest)
    return spread


def _chains(
    rules: TariffRules, grouped: list[list[Ints]], length: int, size: int
) -> list["_Chain"]:
    """Runs of at most `length` groups. Each takes the periods that are nearest to it."""
    runs = [
        window[part[0] : part[-1] + 1]
        for window in grouped
        for part in np.array_split(np.arange(len(window)), -(-len(window) // length))
    ]
    cuts = [int(before[-1][-1] + after[0][0]) // 2 + 1 for before, after in pairwise(runs)]
    spans = pairwise([0, *cuts, len(rules.floor_steps)])
    return [
        _Chain(rules, run, np.arange(*span), size) for run, span in zip(runs, spans, strict=True)
    ]


class _Chain:
    """Neighbouring levels tied by the ramp. Each period's least price follows from one level."""

    def __init__(self, rules: TariffRules, groups: list[Ints], periods: Ints, size: int) -> None:
        self._rules, self._periods = rules, periods
        floor, cap = rules.floor_steps, rules.cap_steps
        ramp = int(cap.max() - floor.min()) if rules.ramp_steps is None else rules.ramp_steps
        self._ramps = [ramp * max(len(a), len(b)) for a, b in pairwise(groups)]
        self._level_of = np.searchsorted([group[0] for group in groups[1:]], periods, "right")
        distance = np.maximum(groups[0][0] - periods, periods - groups[-1][-1]).clip(min=0)
        self._drop = ramp * size * -(-distance // size)
        self._level_weights = np.array([rules.spread_weights[group].sum() for group in groups])
        # A level's stops are its limits, and where it starts to drag another price up.
        drags_at = floor[periods] + self._drop
        self._stops = []
        for level, group in enumerate(groups):
            highest = int(cap[group].min())
            stops = {*drags_at[self._level_of == level].tolist(), highest}
            self._stops.append(
                sorted(stop for stop in stops if floor[group].min() <= stop <= highest)
            )

    def block(self, spread_needed: int, most_corners: float) -> Block | None:
        """Walk up every edge until the block alone has the spread; None if that is too long."""
        least = tuple(stops[0] for stops in self._stops)
        numbers, edges, frontier = {least: 0}, [], [least]
        while frontier:
            reached = []
            for levels in frontier:
                for higher in self._next_corners(levels):
                    if higher not in numbers:
                        numbers[higher] = len(numbers)
                        reached.append(higher)
                    edges.append((numbers[levels], numbers[higher]))
                if len(numbers) > most_corners:
                    return None
            spread = self._measure([least, *reached])[1][1:]
            frontier = [reached[k] for k in np.flatnonzero(spread < spread_needed)]
        surcharge, spread = self._measure(list(numbers))
        ends = np.array(edges, np.int64).reshape(-1, 2)
        return Block(surcharge, spread, ends[spread[ends[:, 1]] > spread[ends[:, 0]]])

    def _measure(self, corners: list[tuple[int, ...]]) -> tuple[Floats, Floats]:
        """Surcharges, and spreads over that of the first corner."""
        rules, levels = self._rules, np.array(corners, float)
        surcharge = np.zeros((len(corners), len(rules.floor_steps)))
        dragged = levels[:, self._level_of] - self._drop - rules.floor_steps[self._periods]
        surcharge[:, self._periods] = dragged.clip(min=0)
        spread = (levels - levels[0]) @ self._level_weights
        return surcharge, spread + surcharge @ rules.spread_weights.clip(max=0)

    def _next_corners(self, levels: tuple[int, ...]) -> list[tuple[int, ...]]:
        """An edge lifts one run of levels that full ramps join, while stops hold all the others."""
        count, ramps = len(levels), self._ramps
        rises = [after - before for before, after in pairwise(levels)]
        joined = [abs(rise) == ramp for rise, ramp in zip(rises, ramps, strict=True)]
        stopped, room = [], []
        for level, stops in zip(levels, self._stops, strict=True):
            above = bisect_right(stops, level)
            stopped.append(stops[above - 1] == level)
            room.append(stops[above] - level if above < len(stops) else 0)
        held_from_left, held_from_right = stopped.copy(), stopped.copy()
        for k in range(count - 1):
            held_from_left[k + 1] |= joined[k] and held_from_left[k]
            held_from_right[-k - 2] |= joined[-k - 1] and held_from_right[-k - 1]
        corners = []
        for first in range(count):
            if first and not held_from_left[first - 1]:
                continue
            free = ramps[first - 1] - rises[first - 1] if first else room[0]
            for last in range(first, count):
                free = min(free, room[last])
                at_end = last == count - 1
                lift = free if at_end else min(free, ramps[last] + rises[last])
                if lift and (at_end or held_from_right[last + 1]):
                    lifted = (level + lift for level in levels[first : last + 1])
                    corners.append((*levels[:first], *lifted, *levels[last + 1 :]))
                if at_end or not joined[last]:
                    break
        return corners
