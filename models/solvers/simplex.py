"""The simplex method on a dense tableau, for one small program under many costs and bounds.

A station's program is re-solved a million times, in a few pivots each. A call to HiGHS costs as
much as a hundred of those pivots. The tests hold this file to HiGHS's answers.

The variables are the columns x and the rows matrix·x, in that order, and each has two bounds.
"""

from typing import NamedTuple

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.solvers.compiled import compiled, load
from models.solvers.highs import SolverError

_PRIMAL_TOLERANCE = 1e-8
# Ties are told apart at 1e-6, so reduced costs must be far more exact than that.
_DUAL_TOLERANCE = 1e-9
_LEAST_PIVOT = 1e-9
_ROUNDING = 1e-13
# Pivots per row before Bland's rule takes over, which is slow but cannot cycle.
_PATIENCE = 10
_SPARSE = 8


class Tableau(NamedTuple):
    """value[basic] = rates·value[nonbasic]."""

    rates: Floats  # [row, column]
    basic: Ints  # [row]: the variable there
    nonbasic: Ints  # [column]
    place: Ints  # [variable]: its column, or ~row
    value: Floats  # [variable]
    cost: Floats  # [variable]
    reduced_cost: Floats  # [column]
    freedom: Floats  # [way, column]: 1 if its variable can rise (way 0) or fall (way 1), else 0
    rows_in_use: Ints  # room to list the nonzero entries of one column
    columns_in_use: Ints  # and of one row


def first_tableau(matrix: Floats) -> Tableau:
    rows, columns = matrix.shape
    basic, nonbasic = columns + np.arange(rows), np.arange(columns)
    place = np.concatenate([nonbasic, ~np.arange(rows)])
    value, cost = np.zeros((2, rows + columns))
    by_column = np.zeros(columns), np.zeros((2, columns))
    lists = np.zeros(rows, np.int64), np.zeros(columns, np.int64)
    return Tableau(matrix.copy(), basic, nonbasic, place, value, cost, *by_column, *lists)


@compiled
def optima(
    tableau: Tableau, lower: Floats, upper: Floats, cost: Floats, value: Floats, reduced: Floats
) -> None:
    """Fills value and reduced [case, day, variable], for cost[case] and the bounds of [day]."""
    for day in range(len(lower)):
        _set_bounds(tableau, lower[day], upper[day], cost[0])
        for case in range(len(cost)):
            _set_costs(tableau, cost[case])
            _primal_simplex(tableau, lower[day], upper[day])
            for variable, place in enumerate(tableau.place):
                value[case, day, variable] = tableau.value[variable]
                reduced[case, day, variable] = tableau.reduced_cost[place] if place >= 0 else 0.0


@compiled
def extremes(
    tableau: Tableau,
    lower: Floats,
    upper: Floats,
    cost: Floats,
    watched: Ints,
    doubtful: Ints,
    doubt: float,
    tie: float,
    wanted: Bools,
    value: Floats,
) -> None:
    """Fills value[side, case, day, k] with the most and the least that watched[k] takes.

    For the most, its cost is `tie` lower, that of doubtful[k] is `doubt` lower, and that of every
    other doubtful variable is `doubt` higher. Where not wanted[side, k], any optimum serves.
    """
    for day in range(len(lower)):
        low, high = lower[day], upper[day]
        _set_bounds(tableau, low, high, cost[0])
        for case in range(len(cost)):
            _set_costs(tableau, cost[case])
            _primal_simplex(tableau, low, high)
            for k, variable in enumerate(watched):
                value[0, case, day, k] = value[1, case, day, k] = tableau.value[variable]
            for side, sign in enumerate((1.0, -1.0)):
                for variable in doubtful:
                    _add_cost(tableau, variable, sign * doubt)
                for k, variable in enumerate(watched):
                    if wanted[side, k] and (doubt or _is_tied(tableau, variable, -sign * tie)):
                        _add_cost(tableau, doubtful[k], -2 * sign * doubt)
                        _add_cost(tableau, variable, -sign * tie)
                        _primal_simplex(tableau, low, high)
                        _add_cost(tableau, doubtful[k], 2 * sign * doubt)
                        _add_cost(tableau, variable, sign * tie)
                    if wanted[side, k]:
                        value[side, case, day, k] = tableau.value[variable]
                for variable in doubtful:
                    _add_cost(tableau, variable, -sign * doubt)


