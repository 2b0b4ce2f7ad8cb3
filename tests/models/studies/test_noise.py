import datetime as dt
from collections import Counter

import numpy as np
import pytest

from models.demand.days import Days
from models.demand.stations import Demand
from models.results.differences import DIFFERENCES
from models.studies.noise import drawn_differences, erring_forecast, noisy_demand_kw
from tests.models.studies.cases import fixed_request, january

DATES = tuple(dt.date(2025, 1, 1) + dt.timedelta(days) for days in range(300))
DAYS = Days(DATES, np.full((300, 24), 5.0), np.ones((300, 24)))


def log_factors(days=DAYS, seed=0, **overrides):
    demand = Demand.of(fixed_request(january(0), **overrides))
    return np.log(noisy_demand_kw(demand, days, 0.15, seed) / demand.kw(days))


def test_demand_noise_is_log_normal_and_independent_by_station_day_and_hour():
    logs = log_factors()
    assert (logs.mean(), logs.std()) == pytest.approx((0, 0.15), abs=0.004)
    for axis in range(3):
        along = np.moveaxis(logs, axis, 0)
        assert abs(np.corrcoef(along[1:].ravel(), along[:-1].ravel())[0, 1]) < 0.04


def test_a_day_keeps_its_noise_in_any_company_and_changes_it_with_the_seed():
    alone = DAYS.on([DATES[7]])
    assert log_factors(alone)[:, 0] == pytest.approx(log_factors()[:, 7])
    assert not np.allclose(log_factors(alone), log_factors(alone, seed=1))


def test_the_quarters_of_an_hour_share_its_noise():
    assert log_factors(step_minutes=15) == pytest.approx(log_factors().repeat(4, axis=2))


def test_forecast_errors_have_the_size_asked_for_and_last_for_hours():
    forecasts = [erring_forecast(DAYS.on([date]), 2, 0.5, seed=0) for date in DATES]
    error_c = np.vstack([day.temperature_c for day in forecasts]) - 5
    assert error_c.std(axis=0) == pytest.approx(2, rel=0.15)
    assert np.corrcoef(error_c[:, 11], error_c[:, 12])[0, 1] == pytest.approx(0.9, abs=0.04)
    rain_logs = np.log([day.precipitation_mm.mean() for day in forecasts])
    assert rain_logs.std() == pytest.approx(0.5, rel=0.15)


def test_differences_are_equally_likely_and_follow_the_seed():
    drawn = [drawn_differences(["a", "b"], 0, date) for date in DATES]
    counts = Counter(name for day in drawn for name in day.values())
    assert counts == pytest.approx(dict.fromkeys(DIFFERENCES, 120), abs=30)
    assert sum(day["a"] == day["b"] for day in drawn) == pytest.approx(60, abs=25)
    assert drawn == [drawn_differences(["a", "b"], 0, date) for date in DATES]
    assert drawn != [drawn_differences(["a", "b"], 1, date) for date in DATES]
