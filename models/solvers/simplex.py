"""The simplex method, for one small program under many costs and bounds.

A station's program is re-solved a million times, in a few pivots each. A call to HiGHS costs as
much as a hundred of those pivots. The tests hold this file to HiGHS's answers.
"""

import numpy as np

from models.arrays import Floats
from models.solvers.compiled import callee, inlined
from models.solvers.highs import SolverError
from models.solvers.tableau import (
    Tableau,
    add_cost,
    list_columns,
    list_rows,
    lowest_bit,
    move,
    pivot,
    recheck,
    set_cost,
)

_PRIMAL_TOLERANCE = 1e-8
# Ties are told apart at 1e-6, so reduced costs must be far more exact than that.
_DUAL_TOLERANCE = 1e-9
_LEAST_PIVOT = 1e-9
_SAME = 1e-13
_LEVEL = 1e-5
# Pivots per row before Bland's rule takes over, which is slow but cannot cycle.
_PATIENCE = 10


@callee
def set_costs(tableau: Tableau, cost: Floats) -> None:
    for variable in range(len(cost)):
        set_cost(tableau, variable, cost[variable])


@callee
def set_bounds(tableau: Tableau, lower: Floats, upper: Floats, cost: Floats) -> None:
    """Works out all values and reduced costs anew, and ends at a feasible basis."""
    value, reduced_cost = tableau.value, tableau.reduced_cost
    tableau.cost.fill(0)
    reduced_cost.fill(0)
    set_costs(tableau, cost)
    for variable in range(len(value)):
        tableau.lower[variable], tableau.upper[variable] = lower[variable], upper[variable]
    for variable in tableau.basic:
        value[variable] = 0
    for column, variable in enumerate(tableau.nonbasic):
        low, high, slope = lower[variable], upper[variable], reduced_cost[column]
        if abs(slope) <= _DUAL_TOLERANCE:
            slope = (high - value[variable]) - (value[variable] - low)
        end = high if slope < 0 else low
        if not np.isfinite(end):
            # The dual simplex needs a cost at which this basis is optimal; the true one follows.
            end = low if low > -np.inf else high if high < np.inf else 0.0
            add_cost(tableau, variable, -reduced_cost[column])
        value[variable] = 0
        recheck(tableau, variable)
        if end:
            move(tableau, column, tableau.rows[: list_rows(tableau, column)], end)
    _dual_simplex(tableau)
    set_costs(tableau, cost)


@inlined
def optimise(tableau: Tableau) -> int:
    """From a feasible basis to an optimal one. Returns the number of pivots."""
    column = _entering_column(tableau, False)
    return _primal_simplex(tableau, column) if column >= 0 else 0


@inlined
def can_move(tableau: Tableau, column: int, way: float) -> bool:
    variable = tableau.nonbasic[column]
    end = tableau.upper[variable] if way > 0 else tableau.lower[variable]
    return bool(tableau.value[variable] != end)


@inlined
def _entering_column(tableau: Tableau, bland: bool) -> int:
    """One that lowers the cost, or −1."""
    chosen, best, unchecked = -1, -np.inf, tableau.unchecked
    for word in range(len(unchecked)):
        left = unchecked[word]
        while left:
            bit = lowest_bit(left)
            left ^= np.int64(1) << bit
            column = 64 * word + bit
            slope = tableau.reduced_cost[column]
            is_level = np.int64(abs(slope) < _LEVEL)
            tableau.level[word] = tableau.level[word] & ~(np.int64(1) << bit) | is_level << bit
            if abs(slope) <= _DUAL_TOLERANCE or not can_move(tableau, column, -slope):
                unchecked[word] ^= np.int64(1) << bit
            elif (merit := -1.0 * tableau.nonbasic[column] if bland else abs(slope)) > best:
                chosen, best = column, merit
    return chosen


