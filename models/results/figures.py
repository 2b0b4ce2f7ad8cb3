"""An assessment, put into the shapes of the result."""

import numpy as np

from models.arrays import Floats
from models.engine.assessment import Assessment
from models.grid.extremes import KINDS, extremes_of
from models.grid.limits import EXCESS_TOLERANCE, describe_limit
from models.problem import Problem
from models.schema.result import BusPrices, Cost, Scenario, Security, Violation


def bus_prices(problem: Problem, prices: Floats) -> list[BusPrices]:
    return [
        BusPrices(bus=bus, stations=[problem.stations[k].id for k in stations], price=row.tolist())
        for (bus, stations), row in zip(problem.stations_by_bus.items(), prices, strict=True)
    ]


def cost_of(assessment: Assessment, lower_bound: float, headroom_premium: float) -> Cost:
    problem, weights = assessment.context.problem, assessment.distribution
    purchase = float(assessment.purchase.sum(axis=0) @ weights)
    shed_kwh = max(0.0, float(assessment.shed_kwh.sum(axis=0) @ weights))
    demand_kwh = float(problem.demand_kwh @ weights)
    total = assessment.total
    excess = max(0.0, total - lower_bound)
    has_gap = assessment.secure and (total != 0 or excess == 0)
    return Cost(
        total=total,
        purchase=purchase,
        losses=problem.loss_factor * purchase,
        shedding=problem.shedding_penalty * shed_kwh,
        shedding_rate=shed_kwh / demand_kwh if demand_kwh else 0.0,
        lower_bound=lower_bound,
        gap=excess / (abs(total) or 1.0) if has_gap else None,
        headroom_premium=headroom_premium,
    )


def scenarios_of(assessment: Assessment) -> list[Scenario]:
    problem = assessment.context.problem
    rows = problem.demand_kwh, assessment.distribution, assessment.day_costs
    return [
        Scenario(date=date, demand_kwh=demand_kwh, probability=probability, cost=cost)
        for date, demand_kwh, probability, cost in zip(problem.dates, *rows, strict=True)
    ]


def security_of(assessment: Assessment, margin_reached: float | None) -> Security:
    problem, stress = assessment.context.problem, assessment.stress
    violations = _violations(assessment)
    # With no power flow in any period, the base load's figures are the only ones there are.
    if np.isnan(stress.value).all():
        stress = extremes_of(problem.feeder, np.zeros_like(problem.demand_kw[:, :1]))
    return Security(
        secure=not violations,
        min_voltage_pu=np.nanmin(stress.lowest_pu),
        max_voltage_pu=np.nanmax(stress.highest_pu),
        max_loading_percent=np.nanmax(stress.value[KINDS.index("loading")]),
        margin_held=assessment.margin_held and not violations,
        margin_reached=margin_reached,
        violations=violations,
    )


def _violations(assessment: Assessment) -> list[Violation]:
    problem, stress = assessment.context.problem, assessment.stress
    feeder = problem.feeder
    bounds = np.r_[feeder.min_voltage_pu, feeder.max_voltage_pu, [100.0] * len(feeder.branch_ids)]
    violations = []
    for day, period, kind in np.argwhere(np.moveaxis(stress.excess, 0, -1) > EXCESS_TOLERANCE):
        when = {"date": problem.dates[day], "period": problem.periods[period]}
        value, limit = stress.value[kind, day, period], stress.limit[kind, day, period]
        if np.isnan(value):
            if kind == 0:
                what = {"kind": "no_power_flow", "value": None, "limit": None, "cause": "stations"}
                violations.append(Violation.model_validate(when | what))
            continue
        place = "line" if KINDS[kind] == "loading" else "bus"
        by_base_load = assessment.context.broken_by_base_load[period, limit]
        what = {
            "kind": KINDS[kind],
            place: describe_limit(feeder, limit)[1],
            "value": value,
            "limit": bounds[limit],
            "cause": "base_load" if by_base_load else "stations",
        }
        violations.append(Violation.model_validate(when | what))
    return violations
