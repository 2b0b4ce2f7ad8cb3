"""The engine's answers for a station, against HiGHS's."""

import numpy as np
import pytest
from scipy.optimize import linprog

from benchmarks.tiny import tiny_problem
from models.engine.context import Context
from models.schema import Storage
from models.station.responses import Responder
from tests.models.station.stations import HighsStation, awkward_station, follower_of, station

PERIODS = 8
BOTH_SIDES = np.ones((2, PERIODS), bool)


def seeded(seed):
    """Odd seeds have import limits. Prices repeat, so that there are many ties."""
    rng = np.random.default_rng(seed)
    excess_price = np.full(PERIODS, rng.choice([0.7, 5])) if seed % 2 else None
    follower = follower_of(awkward_station(rng), rng.choice([1, 0.25]), excess_price)
    bills = follower.bill(rng.choice([-0.1, 0, 0.2, 0.2, 0.2, 0.203, 0.6], (2, PERIODS)))
    demand_kw = rng.choice([0.0, 8.0, 50.0], (2, PERIODS))
    return follower.program, bills, demand_kw, rng.choice([0.0, 15.0, 100.0], PERIODS)


def assert_optimal(program, bills, demand_kw, limit_kw=None, within=1e-7):
    bounds = program.bounds(demand_kw, limit_kw)
    plans = Responder(program).plans(bounds, bills).value
    assert (plans >= bounds.lower - within).all() and (plans <= bounds.upper + within).all()
    for day, day_kw in enumerate(demand_kw):
        highs = HighsStation(program, day_kw, limit_kw)
        for plan, bill in zip(plans[:, day], bills, strict=True):
            assert np.abs(program.equations @ plan).max() <= within
            assert bill @ plan == pytest.approx(bill @ highs.plan(bill), rel=1e-8, abs=within)


@pytest.mark.parametrize("seed", range(30))
def test_plans_are_feasible_and_as_cheap_as_those_of_highs(seed):
    assert_optimal(*seeded(seed))


@pytest.mark.parametrize(("kw", "per_kwh"), [(1e-3, 1), (1e5, 1), (1, 1e5), (1e5, 1e-3), (0, 1)])
def test_so_they_are_at_the_smallest_and_largest_sizes_that_a_request_allows(kw, per_kwh):
    rng = np.random.default_rng(0)
    storage = Storage(capacity_kwh=90 * kw, power_kw=30 * kw, discharge_efficiency=0.1)
    limits = {"charger_limit_kw": 60 * kw, "grid_limit_kw": 70 * kw, "flexibility_periods": 12}
    follower = follower_of(station(96, storage=storage, curtailment_cost=per_kwh, **limits), 0.25)
    bills = follower.bill(per_kwh * rng.uniform(-0.1, 1.1, (3, 96)))
    demand_kw = kw * rng.uniform(0, 80, (2, 96))
    assert_optimal(follower.program, bills, demand_kw, within=1e-7 * max(kw, 1))


@pytest.mark.parametrize("tolerance", [0, 0.001, 0.0015, 0.0617])
@pytest.mark.parametrize("seed", range(10))
def test_the_import_range_is_that_of_highs(seed, tolerance):
    program, bills, demand_kw, limit_kw = seeded(seed)
    bounds = program.bounds(demand_kw, limit_kw)
    found_kw = Responder(program).import_range_kw(bounds, bills, BOTH_SIDES, tolerance)
    for case, day in ((0, 0), (1, 1)):
        highs = HighsStation(program, demand_kw[day], limit_kw)
        expected_kw = highs.import_range_kw(bills[case], tolerance)
        assert found_kw[:, case, day] == pytest.approx(expected_kw, abs=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_no_price_within_the_tolerance_takes_a_plan_outside_the_range(seed):
    program, bills, demand_kw, limit_kw = seeded(seed)
    bounds, highs = (
        program.bounds(demand_kw, limit_kw),
        HighsStation(program, demand_kw[0], limit_kw),
    )
    most_kw, least_kw = Responder(program).import_range_kw(bounds, bills, BOTH_SIDES, 0.05)[:, 0, 0]
    for error in np.random.default_rng(seed).uniform(-0.1, 0.1, (40, PERIODS)).clip(-0.05, 0.05):
        import_kw = highs.plan(program.with_tariff(bills[0], error))[program.imports]
        assert (least_kw - 1e-6 <= import_kw).all() and (import_kw <= most_kw + 1e-6).all()


@pytest.mark.parametrize("seed", range(12))
def test_extreme_imports_are_those_of_the_plans_with_the_least_bill(seed):
    """Ties are found by capping the bill here, and not from reduced costs."""
    problem = tiny_problem(seed)
    follower, periods = Context.of(problem).followers[0], len(problem.periods)
    program = follower.program
    bill = follower.bill(np.random.default_rng(seed).choice([-0.1, 0.0, 0.2, 0.2, 0.2], periods))
    bounds = program.bounds(problem.demand_kw[0])
    found_kw = Responder(program).import_range_kw(bounds, bill[None], np.ones((2, periods), bool))
    for day, day_bounds in enumerate(np.stack(bounds, axis=2)):
        zero = np.zeros(program.equations.shape[0])
        rows = {"A_eq": program.equations, "b_eq": zero, "bounds": day_bounds}
        least_bill = linprog(bill, **rows).fun
        for side, sign in enumerate((-1, 1)):
            expected_kw = [
                sign * linprog(sign * unit, [bill], [least_bill + 1e-9], **rows).fun
                for unit in np.eye(len(bill))[program.imports]
            ]
            assert found_kw[side, 0, day] == pytest.approx(expected_kw, abs=1e-4)


@pytest.mark.parametrize("factor", [0, 1.001], ids=["finds no plan", "finds a wrong one"])
def test_a_tableau_that_rounding_has_spoilt_starts_afresh(factor):
    program, bills, demand_kw, _ = seeded(0)
    bounds, responder = program.bounds(demand_kw), Responder(program)
    expected = responder.plans(bounds, bills).value
    responder._tableau.rates[:] *= factor
    assert responder.plans(bounds, bills).value == pytest.approx(expected)
