"""The operator's problem in Pyomo, with a block of KKT conditions per station and day."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyomo.core as pyo

from models.arrays import Floats
from models.engine.assessment import Assessment
from models.engine.context import Context
from models.engine.kkt import conditions, strengthening
from models.engine.kkt.big_m import dual_limits
from models.engine.kkt.conditions import StationDay, weighted_sum
from models.problem.tariff import TariffRules


class FeederRow(NamedTuple):
    """weights·import ≤ bound_kw in one period, on every day."""

    period: int
    weights: tuple[float, ...]  # by station
    bound_kw: float


@dataclass(frozen=True)
class Scope:
    """What one model covers."""

    secured_days: Sequence[int]  # positions in Context.demand_kw
    distributions: Sequence[Floats]
    feeder_rows: Sequence[FeederRow]
    tie_per_kwh: float = 0.0  # a reduced cost this small leaves its variable free
    strengthened: bool = True

    @property
    def days(self) -> list[int]:
        """Those that get blocks. The limits hold on all of them, as they must in the end."""
        weighted = np.flatnonzero(np.any(self.distributions, axis=0)).tolist()
        return sorted({*self.secured_days, *weighted})


def build_model(
    context: Context,
    scope: Scope,
    start: Assessment | None = None,
    after_each_block: Callable[[], None] = lambda: None,
) -> pyo.ConcreteModel:
    """The whole variables take their values from `start`. `after_each_block` may raise to stop."""
    problem, rules = context.problem, context.problem.tariff
    model = pyo.ConcreteModel(name="operator")
    model.buses = pyo.RangeSet(0, len(context.bus_stations) - 1)
    model.periods = pyo.RangeSet(0, context.period_count - 1)
    model.stations = pyo.RangeSet(0, len(problem.stations) - 1)
    model.days = pyo.Set(initialize=scope.days)
    add_prices(model, rules)
    add_ramp(model, rules)
    add_spread(model, rules)
    if scope.strengthened:
        strengthening.add_price_digits(model, rules)
    model.response = pyo.Block(model.stations, model.days)
    for station in model.stations:
        add_responses(model, context, scope, station, start, after_each_block)
    add_feeder(model, context, scope.feeder_rows, after_each_block)
    add_worst_cost(model, context, scope.distributions)
    if start is not None:
        for index, price in np.ndenumerate(start.prices):
            model.steps[index].value = round(price / rules.resolution)
        if scope.strengthened:
            strengthening.start_digits(model, rules)
    return model


def add_prices(model: pyo.ConcreteModel, rules: TariffRules) -> None:
    """floor ≤ price ≤ cap, in whole steps of the resolution."""
    bounds = list(zip(rules.floor_steps.tolist(), rules.cap_steps.tolist(), strict=True))
    model.steps = pyo.Var(
        model.buses, model.periods, domain=pyo.Integers, bounds=lambda _, bus, t: bounds[t]
    )


def add_ramp(model: pyo.ConcreteModel, rules: TariffRules) -> None:
    """|price[t] − price[t−1]| ≤ max_ramp."""
    if (ramp := rules.ramp_steps) is not None:
        model.ramp = pyo.Constraint(
            model.buses,
            range(1, len(model.periods)),
            rule=lambda m, bus, t: (-ramp, m.steps[bus, t] - m.steps[bus, t - 1], ramp),
        )


def add_spread(model: pyo.ConcreteModel, rules: TariffRules) -> None:
    """mean peak price − mean valley price ≥ min_spread."""

    def spread(m: pyo.ConcreteModel, bus: int) -> pyo.Expression:
        steps = [m.steps[bus, t] for t in m.periods]
        return weighted_sum(rules.spread_weights.astype(float), steps) >= rules.spread_steps

    if rules.spread_weights.any():
        model.spread = pyo.Constraint(model.buses, rule=spread)


def add_responses(
    model: pyo.ConcreteModel,
    context: Context,
    scope: Scope,
    station: int,
    start: Assessment | None,
    after_each_block: Callable[[], None],
) -> None:
    """On each day, the station's plan is optimal at its bus's prices."""
    rules, program = context.problem.tariff, context.programs[station]
    limits = dual_limits(context.problem.stations[station], program, rules)
    bus = int(context.station_bus[station])
    price = [rules.resolution * model.steps[bus, t] for t in model.periods]
    for day in model.days:
        block = model.response[station, day]
        station_day = StationDay.at(program, limits, context.demand_kw[station, day])
        conditions.add_conditions(block, station_day, price, scope.tie_per_kwh)
        if scope.strengthened:
            strengthening.add_purchase_floor(block, station_day, rules, bus)
            strengthening.relax_implied_binaries(block, rules)
        if start is not None:
            conditions.start_at(block, station_day, start.plans[station][day])
        after_each_block()


def add_feeder(
    model: pyo.ConcreteModel,
    context: Context,
    rows: Sequence[FeederRow],
    after_each_block: Callable[[], None],
) -> None:
    """Σ weight·grid ≤ bound, for each row on each day."""
    model.feeder = pyo.ConstraintList()
    for day in model.days:
        by_period = list(zip(*imports_on(model, context, day), strict=True))
        for row in rows:
            drawn_kw = weighted_sum(np.array(row.weights), by_period[row.period])
            model.feeder.add(drawn_kw <= row.bound_kw)
        after_each_block()


def add_worst_cost(
    model: pyo.ConcreteModel, context: Context, distributions: Sequence[Floats]
) -> None:
    """Minimise θ, with θ ≥ the expected cost under each distribution."""
    problem = context.problem

    def day_cost(m: pyo.ConcreteModel, day: int) -> pyo.Expression:
        blocks = [m.response[station, day] for station in m.stations]
        shed_kw = pyo.quicksum(
            block.plan_kw[j]
            for block, program in zip(blocks, context.programs, strict=True)
            for j in program.shed.tolist()
        )
        purchase = (1 + problem.loss_factor) * pyo.quicksum(block.purchase for block in blocks)
        return m.day_cost[day] == problem.step_h * (purchase + problem.shedding_penalty * shed_kw)

    def cut(m: pyo.ConcreteModel, k: int) -> pyo.Expression:
        days = np.flatnonzero(distributions[k]).tolist()
        return m.worst_cost >= weighted_sum(distributions[k][days], [m.day_cost[d] for d in days])

    model.day_cost = pyo.Var(model.days)
    model.worst_cost = pyo.Var()
    model.costing = pyo.Constraint(model.days, rule=day_cost)
    model.distribution_cut = pyo.Constraint(range(len(distributions)), rule=cut)
    model.objective = pyo.Objective(expr=model.worst_cost)


def imports_on(model: pyo.ConcreteModel, context: Context, day: int) -> list[list[pyo.Var]]:
    """The grid variables of one day, by station and period."""
    return [
        [model.response[station, day].plan_kw[j] for j in program.grid.tolist()]
        for station, program in enumerate(context.programs)
    ]
