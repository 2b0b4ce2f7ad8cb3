"""The demand model against figures worked out by hand."""

import math

import numpy as np
import pytest
from scipy import special

from models.demand.consumption import consumption_kwh_per_km
from models.demand.travel import delay_share, gamma_cdf, travel_share, vehicle_demand_kw
from models.problem.prepare import read_request
from models.schema import Delay, Fleet, TravelPeak
from tests.cases import small_request


def steady(temperature_c, rain_mm=0.0):
    return np.full((1, 24), float(temperature_c)), np.full((1, 24), float(rain_mm))


@pytest.mark.parametrize(
    ("temperature", "rain", "fleet", "factor"),
    [
        (25, 0, {}, 1 - 0.15 + 0.024),
        (0, 0, {}, 1 + 0.25 + 0.168),
        (22, 0, {}, 1 - 0.15 * 0.606531 + 0.03 + 0.006),
        (40, 0, {}, 1 + 0.114),
        (0, 4, {}, 1.418 + 0.0197375 + 0.004),
        (0, 20, {}, 1.418 + 0.0761594 + 0.01),
        (0, 0, {"comfort_half_band_c": 2}, 1 + 0.25 + 0.152),
        (25, 0, {"comfort_half_band_c": 2}, 1 - 0.15 + 0.012),
        (0, 0, {"heating_per_c": -1}, 0),
    ],
)
def test_consumption(temperature, rain, fleet, factor):
    consumption = consumption_kwh_per_km(Fleet(**fleet), *steady(temperature, rain))
    assert consumption == pytest.approx(0.18 * factor, abs=2e-7)


def test_travel_is_taken_at_midpoints_the_short_way_round():
    share = travel_share((TravelPeak(weight=2, centre_hour=22, width_hours=1),), 1.5, 24)
    assert share[[22, 23, 0, 1]] == pytest.approx([0.24197, 0.39894, 0.24197, 0.05399], abs=1e-5)


def test_exponential_delay_wraps_round_the_clock():
    share = delay_share((Delay(weight=1, shape=1, scale_hours=10),), 48)
    first = (1 - math.exp(-0.05)) / (1 - math.exp(-2.4))
    assert share == pytest.approx(first * np.exp(-0.05 * np.arange(48)))


@pytest.mark.parametrize("shape", [0.01, 0.5, 1.5, 4, 37.2, 1000])
def test_gamma_cdf_agrees_with_scipy(shape):
    x = np.r_[0, np.geomspace(1e-3, 1e5, 300), shape]
    assert gamma_cdf(shape, x) == pytest.approx(special.gammainc(shape, x), abs=1e-11)


@pytest.mark.parametrize("slots", [24, 48, 96])
def test_no_energy_is_lost_at_midnight(slots):
    demand_kw = vehicle_demand_kw(Fleet(), 5.5, *steady(0), slots)
    assert demand_kw.mean() * 24 == pytest.approx(40 * 0.18 * 1.418 / 0.95)


def test_energy_follows_the_weather_of_the_hour_driven_and_is_charged_later():
    fleet = Fleet(
        travel_peaks=[{"weight": 1, "centre_hour": 23.5, "width_hours": 0.1}],
        delays=[{"weight": 1, "shape": 1, "scale_hours": 1 / math.log(2)}],
    )
    temperature, rain = steady(25)
    temperature[0, 23] = 0
    [demand_kw] = vehicle_demand_kw(fleet, 0, temperature, rain, 24)
    assert demand_kw[[23, 0, 1]] == pytest.approx(
        10.747 * np.array([1 / 2, 1 / 4, 1 / 8]), rel=1e-4
    )


@pytest.mark.parametrize("step", [60, 15])
def test_a_repeated_hour_repeats_and_a_skipped_one_is_skipped(step):
    plain, long, short = (
        read_request(small_request(day=day, step_minutes=step))[1].demand_kw
        for day in ("2025-10-19", "2025-10-26", "2025-03-30")
    )
    two, three = 120 // step, 180 // step
    assert (long == np.concatenate([plain[..., :three], plain[..., two:]], axis=2)).all()
    assert (short == np.concatenate([plain[..., :two], plain[..., three:]], axis=2)).all()


def test_weekend_travel_follows_the_priced_day_and_a_station_may_have_its_own_fleet():
    def demand(day):
        request = small_request(day=day, fleet={"weekend": {"daily_distance_km": 10}})
        request["stations"][1]["fleet"] = {"daily_distance_km": 80}
        return read_request(request)[1].demand_kw

    default = read_request(small_request())[1].demand_kw
    assert demand("2027-01-15") == pytest.approx(default * np.array([1, 2])[:, None, None])
    assert demand("2027-01-16") == pytest.approx(default * np.array([0.25, 2])[:, None, None])
