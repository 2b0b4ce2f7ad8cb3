"""The linear program of the limit master, for one section of the feeder."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from models.arrays import Floats, Ints
from models.engine.limits.subproblem import LimitCost
from models.grid.tangents import Tangents
from models.solvers.highs import LinearProgram

_DEVEX_PRICING = 1
_NO_SLOPE = 1e-9


class Aim(NamedTuple):
    weightings: Floats  # [weighting, day]: the distributions, and perhaps one more
    distributions: int
    allowance: float = -np.inf  # a dearest total below this counts as this, so the rest decides

    def value(self, costs: Floats) -> float:
        """For costs by [weighting, station]."""
        totals, count = costs.sum(axis=1), self.distributions
        return float(max(*totals[:count], self.allowance) + totals[count:].sum())


class Trial(NamedTuple):
    limit_kw: Floats  # [station, period]
    costs: Floats  # [weighting, station], as the cuts foresee them


class Duals(NamedTuple):
    """No secure limits cost less than `bound`, or are worth more than `worth` at these values."""

    bound: float
    value_per_kw: Floats  # [station, day, period], weighted by the day's probability
    worth: float


class CutProgram:
    """Minimise the dearest distribution's total, plus that of a last weighting if there is one.

    Its columns are the limits by [station, period], the costs by [weighting, station], and the
    dearest total.
    """

    def __init__(self, lower_kw: Floats, upper_kw: Floats, aim: Aim) -> None:
        self._bounds_kw, self._aim, self.weightings = (lower_kw, upper_kw), aim, aim.weightings
        count, stations = aim.distributions, len(lower_kw)
        self._limit: Ints = np.arange(lower_kw.size).reshape(lower_kw.shape)
        self._cost = lower_kw.size + np.arange(len(aim.weightings) * stations).reshape(-1, stations)
        self._width = lower_kw.size + self._cost.size + 1
        totals = sp.kron(sp.eye_array(count, len(aim.weightings)), np.ones((1, stations)))
        free = np.full(self._cost.size + 1, np.inf)
        objective = np.append(np.zeros(self._width - 1), 1)
        objective[self._cost[count:]] = 1
        self._lp = LinearProgram(
            sp.hstack([sp.csr_array((count, lower_kw.size)), totals, -np.ones((count, 1))]),
            (np.full(count, -np.inf), np.zeros(count)),
            (np.r_[lower_kw.ravel(), -free[1:], aim.allowance], np.r_[upper_kw.ravel(), free]),
            objective,
            # The default works its weights out anew whenever rows are added.
            simplex_dual_edge_weight_strategy=_DEVEX_PRICING,
        )
        self._rows = count
        self._cuts: list[tuple[int, int, LimitCost]] = []  # first row, station, what it came from
        self._unproven_rows: list[int] = []

    def add_cuts(self, costs: Mapping[int, LimitCost]) -> None:
        """For each station and weighting: cost − slope·limits ≥ the same at the limits tried."""
        weights, entries, columns, lower = self.weightings, [], [], []
        for station, found in costs.items():
            self._cuts.append((self._rows, station, found))
            self._rows += len(weights)
            slope = np.einsum("wd,dt->wt", weights, found.slope)
            slope[np.abs(slope) < _NO_SLOPE] = 0
            limits = np.tile(self._limit[station], (len(weights), 1))
            entries.append(np.column_stack([-slope, np.ones(len(weights))]))
            columns.append(np.column_stack([limits, self._cost[:, station]]))
            cost = np.einsum("wd,d->w", weights, found.cost)
            lower.append(cost - np.einsum("wt,t->w", slope, found.limit_kw))
        if count := len(costs) * len(weights):
            starts = (self._limit.shape[1] + 1) * np.arange(count + 1)
            rows = sp.csr_array(
                (np.ravel(entries), np.ravel(columns), starts), (count, self._width)
            )
            rows.eliminate_zeros()
            self._lp.add_rows(rows, np.ravel(lower), np.full(count, np.inf))

    def add_tangents(self, tangents: Tangents) -> None:
        # The least limits are secure, so no tangent may cut them off.
        upper_kw = np.maximum(tangents.bound_kw, tangents.use_kw(self._bounds_kw[0]))
        rows = tangents.over_columns(self._limit, self._width)
        self._lp.add_rows(rows, np.full(len(tangents), -np.inf), upper_kw)
        self._unproven_rows += (self._rows + np.flatnonzero(~tangents.proven)).tolist()
        self._rows += len(tangents)

    def solve(self, centre_kw: Floats, radius_kw: Floats | float) -> Trial | None:
        """The best limits within the radius, if the tangents leave any."""
        ends_kw = (np.clip(centre_kw + way * radius_kw, *self._bounds_kw) for way in (-1, 1))
        lower_kw, upper_kw = map(np.ravel, ends_kw)
        self._lp.set_bounds(lower_kw, upper_kw, self._limit.ravel())
        values = self._lp.try_solve()
        return None if values is None else Trial(values[self._limit], values[self._cost])

    def mixture(self) -> Floats:
        """The weight that the optimum over all limits gives to each distribution."""
        lower_kw, upper_kw = map(np.ravel, self._bounds_kw)
        self._lp.set_bounds(lower_kw, upper_kw, self._limit.ravel())
        self._lp.set_cost(np.append(np.zeros(self._width - 1), 1))
        self._lp.solve()
        weights = np.abs(self._lp.row_duals()[: self._aim.distributions])
        mixture: Floats = weights / weights.sum()
        return mixture

    def duals(self, mixture: Floats) -> Duals:
        """Of the least expected cost under that mix of the distributions. It follows `mixture`."""
        self._lp.free_rows(np.array(self._unproven_rows, np.int64))
        cost = np.zeros(self._width)
        cost[self._cost[: len(mixture)]] = mixture[:, None]
        self._lp.set_cost(cost)
        bound = float(self._lp.solve() @ cost)
        duals, weights = self._lp.row_duals().clip(min=0), self.weightings
        value, worth = np.zeros((len(self._limit), weights.shape[1], self._limit.shape[1])), -bound
        for row, station, found in self._cuts:
            if (by_day := duals[row : row + len(weights)] @ weights).any():
                value[station] -= by_day[:, None] * found.slope
                worth += by_day @ (found.cost - found.slope @ found.limit_kw)
        return Duals(bound, value, worth)
