"""Whole solves, on easy and hard shapes."""

from functools import partial

import numpy as np
import pytest

from benchmarks.generated import random_request
from models import pricing
from models.problem.prepare import read_request
from tests.cases import hourly_weather, small_request
from tests.models import promises
from tests.models.promises import (
    BRIEF,
    HASTY,
    PEAK,
    assert_obeys_tariff,
    breaks_a_limit,
    with_network,
)
from tests.models.variants import sunny

solve = partial(pricing.solve, parameters=BRIEF)
priced = partial(promises.priced, parameters=BRIEF)
assert_secure = partial(promises.assert_secure, parameters=BRIEF)


@pytest.mark.parametrize("seed", range(10))
def test_on_random_feeders_the_rules_hold_and_the_flag_is_true(seed):
    request = random_request(seed)
    problem, result = priced(request, parameters=HASTY)
    assert_obeys_tariff(request, problem, result)
    broken_dates = {violation.date for violation in result.security.violations}
    assert result.security.secure == (not broken_dates)
    for day in {problem.demand_kwh.argmax(), problem.demand_kwh.argmin()}:
        assert breaks_a_limit(problem, result, day) == (problem.dates[day] in broken_dates)


@pytest.mark.parametrize("method", ["so", "ro", "wdro", "cwdro"])
def test_every_method_is_secure_and_weighs_its_own_distribution(method):
    result = assert_secure(small_request(uncertainty={"method": method, "demand_margin": 0}))
    weights, costs = np.array([(day.probability, day.cost) for day in result.scenarios]).T
    assert weights.sum() == pytest.approx(1)
    assert result.cost.total == pytest.approx(weights @ costs)
    assert costs.mean() - 1e-9 <= result.cost.total <= costs.max() + 1e-9
    parts = result.cost.purchase + result.cost.losses + result.cost.shedding
    assert parts == pytest.approx(result.cost.total)


@pytest.mark.parametrize(
    "tariff",
    [
        {"floor": 0.2, "cap": 1.0, "resolution": 0.01},
        {"floor": 0.2, "cap": [0.2] * 6 + [1.0] * 18},
        {"floor": 0.2, "cap": 1.0, "max_ramp": 0.15, "min_spread": 0.2, **PEAK},
        {"floor": [0.03] * 10 + [-0.02, -0.03, -0.01] + [0.05] * 11, "cap": 1.0},
    ],
    ids=["coarse", "fixed at night", "ramp and spread", "negative"],
)
def test_hard_tariffs(tariff):
    assert_secure(small_request(tariff=tariff))


def test_a_cap_below_the_curtailment_cost_sheds_nothing():
    request = small_request(tariff={"floor": 0.2, "cap": 0.5})
    request["network"]["lines"][1]["max_current_a"] = 33
    assert assert_secure(request).cost.shedding == pytest.approx(0, abs=1e-6)


def test_stations_on_one_bus_share_a_price():
    request = small_request()
    request["stations"][1] |= {"bus": "3", "vehicles": 40, "power_factor": 0.9}
    assert assert_secure(request).prices[0].stations == ["depot", "market"]


@pytest.mark.parametrize(
    ("day", "step_minutes", "periods"), [("2027-03-28", 30, 46), ("2027-10-31", 15, 100)]
)
def test_clock_changes_and_short_steps(day, step_minutes, periods):
    request = small_request(day=day, step_minutes=step_minutes)
    request["network"]["lines"][1]["max_current_a"] = 36
    assert len(assert_secure(request).periods) == periods


@pytest.mark.parametrize("days", [1, 365])
def test_one_scenario_and_a_year_of_them(days):
    dates = np.datetime64("2025-01-01") + np.arange(days)
    history = hourly_weather({str(d): 10 - 14 * np.cos(k / 58) for k, d in enumerate(dates)})
    uncertainty = {"scenarios": days, "demand_margin": 0}
    request = small_request(weather={"history": history}, uncertainty=uncertainty)
    assert len(assert_secure(request).scenarios) == days


def test_stations_are_made_to_draw_more_under_solar():
    request = sunny()
    flat = priced(request | {"tariff": {"floor": 0.2, "cap": 0.2}})[1].security
    assert "max_voltage" in {violation.kind for violation in flat.violations}
    assert_secure(request)


def test_a_given_tariff_is_assessed_as_it_stands():
    request = small_request(tariff={"floor": 0.2, "cap": 0.2})
    problem, result = priced(request)
    assert {price for row in result.prices for price in row.price} == {0.2}
    assert not result.security.secure
    assert breaks_a_limit(problem, result, problem.demand_kwh.argmax())
    assert {violation.cause for violation in result.security.violations} == {"stations"}
    assert result.cost.gap is None
    assert "No secure tariff was found" in result.warnings[0]


def test_a_feeder_with_room_gets_the_floor_and_a_proof():
    request = with_network(small_request(), min_voltage_pu=0.85)
    del request["network"]["lines"][1]["max_current_a"]
    result = assert_secure(request)
    assert {price for row in result.prices for price in row.price} == {0.2}
    assert result.solver.status == "optimal"


def test_a_single_bus_has_nothing_to_break():
    request = with_network(small_request(), lines=[], loads=[])
    for station in request["stations"]:
        station["bus"] = "1"
    outcome = solve(read_request(request)[1]).outcome()
    assert outcome.result.security.secure
    assert outcome.comparison.priced.max_loading_line == [None] * 24


def test_the_base_load_is_named_where_it_alone_breaks_a_limit():
    _, result = priced(with_network(small_request(), min_voltage_pu=0.975), parameters=HASTY)
    evening = [v for v in result.security.violations if 17 <= v.period.hour <= 20]
    assert {(v.bus, v.cause) for v in evening if v.bus} == {("3", "base_load")}
    assert "base load alone" in result.warnings[0]


def test_a_voltage_collapse_under_a_given_tariff_is_reported():
    request = small_request(tariff={"floor": 0.2, "cap": 0.2})
    request["stations"][0] |= {"vehicles": 9000, "charger_limit_kw": 9000, "grid_limit_kw": 9000}
    outcome = solve(read_request(request)[1]).outcome()
    assert "no_power_flow" in {v.kind for v in outcome.result.security.violations}
    assert None in outcome.comparison.priced.min_voltage_pu


def test_cooperation_secures_a_flat_price_and_warns_of_the_worst_tie():
    request = small_request(solver={"ties": "cooperative"})
    request["network"]["lines"][1]["max_current_a"] = 36
    problem, result = priced(request)
    assert result.security.secure
    assert {price for row in result.prices for price in row.price} == {0.2}
    assert breaks_a_limit(problem, result, problem.demand_kwh.argmax())
    assert "only if the stations cooperate" in result.warnings[0]


def test_a_battery_that_wastes_energy_is_warned_of():
    request = with_network(small_request(tariff={"floor": -0.1, "cap": -0.1}), min_voltage_pu=0.8)
    assert any("charges for part of a period" in text for text in priced(request)[1].warnings)
