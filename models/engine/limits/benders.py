"""The cheapest import limits for one section of the feeder, at given prices.

One linear program holds the limits. Each station adds cuts on its cost, and the AC power flow adds
tangents. A trust region round the best limits so far keeps the steps from swinging.
"""

import os
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from models.arrays import Floats
from models.engine.limits.subproblem import LimitCost, LimitSubproblem
from models.engine.master import Deadline
from models.grid.feeder import MOST, Feeder
from models.grid.import_limits import lost_to_base_load
from models.grid.separation import broken_limits
from models.grid.tangents import Tangents
from models.solvers.highs import LinearProgram
from models.solvers.parallel import in_parallel

E = lambda k, v: float(os.environ.get(k, v))


@dataclass(frozen=True)
class BendersParameters:
    gap: float = E("GAP", 1e-3)
    """It stops once this share of the cost is all that could still be saved."""

    most_iterations: int = int(E("IT", 150))

    first_radius: float = E("R0", 0.1)
    """Of the trust region, as a share of each station's grid limit."""

    least_radius: float = E("RMIN", 0.02)

    widening: float = E("UP", 1.2)
    """The factor on the radius after a step that saved cost."""

    narrowing: float = E("DN", 1.1)
    """The divisor after a step that did not."""

    iterations_per_bound: int = 10
    """How often the program is solved without the trust region, which proves a bound."""


class CutProgram:
    """Columns: limits by [station, period], costs by [distribution, station], the worst total."""

    def __init__(self, lower_kw: Floats, upper_kw: Floats, distributions: Floats) -> None:
        self._bounds_kw, self._distributions = (lower_kw, upper_kw), distributions
        stations, count = len(lower_kw), len(distributions)
        self._limit = np.arange(lower_kw.size).reshape(lower_kw.shape)
        self._cost = lower_kw.size + np.arange(count * stations).reshape(count, stations)
        self._width = lower_kw.size + self._cost.size + 1
        totals = sp.kron(sp.eye_array(count), np.ones((1, stations)))
        free = np.full(self._cost.size + 1, np.inf)
        self._lp = LinearProgram(
            sp.hstack([sp.csr_array((count, lower_kw.size)), totals, -np.ones((count, 1))]),
            (np.full(count, -np.inf), np.zeros(count)),
            (np.r_[lower_kw.ravel(), -free], np.r_[upper_kw.ravel(), free]),
            np.eye(1, self._width, self._width - 1)[0],
            simplex_dual_edge_weight_strategy=int(E("EW", 1)),
        )
        self._rows = count
        self._cuts: list[tuple[int, int, LimitCost]] = []  # first row, station, what it came from
        self._unproven_rows: list[int] = []

    def add_cuts(self, costs: dict[int, LimitCost]) -> None:
        """cost[distribution, station] − slope·limits ≥ the same at the limits that were tried."""
        weights, periods = self._distributions, self._limit.shape[1]
        entries, columns, lower = [], [], []
        for station, found in costs.items():
            self._cuts.append((self._rows, station, found))
            self._rows += len(weights)
            slope = np.einsum("wd,dt->wt", weights, found.slope)
            entries.append(np.c_[-slope, np.ones(len(weights))])
            columns.append(
                np.c_[np.tile(self._limit[station], (len(weights), 1)), self._cost[:, station]]
            )
            lower.append(
                np.einsum("wd,d->w", weights, found.cost) - (slope * found.limit_kw).sum(axis=1)
            )
        if count := len(costs) * len(weights):
            parts = np.ravel(entries), np.ravel(columns), (periods + 1) * np.arange(count + 1)
            matrix = sp.csr_array(parts, (count, self._width))
            matrix.data[np.abs(matrix.data) < 1e-9] = 0
            matrix.eliminate_zeros()
            self._lp.add_rows(matrix, np.ravel(lower), np.full(count, np.inf))

    def add_tangents(self, tangents: Tangents) -> None:
        # The least limits are secure, so no tangent may cut them off.
        at_least_kw = (tangents.weights * self._bounds_kw[0].T[tangents.period]).sum(axis=1)
        upper_kw = np.maximum(tangents.bound_kw, at_least_kw)
        rows = tangents.over_columns(self._limit, self._width)
        self._lp.add_rows(rows, np.full(len(tangents), -np.inf), upper_kw)
        self._unproven_rows += (self._rows + np.flatnonzero(~tangents.proven)).tolist()
        self._rows += len(tangents)

    def solve(self, centre_kw: Floats, radius_kw: Floats | float) -> tuple[Floats, Floats] | None:
        """The best limits within the radius, and their foreseen costs [distribution, station]."""
        lower_kw, upper_kw = (
            np.clip(centre_kw + way * radius_kw, *self._bounds_kw) for way in (-1, 1)
        )
        self._lp.set_bounds(lower_kw.ravel(), upper_kw.ravel(), self._limit.ravel())
        values = self._lp.try_solve()
        return None if values is None else (values[self._limit], values[self._cost])

    @property
    def mixture(self) -> Floats:
        """The weight that the last solve gives to each distribution."""
        weights = np.abs(self._lp.row_duals()[: len(self._distributions)])
        mixture: Floats = weights / weights.sum()
        return mixture

    def prove(self, mixture: Floats) -> tuple[float, Floats, float]:
        """The least expected cost under that mix of the distributions. It ends the program's use."""
        self._lp.free_rows(np.array(self._unproven_rows, np.int32))
        cost = np.zeros(self._width)
        cost[self._cost] = mixture[:, None]
        self._lp.set_cost(cost)
        self._lp.set_bounds(*(kw.ravel() for kw in self._bounds_kw), self._limit.ravel())
        bound = float(self._lp.solve() @ cost)
        duals, weights = self._lp.row_duals().clip(min=0), self._distributions
        value = np.zeros((len(self._limit), weights.shape[1], self._limit.shape[1]))
        worth = -bound
        for row, station, found in self._cuts:
            if (by_day := duals[row : row + len(weights)] @ weights).any():
                value[station] -= by_day[:, None] * found.slope
                worth += by_day @ (found.cost - found.slope @ found.limit_kw)
        return bound, value, worth


