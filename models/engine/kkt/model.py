"""The operator's problem in Pyomo, with a block of KKT conditions per station and day."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyomo.core as pyo

from models.arrays import Floats
from models.engine.assessment import Assessment
from models.engine.context import Context, Day
from models.engine.kkt import conditions, strengthening
from models.engine.kkt.big_m import dual_limits
from models.engine.kkt.conditions import products, weighted_sum
from models.engine.master import Deadline
from models.grid.tangents import Tangents
from models.problem.tariff import TariffRules


@dataclass(frozen=True)
class Scope:
    """What one model covers."""

    secured_days: Sequence[Day]
    distributions: Sequence[Floats]
    tangents: Tangents
    tie_per_kwh: float = 0.0  # a reduced cost this small leaves its variable free
    strengthened: bool = True

    @property
    def days(self) -> list[Day]:
        """Those that get blocks. The limits hold on all of them, as they must in the end."""
        weighted = np.flatnonzero(np.any(self.distributions, axis=0)).tolist()
        return sorted({*self.secured_days, *map(Day, weighted)})


def build_model(
    context: Context, scope: Scope, deadline: Deadline, start: Assessment | None = None
) -> pyo.ConcreteModel:
    """The whole variables take their values from `start`. Raises TimeoutError at the deadline."""
    rules = context.problem.tariff
    model = pyo.ConcreteModel(name="operator")
    model.buses = pyo.RangeSet(0, len(context.bus_stations) - 1)
    model.periods = pyo.RangeSet(0, len(context.problem.periods) - 1)
    model.stations = pyo.RangeSet(0, len(context.followers) - 1)
    model.days = pyo.Set(dimen=2, initialize=list(map(tuple, scope.days)))
    add_prices(model, rules, start)
    if scope.strengthened:
        strengthening.add_price_digits(model, rules)
    model.response = pyo.Block(model.stations, model.days)
    model.feeder = pyo.ConstraintList()
    for day in scope.days:
        for station in model.stations:
            if deadline.passed():
                raise TimeoutError
            add_response(model, context, scope, station, day)
            if start is not None:
                plan_kw = start.plans_with(day.margins)[station][day.scenario]
                conditions.start_at(model.response[station, *day], plan_kw)
        add_feeder(model, scope.tangents, day)
    add_worst_cost(model, scope.distributions)
    return model


def add_prices(model: pyo.ConcreteModel, rules: TariffRules, start: Assessment | None) -> None:
    """Whole steps of the resolution, within the floor, the cap, the ramp and the spread rule."""
    bounds = list(zip(rules.floor_steps.tolist(), rules.cap_steps.tolist(), strict=True))
    model.steps = pyo.Var(
        model.buses, model.periods, domain=pyo.Integers, bounds=lambda _, bus, t: bounds[t]
    )
    if start is not None:
        for index, steps in np.ndenumerate(start.decision.steps):
            model.steps[index].value = int(steps)
    if (ramp := rules.ramp_steps) is not None:
        model.ramp = pyo.Constraint(
            model.buses,
            range(1, len(model.periods)),
            rule=lambda m, bus, t: (-ramp, m.steps[bus, t] - m.steps[bus, t - 1], ramp),
        )
    if (weights := rules.spread_weights.astype(float)).any():
        model.spread = pyo.Constraint(
            model.buses,
            rule=lambda m, bus: weighted_sum(weights, m.steps[bus, :]) >= rules.spread_steps,
        )


def add_response(
    model: pyo.ConcreteModel, context: Context, scope: Scope, station: int, day: Day
) -> None:
    """The station's plan is optimal at its bus's prices, and costs the operator `block.cost`."""
    rules, follower = context.problem.tariff, context.followers[station]
    block, program = model.response[station, *day], follower.program
    bus = int(context.station_bus[station])
    price = [rules.resolution * model.steps[bus, t] for t in model.periods]
    conditions.add_primal_feasibility(block, program, context.demand_kw([day])[station, 0])
    conditions.add_stationarity(block, program, price, dual_limits(follower, rules))
    conditions.add_complementarity(block, scope.tie_per_kwh)
    conditions.add_strong_duality(block, program, scope.tie_per_kwh)
    block.imports = [block.plan_kw[j] for j in program.imports.tolist()]
    if scope.strengthened:
        strengthening.add_payment_floor(block, rules, bus)
    purchase = block.payment + weighted_sum(program.fixed_purchase, block.plan_kw.values())
    shed = pyo.quicksum(block.plan_kw[j] for j in program.shed.tolist())
    block.cost = context.problem.step_h * follower.cost_parts(purchase, shed).total


def add_feeder(model: pyo.ConcreteModel, tangents: Tangents, day: Day) -> None:
    """Σ weight·import ≤ bound, for each tangent."""
    imports = [kw for station in model.stations for kw in model.response[station, *day].imports]
    columns = np.arange(len(imports)).reshape(len(model.stations), -1)
    drawn_kw = products(tangents.over_columns(columns, len(imports)), imports)
    for row, bound_kw in zip(drawn_kw, tangents.bound_kw.tolist(), strict=True):
        model.feeder.add(row <= bound_kw)


def add_worst_cost(model: pyo.ConcreteModel, distributions: Sequence[Floats]) -> None:
    """Minimise θ, with θ ≥ the expected cost under each distribution."""

    def day_cost(m: pyo.ConcreteModel, *day: int) -> pyo.Expression:
        return m.day_cost[day] == pyo.quicksum(m.response[k, *day].cost for k in m.stations)

    def cut(m: pyo.ConcreteModel, k: int) -> pyo.Expression:
        days = np.flatnonzero(distributions[k]).tolist()
        costs = [m.day_cost[scenario, 0] for scenario in days]
        return m.worst_cost >= weighted_sum(distributions[k][days], costs)

    model.day_cost = pyo.Var(model.days)
    model.worst_cost = pyo.Var()
    model.costing = pyo.Constraint(model.days, rule=day_cost)
    model.distribution_cut = pyo.Constraint(range(len(distributions)), rule=cut)
    model.objective = pyo.Objective(expr=model.worst_cost)
