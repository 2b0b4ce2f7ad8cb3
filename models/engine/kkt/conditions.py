"""One station on one day as KKT conditions, derived from its compiled program.

The program is: min cost·x subject to equations·x = 0 and lower ≤ x ≤ upper.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo
import scipy.sparse as sp
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from models.arrays import Floats
from models.station.program import StationProgram

_AT_BOUND_KW = 1e-7


def weighted_sum(weights: Floats, variables: Iterable[Any]) -> pyo.Expression:
    """Σ weight·variable, built several times faster than by Python's operators."""
    pairs = zip(weights.tolist(), variables, strict=True)
    return LinearExpression([MonomialTermExpression(pair) for pair in pairs if pair[0]])


def products(matrix: sp.csr_array, variables: Iterable[Any]) -> list[pyo.Expression]:
    """matrix·variables, row by row."""
    entries, columns = list(variables), matrix.indices.tolist()
    return [
        weighted_sum(matrix.data[start:end], [entries[j] for j in columns[start:end]])
        for start, end in zip(matrix.indptr[:-1], matrix.indptr[1:], strict=True)
    ]


def add_primal_feasibility(block: pyo.Block, program: StationProgram, demand_kw: Floats) -> None:
    """equations·x = 0, lower ≤ x ≤ upper."""
    (lower,), (upper,) = program.bounds(demand_kw[None])
    # Complementarity needs every range finite. The only open side is of charge + discharge ≥ 0.
    bounds = np.c_[np.nan_to_num(lower, neginf=0), upper].tolist()
    block.plan_kw = pyo.Var(range(len(bounds)), bounds=lambda _, j: bounds[j])
    rows = products(program.equations, block.plan_kw.values())
    block.balance = pyo.Constraint(range(len(rows)), rule=lambda _, i: rows[i] == 0)


def add_stationarity(
    block: pyo.Block, program: StationProgram, price: Sequence[pyo.Expression], big_m: Floats
) -> None:
    """equationsᵀ·y + α − β = cost, with α, β in [0, M] the duals of the lower and upper bounds."""
    variables, most = range(len(big_m)), big_m.tolist()
    block.row_dual = pyo.Var(range(program.equations.shape[0]))
    block.lower_dual = pyo.Var(variables, bounds=lambda _, j: (0, most[j]))
    block.upper_dual = pyo.Var(variables, bounds=lambda _, j: (0, most[j]))
    cost = program.fixed_bill.tolist()
    for period, j in enumerate(program.priced):
        cost[j] += price[period]
    valued = products(sp.csr_array(program.equations.T), block.row_dual.values())
    block.stationarity = pyo.Constraint(
        variables, rule=lambda b, j: valued[j] + b.lower_dual[j] - b.upper_dual[j] == cost[j]
    )


def add_complementarity(block: pyo.Block, tie_per_kwh: float) -> None:
    """α ≤ tie + M·z and x − lower ≤ range·(1 − z), z binary; likewise at the upper bound."""
    movable = [j for j, x in block.plan_kw.items() if x.ub - x.lb > _AT_BOUND_KW]
    block.at_lower = pyo.Var(movable, domain=pyo.Binary)
    block.at_upper = pyo.Var(movable, domain=pyo.Binary)
    block.complementarity = pyo.ConstraintList()
    add = block.complementarity.add
    for j in movable:
        x, big_m = block.plan_kw[j], block.lower_dual[j].ub
        add(block.lower_dual[j] - big_m * block.at_lower[j] <= tie_per_kwh)
        add(block.upper_dual[j] - big_m * block.at_upper[j] <= tie_per_kwh)
        add(x + (x.ub - x.lb) * block.at_lower[j] <= x.ub)
        add(x - (x.ub - x.lb) * block.at_upper[j] >= x.lb)


def add_strong_duality(block: pyo.Block, program: StationProgram, tie_per_kwh: float) -> None:
    """payment + fixed costs = lower·α − upper·β, which makes payment = Σ price·grid linear."""
    lower, upper = np.transpose([x.bounds for x in block.plan_kw.values()])
    block.payment = pyo.Var()
    bill = block.payment + weighted_sum(program.fixed_bill, block.plan_kw.values())
    at_lower = weighted_sum(lower, block.lower_dual.values())
    at_upper = weighted_sum(upper, block.upper_dual.values())
    # A near tie can put the bill above the optimum, by its reduced cost times its variable's range.
    slack = tie_per_kwh * float((upper - lower).sum())
    block.strong_duality = pyo.Constraint(expr=(0, bill - at_lower + at_upper, slack))


def start_at(block: pyo.Block, plan_kw: Floats) -> None:
    """Set the binaries to those of an optimal plan; every optimal dual agrees with them."""
    for j in block.at_lower:
        at_lower = plan_kw[j] <= block.plan_kw[j].lb + _AT_BOUND_KW
        at_upper = plan_kw[j] >= block.plan_kw[j].ub - _AT_BOUND_KW
        block.at_lower[j].value = int(at_lower)
        block.at_upper[j].value = int(at_upper and not at_lower)
