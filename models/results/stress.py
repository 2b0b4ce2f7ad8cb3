"""The published tariff on the most stressed days, in worlds that differ a little from the request."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from models.arrays import Floats
from models.engine.assessment import Assessment
from models.grid.extremes import Extremes, extremes_of
from models.grid.feeder import LEAST, MOST
from models.grid.limits import EXCESS_TOLERANCE
from models.schema.result import StressTest
from models.solvers.parallel import in_parallel
from models.station.follower import Follower
from models.station.program import Bounds
from models.station.responses import Responder

MISREAD_SHARE = 0.01
BASE_LOAD_RISE = 0.05
# Tied to the curtailment cost, so that it suits any currency: 0.02 per kWh at the default.
_WEAR_OVER_CURTAILMENT = 1 / 30


@dataclass(frozen=True)
class _Situation:
    """One station on the stressed days."""

    follower: Follower
    demand_kw: Floats
    bounds: Bounds
    bill: Floats
    tolerance: float


def _misread_prices(station: _Situation, mean_price: float, step_h: float) -> _Situation:
    return replace(station, tolerance=max(station.tolerance, MISREAD_SHARE * mean_price))


def _no_battery(station: _Situation, mean_price: float, step_h: float) -> _Situation:
    columns, upper = station.follower.program.columns, station.bounds.upper.copy()
    if "charge_kw" in columns:
        upper[:, columns["charge_kw"]] = upper[:, columns["discharge_kw"]] = 0
    return replace(station, bounds=Bounds(station.bounds.lower, upper))


def _battery_wear(station: _Situation, mean_price: float, step_h: float) -> _Situation:
    follower, bill = station.follower, station.bill.copy()
    if (discharge := follower.program.columns.get("discharge_kw")) is not None:
        bill[discharge] += _WEAR_OVER_CURTAILMENT * follower.spec.curtailment_cost
    return replace(station, bill=bill)


def _longer_wait(station: _Situation, mean_price: float, step_h: float) -> _Situation:
    follower, upper = station.follower, station.bounds.upper.copy()
    window = follower.spec.flexibility_periods
    for lag in range(window, min(window + round(1 / step_h), station.demand_kw.shape[1])):
        upper[:, follower.program.columns["waiting_kwh"]] += np.roll(station.demand_kw, lag, axis=1)
    return replace(station, bounds=Bounds(station.bounds.lower, upper))


_MISREAD = "prices off by a hundredth of their mean"
_IGNORED = "stations that ignore prices"
_HIGHER_LOAD = f"base load {BASE_LOAD_RISE:.0%} higher"
_STATION_DIFFERENCES: dict[str, Callable[[_Situation, float, float], _Situation]] = {
    _MISREAD: _misread_prices,
    "batteries out of service": _no_battery,
    "battery wear": _battery_wear,
    "vehicles waiting an hour longer": _longer_wait,
}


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
        elif test.difference == _MISREAD:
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
    feeder, limit_kw = problem.feeder, assessment.decision.limit_kw
    days = _stressed_days(assessment)
    wanted = np.zeros((2, len(problem.periods)), bool)
    wanted[context.sides] = True

    def imports_kw(k: int) -> list[Floats]:
        follower, price, demand_kw = (
            context.followers[k],
            assessment.price(k),
            problem.demand_kw[k, days],
        )
        bounds, responder = assessment.bounds(k, demand_kw), Responder(follower.program)
        described = _Situation(
            follower, demand_kw, bounds, follower.bill(price), problem.price_tolerance
        )
        mean_price = float(np.abs(price + follower.spec.supply_price).mean())
        differing = (
            differ(described, mean_price, problem.step_h)
            for differ in _STATION_DIFFERENCES.values()
        )
        return [
            responder.import_range_kw(s.bounds, s.bill[None], wanted, s.tolerance)[:, 0]
            for s in differing
        ]

    by_difference = np.transpose(
        in_parallel(imports_kw, range(len(context.followers))), (1, 2, 0, 3, 4)
    )
    for name, import_kw in zip(_STATION_DIFFERENCES, by_difference, strict=True):
        yield name, extremes_of(feeder, import_kw)

    on_arrival_kw = problem.unpriced_import_kw[:, days]
    if limit_kw is not None:
        firm = np.array([f.keeps_to_limits(problem.price_tolerance) for f in context.followers])
        most_kw = np.where(firm, np.maximum(limit_kw, problem.fixed_load_kw), np.inf)
        on_arrival_kw = np.minimum(on_arrival_kw, most_kw[:, None])
    yield _IGNORED, extremes_of(feeder, [on_arrival_kw] * 2)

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
