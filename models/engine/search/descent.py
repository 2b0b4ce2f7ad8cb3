"""Coordinate descent: each bus in turn takes its candidate of least cost plus penalties."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.engine.search.candidates import Candidates
from models.grid.tangents import CLEARANCE_KW, Tangents
from models.solvers.compiled import compiled, load


def use_kw(tangents: Tangents, stations: Ints, candidates: Candidates) -> Floats:
    """[candidate, tangent and day]: what a bus's stations take up of each."""
    import_kw = candidates.import_kw[:, tangents.side, tangents.period]
    used_kw: Floats = np.einsum("ckds,ks->ckd", import_kw, tangents.weights[:, stations])
    return used_kw.reshape(len(candidates), used_kw.shape[1] * used_kw.shape[2])


class Descent:
    """One candidate for each bus. Its rows are the tangents, each on every secured day."""

    def __init__(
        self,
        pools: Sequence[Candidates],
        bus_stations: Sequence[Ints],
        tangents: Tangents,
        least_overload_kw: float,
        chosen: Ints,
    ) -> None:
        _, _, periods, days, _ = pools[0].import_kw.shape
        self.tangents, self._bus_stations = tangents, bus_stations
        self._least_overload_kw = least_overload_kw
        self.costs = [pool.costs for pool in pools]
        self.use_kw = [use_kw(tangents, *pair) for pair in zip(bus_stations, pools, strict=True)]
        self.bound_kw = np.repeat(tangents.bound_kw - CLEARANCE_KW, days)
        self._shape = 2, periods, days
        # The tangents of one side, period and day share a penalty.
        self._slot = (
            (tangents.side * periods + tangents.period)[:, None] * days + np.arange(days)
        ).ravel()
        self._share = 1 / np.bincount(self._slot)[self._slot]
        self.chosen = chosen.copy()
        self._over_kw = (
            sum(kw[k] for kw, k in zip(self.use_kw, chosen, strict=True)) - self.bound_kw
        )
        self._cost = np.sum([cost[k] for cost, k in zip(self.costs, chosen, strict=True)], axis=0)

    def charge(self, penalty_per_kw: Floats) -> None:
        """By [side, period, day]."""
        self._penalty_per_kw = penalty_per_kw.ravel()[self._slot] * self._share

    @property
    def cost(self) -> float:
        return float(self._cost.max())

    @property
    def feasible(self) -> bool:
        return bool(self._over_kw.max(initial=0) <= CLEARANCE_KW / 2)

    @property
    def over_kw(self) -> Floats:
        """[side, period, day]: how far past its worst tangent; −inf with none."""
        worst_kw = np.full(self._shape, -np.inf)
        np.maximum.at(worst_kw.ravel(), self._slot, self._over_kw - CLEARANCE_KW / 2)
        return worst_kw

    @property
    def overload_kw(self) -> Floats:
        return self.over_kw.clip(min=0)

    def scores(self, bus: int, others: Candidates | None = None, strictness: float = 1.0) -> Floats:
        """Cost plus penalties if the bus took each candidate of its pool, or of these others.

        `strictness` scales the penalties.
        """
        used_kw, costs, own = self.use_kw[bus], self.costs[bus], self.chosen[bus]
        over_kw, cost = self._over_kw - used_kw[own], self._cost - costs[own]
        if others is not None:
            used_kw, costs = use_kw(self.tangents, self._bus_stations[bus], others), others.costs
        scores: Floats = (costs + cost).max(axis=1)
        used_kw = np.ascontiguousarray(used_kw)
        _add_penalties(
            scores, used_kw, over_kw, strictness * self._penalty_per_kw, self._least_overload_kw
        )
        return scores

    def cost_of_others(self, bus: int) -> Floats:
        """[distribution]."""
        cost: Floats = self._cost - self.costs[bus][self.chosen[bus]]
        return cost

    def extend(self, bus: int, new: Candidates) -> None:
        """Take in candidates that have joined the end of the bus's pool."""
        used_kw = use_kw(self.tangents, self._bus_stations[bus], new)
        self.use_kw[bus] = np.concatenate([self.use_kw[bus], used_kw])
        self.costs[bus] = np.concatenate([self.costs[bus], new.costs])

    def improve(self, bus: int) -> bool:
        """Move the bus to its best candidate; say whether that is another one."""
        scores, own = self.scores(bus), self.chosen[bus]
        best = scores.argmin()
        if scores[best] >= scores[own] - 1e-9:
            return False
        self._over_kw += self.use_kw[bus][best] - self.use_kw[bus][own]
        self._cost += self.costs[bus][best] - self.costs[bus][own]
        self.chosen[bus] = best
        return True

    def slack_kw(self, bus: int, candidate: Candidates) -> Floats:
        """[side, period, day]: how far the bus's import could move from that of a candidate."""
        tangents, used_kw = (
            self.tangents,
            use_kw(self.tangents, self._bus_stations[bus], candidate)[0],
        )
        influence = np.abs(tangents.weights[:, self._bus_stations[bus]]).max(axis=1)
        over_kw = self._over_kw + used_kw - self.use_kw[bus][self.chosen[bus]]
        slack_kw = np.full(self._shape, np.inf)
        by_row_kw = -over_kw / np.repeat(influence + 1e-9, self._shape[2])
        np.minimum.at(slack_kw.ravel(), self._slot, by_row_kw)
        return slack_kw

    @property
    def limited(self) -> Bools:
        """[side, period]: where some limit has been seen broken."""
        limited = np.zeros(self._shape[:2], bool)
        limited[self.tangents.side, self.tangents.period] = True
        return limited


@compiled
def _add_penalties(
    scores: Floats, used_kw: Floats, over_kw: Floats, penalty_per_kw: Floats, least_kw: float
) -> None:
    for candidate in range(len(scores)):
        for row, penalty in enumerate(penalty_per_kw):
            overload_kw = used_kw[candidate, row] + over_kw[row]
            if overload_kw > CLEARANCE_KW / 2:
                scores[candidate] += penalty * (overload_kw + least_kw)


load(_add_penalties, np.zeros(2), np.zeros((2, 2)), np.zeros(2), np.zeros(2), 0.0)