@dataclass(frozen=True)
class LimitValues:
    """Lagrange multipliers: import that keeps to secure limits is worth at most `worth` at them."""

    distribution: Floats
    price: Floats  # [station, day, period], per kWh
    worth: float


class SectionLimits:
    def __init__(
        self, feeder: Feeder, fixed_kw: Floats, grid_limit_kw: Floats, parameters: BendersParameters
    ) -> None:
        """`fixed_kw` is the part of the fixed loads that the feeder can carry."""
        self._feeder, self._parameters, self._grid_limit_kw = feeder, parameters, grid_limit_kw
        self._lost, blamed = lost_to_base_load(feeder.by_side[MOST])
        self._bounds_kw = fixed_kw, np.where(blamed.T, fixed_kw, grid_limit_kw[:, None])
        self._tangents = Tangents.none(len(fixed_kw))

    def optimise(
        self,
        stations: Sequence[LimitSubproblem],
        start_kw: Floats,
        distributions: Floats,
        deadline: Deadline,
    ) -> tuple[Floats, CutProgram]:
        """The most that each station draws in each period, under the best limits found."""
        parameters, program = self._parameters, CutProgram(*self._bounds_kw, distributions)
        best = latest = in_parallel(lambda k: stations[k].at(start_kw[k]), range(len(stations)))
        best_kw, least = start_kw, _worst(distributions, best)
        program.add_cuts(dict(enumerate(best)))
        program.add_tangents(self._tangents)
        radius, foreseen = parameters.first_radius, -np.inf
        for iteration in range(1, parameters.most_iterations):
            if deadline.passed():
                break
            close = parameters.gap * abs(least)
            if least - foreseen <= close and iteration % 4 == 0:
                unconfined = program.solve(best_kw, np.inf)
                if os.environ.get("V"):
                    print(
                        "  bound",
                        iteration,
                        least,
                        unconfined[1].sum(axis=1).max(),
                        radius,
                        len(self._tangents),
                    )
                if unconfined is None or least - unconfined[1].sum(axis=1).max() <= close:
                    break
                found, fits = unconfined, False
                self._separate(program, found[0])
            else:
                found = program.solve(best_kw, radius * self._grid_limit_kw[:, None])
                if found is None:
                    radius *= 2
                    continue
                fits = self._separate(program, found[0])
                foreseen = found[1].sum(axis=1).max()
            limit_kw, estimates = found
            changed = [
                k for k, old in enumerate(latest) if np.abs(old.limit_kw - limit_kw[k]).max() > 1e-6
            ]
            costs = dict(
                zip(
                    changed,
                    in_parallel(lambda k: stations[k].at(limit_kw[k]), changed),
                    strict=True,
                )
            )
            latest = [costs.get(k, old) for k, old in enumerate(latest)]
            program.add_cuts(
                {
                    k: c
                    for k, c in costs.items()
                    if (distributions @ c.cost - estimates[:, k]).max()
                    > 1e-6 * abs(least) / len(stations)
                }
            )
            cost = _worst(distributions, latest)
            if os.environ.get("V"):
                print(
                    iteration,
                    round(least, 3),
                    round(cost, 3),
                    round(foreseen, 3),
                    round(radius, 3),
                    fits,
                )
            if fits and cost < least:
                best, best_kw, least, radius = latest, limit_kw, cost, radius * parameters.widening
            elif fits:
                radius = max(radius / parameters.narrowing, parameters.least_radius)
        used_kw = np.array([found.import_kw.max(axis=0) for found in best])
        if os.environ.get("VV"):
            print("iterations", iteration, least)
        return np.minimum(used_kw, best_kw), program

    def _separate(self, program: CutProgram, limit_kw: Floats) -> bool:
        """Add tangents where the limits break the feeder's; say if they come near enough to it."""
        broken = broken_limits(self._feeder, [limit_kw[:, None]])
        broken = broken[~self._lost[broken.period, broken.limit]]
        over_kw = (broken.weights * limit_kw.T[broken.period]).sum(axis=1) - broken.bound_kw
        near_kw = E("NEAR", 2e-3) * self._grid_limit_kw.mean()
        broken = broken[over_kw > near_kw / 10]
        self._tangents += broken
        program.add_tangents(broken)
        return bool(over_kw.max(initial=0) <= near_kw)


def _worst(distributions: Floats, costs: Sequence[LimitCost]) -> float:
    return float(np.einsum("wd,sd->w", distributions, [found.cost for found in costs]).max())
