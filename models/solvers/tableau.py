"""A simplex tableau, and the steps that change it.

The variables are the columns x and the rows matrix·x, in that order, and each has two bounds.
Entries are stored in full, but few are nonzero. Bit sets say which may be, and only those are read.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload

from models.arrays import Floats, Ints, Positions
from models.solvers.compiled import callee, copy, inlined

# Clearing what is only rounding keeps the tableau sparse.
_ROUNDING = 1e-12
_WORD = 64


class Tableau(NamedTuple):
    """value[basic] = rates·value[nonbasic]. With one more axis in front, it is many tableaus."""

    rates: Floats  # [row, column]
    basic: Positions  # [row]: the variable there
    nonbasic: Positions  # [column]
    place: Ints  # [variable]: its column, or ~row
    value: Floats  # [variable]
    cost: Floats  # [variable]
    lower: Floats  # [variable]
    upper: Floats  # [variable]
    reduced_cost: Floats  # [column]
    in_row: Ints  # [row, word]: a bit for each column that may be nonzero there
    in_column: Ints  # [column, word]: a bit for each such row
    unchecked: Ints  # [word]: a bit for each column that may lower the cost
    level: Ints  # [word]: and for each whose reduced cost was all but zero when last checked
    rows: Positions  # room to list the nonzero entries of one column
    columns: Positions  # and those of one row


def first_tableau(matrix: Floats, shape: tuple[int, int] | None = None) -> Tableau:
    """Padded to `shape` with variables that touch no others. They are numbered last."""
    rows, columns = shape or matrix.shape
    own_rows, own_columns = matrix.shape
    basic = np.arange(own_columns, own_columns + rows, dtype=np.uint32)
    nonbasic = np.arange(columns, dtype=np.uint32)
    nonbasic[own_columns:] += np.uint32(rows)
    rates, place = np.zeros((rows, columns)), np.empty(rows + columns, np.int64)
    rates[:own_rows, :own_columns] = matrix
    place[nonbasic], place[basic] = np.arange(columns), ~np.arange(rows)
    return Tableau(
        rates,
        basic,
        nonbasic,
        place,
        np.zeros(rows + columns),
        np.zeros(rows + columns),
        np.zeros(rows + columns),
        np.zeros(rows + columns),
        np.zeros(columns),
        _bits(rates),
        _bits(rates.T),
        _bits(np.ones((1, columns)))[0],
        _bits(np.ones((1, columns)))[0],
        np.zeros(rows, np.uint32),
        np.zeros(columns, np.uint32),
    )


def _bits(matrix: Floats) -> Ints:
    rows, columns = matrix.shape
    padded = np.zeros((rows, columns + -columns % _WORD), bool)
    padded[:, :columns] = matrix != 0
    return np.packbits(padded, axis=1, bitorder="little").view("<i8")


@inlined
def one_of(many: Tableau, k: int) -> Tableau:
    return Tableau(
        many.rates[k],
        many.basic[k],
        many.nonbasic[k],
        many.place[k],
        many.value[k],
        many.cost[k],
        many.lower[k],
        many.upper[k],
        many.reduced_cost[k],
        many.in_row[k],
        many.in_column[k],
        many.unchecked[k],
        many.level[k],
        many.rows[k],
        many.columns[k],
    )


@callee
def restart(many: Tableau, k: int, first: int) -> None:
    """Gives tableau k the basis and the rates of another. It then needs its bounds set."""
    copy(many.rates[first], many.rates[k])
    copy(many.basic[first], many.basic[k])
    copy(many.nonbasic[first], many.nonbasic[k])
    copy(many.place[first], many.place[k])
    copy(many.in_row[first], many.in_row[k])
    copy(many.in_column[first], many.in_column[k])


def lowest_bit(word: int) -> int:
    return (int(word) & -int(word)).bit_length() - 1


overload(lowest_bit)(lambda word: lambda word: trailing_zeros(word))


@inlined
def list_rows(tableau: Tableau, column: int) -> int:
    """Puts the rows in which the column is nonzero first in `rows`, and counts them."""
    return _list_nonzero(tableau.rates[:, column], tableau.in_column[column], tableau.rows)


@inlined
def list_columns(tableau: Tableau, row: int) -> int:
    return _list_nonzero(tableau.rates[row], tableau.in_row[row], tableau.columns)


@inlined
def _list_nonzero(entries: Floats, bits: Ints, listed: Positions) -> int:
    """Bits of entries that have turned zero are cleared on the way."""
    count = np.uint64(0)
    for word in range(len(bits)):
        left = kept = bits[word]
        while left:
            bit = lowest_bit(left)
            left ^= np.int64(1) << bit
            listed[count] = position = np.uint32(_WORD * word + bit)
            is_zero = entries[position] == 0
            count += np.uint64(not is_zero)
            kept ^= np.int64(is_zero) << bit
        bits[word] = kept
    return int(count)


@inlined
def _include(bits: Ints, others: Ints) -> None:
    for word in range(len(bits)):
        bits[word] |= others[word]


@inlined
def recheck(tableau: Tableau, variable: int) -> None:
    """Its cost or its bounds have changed, so it may be worth moving."""
    column = tableau.place[variable]
    if column >= 0:
        tableau.unchecked[column // _WORD] |= np.int64(1) << (column % _WORD)


@inlined
def add_cost(tableau: Tableau, variable: int, change: float) -> None:
    if change == 0:
        return
    tableau.cost[variable] += change
    place, reduced_cost = tableau.place[variable], tableau.reduced_cost
    if place >= 0:
        reduced_cost[place] += change
        recheck(tableau, variable)
    else:
        rates = tableau.rates[~place]
        for column in tableau.columns[: list_columns(tableau, ~place)]:
            reduced_cost[column] += change * rates[column]
        _include(tableau.unchecked, tableau.in_row[~place])


@inlined
def set_cost(tableau: Tableau, variable: int, cost: float) -> None:
    if abs(cost - tableau.cost[variable]) > _ROUNDING:
        add_cost(tableau, variable, cost - tableau.cost[variable])


@inlined
def move(tableau: Tableau, column: int, rows: Positions, step: float) -> None:
    """Change a nonbasic variable, and the basic ones in its `rows` with it."""
    tableau.value[tableau.nonbasic[column]] += step
    for row in rows:
        tableau.value[tableau.basic[row]] += step * tableau.rates[row, column]


@callee
def pivot(tableau: Tableau, row: int, column: int, rows: Positions) -> None:
    """Swap the variables of the row and of the column, whose `rows` are listed."""
    rates, basic, nonbasic, place = tableau[:4]
    entering, leaving, own = nonbasic[column], basic[row], rates[row]
    basic[row], nonbasic[column] = entering, leaving
    place[entering], place[leaving] = ~int(row), column
    factor, own[column] = -1 / own[column], -1.0
    columns = tableau.columns[: list_columns(tableau, row)]
    for k in columns:
        own[k] *= factor
        _include(tableau.in_column[k], tableau.in_column[column])
    for other in rows:
        # The reduced costs are one more row, and take the pivot row's turn.
        entries = tableau.reduced_cost if other == row else rates[other]
        _include(tableau.unchecked if other == row else tableau.in_row[other], tableau.in_row[row])
        factor, entries[column] = entries[column], 0.0
        for k in columns:
            entry = entries[k] + factor * own[k]
            entries[k] = entry if abs(entry) > _ROUNDING else 0.0


@callee
def drop_fixed_columns(tableau: Tableau) -> None:
    """Pivots are quicker without them, but the tableau can then take no other bounds."""
    for column, variable in enumerate(tableau.nonbasic):
        if tableau.lower[variable] == tableau.upper[variable]:
            for row in tableau.rows[: list_rows(tableau, column)]:
                tableau.rates[row, column] = 0
