"""A station's exact answer to a price on many days, over all of its equally cheap plans."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from models.arrays import Bools, Floats, Ints
from models.lp import LinearProgram, repeat_diagonally
from models.station.compiler import TIE_PER_KWH, StationProgram

_SAME_KW = 1e-7
# A pivot's cost grows with the size of the program, and each program has a fixed cost.
_DAYS_PER_PROGRAM = 15


@dataclass(frozen=True)
class OptimalPlans:
    """Per day, one optimal plan and the bounds that single out all the others."""

    program: StationProgram
    plan: Floats  # [day, column]
    reduced_cost: Floats  # [day, column]
    lower: Floats
    upper: Floats


def optimal_plans(program: StationProgram, demand_kw: Floats, price: Floats) -> OptimalPlans:
    """Solve each day in turn. A variable whose reduced cost is no tie stays at its bound."""
    rhs, upper = program.rhs.at(demand_kw), program.upper.at(demand_kw)
    lp = LinearProgram(
        program.matrix, (rhs[0], rhs[0]), (program.lower, upper[0]), program.station_cost(price)
    )
    plan, reduced_cost = np.empty_like(upper), np.empty_like(upper)
    # In order of size, each day starts from the basis of a day much like it.
    for day in np.argsort(demand_kw.sum(axis=1), kind="stable"):
        lp.set_rows(rhs[day], rhs[day])
        lp.set_bounds(program.lower, upper[day])
        plan[day], reduced_cost[day] = lp.solve(), lp.reduced_costs()
    pinned = np.abs(reduced_cost) > TIE_PER_KWH
    return OptimalPlans(
        program,
        plan,
        reduced_cost,
        np.where(pinned, plan, program.lower),
        np.where(pinned, plan, upper),
    )


class Ties:
    """The directions in which a station can move at no cost to itself."""

    def __init__(self, plans: OptimalPlans) -> None:
        starts = range(0, len(plans.plan), _DAYS_PER_PROGRAM)
        self._parts = [_TiedDays(plans, slice(day, day + _DAYS_PER_PROGRAM)) for day in starts]
        self._extremes_kw: dict[float, Floats] = {}

    def cheapest_plan(self, cost: Floats) -> Floats:
        """Per day, the optimal plan that is least by the operator's cost, or by its negative."""
        return np.vstack([part.cheapest_plan(cost) for part in self._parts])

    def most_import_kw(self) -> Floats:
        """[day, period], over all optimal plans."""
        return self._extreme_kw(1.0)

    def least_import_kw(self) -> Floats:
        return self._extreme_kw(-1.0)

    def _extreme_kw(self, sign: float) -> Floats:
        # Not a cached_property: under Python 3.11 all instances of one share a lock.
        if sign not in self._extremes_kw:
            self._extremes_kw[sign] = np.vstack([part.pushed_kw(sign) for part in self._parts])
        return self._extremes_kw[sign]


class _TiedDays:
    """The variables that can move fall into groups that share no constraint.

    Those of a few days form one program, in which one solve pushes one period of every group to
    its extreme.
    """

    def __init__(self, plans: OptimalPlans, days: slice) -> None:
        self._plan, lower, upper = plans.plan[days], plans.lower[days], plans.upper[days]
        self._grid = plans.program.grid
        count, width = self._plan.shape
        matrix = repeat_diagonally(plans.program.matrix, count)
        self._columns = _undetermined(matrix, (upper - lower > _SAME_KW).ravel())
        moving = sp.csr_array(matrix[:, self._columns])
        self._matrix = sp.csc_array(moving[np.diff(moving.indptr) > 0])
        self._group = _linked_groups(self._matrix)
        self._bounds = lower.ravel()[self._columns], upper.ravel()[self._columns]
        self._sheds = np.isin(self._columns % width, plans.program.shed).any()
        self._is_import = np.isin(self._columns % width, self._grid)

    def cheapest_plan(self, cost: Floats) -> Floats:
        plan = self._plan.copy()
        # The operator's cost follows the station's own but for shedding, so no other tie matters.
        if self._sheds:
            lp = self._program()
            lp.set_cost(cost[self._columns % plan.shape[1]])
            plan.flat[self._columns] = lp.solve()
        return plan

    def pushed_kw(self, sign: float) -> Floats:
        plan = self._plan.copy()
        best = sign * plan.flat[self._columns]
        bound = sign * self._bounds[1 if sign > 0 else 0]
        pending = self._is_import & (best < bound - _SAME_KW)
        lp = self._program() if pending.any() else None
        while lp is not None and pending.any():
            waiting = np.flatnonzero(pending)
            pushed = waiting[np.unique(self._group[waiting], return_index=True)[1]]
            cost = np.zeros(len(best))
            cost[pushed] = -sign
            lp.set_cost(cost)
            best = np.maximum(best, sign * lp.solve())
            pending[pushed] = False
            pending &= best < bound - _SAME_KW
        plan.flat[self._columns] = sign * best
        return plan[:, self._grid]

    def _program(self) -> LinearProgram:
        rhs = self._matrix @ self._plan.flat[self._columns]
        return LinearProgram(self._matrix, (rhs, rhs), self._bounds)


def _undetermined(matrix: sp.csc_array, free: Bools) -> Ints:
    """The free columns left once each row with a single one has determined it."""
    pattern = sp.csc_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), matrix.shape)
    transposed = pattern.T
    undetermined = free.astype(float)
    while (settling := (pattern @ undetermined) == 1).any():
        undetermined[transposed @ settling > 0] = 0
    return np.flatnonzero(undetermined)


def _linked_groups(matrix: sp.csc_array) -> Ints:
    """Label the columns so that those which share a row share a label."""
    rows, columns = matrix.shape
    if columns == 0:
        return np.zeros(0, np.int64)
    starts = np.r_[np.zeros(rows, matrix.indptr.dtype), matrix.indptr]
    graph = sp.csr_array((matrix.data, matrix.indices, starts), shape=(rows + columns,) * 2)
    labels: Ints = connected_components(graph, directed=False)[1]
    return labels[rows:]
