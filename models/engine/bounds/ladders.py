"""How little a bus can be made to import in one period, and at what cost, as its price there rises.

Raising any other price never lowers that import and never makes the rise cheaper. So a ladder
built at some prices holds for all higher ones.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.engine.bounds.costs import PAST_TIES_PER_KWH, BusCost, StationDay
from models.engine.context import Context
from models.station.compiler import TIE_PER_KWH

_MOST_PROBES = 14
_SAME_KW = 1e-6


@dataclass(frozen=True)
class Ladder:
    """From each rung's price up to the next, cost and import are at least the rung's."""

    steps: Floats  # [rung], rising from the price it was built at
    added_cost: Floats  # [rung]
    import_kw: Floats  # [rung, station of the bus]

    def up_to(self, most_steps: float) -> "Ladder":
        count = self.steps.searchsorted(most_steps, "right")
        return Ladder(self.steps[:count], self.added_cost[:count], self.import_kw[:count])


class _Probe(NamedTuple):
    """The stations' answer at one price: no lower price makes them import less."""

    steps: float
    bill: float  # in steps × kW, so that its slope in the price is total_kw
    total_kw: float
    import_kw: Floats


class BusLadders:
    """The ladders of one bus on one scenario day."""

    def __init__(self, context: Context, bus: int, day: int, cost: BusCost) -> None:
        problem = context.problem
        self.cost, self.stations = cost, context.bus_stations[bus]
        self._context, self._rules = context, problem.tariff
        self._days = [
            StationDay(context.programs[k], problem.demand_kw[k, day]) for k in self.stations
        ]
        # Just below a tie the stations import the most that it allows, just above it the least.
        self._nudge = PAST_TIES_PER_KWH if context.cooperative else -TIE_PER_KWH / 10
        self._probes: dict[tuple[bytes, int], _Probe] = {}
        self._ladders: dict[tuple[bytes, int], Ladder] = {}

    @property
    def solves(self) -> int:
        return len(self._probes) * len(self.stations) + self.cost.solves

    def import_kw(self, steps: Floats, period: int) -> Floats:
        """Per station, the import that security has to allow for, at least, at these prices."""
        return self._probe(steps, period).import_kw

    def ladder(self, steps: Floats, period: int) -> Ladder:
        key = steps.tobytes(), period
        if key not in self._ladders:
            probes = self._probes_up_to_cap(steps, period)
            rungs = [(steps[period], probes[0].import_kw)] + [
                (below.steps + 1, above.import_kw)
                for below, above in pairwise(probes)
                if _falls(below, above)
            ]
            starts, import_kw = map(np.array, zip(*rungs, strict=True))
            costs = np.array([self.cost.at(with_price(steps, period, start)) for start in starts])
            self._ladders[key] = Ladder(starts, (costs - costs[0]).clip(min=0), import_kw)
        return self._ladders[key]

    def _probes_up_to_cap(self, steps: Floats, period: int) -> list[_Probe]:
        """The bill is concave, so two probes' tangents cross where the import may fall."""
        settled = [self._probe(steps, period)]
        pending = [self._probe(with_price(steps, period, self._rules.cap_steps[period]), period)]
        while pending:
            below, above = settled[-1], pending[-1]
            crossing = below.steps
            if _falls(below, above) and len(settled) + len(pending) < _MOST_PROBES:
                gained = above.bill - below.bill - above.total_kw * (above.steps - below.steps)
                distance = gained / (below.total_kw - above.total_kw)
                if distance * self._rules.resolution > TIE_PER_KWH:
                    crossing += max(1.0, np.floor(distance))
            if below.steps < crossing < above.steps:
                pending.append(self._probe(with_price(steps, period, crossing), period))
            else:
                settled.append(pending.pop())
        return settled

    def _probe(self, steps: Floats, period: int) -> _Probe:
        key = steps.tobytes(), period
        if key not in self._probes:
            context, resolution = self._context, self._rules.resolution
            price = steps * resolution
            price[period] += self._nudge
            bill, import_kw = 0.0, np.empty(len(self.stations))
            for position, (station, day) in enumerate(zip(self.stations, self._days, strict=True)):
                own, plan = day.solve(price, context.problem.stations[station].curtailment_cost)
                bill += own / resolution
                import_kw[position] = plan[context.programs[station].grid[period]]
            self._probes[key] = _Probe(steps[period], bill, float(import_kw.sum()), import_kw)
        return self._probes[key]


def with_price(steps: Floats, period: int, price_steps: float) -> Floats:
    changed = steps.copy()
    changed[period] = price_steps
    return changed


def _falls(below: _Probe, above: _Probe) -> bool:
    return below.total_kw - above.total_kw > _SAME_KW
