"""Calibration recovers the constants that generated its data."""

import datetime as dt
from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from models.demand.calibration import calibrate_station
from models.demand.consumption import consumption_kwh_per_km
from models.demand.days import Days
from models.demand.fit import Sample, fit_fleet
from models.faults import InputError
from models.schema import Fleet, Station


def peaks(*rows):
    return [dict(zip(("weight", "centre_hour", "width_hours"), row, strict=True)) for row in rows]


TRUTH = Fleet(
    battery_best_temperature_c=23,
    battery_best_saving=0.1,
    battery_best_width_c=4,
    battery_cold_per_c=0.005,
    comfort_temperature_c=18,
    heating_per_c=0.016,
    cooling_per_c=0.012,
    wet_road_share=0.3,
    rain_per_mm=0.003,
    daily_distance_km=55,
    travel_peaks=peaks((0.3, 6.5, 1), (0.2, 13, 1.5), (0.5, 20, 1.7)),
    delays=[
        {"weight": 0.7, "shape": 1.8, "scale_hours": 0.5},
        {"weight": 0.3, "shape": 5, "scale_hours": 0.9},
    ],
    weekend={
        "daily_distance_km": 30,
        "travel_peaks": peaks((0.15, 1, 1.5), (0.55, 11, 2), (0.3, 17, 1.2)),
    },
)
STATION = Station(id="hub", bus="1", vehicles=100, charger_limit_kw=1, grid_limit_kw=1)


def generated(count, noise):
    """Days through a year's seasons, with log-normal noise on every hour's demand."""
    rng = np.random.default_rng(0)
    dates = tuple(dt.date(2025, 1, 6) + dt.timedelta(days=n) for n in range(count))
    season = 13 - 17 * np.cos(np.linspace(0, 2 * np.pi, count)) + rng.normal(0, 4, count)
    temperature = season[:, None] - 4 * np.cos((np.arange(24) - 3) * np.pi / 12)
    rain = rng.exponential(6, (count, 24)) * (rng.random((count, 1)) < 0.3)
    weekend = np.array([date.weekday() > 4 for date in dates])
    sample = Sample(temperature, rain, weekend, np.full(count, 100.0), np.zeros((count, 24)))
    demand_kw = sample.modelled_kw(TRUTH) * rng.lognormal(-(noise**2) / 2, noise, (count, 24))
    days = Days(dates, temperature, rain, {"hub": demand_kw})
    return replace(sample, demand_kw=demand_kw), days


def numbers(value):
    if isinstance(value, dict | tuple):
        items = value.values() if isinstance(value, dict) else value
        return [number for item in items for number in numbers(item)]
    return [value]


def test_every_constant_is_recovered_from_clean_data():
    fitted = fit_fleet(generated(84, noise=0)[0])
    assert numbers(fitted.model_dump()) == pytest.approx(numbers(TRUTH.model_dump()), rel=0.005)


def test_noisy_data_gives_the_curve_and_beats_the_baselines_on_held_out_days():
    sample, days = generated(182, noise=0.1)
    calibration = calibrate_station(STATION, days, ZoneInfo("UTC"))
    temperature = np.arange(-5.0, 33)
    for weekend in (False, True):
        fitted, truth = (
            fleet.on(weekend=weekend).daily_distance_km
            * consumption_kwh_per_km(fleet, temperature, 0 * temperature)
            for fleet in (calibration.fleet, TRUTH)
        )
        assert fitted == pytest.approx(truth, rel=0.03)
    best, *baselines = calibration.errors
    assert (calibration.days, calibration.held_out_days) == (182, 42)
    noise_kw = np.sqrt(np.mean((sample.modelled_kw(TRUTH) - sample.demand_kw) ** 2))
    assert best.period_kw == pytest.approx(noise_kw, rel=0.1)
    assert all(best.day_kwh < other.day_kwh / 4 for other in baselines)
    assert all(best.period_kw < other.period_kw for other in baselines)
    assert Station(**dict(STATION) | calibration.request_form()).fleet == calibration.fleet


def test_too_few_days_are_refused():
    with pytest.raises(InputError, match="has 20 whole days"):
        calibrate_station(STATION, generated(20, noise=0)[1], ZoneInfo("UTC"))


def test_far_too_few_vehicles_are_refused():
    station = STATION.model_copy(update={"vehicles": 1})
    with pytest.raises(InputError, match="for each of its vehicles"):
        calibrate_station(station, generated(28, noise=0)[1], ZoneInfo("UTC"))
