import datetime as dt

import pytest

from models import pricing
from models.faults import InputError
from models.problem.prepare import read_request
from models.studies.backtest import backtest
from models.studies.options import BacktestOptions
from tests.cases import hourly_weather, small_request
from tests.models.studies.cases import FIXED_TARIFF, fixed_request, january

ROUND_THE_CLOCK_CHANGE = {f"2026-03-{day}": 5 for day in range(27, 32)}


@pytest.fixture
def solved(monkeypatch):
    """Every problem that the study solves."""
    problems, solve = [], pricing.solve

    def record(problem, on_progress):
        problems.append(problem)
        return solve(problem, on_progress)

    monkeypatch.setattr(pricing, "solve", record)
    return problems


def test_each_day_is_priced_from_earlier_days_by_every_method_and_margin(solved):
    options = BacktestOptions(method=["so", "ro"], seed=7)
    study = backtest(fixed_request(january(6, -4, 2, 9)), options)
    policies = [("so", 0), ("so", 0.15), ("ro", 0), ("ro", 0.15)]
    assert [(policy.method, policy.demand_margin) for policy in study.walks] == policies
    assert [(p.ambiguity.method, p.demand_margin) for p in solved] == policies * 2
    assert [[date.day for date in p.dates] for p in solved[::4]] == [[5, 6], [5, 6, 7]]
    assert [p.periods[0].day for p in solved[::4]] == [7, 8]
    assert {p.options.seed for p in solved} == {7}
    assert all([day.date.day for day in policy.days] == [7, 8] for policy in study.walks)


def test_the_real_day_is_played_and_can_break_prices_that_were_secure():
    weather = {"history": hourly_weather(january(20, 19, -35))}
    # Below the cost of curtailment, so that no price can ration the cold day's demand.
    request, _ = read_request(small_request(weather=weather, tariff=FIXED_TARIFF | {"cap": 0.5}))
    (policy,) = backtest(request, BacktestOptions(margin=[0], days=2)).walks
    mild, cold = policy.days
    assert (mild.promised_secure, mild.secure) == (True, True)
    assert (cold.promised_secure, cold.secure) == (True, False)
    assert cold.demand_kwh > 1.8 * mild.demand_kwh
    assert policy.score.insecure_days == 1


@pytest.mark.parametrize(("error_c", "exact"), [(0, True), (3, False)])
def test_a_forecast_is_the_only_way_the_day_reaches_its_prices(solved, error_c, exact):
    options = BacktestOptions(margin=[0], temperature_error=error_c)
    (policy,) = backtest(fixed_request(january(6, -4)), options).walks
    (problem,) = solved
    assert [date.day for date in problem.dates] == [5, 6]
    assert (problem.demand_kwh[1] == pytest.approx(policy.days[0].demand_kwh)) == exact


def test_a_metered_day_is_played_as_metered_and_hidden_even_from_a_perfect_forecast(solved):
    days = january(5, 5)
    meter = {"time": hourly_weather(days)["time"], "energy_kwh": [10.0] * 24 + [50.0] * 24}
    meter["interval_minutes"] = 60
    stations = [small_request()["stations"][0] | {"metered": meter}]
    options = BacktestOptions(margin=[0], temperature_error=0)
    (policy,) = backtest(fixed_request(days, stations=stations), options).walks
    assert solved[0].demand_kwh == pytest.approx([240, 240])
    assert policy.days[0].demand_kwh == pytest.approx(1200)


def test_prices_are_kept_for_as_long_as_asked(solved):
    options = BacktestOptions(margin=[0], days=5, reprice_every=3)
    (policy,) = backtest(fixed_request(january(*range(6))), options).walks
    assert [day.priced_for.day for day in policy.days] == [6, 6, 6, 9, 9]
    assert len(solved) == 2


def test_a_clock_change_gets_prices_of_its_own(solved):
    options = BacktestOptions(margin=[0], days=4, reprice_every=7)
    (policy,) = backtest(fixed_request(ROUND_THE_CLOCK_CHANGE), options).walks
    assert [day.priced_for.day for day in policy.days] == [28, 29, 30, 30]
    assert [len(problem.periods) for problem in solved] == [24, 23, 24]


def test_a_day_that_the_series_do_not_fit_is_skipped_and_named():
    tariff = {"floor": [0.3] * 48, "cap": 0.3}
    request = fixed_request(ROUND_THE_CLOCK_CHANGE, step_minutes=30, tariff=tariff)
    until = dt.date(2026, 3, 29)
    study = backtest(request, BacktestOptions(margin=[0], days=2, until=until))
    assert [day.date.day for day in study.walks[0].days] == [28]
    assert "Skipped 2026-03-29: /tariff/floor" in study.warnings[-1]
    with pytest.raises(InputError, match="48 values"):
        backtest(request, BacktestOptions(days=1, until=until))


def test_a_backtest_needs_a_day_before_it():
    with pytest.raises(InputError, match="holding out 1 leaves none to price from"):
        backtest(fixed_request(january(6)), BacktestOptions())


def test_import_limits_hold_on_a_day_far_colder_than_any_before_and_with_stations_that_differ():
    request = fixed_request(january(20, 19, -35), tariff=FIXED_TARIFF | {"excess_price": 1})
    options = BacktestOptions(margin=[0], days=2, differing_stations=True)
    (policy,) = backtest(request, options).walks
    assert (policy.score.insecure_days, policy.differing.insecure_days) == (0, 0)
    assert 95 < policy.days[1].max_loading_percent <= 100.001
    assert [len(day.differences) for day in policy.days + policy.differing_days] == [0, 0, 2, 2]
    assert policy.differing.demand_kwh == policy.score.demand_kwh
    assert policy.differing.total != pytest.approx(policy.score.total)
