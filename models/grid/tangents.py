"""The feeder as the masters see it: tangents to the limits that AC power flows found broken."""

from dataclasses import dataclass, field

import numpy as np
import scipy.sparse as sp

from models.arrays import Bools, Floats, Ints
from models.grid.cuts import limit_cuts
from models.grid.feeder import Feeder
from models.grid.limits import EXCESS_TOLERANCE, limit_excess
from models.grid.power_flow import solve_flow

# Tangents approach a curved limit from outside; this much room lets them get inside it.
CLEARANCE_KW = 1e-3
_PLACES_PER_SNAPSHOT = 12
_KEPT_PER_LIMIT = 2


@dataclass(frozen=True)
class Tangent:
    """weights·import ≤ bound_kw in one period, on any day."""

    weights: Floats  # [station]
    bound_kw: float
    proven: bool  # every AC operating point within the limit satisfies it


@dataclass
class Tangents:
    """The latest few tangents of each limit in each period, as arrays with one entry for each."""

    feeder: Feeder
    station_count: int
    _by_limit: dict[tuple[int, int], list[Tangent]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._collect()

    def __len__(self) -> int:
        return len(self.period)

    def add_broken(self, import_kw: Floats) -> bool:
        """Run the AC power flow on [station, day, period]; say whether it breaks a limit."""
        stations, days, periods = import_kw.shape
        snapshots_kw = import_kw.reshape(stations, -1).T
        period = np.tile(np.arange(periods), days)
        flow = solve_flow(self.feeder, snapshots_kw, period)
        excess = limit_excess(self.feeder, flow)
        if excess.max() <= EXCESS_TOLERANCE:
            return False
        # Where the voltage collapses any one limit will do: limit_cuts finds the right one.
        excess[~flow.converged, 1:] = -np.inf
        # A tangent serves every day, so each limit needs one only, on its worst day.
        by_day = excess.reshape(days, periods, -1)
        in_period, limit = np.nonzero(_worst_places(self.feeder, by_day.max(axis=0)))
        snapshot = by_day[:, in_period, limit].argmax(axis=0) * periods + in_period
        cuts = limit_cuts(self.feeder, snapshots_kw[snapshot], in_period, limit)
        for k, key in enumerate(zip(in_period.tolist(), cuts.limit.tolist(), strict=True)):
            tangent = Tangent(cuts.weights[k], float(cuts.bound_kw[k]), bool(cuts.proven[k]))
            if tangent.weights.any():
                # An unproven tangent is right only near where it was taken.
                earlier = [old for old in self._by_limit.get(key, []) if old.proven]
                self._by_limit[key] = [*earlier, tangent][-_KEPT_PER_LIMIT:]
        self._collect()
        return True

    def over_columns(self, grid: Ints, width: int) -> sp.csr_array:
        """The tangents as rows of a program whose imports are the columns grid[station, period]."""
        columns = grid[:, self.period].T
        rows = np.repeat(np.arange(len(self)), self.station_count)
        matrix = sp.csr_array((self.weights.ravel(), (rows, columns.ravel())), (len(self), width))
        matrix.eliminate_zeros()
        return matrix

    def _collect(self) -> None:
        rows = [(key[0], row) for key, kept in self._by_limit.items() for row in kept]
        self.period: Ints = np.array([period for period, _ in rows], np.int64)
        self.weights: Floats = np.reshape(
            [row.weights for _, row in rows], (-1, self.station_count)
        )
        self.bound_kw: Floats = np.array([row.bound_kw for _, row in rows], float)
        self.proven: Bools = np.array([row.proven for _, row in rows], bool)
        # True where more import is what breaks the limit, false where less is.
        self.caps_import: Bools = self.weights.sum(axis=1) > 0


def _worst_places(feeder: Feeder, excess: Floats) -> Bools:
    """[period, limit]: broken limits, but no voltage whose neighbour is further out."""
    buses = len(feeder.bus_ids)
    child = np.flatnonzero(feeder.parent_bus >= 0)
    parent = feeder.parent_bus[child]
    chosen = excess > EXCESS_TOLERANCE
    for start in (0, buses):
        child_is_worse = excess[:, start + child] > excess[:, start + parent]
        period, edge = np.nonzero(chosen[:, start + child] & chosen[:, start + parent])
        lesser = np.where(child_is_worse[period, edge], parent[edge], child[edge])
        chosen[period, start + lesser] = False
    ranked = np.argsort(np.where(chosen, -excess, np.inf), axis=1, kind="stable")
    np.put_along_axis(chosen, ranked[:, _PLACES_PER_SNAPSHOT:], False, axis=1)
    return chosen
