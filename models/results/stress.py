"""The published tariff on the most stressed days, in worlds that differ from the request."""

from collections.abc import Iterator

import numpy as np

from models.arrays import Floats
from models.engine.assessment import Assessment
from models.grid.extremes import Extremes, extremes_of
from models.grid.feeder import LEAST, MOST
from models.grid.limits import EXCESS_TOLERANCE
from models.results.differences import DIFFERENCES, MISREAD_PRICES, Situation
from models.schema.result import StressTest
from models.solvers.parallel import in_parallel
from models.station.responses import Responder

BASE_LOAD_RISE = 0.05
_HIGHER_LOAD = f"base load {BASE_LOAD_RISE:.0%} higher"


def stress_tests(assessment: Assessment) -> list[StressTest]:
    return [
        StressTest(difference=name, holds=not found.harm.any(), **found.figures)
        for name, found in _played(assessment)
    ]


def stress_warning(assessment: Assessment, tests: list[StressTest]) -> Iterator[str]:
    """Names the differences that break a limit, each with the option that would cover it."""
    problem, remedies = assessment.context.problem, dict[str, list[str]]()
    firm = all(
        f.keeps_to_limits(problem.price_tolerance).all() for f in assessment.context.followers
    )
    limits = "tariff.excess_price" if not firm else "a wider uncertainty.demand_margin"
    for test in (test for test in tests if not test.holds):
        too_high = (
            test.max_voltage_pu or 0
        ) > problem.feeder.max_voltage_pu.min() + EXCESS_TOLERANCE
        if test.difference == _HIGHER_LOAD:
            remedy = "uncertainty.load_margin"
        elif test.difference == MISREAD_PRICES:
            remedy = "uncertainty.price_tolerance" + ("" if firm or too_high else f" or {limits}")
        elif firm or too_high:
            remedy = "no option, since no import limit can make a station draw more"
        else:
            remedy = f"{limits} above every curtailment_cost"
        remedies.setdefault(remedy, []).append(test.difference)
    if remedies:
        parts = [f"{', '.join(names)} (covered by {remedy})" for remedy, names in remedies.items()]
        yield f"The tariff is secure as described, but a limit breaks with {'; '.join(parts)}."


def _played(assessment: Assessment) -> Iterator[tuple[str, Extremes]]:
    context, problem = assessment.context, assessment.context.problem
    feeder, days = problem.feeder, _stressed_days(assessment)
    wanted = np.zeros((2, len(problem.periods)), bool)
    wanted[context.sides] = True

    def imports_kw(k: int) -> list[Floats]:
        station = Situation.of(assessment, k, problem.demand_kw[k, days], problem.price_tolerance)
        responder = Responder(station.follower.program)
        differing = (differ(station) for differ in DIFFERENCES.values())
        return [each.import_range_kw(responder, wanted) for each in differing]

    by_station = in_parallel(imports_kw, range(len(context.followers)))
    for name, import_kw in zip(DIFFERENCES, np.stack(by_station, axis=2), strict=True):
        yield name, extremes_of(feeder, import_kw)

    heavier = feeder.under(feeder.base_load_kva + BASE_LOAD_RISE * feeder.base_load.gross_kva)
    yield _HIGHER_LOAD, extremes_of(heavier, [assessment.import_kw(MOST)[:, days]])


def _stressed_days(assessment: Assessment) -> list[int]:
    """The day nearest to a limit, that of most demand and, where it matters, that of least."""
    demand_kwh = assessment.context.problem.demand_kwh
    nearness = np.sort(assessment.extremes.excess, axis=2)[..., -4:].mean(axis=2)
    days = [*nearness[[0, 2]].argmax(axis=1), demand_kwh.argmax()]
    if LEAST in assessment.context.sides:
        days += [nearness[1].argmax(), demand_kwh.argmin()]
    return sorted({int(day) for day in days})
