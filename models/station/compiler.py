"""From the Pyomo station to its program. What cannot be compiled is refused by name."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
import pyomo.core as pyo
import scipy.sparse as sp
from pyomo.repn import generate_standard_repn

from models.arrays import Floats, Ints
from models.station.program import StationProgram

Terms = dict[int, float]  # coefficients by column, or by input
_COMPONENTS = {pyo.Block, pyo.Constraint, pyo.Expression, pyo.Objective, pyo.Param, pyo.Var}
_SETS = {pyo.RangeSet, pyo.Set}


class UnsupportedModelError(TypeError):
    def __init__(self, component: Any, reason: str) -> None:
        super().__init__(f"The station's {component.name} cannot be compiled: {reason}.")


def compile_station(model: pyo.ConcreteModel, step_h: float) -> StationProgram:
    for component in model.component_objects(active=True):
        if component.ctype not in _COMPONENTS | _SETS:
            raise UnsupportedModelError(component, f"it is a {component.ctype.__name__}")
    for objective in model.component_data_objects(pyo.Objective, active=True):
        if objective is not model.bill or objective.sense != pyo.minimize:
            raise UnsupportedModelError(objective, "the one objective is to minimise the bill")

    form = _Form(model, step_h)
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        form.add_constraint(constraint)
    imports = [form.variable_for(form.decisions_of(model.import_kw[t])) for t in model.periods]
    bill, by_tariff = form.cost_of(model.bill)
    purchase, purchase_by_tariff = form.cost_of(model.purchase)
    if purchase_by_tariff != by_tariff:
        raise UnsupportedModelError(model.bill, "it pays the tariff other than through purchase")
    priced = form.paying(model.given.price, by_tariff)
    has_excess = any(id(surcharge) in by_tariff for surcharge in model.given.surcharge.values())
    excess = form.paying(model.given.surcharge, by_tariff) if has_excess else np.zeros(0, np.int64)

    sides = [*form.lower, *form.upper]
    return StationProgram(
        matrix=_sparse(form.rows, form.column_count),
        constant_bounds=np.array([constant for constant, _ in sides]),
        bounds_per_input=_sparse([per_input for _, per_input in sides], 2 * len(model.periods)),
        fixed_bill=_dense(bill, len(form.lower)),
        fixed_purchase=_dense(purchase, len(form.lower)),
        columns={name: np.array(columns) for name, columns in form.named.items()},
        constraints=tuple(c.name for c in model.component_objects(pyo.Constraint, active=True)),
        imports=np.array(imports),
        priced=priced,
        excess=excess,
    )


class _Form:
    """The program as it is gathered. A bound is a constant and its terms in the inputs."""

    def __init__(self, model: pyo.ConcreteModel, step_h: float) -> None:
        given = model.given
        inputs = [*given.demand_kw.values(), *given.import_limit_kw.values()]
        self._input = {id(variable): position for position, variable in enumerate(inputs)}
        self._tariff = {id(v) for v in (*given.price.values(), *given.surcharge.values())}
        self._step_h = step_h
        self._column: dict[int, tuple[int, float]] = {}  # position, and the size of one unit
        self.named: dict[str, list[int]] = defaultdict(list)
        self.rows: list[Terms] = []
        self.lower: list[tuple[float, Terms]] = []
        self.upper: list[tuple[float, Terms]] = []
        for variable in model.component_data_objects(pyo.Var):
            if id(variable) not in self._input and id(variable) not in self._tariff:
                self._add_column(variable)
        self.column_count = len(self.lower)

    def _add_column(self, variable: Any) -> None:
        name = variable.parent_component().local_name
        if variable.parent_block().local_name == "given":
            raise UnsupportedModelError(variable, "the engine has no value for this input")
        if not (variable.is_continuous() or variable.fixed):
            raise UnsupportedModelError(variable, "a station is a linear program, with no integers")
        unit = self._step_h if name.endswith("_kwh") else 1.0
        low, high = (variable.value,) * 2 if variable.fixed else variable.bounds
        self.named[name].append(len(self.lower))
        self._column[id(variable)] = len(self.lower), unit
        self.lower.append((-math.inf if low is None else low / unit, {}))
        self.upper.append((math.inf if high is None else high / unit, {}))

    def add_constraint(self, constraint: Any) -> None:
        """One on a single variable becomes its bound, if it has none on that side yet."""
        terms, inputs, constant = self._linear(constraint, constraint.body)
        column, scale = next(iter(terms.items()), (0, 1.0))
        sides = [self.lower, self.upper][:: 1 if scale > 0 else -1]
        ends = constraint.lb, constraint.ub
        is_bound = len(terms) == 1 and all(
            end is None or math.isinf(side[column][0])
            for side, end in zip(sides, ends, strict=True)
        )
        if not is_bound:
            column, scale, sides = self._add_row(terms), 1.0, [self.lower, self.upper]
        per_input = {position: -weight / scale for position, weight in inputs.items()}
        for side, end in zip(sides, ends, strict=True):
            if end is not None:
                side[column] = (end - constant) / scale, per_input

    def decisions_of(self, expression: Any) -> Terms:
        terms, inputs, constant = self._linear(expression, expression.expr)
        if inputs or constant:
            raise UnsupportedModelError(expression, "it must be a sum of the station's variables")
        return terms

    def variable_for(self, terms: Terms) -> int:
        """The column that these terms are, or else a new row that equals them."""
        return next(iter(terms)) if list(terms.values()) == [1.0] else self._add_row(terms)

    def cost_of(self, component: Any) -> tuple[Terms, dict[int, Terms]]:
        """Per kWh: the fixed costs, and what each price or surcharge is paid on."""
        form = generate_standard_repn(component.expr / self._step_h, quadratic=True)
        if form.nonlinear_expr is not None:
            raise UnsupportedModelError(component, "it is not linear")
        by_tariff: dict[int, Terms] = defaultdict(dict)
        for pair, weight in zip(form.quadratic_vars, form.quadratic_coefs, strict=True):
            price, paying = sorted(pair, key=lambda variable: id(variable) not in self._tariff)
            if id(price) not in self._tariff or id(paying) not in self._column:
                raise UnsupportedModelError(component, f"it multiplies {price} by {paying}")
            column, unit = self._column[id(paying)]
            by_tariff[id(price)][column] = weight * unit
        terms, inputs = self._split(component, form)
        if inputs or form.constant:
            raise UnsupportedModelError(component, "it has a term that no plan changes")
        return terms, by_tariff

    def paying(self, prices: pyo.Var, by_tariff: dict[int, Terms]) -> Ints:
        """Per period, a variable of its own for what the price is paid on."""
        return np.array([self.variable_for(by_tariff[id(price)]) for price in prices.values()])

    def _add_row(self, terms: Terms) -> int:
        self.rows.append(terms)
        self.lower.append((-math.inf, {}))
        self.upper.append((math.inf, {}))
        return len(self.lower) - 1

    def _linear(self, component: Any, expression: Any) -> tuple[Terms, Terms, float]:
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise UnsupportedModelError(component, "it is not linear")
        return *self._split(component, form), form.constant

    def _split(self, component: Any, form: Any) -> tuple[Terms, Terms]:
        """A linear form's terms in the columns, and in the inputs."""
        terms, inputs = {}, {}
        for variable, weight in zip(form.linear_vars, form.linear_coefs, strict=True):
            if id(variable) in self._input:
                inputs[self._input[id(variable)]] = weight
            elif id(variable) not in self._column:
                raise UnsupportedModelError(component, f"{variable} may only be paid on a variable")
            elif weight:
                column, unit = self._column[id(variable)]
                terms[column] = weight * unit
        return terms, inputs


def _sparse(rows: list[Terms], width: int) -> sp.csr_array:
    weights = np.array([weight for row in rows for weight in row.values()], float)
    columns = np.array([column for row in rows for column in row], np.int32)
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    return sp.csr_array((weights, columns, starts), shape=(len(rows), width))


def _dense(terms: Terms, width: int) -> Floats:
    values = np.zeros(width)
    values[list(terms)] = list(terms.values())
    return values
