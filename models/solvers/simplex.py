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


class Tableau(NamedTuple):
    """value[basic] = rates·value[nonbasic]."""

    rates: Floats  # [row, column]
    basic: Ints  # [row]: the variable there
    nonbasic: Ints  # [column]
    place: Ints  # [variable]: its column, or ~row
    value: Floats  # [variable]
    cost: Floats  # [variable]
    reduced_cost: Floats  # [column]


def first_tableau(matrix: Floats) -> Tableau:
    rows, columns = matrix.shape
    basic, nonbasic = columns + np.arange(rows), np.arange(columns)
    place = np.concatenate([nonbasic, ~np.arange(rows)])
    value, cost = np.zeros((2, rows + columns))
    return Tableau(matrix.copy(), basic, nonbasic, place, value, cost, np.zeros(columns))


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
            for side, sign in enumerate((1.0, -1.0)):
                _set_costs(tableau, cost[case])
                _primal_simplex(tableau, low, high)
                for k, variable in enumerate(watched):
                    value[side, case, day, k] = tableau.value[variable]
                    _add_cost(tableau, doubtful[k], sign * doubt)
                for k, variable in enumerate(watched):
                    if wanted[side, k]:
                        _add_cost(tableau, doubtful[k], -2 * sign * doubt)
                        _add_cost(tableau, variable, -sign * tie)
                        _primal_simplex(tableau, low, high)
                        value[side, case, day, k] = tableau.value[variable]
                        _add_cost(tableau, doubtful[k], 2 * sign * doubt)
                        _add_cost(tableau, variable, sign * tie)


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
    for column, variable in enumerate(tableau.nonbasic):
        low, high, slope = lower[variable], upper[variable], reduced_cost[column]
        if abs(slope) <= _DUAL_TOLERANCE:
            slope = (high - value[variable]) - (value[variable] - low)
        value[variable] = high if slope < 0 else low
        if not np.isfinite(value[variable]):
            # The dual simplex needs a cost at which this basis is optimal; the true one follows.
            value[variable] = low if low > -np.inf else high if high < np.inf else 0.0
            _add_cost(tableau, variable, -reduced_cost[column])
    for row, variable in enumerate(tableau.basic):
        total = 0.0
        for column, other in enumerate(tableau.nonbasic):
            if rates[row, column] != 0:
                total += rates[row, column] * value[other]
        value[variable] = total
    _dual_simplex(tableau, lower, upper)


@compiled
def _primal_simplex(tableau: Tableau, lower: Floats, upper: Floats) -> None:
    """From a feasible basis to an optimal one."""
    rates, basic, nonbasic, _, value, _, reduced_cost = tableau
    for pivots in range(10 * _PATIENCE * len(basic)):
        bland = pivots > _PATIENCE * len(basic)
        column, best = -1, 0.0
        for candidate, slope in enumerate(reduced_cost):
            if abs(slope) > _DUAL_TOLERANCE:
                variable = nonbasic[candidate]
                merit = 1 / (1 + variable) if bland else abs(slope)
                if merit > best and value[variable] != (lower if slope > 0 else upper)[variable]:
                    column, best = candidate, merit
        if column < 0:
            return
        entering, sign = nonbasic[column], -np.sign(reduced_cost[column])
        row, end, best = -1, (upper if sign > 0 else lower)[entering], np.inf
        step = abs(end - value[entering])
        for candidate, variable in enumerate(basic):
            rate = sign * rates[candidate, column]
            if abs(rate) > _LEAST_PIVOT:
                bound = upper[variable] if rate > 0 else lower[variable]
                reach = max((bound - value[variable]) / rate, 0.0)
                merit = -variable if bland else abs(rate)
                if reach < step - _ROUNDING or (reach <= step + _ROUNDING and merit > best):
                    row, end, step, best = candidate, bound, reach, merit
        if step == np.inf:
            raise SolverError("a station can gain without end")
        _move(tableau, column, sign * step, row, end)
    raise SolverError("the primal simplex does not end")


@compiled
def _dual_simplex(tableau: Tableau, lower: Floats, upper: Floats) -> None:
    """From a basis whose reduced costs are optimal to one that is feasible too."""
    rates, basic, nonbasic, _, value, _, reduced_cost = tableau
    largest = 0.0
    for variable in nonbasic:
        largest = max(largest, abs(value[variable]))
    for pivots in range(10 * _PATIENCE * len(basic)):
        bland = pivots > _PATIENCE * len(basic)
        row, best = -1, 0.0
        for candidate, variable in enumerate(basic):
            outside = max(lower[variable] - value[variable], value[variable] - upper[variable])
            merit = 1 / (1 + variable) if bland else outside
            if outside > _PRIMAL_TOLERANCE + _ROUNDING * largest and merit > best:
                row, best = candidate, merit
        if row < 0:
            return
        leaving = basic[row]
        end = min(max(value[leaving], lower[leaving]), upper[leaving])
        needed, column, least = end - value[leaving], -1, np.inf
        for candidate, variable in enumerate(nonbasic):
            rate = rates[row, candidate]
            if abs(rate) <= _LEAST_PIVOT:
                continue
            if value[variable] != (upper if rate * needed > 0 else lower)[variable]:
                ratio, merit = (
                    abs(reduced_cost[candidate] / rate),
                    -variable if bland else abs(rate),
                )
                if ratio < least - _ROUNDING or (ratio <= least + _ROUNDING and merit > best):
                    column, least, best = candidate, ratio, merit
        if column < 0:
            raise SolverError("a station has no plan within its own limits")
        _move(tableau, column, needed / rates[row, column], row, end)
    raise SolverError("the dual simplex does not end")


@compiled
def _move(tableau: Tableau, column: int, step: float, row: int, end: float) -> None:
    """Move a nonbasic variable until it, or the one in `row`, is at `end`; then swap the two."""
    rates, basic, nonbasic, place, value, _, reduced_cost = tableau
    entering = nonbasic[column]
    value[entering] += step
    for other, variable in enumerate(basic):
        value[variable] += step * rates[other, column]
    if row < 0:
        value[entering] = end
        return
    leaving, inverse = basic[row], 1 / rates[row, column]
    value[leaving] = end
    basic[row], nonbasic[column], place[entering], place[leaving] = entering, leaving, ~row, column
    rates[row, column] = -1.0
    for k in range(len(nonbasic)):
        rates[row, k] *= -inverse
    for other in range(len(basic)):
        if other != row and rates[other, column] != 0:
            _substitute(rates[other], rates[row], column)
    _substitute(reduced_cost, rates[row], column)


@compiled
def _substitute(target: Floats, definition: Floats, column: int) -> None:
    factor, target[column] = target[column], 0.0
    for k in range(len(target)):
        entry = target[k] + factor * definition[k]
        # Clearing what is only rounding keeps the tableau sparse.
        target[k] = entry if abs(entry) > _ROUNDING else 0.0


_TABLE, _LIST = np.zeros((2, 2)), np.zeros(2, np.int64)
_INPUTS = first_tableau(_TABLE), _TABLE, _TABLE, _TABLE
load(optima, *_INPUTS, _TABLE[None], _TABLE[None])
load(extremes, *_INPUTS, _LIST, _LIST, 0.0, 0.0, _TABLE > 0, _TABLE[None, None])
