import datetime as dt

import pytest

from models.faults import InputError
from models.problem.prepare import read_request
from models.schema import WeatherSeries
from models.studies.compare import compare
from models.studies.options import METHODS, PLANS, CompareOptions
from tests.cases import hourly_weather, small_request
from tests.models.studies.cases import fixed_request, january

NINE_DAYS = january(6, -4, 2, 9, 0, 4, -9, 3, 12)


@pytest.fixture(scope="module")
def plans():
    study = compare(fixed_request(NINE_DAYS, {"2026-01-07": 1.5}), CompareOptions())
    return {plan.name: plan for plan in study.plans}


def day_numbers(days):
    return [day.date.day for day in days]


def test_the_last_third_is_held_out_of_every_plan(plans):
    assert tuple(plans) == PLANS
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


def test_searched_prices_secure_a_feeder_that_unpriced_charging_breaks():
    request, _ = read_request(small_request())
    priced, unpriced = compare(request, CompareOptions(method=["so", "unpriced"])).plans
    assert priced.in_sample.insecure_days == 0
    assert unpriced.in_sample.insecure_days > 0
    assert priced.in_sample.max_loading_percent <= 100.001 < unpriced.in_sample.max_loading_percent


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
