"""A station's linear program as matrices."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from models.arrays import Floats, Ints

# Plans whose costs differ by no more than this per kWh moved are a tie.
TIE_PER_KWH = 1e-6


class Bounds(NamedTuple):
    lower: Floats  # [day, variable]
    upper: Floats

    def on(self, days: Ints | slice) -> "Bounds":
        return Bounds(self.lower[days], self.upper[days])


@dataclass(frozen=True, eq=False)
class StationProgram:
    """Minimise the bill within bounds on the variables: the columns x, then the rows matrix·x.

    Energies are divided by the step, so that variables are in kW and costs are per kWh.
    """

    matrix: sp.csr_array
    # [lower bounds, then upper bounds] = constant + per_input·[demand, then import limit]
    constant_bounds: Floats
    bounds_per_input: sp.csr_array
    fixed_bill: Floats  # [variable]: the costs that do not depend on the tariff
    fixed_purchase: Floats  # [variable]: the part of them that the operator counts as purchase
    columns: dict[str, Ints]  # by the name of the Pyomo variable
    constraints: tuple[str, ...]  # the names of the Pyomo constraints
    imports: Ints  # [period]: the variable that the feeder sees
    priced: Ints  # [period]: the variable that pays the price
    excess: Ints  # [period]: the variable that pays the surcharge; empty with one block

    @property
    def shed(self) -> Ints:
        return self.columns["shed_kw"]

    @property
    def can_export(self) -> bool:
        return bool((self.constant_bounds[np.r_[self.imports, self.priced]] < 0).any())

    @cached_property
    def equations(self) -> sp.csr_array:
        """equations·variables = 0."""
        return sp.hstack([self.matrix, -sp.eye_array(self.matrix.shape[0])], format="csr")

    @cached_property
    def _limit_per_bound(self) -> sp.csr_array:
        return sp.csr_array(self.bounds_per_input[:, len(self.imports) :].T)

    def bounds(self, demand_kw: Floats, limit_kw: Floats | None = None) -> Bounds:
        """For demand by [day, period], and import limits by [period] or [day, period]."""
        days, periods = demand_kw.shape
        inputs = np.empty((days, 2 * periods))
        inputs[:, :periods], inputs[:, periods:] = demand_kw, 0 if limit_kw is None else limit_kw
        both = self.constant_bounds + (self.bounds_per_input @ inputs.T).T
        return Bounds(
            *np.ascontiguousarray(both.reshape(days, 2, len(self.fixed_bill)).swapaxes(0, 1))
        )

    def limit_slopes(self, reduced_cost: Floats) -> Floats:
        """[day, period]: how the optimum moves per kW of import limit, from its reduced costs."""
        by_bound = np.vstack([reduced_cost.T.clip(min=0), reduced_cost.T.clip(max=0)])
        slopes: Floats = (self._limit_per_bound @ by_bound).T
        return slopes

    def with_tariff(self, fixed: Floats, price: Floats, surcharge: Floats | float = 0.0) -> Floats:
        """[..., variable]: fixed costs plus those of prices by [..., period]."""
        cost = np.tile(fixed, (*price.shape[:-1], 1))
        cost[..., self.priced] += price
        if len(self.excess):
            cost[..., self.excess] += surcharge
        return cost


class JointProgram:
    """The variables of several stations side by side."""

    def __init__(self, programs: Sequence[StationProgram]) -> None:
        self.starts: Ints = np.cumsum([0, *(len(program.fixed_bill) for program in programs)])
        self.imports: Ints = np.array([p.imports for p in programs]) + self.starts[:-1, None]
        self.equations = sp.block_diag([program.equations for program in programs], format="csr")
