"""An assessment, put into the shapes of the result."""

import numpy as np

from models.arrays import Floats
from models.engine.assessment import Assessment
from models.engine.limits.subproblem import LimitSubproblem
from models.grid.extremes import extremes_of
from models.grid.limits import EXCESS_TOLERANCE, KINDS
from models.problem import Problem
from models.results.coverage import coverage
from models.results.stress import stress_tests
from models.schema.result import BusPrices, Cost, ImportLimit, Scenario, Security, Violation
from models.solvers.parallel import in_parallel

# At a limit that is exactly used up, the slope above it is the one that counts.
_JUST_ABOVE_KW = 0.005


def bus_prices(problem: Problem, prices: Floats) -> list[BusPrices]:
    return [
        BusPrices(bus=bus, stations=[problem.stations[k].id for k in stations], price=row.tolist())
        for (bus, stations), row in zip(problem.stations_by_bus.items(), prices, strict=True)
    ]


def import_limits(assessment: Assessment, limit_kw: Floats) -> list[ImportLimit]:
    def of_station(k: int) -> ImportLimit:
        marginal = None
        if assessment.decision.limit_kw is not None:
            subproblem = LimitSubproblem(
                assessment.context, k, assessment.price(k), assessment.context.problem.demand_kw[k]
            )
            slope = assessment.distribution @ subproblem.at(limit_kw[k] + _JUST_ABOVE_KW).slope
            marginal = (np.abs(slope).round(6)).tolist()
        station = assessment.context.problem.stations[k].id
        return ImportLimit(
            station=station, import_limit_kw=limit_kw[k].tolist(), marginal_cost_per_kw=marginal
        )

    return in_parallel(of_station, range(len(limit_kw)))


def cost_of(assessment: Assessment, lower_bound: float, headroom_premium: float) -> Cost:
    weights, total = assessment.distribution, assessment.total
    purchase, losses, shedding, _ = (float(part.sum(axis=0) @ weights) for part in assessment.costs)
    shed_kwh = max(0.0, float(assessment.shed_kwh.sum(axis=0) @ weights))
    demand_kwh = float(assessment.context.problem.demand_kwh @ weights)
    excess = max(0.0, total - lower_bound)
    has_gap = assessment.secure and (total != 0 or excess == 0)
    return Cost(
        total=total,
        purchase=purchase,
        losses=losses,
        shedding=max(0.0, shedding),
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


def security_of(assessment: Assessment, margins: int) -> Security:
    """For a tariff that was checked with up to so many demand margins."""
    problem, figures = assessment.context.problem, assessment.extremes.figures
    violations = _violations(assessment)
    secure = assessment.secure and not violations
    # With no power flow in any period, the base load's figures are the only ones there are.
    if figures["min_voltage_pu"] is None:
        figures = extremes_of(problem.feeder, [np.zeros_like(problem.demand_kw[:, :1])]).figures
    held = max(count for count in range(margins + 1) if not count or assessment.holds(count))
    margin_reached = held * problem.demand_margin if secure else None
    covers, does_not_cover = coverage(assessment, margin_reached)
    return Security(
        secure=secure,
        **figures,
        margin_held=secure and held > 0,
        margin_reached=margin_reached,
        violations=violations,
        stress=stress_tests(assessment),
        covers=covers,
        does_not_cover=does_not_cover,
    )


def _violations(assessment: Assessment) -> list[Violation]:
    problem, extremes = assessment.context.problem, assessment.extremes
    limits, by_base_load = problem.feeder.limits, assessment.context.broken_by_base_load
    violations = []
    for day, period, kind in np.argwhere(np.moveaxis(extremes.excess, 0, -1) > EXCESS_TOLERANCE):
        when = {"date": problem.dates[day], "period": problem.periods[period]}
        value, limit = extremes.value[kind, day, period], extremes.limit[kind, day, period]
        if np.isnan(value):
            if kind == 0:
                what = {"kind": "no_power_flow", "value": None, "limit": None, "cause": "stations"}
                violations.append(Violation.model_validate(when | what))
            continue
        what = {
            "kind": KINDS[kind],
            "line" if KINDS[kind] == "loading" else "bus": limits.place[limit],
            "value": value,
            "limit": limits.bound[limit],
            "cause": "base_load" if by_base_load[:, period, limit].any() else "stations",
        }
        violations.append(Violation.model_validate(when | what))
    return violations