@compiled
def _is_tied(tableau: Tableau, variable: int, change: float) -> bool:
    """Whether that change of the variable's cost would end the optimum, and so is worth making."""
    place, rates, reduced_cost, freedom = (
        tableau.place[variable],
        tableau.rates,
        tableau.reduced_cost,
        tableau.freedom,
    )
    if place >= 0:
        return bool(abs(reduced_cost[place]) <= abs(change))
    gains = 0
    for column in range(len(reduced_cost)):
        slope = reduced_cost[column] + change * rates[~place, column]
        gains += -slope * freedom[0, column] > _DUAL_TOLERANCE
        gains += slope * freedom[1, column] > _DUAL_TOLERANCE
    return gains > 0


@compiled
def _add_cost(tableau: Tableau, variable: int, change: float) -> None:
    if change == 0:
        return
    tableau.cost[variable] += change
    place, rates, reduced_cost = tableau.place[variable], tableau.rates, tableau.reduced_cost
    if place >= 0:
        reduced_cost[place] += change
    else:
        for column in range(len(reduced_cost)):
            reduced_cost[column] += change * rates[~place, column]


@compiled
def _set_costs(tableau: Tableau, cost: Floats) -> None:
    for variable, old in enumerate(tableau.cost):
        if abs(cost[variable] - old) > _ROUNDING:
            _add_cost(tableau, variable, cost[variable] - old)


@compiled
def _set_bounds(tableau: Tableau, lower: Floats, upper: Floats, cost: Floats) -> None:
    """Works out all values and reduced costs anew, and ends at a feasible basis."""
    rates, value, reduced_cost = tableau.rates, tableau.value, tableau.reduced_cost
    tableau.cost.fill(0)
    reduced_cost.fill(0)
    _set_costs(tableau, cost)
    count = 0
    for column, variable in enumerate(tableau.nonbasic):
        low, high, slope = lower[variable], upper[variable], reduced_cost[column]
        if abs(slope) <= _DUAL_TOLERANCE:
            slope = (high - value[variable]) - (value[variable] - low)
        end = high if slope < 0 else low
        if not np.isfinite(end):
            # The dual simplex needs a cost at which this basis is optimal; the true one follows.
            end = low if low > -np.inf else high if high < np.inf else 0.0
            _add_cost(tableau, variable, -reduced_cost[column])
        _rest_at(tableau, column, end, lower, upper)
        tableau.columns_in_use[count] = column
        count += end != 0
    for row, variable in enumerate(tableau.basic):
        total = 0.0
        for column in tableau.columns_in_use[:count]:
            if rates[row, column] != 0:
                total += rates[row, column] * value[tableau.nonbasic[column]]
        value[variable] = total
    _dual_simplex(tableau, lower, upper)


@compiled
def _primal_simplex(tableau: Tableau, lower: Floats, upper: Floats) -> None:
    """From a feasible basis to an optimal one."""
    rates, basic, nonbasic, _, value, _, reduced_cost, freedom, rows_in_use, _ = tableau
    for pivots in range(10 * _PATIENCE * len(basic)):
        bland = pivots > _PATIENCE * len(basic)
        column, best = -1, _DUAL_TOLERANCE
        for candidate in range(len(nonbasic)):
            slope = reduced_cost[candidate]
            gain = max(-slope * freedom[0, candidate], slope * freedom[1, candidate])
            if gain > best and not (
                bland and column >= 0 and nonbasic[candidate] > nonbasic[column]
            ):
                column, best = candidate, best if bland else gain
        if column < 0:
            return
        entering, sign = nonbasic[column], -np.sign(reduced_cost[column])
        row, end, best = -1, (upper if sign > 0 else lower)[entering], np.inf
        step, count = abs(end - value[entering]), _list_rows(tableau, column)
        for candidate in rows_in_use[:count]:
            variable, rate = basic[candidate], sign * rates[candidate, column]
            if abs(rate) > _LEAST_PIVOT:
                bound = upper[variable] if rate > 0 else lower[variable]
                reach = max((bound - value[variable]) / rate, 0.0)
                merit = -variable if bland else abs(rate)
                if reach < step - _ROUNDING or (reach <= step + _ROUNDING and merit > best):
                    row, end, step, best = candidate, bound, reach, merit
        if step == np.inf:
            raise SolverError("a station can gain without end")
        _move(tableau, column, count, sign * step, row)
        _rest_at(tableau, column, end, lower, upper)
    raise SolverError("the primal simplex does not end")


