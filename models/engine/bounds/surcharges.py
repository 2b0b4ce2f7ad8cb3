"""What it costs that stations move only for a price: branch and bound over boxes of prices.

At a box's lowest prices, each period that breaks a limit needs surcharges in that same period, and
the periods' costs add up. Branching on one of them shows where the load goes instead.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from models.arrays import Floats
from models.engine.agenda import Deadline
from models.engine.bounds.ladders import BusLadders, with_price
from models.engine.bounds.least_prices import dragged_up
from models.engine.bounds.limits import Limits
from models.engine.bounds.relief import cheapest_relief
from models.problem.tariff import TariffRules


@dataclass(frozen=True)
class _Relief:
    """One period's cheapest surcharges, and the dearest among them."""

    cost: float = 0.0
    dearest_cost: float = 0.0
    dearest: tuple[int, float] | None = None  # the bus, and its price in steps


@dataclass(frozen=True, order=True)
class _Box:
    bound: float
    lowest: Floats = field(compare=False)  # [bus, period], in steps
    highest: Floats = field(compare=False)
    reliefs: dict[int, _Relief] = field(compare=False)  # by period


class SurchargeSearch:
    def __init__(
        self,
        rules: TariffRules,
        buses: Sequence[BusLadders],
        limits: dict[int, Limits],
        most_solves: int,
        deadline: Deadline,
    ) -> None:
        self._rules, self._buses, self._limits, self._deadline = rules, buses, limits, deadline
        self._last_solve = most_solves + sum(bus.solves for bus in buses)
        self._order = np.concatenate([bus.stations for bus in buses])

    def prove(self, most_branchings: int, to_beat: float) -> float:
        """The least bound among boxes that hold every secure tariff between them."""
        shape = len(self._buses), 1
        lowest = np.tile(self._rules.floor_steps.astype(float), shape)
        boxes = [self._box(lowest, np.tile(self._rules.cap_steps.astype(float), shape), {})]
        # Branching seldom adds as much again as the first box's surcharges did.
        hoped = boxes[0].bound + sum(relief.cost for relief in boxes[0].reliefs.values())
        for _ in range(most_branchings if hoped > to_beat else 0):
            if self._out_of_work() or not (parts := self._split(boxes[0])):
                break
            heapq.heappop(boxes)
            for part in parts:
                heapq.heappush(boxes, part)
        return boxes[0].bound

    def _out_of_work(self) -> bool:
        solves = sum(bus.solves for bus in self._buses)
        return solves >= self._last_solve or self._deadline.passed()

    def _split(self, box: _Box) -> list[_Box]:
        """The dearest surcharge is either not reached, or reached."""
        choices = [
            (r.dearest_cost, period, r.dearest) for period, r in box.reliefs.items() if r.dearest
        ]
        if not choices or box.bound == np.inf:
            return []
        _, period, (bus, steps) = max(choices)
        highest, lowest = box.highest.copy(), box.lowest.copy()
        highest[bus, period] = steps - 1
        lowest[bus] = dragged_up(with_price(lowest[bus], period, steps), self._rules.ramp_steps)
        unchanged = {other: relief for other, relief in box.reliefs.items() if other != period}
        parts = [self._box(box.lowest, highest, unchanged, box.bound)]
        if (lowest <= box.highest).all():
            parts.append(self._box(lowest, box.highest, {}, box.bound))
        return parts

    def _box(
        self, lowest: Floats, highest: Floats, known: dict[int, _Relief], at_least: float = -np.inf
    ) -> _Box:
        reliefs = dict(known)
        for period in self._limits:
            if period not in reliefs and not self._out_of_work():
                reliefs[period] = self._relief(lowest, highest, period)
        bound = sum(bus.cost.at(steps) for bus, steps in zip(self._buses, lowest, strict=True))
        bound += sum(relief.cost for relief in reliefs.values())
        return _Box(max(bound, at_least), lowest, highest, reliefs)

    def _relief(self, lowest: Floats, highest: Floats, period: int) -> _Relief:
        limits, priced = self._limits[period], list(zip(self._buses, lowest, strict=True))
        import_kw = np.concatenate([bus.import_kw(steps, period) for bus, steps in priced])
        needed_kw = limits.weights[:, self._order] @ import_kw - limits.bound_kw
        broken = needed_kw > 0
        if not broken.any():
            return _Relief()
        ladders = []
        for (own, steps), most in zip(priced, highest[:, period], strict=True):
            if self._deadline.passed():
                return _Relief()
            ladders.append(own.ladder(steps, period).up_to(most))
        weights = limits.weights[broken].T
        reliefs_kw = [
            (ladder.import_kw[0] - ladder.import_kw).clip(min=0) @ weights[bus.stations]
            for bus, ladder in zip(self._buses, ladders, strict=True)
        ]
        costs = [ladder.added_cost for ladder in ladders]
        cost, rungs = cheapest_relief(costs, reliefs_kw, needed_kw[broken])
        if not rungs.any():
            return _Relief(cost)
        dearest_cost, bus = max((costs[k][rungs[k]], int(k)) for k in np.flatnonzero(rungs))
        return _Relief(cost, dearest_cost, (bus, ladders[bus].steps[rungs[bus]]))
