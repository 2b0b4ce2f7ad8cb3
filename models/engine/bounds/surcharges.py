"""What it costs that stations move only for a price: branch and bound over boxes of prices.

At a box's lowest prices, each period that breaks a limit needs surcharges in that same period, and
the periods' costs add up. Branching on one of them shows where the load goes instead.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from models.arrays import Floats, Ints
from models.engine.bounds.knapsack import cheapest_cover
from models.engine.bounds.response_curves import BusResponses
from models.engine.master import Deadline
from models.grid.tangents import Tangents
from models.problem.tariff import TariffRules


@dataclass(frozen=True)
class _Surcharges:
    """One period's cheapest surcharges, and the dearest among them."""

    cost: float
    dearest_cost: float = 0.0
    dearest: tuple[int, int] | None = None  # the bus, and its price in steps


@dataclass(frozen=True, order=True)
class _Box:
    bound: float
    lowest: Ints = field(compare=False)  # [bus, period], in steps
    highest: Ints = field(compare=False)
    needed: dict[int, _Surcharges] = field(compare=False)  # by period


class BranchAndBound:
    def __init__(
        self,
        rules: TariffRules,
        buses: Sequence[BusResponses],
        bus_stations: Sequence[Ints],
        tangents: Tangents,
        deadline: Deadline,
    ) -> None:
        """`tangents` cap imports, and none has a negative weight."""
        self._rules, self._buses, self._deadline = rules, buses, deadline
        self._tangents, self._weights = tangents, [tangents.weights[:, own] for own in bus_stations]

    def prove(self, most_calls: int, enough: float) -> float:
        """The least bound among boxes that hold every secure tariff between them."""
        rules, shape = self._rules, (len(self._buses), 1)
        boxes = [self._box(np.tile(rules.floor_steps, shape), np.tile(rules.cap_steps, shape), {})]
        for branchings in range(most_calls):
            calls = branchings + sum(bus.calls for bus in self._buses)
            if calls >= most_calls or boxes[0].bound >= enough or self._deadline.passed():
                break
            if not (parts := self._split(boxes[0])):
                break
            heapq.heappop(boxes)
            for part in parts:
                heapq.heappush(boxes, part)
        return boxes[0].bound

    def _split(self, box: _Box) -> list[_Box]:
        """The dearest surcharge is either not reached, or reached."""
        choices = [
            (s.dearest_cost, period, s.dearest) for period, s in box.needed.items() if s.dearest
        ]
        if not choices:
            return []
        _, period, (bus, steps) = max(choices)
        highest, lowest = box.highest.copy(), box.lowest.copy()
        highest[bus, period], lowest[bus, period] = steps - 1, steps
        lowest[bus] = self._rules.dragged_up(lowest[bus])
        unchanged = {other: needed for other, needed in box.needed.items() if other != period}
        parts = [self._box(box.lowest, highest, unchanged, box.bound)]
        if (lowest <= box.highest).all():
            parts.append(self._box(lowest, box.highest, {}, box.bound))
        return parts

    def _box(
        self, lowest: Ints, highest: Ints, known: dict[int, _Surcharges], at_least: float = -np.inf
    ) -> _Box:
        tangents, needed = self._tangents, dict(known)
        costs, imports_kw = zip(*map(BusResponses.at, self._buses, lowest), strict=True)
        over_kw = -tangents.bound_kw[:, None] + sum(
            np.einsum("kds,ks->kd", import_kw[tangents.period], weights)
            for import_kw, weights in zip(imports_kw, self._weights, strict=True)
        )
        for period in np.unique(tangents.period[over_kw.max(axis=1) > 0]).tolist():
            if period not in needed and not self._deadline.passed():
                own_kw = np.where(tangents.period[:, None] == period, over_kw, 0)
                needed[period] = self._surcharges(lowest, highest, period, own_kw)
        bound = sum(costs) + sum(surcharges.cost for surcharges in needed.values())
        return _Box(max(bound, at_least), lowest, highest, needed)

    def _surcharges(self, lowest: Ints, highest: Ints, period: int, over_kw: Floats) -> _Surcharges:
        """On the day that is furthest past a limit, given over_kw[tangent, day]."""
        day = int(over_kw.max(axis=0).argmax())
        broken = over_kw[:, day] > 0
        curves = [
            bus.curve(steps, period, day).up_to(most)
            for bus, steps, most in zip(self._buses, lowest, highest[:, period], strict=True)
        ]
        freed_kw = [
            (curve.import_kw[0] - curve.import_kw).clip(min=0) @ weights[broken].T
            for curve, weights in zip(curves, self._weights, strict=True)
        ]
        costs = [curve.added_cost for curve in curves]
        cost, points = cheapest_cover(costs, freed_kw, over_kw[broken, day])
        if not points.any():
            return _Surcharges(cost)
        dearest_cost, bus = max((costs[k][points[k]], int(k)) for k in np.flatnonzero(points))
        return _Surcharges(cost, dearest_cost, (bus, curves[bus].steps[points[bus]]))
