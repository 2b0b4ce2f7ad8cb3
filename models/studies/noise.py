"""Seeded surprises. A date's draws depend on the seed and that date alone.

So every method and margin meets the same days, and a longer study repeats a shorter one's.
"""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from models.arrays import Floats
from models.clock import HOURS
from models.demand.days import Days
from models.demand.stations import Demand
from models.results.differences import DIFFERENCES

# Between the temperature errors of neighbouring hours: a forecast errs for hours on end.
HOURLY_CORRELATION = 0.9
_DEMAND, _WEATHER, _DIFFERENCE = range(3)


def noisy_demand_kw(demand: Demand, days: Days, noise: float, seed: int) -> Floats:
    """[station, day, period], times exp(noise·Z), with Z independent by station, day and hour."""
    shape = len(demand.stations), HOURS
    draws = np.stack([_draws(seed, _DEMAND, date).normal(size=shape) for date in days.dates], 1)
    return demand.kw(days) * np.exp(noise * draws[:, :, demand.clock.hour])


def erring_forecast(day: Days, temperature_error_c: float, rain_error: float, seed: int) -> Days:
    """One day's weather as it might have been forecast. It carries no meter readings."""
    draws = _draws(seed, _WEATHER, day.dates[0])
    error = draws.normal(size=HOURS)
    fresh = np.sqrt(1 - HOURLY_CORRELATION**2)
    for hour in range(1, HOURS):
        error[hour] = HOURLY_CORRELATION * error[hour - 1] + fresh * error[hour]
    return Days(
        day.dates,
        day.temperature_c + temperature_error_c * error,
        day.precipitation_mm * np.exp(rain_error * draws.normal()),
    )


def drawn_differences(station_ids: Sequence[str], seed: int, date: dt.date) -> dict[str, str]:
    """One for each station, all equally likely."""
    draws = _draws(seed, _DIFFERENCE, date)
    return {station: str(draws.choice(list(DIFFERENCES))) for station in station_ids}


def _draws(seed: int, purpose: int, date: dt.date) -> np.random.Generator:
    return np.random.default_rng([seed, purpose, date.toordinal()])