@compiled
def _dual_simplex(tableau: Tableau, lower: Floats, upper: Floats) -> None:
    """From a basis whose reduced costs are optimal to one that is feasible too."""
    rates, basic, nonbasic, _, value, _, reduced_cost, freedom, _, _ = tableau
    largest = 0.0
    for variable in nonbasic:
        largest = max(largest, abs(value[variable]))
    for pivots in range(10 * _PATIENCE * len(basic)):
        bland = pivots > _PATIENCE * len(basic)
        row, best = -1, 0.0
        for candidate, variable in enumerate(basic):
            outside = max(lower[variable] - value[variable], value[variable] - upper[variable])
            if outside > _PRIMAL_TOLERANCE + _ROUNDING * largest:
                merit = 1 / (1 + variable) if bland else outside
                if merit > best:
                    row, best = candidate, merit
        if row < 0:
            return
        leaving = basic[row]
        end = min(max(value[leaving], lower[leaving]), upper[leaving])
        needed, column, least = end - value[leaving], -1, np.inf
        for candidate in range(len(nonbasic)):
            rate = rates[row, candidate]
            if abs(rate) > _LEAST_PIVOT and freedom[int(rate * needed < 0), candidate]:
                ratio = abs(reduced_cost[candidate] / rate)
                merit = -nonbasic[candidate] if bland else abs(rate)
                if ratio < least - _ROUNDING or (ratio <= least + _ROUNDING and merit > best):
                    column, least, best = candidate, ratio, merit
        if column < 0:
            raise SolverError("a station has no plan within its own limits")
        _move(tableau, column, _list_rows(tableau, column), needed / rates[row, column], row)
        _rest_at(tableau, column, end, lower, upper)
    raise SolverError("the dual simplex does not end")


@compiled
def _rest_at(tableau: Tableau, column: int, end: float, lower: Floats, upper: Floats) -> None:
    variable = tableau.nonbasic[column]
    tableau.value[variable] = end
    tableau.freedom[0, column] = end < upper[variable]
    tableau.freedom[1, column] = end > lower[variable]


@compiled
def _list_rows(tableau: Tableau, column: int) -> int:
    count = 0
    for row in range(len(tableau.basic)):
        tableau.rows_in_use[count] = row
        count += tableau.rates[row, column] != 0
    return count


@compiled
def _move(tableau: Tableau, column: int, row_count: int, step: float, row: int) -> None:
    """Move a nonbasic variable, whose rows are listed. Then swap it with that of `row`, if any."""
    rates, basic, nonbasic, place, value, _, reduced_cost, _, rows_in_use, columns_in_use = tableau
    entering = nonbasic[column]
    value[entering] += step
    for other in rows_in_use[:row_count]:
        value[basic[other]] += step * rates[other, column]
    if row < 0:
        return
    leaving, inverse, count = basic[row], 1 / rates[row, column], 0
    basic[row], nonbasic[column], place[entering], place[leaving] = entering, leaving, ~row, column
    rates[row, column] = -1.0
    for k in range(len(nonbasic)):
        columns_in_use[count] = k
        count += rates[row, k] != 0
    for k in columns_in_use[:count]:
        rates[row, k] *= -inverse
    for other in rows_in_use[:row_count]:
        # The reduced costs are one more row, and take the pivot row's turn.
        target = reduced_cost if other == row else rates[other]
        factor, target[column] = target[column], 0.0
        if count * _SPARSE > len(nonbasic):
            for k in range(len(nonbasic)):
                target[k] = _rounded(target[k] + factor * rates[row, k])
        else:
            for k in columns_in_use[:count]:
                target[k] = _rounded(target[k] + factor * rates[row, k])


@compiled
def _rounded(entry: float) -> float:
    """Clearing what is only rounding keeps the tableau sparse."""
    return entry if abs(entry) > _ROUNDING else 0.0


_TABLE, _LIST = np.zeros((2, 2)), np.zeros(2, np.int64)
_INPUTS = first_tableau(_TABLE), _TABLE, _TABLE, _TABLE
load(optima, *_INPUTS, _TABLE[None], _TABLE[None])
load(extremes, *_INPUTS, _LIST, _LIST, 0.0, 0.0, _TABLE > 0, _TABLE[None, None])
