"""How little a bus can be made to import in one period, and at what cost, as its price there rises.

Raising any other price never lowers that import and never makes the rise cheaper. So a curve
built at some prices holds for all higher ones.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models.arrays import Floats, Ints
from models.engine.bounds.costs import BusBound
from models.engine.context import Context
from models.engine.search.orderings import comparisons_of
from models.grid.feeder import LEAST, MOST
from models.station.responses import Responder

_NEAR_PROBES = 8
_FAR_PROBES = 6
_SAME_KW = 1e-6


@dataclass(frozen=True)
class ResponseCurve:
    """From each point's price up to the next, cost and import are at least the point's."""

    steps: Ints  # [point], rising from the price it was built at
    added_cost: Floats  # [point]
    import_kw: Floats  # [point, station of the bus]

    def up_to(self, most_steps: int) -> "ResponseCurve":
        count = self.steps.searchsorted(most_steps, "right")
        return ResponseCurve(self.steps[:count], self.added_cost[:count], self.import_kw[:count])


class BusResponses:
    """One bus on a few days. Nothing is solved twice."""

    def __init__(
        self, context: Context, stations: Sequence[int], demand_kw: Floats, bound: BusBound
    ) -> None:
        problem = self._problem = context.problem
        self._followers, self._bound = [context.followers[k] for k in stations], bound
        self._responders = [Responder(follower.program) for follower in self._followers]
        self._bounds = [context.followers[k].program.bounds(demand_kw[k]) for k in stations]
        # Security must allow for the most that a tie lets them draw, or, if they help, the least.
        self._side = LEAST if context.cooperative else MOST
        self._comparisons = comparisons_of(
            self._followers[0].spec,
            problem.tariff.resolution,
            problem.price_tolerance,
            context.cooperative,
        )
        self._points: dict[bytes, tuple[float, Floats]] = {}
        self._curves: dict[tuple[bytes, int, int], ResponseCurve] = {}
        self.calls = 0

    def at(self, steps: Ints) -> tuple[float, Floats]:
        """The bound on cost, and the import by [period, day, station]."""
        if (key := steps.tobytes()) not in self._points:
            import_kw = self._import_kw(steps[None], slice(None), slice(None))[:, 0].T
            self._points[key] = float(self._bound.at(steps[None])[0]), import_kw
        return self._points[key]

    def curve(self, steps: Ints, period: int, day: int) -> ResponseCurve:
        if (key := (steps.tobytes(), period, day)) not in self._curves:
            probes = self._probe_steps(steps, period)
            prices = np.tile(steps, (len(probes), 1))
            prices[:, period] = probes
            import_kw = self._import_kw(prices, period, slice(day, day + 1))[:, :, 0].T
            # Between two probes the import is at least that of the higher one.
            points = np.flatnonzero(np.append(True, -np.diff(import_kw.sum(axis=1)) > _SAME_KW))
            prices[1:, period] = probes[:-1] + 1
            added = (self._bound.at(prices[points]) - self.at(steps)[0]).clip(min=0)
            self._curves[key] = ResponseCurve(prices[points, period], added, import_kw[points])
        return self._curves[key]

    def _probe_steps(self, steps: Ints, period: int) -> Ints:
        """Any rising prices would do. The best are the last before a comparison turns."""
        supply, ratios, thresholds, margin = self._comparisons
        own, cap = steps[period], self._problem.tariff.cap_steps[period]
        turns = np.append(thresholds, np.outer(ratios, steps + supply)) - supply[period]
        last = np.floor(turns + min(margin, margin / 1.2 + 1e-9)).astype(np.int64)
        levels = np.unique(last[(last > own) & (last < cap)])
        far = levels[_NEAR_PROBES :: max(1, (len(levels) - _NEAR_PROBES) // _FAR_PROBES)]
        fixed = last[: len(thresholds)].clip(own, cap)
        return np.unique(np.concatenate([[own, cap], levels[:_NEAR_PROBES], far, fixed]))

    def _import_kw(self, steps: Ints, periods: int | slice, days: slice) -> Floats:
        """[station, case, day, period]."""
        problem, self.calls = self._problem, self.calls + len(self._followers)
        wanted = np.zeros((2, steps.shape[1]), bool)
        wanted[self._side, periods] = True
        ranges_kw = [
            responder.import_range_kw(
                bounds.on(days),
                follower.bill(problem.tariff.per_kwh(steps)),
                wanted,
                problem.price_tolerance,
            )
            for follower, responder, bounds in zip(
                self._followers, self._responders, self._bounds, strict=True
            )
        ]
        return np.array(ranges_kw)[:, self._side, ..., periods]
