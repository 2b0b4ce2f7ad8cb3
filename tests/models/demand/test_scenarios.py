import datetime as dt

import pytest

from models.demand.history import read_history
from models.demand.stations import Demand
from models.problem.prepare import prepare, read_request
from tests.cases import hourly_weather, small_request

HISTORY = {
    "2024-12-30": 5,
    "2025-01-13": 8,
    "2025-02-20": -9,  # the season's coldest, 37 days from 14 January
    "2025-04-20": 12,
    "2025-07-01": -20,  # colder still, but out of season
    "2025-10-01": 13,
    "2026-01-16": 7,
}


def problem(count, forecast=None, rain=None, **overrides):
    weather = {"history": hourly_weather(HISTORY, rain), "forecast": forecast}
    request = small_request(weather=weather, uncertainty={"scenarios": count}, **overrides)
    return read_request(request)[1]


def dates(*args, **kwargs):
    return [date.isoformat() for date in problem(*args, **kwargs).dates]


def test_all_days_are_used_when_they_are_few_enough():
    assert dates(7) == list(HISTORY)


def test_nearest_in_season_and_the_seasons_peak():
    assert dates(3) == ["2025-01-13", "2025-02-20", "2026-01-16"]
    assert dates(4) == ["2024-12-30", "2025-01-13", "2025-02-20", "2026-01-16"]
    assert dates(1) == ["2025-02-20"]


def test_forecast_picks_its_likes_and_is_one_more_scenario():
    forecast = hourly_weather({"2027-01-13": 30, "2027-01-14": 12})
    assert dates(3, forecast) == ["2025-02-20", "2025-04-20", "2025-10-01", "2027-01-14"]
    demand_kw = problem(3, forecast).demand_kw
    assert demand_kw[:, 3] == pytest.approx(demand_kw[:, 1])


def test_rain_counts_in_likeness():
    forecast = hourly_weather({"2027-01-14": 12}, {"2027-01-14": 1})
    assert dates(2, forecast, {"2025-10-01": 1}) == ["2025-02-20", "2025-10-01", "2027-01-14"]


def test_forecast_replaces_the_historys_own_record_of_the_day():
    chosen = dates(30, hourly_weather({"2026-01-16": 0}), day="2026-01-16")
    assert chosen == list(HISTORY)


def test_history_from_another_season_is_used_with_a_warning():
    request = small_request(day="2027-07-14", uncertainty={"scenarios": 2})
    built = read_request(request)[1]
    assert dt.date(2026, 1, 13) in built.dates
    assert any("No day of the history is in the season" in text for text in built.warnings)


def test_a_caller_may_choose_the_days_itself():
    request, whole = read_request(small_request())
    demand = Demand.of(request)
    history = read_history(request.weather.history, request.stations, demand.clock)
    earlier = prepare(request, history.before(dt.date(2026, 1, 14)))
    assert earlier.dates == whole.dates[:2]
    assert (earlier.demand_kw == whole.demand_kw[:, :2]).all()
    assert (demand.kw(history.on(whole.dates[2:])) == whole.demand_kw[:, 2:]).all()
