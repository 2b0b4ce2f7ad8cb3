"""One station on one day as KKT conditions, derived from its compiled program.

The program is: min cost·x subject to matrix·x = rhs and lower ≤ x ≤ upper.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo
import scipy.sparse as sp
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from models.arrays import Floats
from models.engine.kkt.big_m import DualLimits
from models.station.compiler import StationProgram

_AT_BOUND_KW = 1e-7


@dataclass(frozen=True)
class StationDay:
    program: StationProgram
    limits: DualLimits
    rhs: Floats
    upper: Floats

    @classmethod
    def at(cls, program: StationProgram, limits: DualLimits, demand_kw: Floats) -> "StationDay":
        day = demand_kw[None]
        return cls(program, limits, program.rhs.at(day)[0], program.upper.at(day)[0])

    @property
    def range_kw(self) -> Floats:
        return self.upper - self.program.lower


def weighted_sum(weights: Floats, variables: Iterable[Any]) -> pyo.Expression:
    """Σ weight·variable, built several times faster than by Python's operators."""
    pairs = zip(weights.tolist(), variables, strict=True)
    return LinearExpression([MonomialTermExpression(pair) for pair in pairs if pair[0]])


def add_conditions(
    block: pyo.Block, day: StationDay, price: Sequence[pyo.Expression], tie_per_kwh: float
) -> None:
    """Make `block.plan_kw` an optimal plan at `price`, and `block.purchase` its Σ price·grid."""
    add_primal_feasibility(block, day)
    add_stationarity(block, day, price)
    add_complementarity(block, day, tie_per_kwh)
    add_purchase(block, day, tie_per_kwh)


def add_primal_feasibility(block: pyo.Block, day: StationDay) -> None:
    """matrix·x = rhs, lower ≤ x ≤ upper."""
    lower, upper = day.program.lower.tolist(), day.upper.tolist()
    block.plan_kw = pyo.Var(range(len(lower)), bounds=lambda _, j: (lower[j], upper[j]))
    rows = _products(sp.csr_array(day.program.matrix), block.plan_kw)
    block.balance = pyo.Constraint(range(len(rows)), rule=lambda _, i: rows[i] == float(day.rhs[i]))


def add_stationarity(block: pyo.Block, day: StationDay, price: Sequence[pyo.Expression]) -> None:
    """matrixᵀ·y + α − β = cost, with α, β ≥ 0 the duals of the lower and upper bounds."""
    program, most = day.program, day.limits.reduced_cost.tolist()
    columns = range(len(most))
    block.row_dual = pyo.Var(range(len(day.rhs)), bounds=(-day.limits.row, day.limits.row))
    block.lower_dual = pyo.Var(columns, bounds=lambda _, j: (0, most[j]))
    block.upper_dual = pyo.Var(columns, bounds=lambda _, j: (0, most[j]))
    cost = program.cost_at_zero_price.tolist()
    for period, column in enumerate(program.grid):
        cost[column] = price[period]
    priced = _products(sp.csr_array(program.matrix.T), block.row_dual)
    block.stationarity = pyo.Constraint(
        columns, rule=lambda b, j: priced[j] + b.lower_dual[j] - b.upper_dual[j] == cost[j]
    )


def add_complementarity(block: pyo.Block, day: StationDay, tie_per_kwh: float) -> None:
    """α ≤ tie + M·z and x − lower ≤ range·(1 − z), z binary; likewise at the upper bound."""
    lower, upper = day.program.lower.tolist(), day.upper.tolist()
    range_kw, big_m = day.range_kw.tolist(), day.limits.reduced_cost.tolist()
    movable = np.flatnonzero(day.range_kw > _AT_BOUND_KW).tolist()
    block.at_lower = pyo.Var(movable, domain=pyo.Binary)
    block.at_upper = pyo.Var(movable, domain=pyo.Binary)
    block.complementarity = pyo.ConstraintList()
    add = block.complementarity.add
    for j in movable:
        add(block.lower_dual[j] - big_m[j] * block.at_lower[j] <= tie_per_kwh)
        add(block.upper_dual[j] - big_m[j] * block.at_upper[j] <= tie_per_kwh)
        add(block.plan_kw[j] + range_kw[j] * block.at_lower[j] <= upper[j])
        add(block.plan_kw[j] - range_kw[j] * block.at_upper[j] >= lower[j])


def add_purchase(block: pyo.Block, day: StationDay, tie_per_kwh: float) -> None:
    """Σ price·grid + curtailment_cost·Σ shed = rhs·y + lower·α − upper·β, by strong duality."""
    program = day.program
    block.purchase = pyo.Var()
    bill = block.purchase + weighted_sum(program.cost_at_zero_price, block.plan_kw.values())
    dual_value = (
        weighted_sum(day.rhs, block.row_dual.values())
        + weighted_sum(program.lower, block.lower_dual.values())
        - weighted_sum(day.upper, block.upper_dual.values())
    )
    # A near tie can put the bill above the optimum, by its reduced cost times its variable's range.
    slack = tie_per_kwh * float(day.range_kw.sum())
    block.strong_duality = pyo.Constraint(expr=(0, bill - dual_value, slack))


def start_at(block: pyo.Block, day: StationDay, plan_kw: Floats) -> None:
    """Set the binaries to those of an optimal plan; every optimal dual agrees with them."""
    for j in block.at_lower:
        at_lower = plan_kw[j] <= day.program.lower[j] + _AT_BOUND_KW
        block.at_lower[j].value = int(at_lower)
        block.at_upper[j].value = int(not at_lower and plan_kw[j] >= day.upper[j] - _AT_BOUND_KW)


def _products(matrix: sp.csr_array, vector: pyo.Var) -> list[pyo.Expression]:
    """matrix·vector, row by row."""
    entries, columns = list(vector.values()), matrix.indices.tolist()
    return [
        weighted_sum(matrix.data[start:end], [entries[j] for j in columns[start:end]])
        for start, end in zip(matrix.indptr[:-1], matrix.indptr[1:], strict=True)
    ]
