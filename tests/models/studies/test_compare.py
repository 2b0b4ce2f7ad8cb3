import datetime as dt

import pytest

from models.faults import InputError
from models.problem.prepare import read_request
from models.results.differences import IGNORED_PRICES, MISREAD_PRICES
from models.schema import WeatherSeries
from models.studies.compare import compare
from models.studies.options import METHODS, TARIFFS, CompareOptions
from tests.cases import hourly_weather, small_request
from tests.models.studies.cases import FIXED_TARIFF, fixed_document, fixed_request, january

NINE_DAYS = january(6, -4, 2, 9, 0, 4, -9, 3, 12)


@pytest.fixture(scope="module")
def plans():
    study = compare(fixed_request(NINE_DAYS, {"2026-01-07": 1.5}), CompareOptions())
    return {plan.name: plan for plan in study.plans}


def day_numbers(days):
    return [day.date.day for day in days]


def test_the_last_third_is_held_out_of_every_plan(plans):
    assert tuple(plans) == (*METHODS, "mean-day", "unpriced")
    for plan in plans.values():
        assert day_numbers(plan.in_sample_days) == [5, 6, 7, 8, 9, 10]
        assert day_numbers(plan.out_of_sample_days) == [11, 12, 13]


def test_each_plan_is_scored_by_its_own_measure_and_by_all(plans):
    for name, plan in plans.items():
        so, ro, wdro, cwdro = (plan.measures[method] for method in METHODS)
        costs = [day.total for day in plan.in_sample_days]
        assert (so, ro) == pytest.approx((sum(costs) / 6, max(costs)))
        assert so < cwdro <= wdro + 1e-9 < ro
        if name in METHODS:
            assert plan.own.total == pytest.approx(plan.measures[name])
    mean_day = plans["mean-day"]
    assert mean_day.own.demand_kwh == pytest.approx(mean_day.in_sample.demand_kwh)
    assert plans["unpriced"].own is None


def test_noise_touches_only_the_unseen_days(plans):
    options = CompareOptions(method=["so"], demand_noise=0.15)
    (noisy,) = compare(fixed_request(NINE_DAYS, {"2026-01-07": 1.5}), options).plans
    assert noisy.in_sample == plans["so"].in_sample
    assert noisy.out_of_sample.demand_kwh != plans["so"].out_of_sample.demand_kwh


def test_other_weather_leaves_the_history_whole_and_lends_no_scenario_day():
    # The 5th is a scenario day again; the 6th shares only its date with one.
    other = WeatherSeries(**hourly_weather(january(6, 20, 21, 22, 23, 24)))
    options = CompareOptions(method=["so"], unseen_days=3)
    (plan,) = compare(fixed_request(january(6, -4)), options, other).plans
    assert day_numbers(plan.in_sample_days) == [5, 6]
    assert day_numbers(plan.out_of_sample_days) == [6, 8, 10]
    with pytest.raises(InputError, match="has 5 whole days beside the scenario days"):
        compare(fixed_request(january(6, -4)), CompareOptions(unseen_days=6), other)


def test_the_span_limits_both_samples():
    options = CompareOptions(method=["so"], since=dt.date(2026, 1, 7), until=dt.date(2026, 1, 9))
    (plan,) = compare(fixed_request(NINE_DAYS), options).plans
    assert day_numbers(plan.in_sample_days + plan.out_of_sample_days) == [7, 8, 9]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (CompareOptions(unseen_days=9), "holding out 9 leaves none to price from"),
        (CompareOptions(month=[7]), "the weather runs from 2026-01-05 to 2026-01-13"),
    ],
)
def test_too_few_days_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        compare(fixed_request(NINE_DAYS), options)


def test_a_solve_that_the_clock_ends_is_reported():
    request, _ = read_request(small_request(solver={"time_limit_s": 1e-6}))
    study = compare(request, CompareOptions(method=["so"]))
    assert "The time limit ended 1 solve" in study.warnings[-1]


def test_a_margin_that_no_prices_can_hold_is_reported():
    study = compare(fixed_request(january(20, 19)), CompareOptions(method=["so"], margin=3))
    assert study.plans[0].in_sample.insecure_days == 0
    assert "The demand margin could not be held in 1 solve" in study.warnings[-1]


def test_only_import_limits_hold_whichever_way_the_stations_differ():
    document = small_request(weather={"history": hourly_weather(january(-4, 2, -3))})
    study = compare(read_request(document)[0], CompareOptions(tariffs=True))
    alone, tolerant, limited = study.plans
    assert (alone.name, tolerant.name, limited.name) == TARIFFS
    assert [plan.price_tolerance for plan in study.plans] == pytest.approx([0, 0.004, 0])
    assert [plan.excess_price for plan in study.plans] == [None, None, [2] * 24]
    assert [bool(plan.import_limits) for plan in study.plans] == [False, False, True]
    assert all(plan.secure and not plan.in_sample.insecure_days for plan in study.plans)
    assert alone.by_difference[IGNORED_PRICES].max_loading_percent > 100
    assert tolerant.by_difference[MISREAD_PRICES].insecure_days == 0
    assert [found.insecure_days for found in limited.by_difference.values()] == [0] * 5
    assert limited.by_difference[IGNORED_PRICES].shed_kwh > limited.out_of_sample.shed_kwh
    drawn = [[day.differences for day in plan.differing_days] for plan in study.plans]
    assert drawn[0] == drawn[1] == drawn[2]
    assert [*drawn[0][0]] == ["depot", "market"]


@pytest.mark.parametrize(
    ("flags", "tolerance", "excess_price"),
    [({}, 0.002, 0.9), ({"price_tolerance": 0.01, "excess_price": 3}, 0.01, 3)],
)
def test_each_tariff_has_its_own_option_alone(flags, tolerance, excess_price):
    request = fixed_request(
        january(9, 9),
        tariff=FIXED_TARIFF | {"excess_price": 0.9},
        uncertainty={"price_tolerance": 0.002, "demand_margin": 0},
    )
    plans = compare(request, CompareOptions(tariffs=True, method=["so"], **flags)).plans
    assert [plan.price_tolerance for plan in plans] == [0, tolerance, 0, 0.002]
    excess_prices = [plan.excess_price and plan.excess_price[0] for plan in plans]
    assert excess_prices == [None, None, excess_price, 0.9]
    assert [bool(plan.differing) for plan in plans] == [True, True, True, False]


def test_unpriced_charging_knows_no_import_limit_and_pays_the_supply_price(plans):
    document = fixed_document(NINE_DAYS, {"2026-01-07": 1.5})
    document["tariff"] = FIXED_TARIFF | {"excess_price": 1}
    for station in document["stations"]:
        station["supply_price"] = 0.1
    options = CompareOptions(method=["unpriced"], differing_stations=True)
    (plan,) = compare(read_request(document)[0], options).plans
    found, plain = plan.in_sample, plans["unpriced"].in_sample
    drawn_kwh = plain.demand_kwh - plain.shed_kwh + 24 * 5
    assert found.purchase == pytest.approx(plain.purchase + 0.1 * drawn_kwh)
    assert found.max_loading_percent == pytest.approx(plain.max_loading_percent)
    assert (plan.import_limits, plan.excess_price, plan.differing) == (None, None, None)


def test_a_tariff_that_the_solver_options_exclude_is_refused_by_name():
    request = fixed_request(january(6, -4), solver={"ties": "cooperative"})
    with pytest.raises(InputError, match=r"do not support uncertainty\.price_tolerance"):
        compare(request, CompareOptions(tariffs=True))
