"""The Pyomo station compiled to matrices, from which re-solves and KKT conditions derive."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler

from models.arrays import Bools, Floats, Ints
from models.problem import StationSpec
from models.station.model import build_station

# A reduced cost per kWh this close to zero is a tie.
TIE_PER_KWH = 1e-6


@dataclass(frozen=True)
class Affine:
    """A vector that moves linearly with the day's demand."""

    constant: Floats
    per_demand_kw: sp.csr_array

    def at(self, demand_kw: Floats) -> Floats:
        """[day, period] demand to [day, entry]."""
        values: Floats = self.constant + (self.per_demand_kw @ demand_kw.T).T
        return values


@dataclass(frozen=True)
class StationProgram:
    """min cost·x subject to matrix·x = rhs(demand) and lower ≤ x ≤ upper(demand).

    Every column is in kW (an energy is divided by the step), so every cost is per kWh.
    """

    matrix: sp.csc_array
    rhs: Affine
    lower: Floats
    upper: Affine
    cost_at_zero_price: Floats
    columns: dict[str, Ints]  # Pyomo variable name to its column in each period

    @property
    def grid(self) -> Ints:
        return self.columns["grid_kw"]

    @property
    def shed(self) -> Ints:
        return self.columns["shed_kw"]

    def station_cost(self, price: Floats) -> Floats:
        cost = self.cost_at_zero_price.copy()
        cost[self.grid] = price
        return cost

    def operator_cost(self, price: Floats, loss_factor: float, shedding_penalty: float) -> Floats:
        cost = np.zeros_like(self.lower)
        cost[self.grid] = (1 + loss_factor) * price
        cost[self.shed] = shedding_penalty
        return cost


def compile_station(station: StationSpec, step_h: float) -> StationProgram:
    model = build_station(station, step_h)
    # The default form writes an equality as two rows; this one keeps it whole.
    form = LinearStandardFormCompiler().write(model, format="MIXED_STANDARD_FORM")
    names = [variable.parent_component().local_name for variable in form.columns]
    order = sorted(range(len(names)), key=lambda j: (names[j], form.columns[j].index()))
    given = [j for j in order if names[j] == "demand_kw"]
    decided = [j for j in order if names[j] != "demand_kw"]
    columns = defaultdict(list)
    for position, j in enumerate(decided):
        columns[names[j]].append(position)

    unit = np.array([step_h if names[j].endswith("_kwh") else 1.0 for j in decided])
    bounds = np.array([form.columns[j].bounds for j in decided], float) / unit[:, None]
    is_equality = np.array([row.bound_type == 0 for row in form.rows])
    sign = np.array([row.bound_type or 1 for row in form.rows], float)
    rows = sp.csr_array(sp.diags_array(sign) @ form.A)
    matrix = sp.csr_array(rows[:, decided] @ sp.diags_array(unit))
    rhs = Affine(sign * np.array(form.rhs, float), -rows[:, given])
    matrix, rhs, upper = _to_equalities(matrix, rhs, is_equality, bounds[:, 1])
    slacks = np.zeros(matrix.shape[1] - len(decided))
    return StationProgram(
        matrix=sp.csc_array(matrix),
        rhs=rhs,
        lower=np.r_[bounds[:, 0], slacks],
        upper=upper,
        cost_at_zero_price=np.r_[form.c.toarray()[0, decided] * unit / step_h, slacks],
        columns={name: np.array(positions) for name, positions in columns.items()},
    )


def _to_equalities(
    matrix: sp.csr_array, rhs: Affine, is_equality: Bools, upper: Floats
) -> tuple[sp.csr_array, Affine, Affine]:
    """Turn each ≤ row into a bound if it holds one variable, and give it a slack otherwise.

    The station bounds no variable both ways, and its slacks stand beside variables ≥ 0 only.
    """
    is_bound = ~is_equality & (np.diff(matrix.indptr) == 1)
    kept = np.flatnonzero(~is_bound)
    slack_rows = np.flatnonzero(~is_equality[kept])
    slacks = sp.eye_array(len(kept), format="csc")[:, slack_rows]
    first_entry = matrix.indptr[:-1][is_bound]
    bound_of_row = sp.csr_array(
        (1 / matrix.data[first_entry], (matrix.indices[first_entry], np.flatnonzero(is_bound))),
        shape=(len(upper) + len(slack_rows), matrix.shape[0]),
    )
    constant = np.r_[np.nan_to_num(upper), rhs.constant[kept][slack_rows]]
    return (
        sp.hstack([matrix[kept], slacks], format="csr"),
        Affine(rhs.constant[kept], rhs.per_demand_kw[kept]),
        Affine(constant + bound_of_row @ rhs.constant, bound_of_row @ rhs.per_demand_kw),
    )