@callee
def _primal_simplex(tableau: Tableau, column: int) -> int:
    rates, basic, nonbasic, _, value, _, lower, upper, reduced_cost = tableau[:9]
    for pivots in range(10 * _PATIENCE * len(basic)):
        bland = pivots > _PATIENCE * len(basic)
        entering, sign = nonbasic[column], -np.sign(reduced_cost[column])
        row, end, best = -1, upper[entering] if sign > 0 else lower[entering], np.inf
        step, rows = abs(end - value[entering]), tableau.rows[: list_rows(tableau, column)]
        for candidate in rows:
            variable, rate = basic[candidate], sign * rates[candidate, column]
            if abs(rate) > _LEAST_PIVOT:
                bound = upper[variable] if rate > 0 else lower[variable]
                reach = max((bound - value[variable]) / rate, 0.0)
                merit = -1.0 * variable if bland else abs(rate)
                if reach < step - _SAME or (reach <= step + _SAME and merit > best):
                    row, end, step, best = candidate, bound, reach, merit
        if step == np.inf:
            raise SolverError("a station can gain without end")
        move(tableau, column, rows, sign * step)
        if row >= 0:
            pivot(tableau, row, column, rows)
        value[nonbasic[column]] = end
        column = _entering_column(tableau, bland)
        if column < 0:
            return pivots + 1
    raise SolverError("the primal simplex does not end")


@callee
def _dual_simplex(tableau: Tableau) -> None:
    """From a basis whose reduced costs are optimal to one that is feasible too."""
    rates, basic, nonbasic, _, value, _, lower, upper, reduced_cost = tableau[:9]
    largest = 0.0
    for variable in nonbasic:
        largest = max(largest, abs(value[variable]))
    for pivots in range(10 * _PATIENCE * len(basic)):
        bland = pivots > _PATIENCE * len(basic)
        row, best = -1, 0.0
        for candidate, variable in enumerate(basic):
            outside = max(lower[variable] - value[variable], value[variable] - upper[variable])
            if outside > _PRIMAL_TOLERANCE + _SAME * largest:
                merit = 1 / (1 + variable) if bland else outside
                if merit > best:
                    row, best = candidate, merit
        if row < 0:
            return
        leaving = basic[row]
        end = min(max(value[leaving], lower[leaving]), upper[leaving])
        needed, column, least = end - value[leaving], -1, np.inf
        for candidate in tableau.columns[: list_columns(tableau, row)]:
            rate = rates[row, candidate]
            if abs(rate) > _LEAST_PIVOT and can_move(tableau, candidate, rate * needed):
                ratio = abs(reduced_cost[candidate] / rate)
                merit = -1.0 * nonbasic[candidate] if bland else abs(rate)
                if ratio < least - _SAME or (ratio <= least + _SAME and merit > best):
                    column, least, best = candidate, ratio, merit
        if column < 0:
            raise SolverError("a station has no plan within its own limits")
        rows = tableau.rows[: list_rows(tableau, column)]
        move(tableau, column, rows, needed / rates[row, column])
        pivot(tableau, row, column, rows)
        value[leaving] = end
    raise SolverError("the dual simplex does not end")


@callee
def cost_range(tableau: Tableau, variable: int, way: float) -> float:
    """How far the variable's cost can rise (way 1) or fall (way −1) while the basis is optimal."""
    place, reach = tableau.place[variable], np.inf
    if place >= 0:
        return abs(tableau.reduced_cost[place]) if can_move(tableau, place, -way) else reach
    for column in tableau.columns[: list_columns(tableau, ~place)]:
        rate = way * tableau.rates[~place, column]
        if abs(rate) > _LEAST_PIVOT and can_move(tableau, column, -rate):
            reach = min(reach, abs(tableau.reduced_cost[column] / rate))
    return reach


@inlined
def may_tie(tableau: Tableau, variable: int) -> bool:
    """At an optimum: whether a column of all but no reduced cost moves the variable."""
    place = tableau.place[variable]
    if place >= 0:
        return bool(abs(tableau.reduced_cost[place]) < _LEVEL)
    shared = 0
    for word in range(len(tableau.level)):
        shared |= tableau.level[word] & tableau.in_row[~place, word]
    return shared != 0
