"""Pick one offer per bus, so that together they fit the feeder at the least cost."""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from models.arrays import Floats, Ints
from models.engine.search.offers import Offer
from models.grid.tangents import CLEARANCE_KW, Tangents
from models.lp import LinearProgram

_INTEGER_OPTIONS: dict[str, float | str] = {
    "presolve": "on",
    "mip_max_nodes": 30,
    # It starts from a good choice, so these heuristics cost more than they find.
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}


def usage_kw(tangents: Tangents, stations: list[int], import_kw: Floats) -> Floats:
    """[offer, side, station, day, period] imports to their use of each [tangent, day]."""
    at_risk_kw = import_kw[:, 1 - tangents.caps_import, :, :, tangents.period]
    usage: Floats = np.einsum("cosd,cs->ocd", at_risk_kw, tangents.weights[:, stations])
    return usage


class Selection:
    """min θ, where θ is at least the cost under each known distribution and the tangents hold."""

    def __init__(
        self, offers: Sequence[Sequence[Offer]], bus_stations: list[list[int]], tangents: Tangents
    ) -> None:
        self.offers = [offer for pool in offers for offer in pool]
        self.bus = np.repeat(np.arange(len(offers)), [len(pool) for pool in offers])
        self._starts = np.searchsorted(self.bus, np.arange(len(offers)))
        by_day = np.concatenate(
            [
                usage_kw(tangents, stations, np.array([offer.import_kw for offer in pool]))
                for pool, stations in zip(offers, bus_stations, strict=True)
            ]
        )
        days = by_day.shape[2]
        usage, costs = by_day.reshape(len(by_day), -1), np.array([o.costs for o in self.offers])
        # Counting from each bus's first offer keeps the figures small and many of them zero.
        bound_kw = np.repeat(tangents.bound_kw - CLEARANCE_KW, days)
        self._room_kw = bound_kw - usage[self._starts].sum(axis=0)
        self._usage_kw = usage - usage[self._starts][self.bus]
        self._base_costs = costs[self._starts].sum(axis=0)
        self._costs = costs - costs[self._starts][self.bus]
        self._slot = (
            (2 * tangents.period + tangents.caps_import)[:, None] * days + np.arange(days)
        ).ravel()

    def score(self, chosen: Ints) -> tuple[float, float]:
        """Overload in kW, counted once per day and period, and cost, for one offer per bus."""
        over_kw = self._usage_kw[chosen].sum(axis=0) - self._room_kw
        worst_kw = np.zeros(self._slot.max(initial=0) + 1)
        np.maximum.at(worst_kw, self._slot, over_kw - CLEARANCE_KW / 2)
        return float(worst_kw.sum()), float((self._base_costs + self._costs[chosen].sum(0)).max())

    def relax(self) -> tuple[float, Floats]:
        """The cost if buses may mix offers (infinite if no mix fits), and the reduced costs."""
        lp = self._program(integer=False)
        values = lp.try_solve()
        if values is None:
            return np.inf, np.zeros(len(self.offers))
        return values[-1] + self._base_costs[0], lp.reduced_costs()[:-1]

    def choose(self, start: Ints) -> Ints:
        """One offer for each bus, or `start` itself if nothing better is found."""
        if len(self.offers) == len(start):
            return start
        lp = self._program(integer=True)
        first = np.append(np.zeros(len(self.offers)), self.score(start)[1] - self._base_costs[0])
        first[start] = 1
        lp.start_from(first)
        values = lp.try_solve()
        chosen = start if values is None else np.flatnonzero(values[:-1] > 0.5)
        return chosen if self.score(chosen) < self.score(start) else start

    def _program(self, integer: bool) -> LinearProgram:
        """Columns: offers, θ. Rows: limits that can bind, distributions, one offer per bus."""
        count, buses = len(self.offers), len(self._starts)
        can_bind = np.maximum.reduceat(self._usage_kw, self._starts).sum(axis=0) > self._room_kw
        dense = np.hstack([self._usage_kw[:, can_bind], self._costs]).T
        dense[np.abs(dense) < 1e-8] = 0
        theta = np.r_[np.zeros(can_bind.sum()), -np.ones(len(self._base_costs))]
        one_each = sp.csr_array((np.ones(count), (self.bus, np.arange(count))))
        upper = np.r_[self._room_kw[can_bind], self._base_costs[0] - self._base_costs]
        return LinearProgram(
            sp.block_array([[sp.csr_array(dense), sp.csr_array(theta[:, None])], [one_each, None]]),
            (np.r_[np.full(len(dense), -np.inf), np.ones(buses)], np.r_[upper, np.ones(buses)]),
            (
                np.r_[np.zeros(count), -np.inf],
                np.r_[np.full(count, 1 if integer else np.inf), np.inf],
            ),
            np.r_[np.zeros(count), 1.0],
            integer=np.r_[np.full(count, integer), False],
            dual_feasibility_tolerance=1e-7,
            **(_INTEGER_OPTIONS if integer else {}),
        )
