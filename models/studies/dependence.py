"""What a copula distance notices: reversed dependence (Table 7), and shifted weather (Table 10)."""

import datetime as dt
from dataclasses import replace

import numpy as np
from pydantic import BaseModel, Field
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from models.arrays import Floats
from models.clock import HOURS
from models.demand.days import Days
from models.demand.stations import Demand
from models.problem.ambiguity import copula_distances, copula_ranks
from models.studies.days import evenly_spaced

NOISE = 0.2  # in standard deviations of daily demand, as in the paper
DRAWS = 20
MOST_SAMPLE_DAYS = 365  # the exact transport takes time in the cube of this
RAIN_SHIFTS_MM = (0, 1, 2, 3, 4)
TEMPERATURE_SHIFTS_C = (-2, -1, 0, 1, 2)
_DEMAND = 2  # its column among the features


class Distances(BaseModel):
    """From the history's sample, as means over the draws of noise."""

    wasserstein: float = Field(description="All three features, each scaled by its range.")
    wasserstein_kwh: float = Field(description="Daily demand alone, as the ambiguity set has it.")
    copula: float
    example_demand_kwh: list[float] = Field(description="Of the first draw.")


class Dependence(BaseModel):
    temperature_c: list[float]
    demand_kwh: list[float]
    like: Distances
    reversed: Distances


class WeatherShift(BaseModel):
    name: str
    date: dt.date
    mean_temperature_c: float
    precipitation_mm: float
    unit: str
    shifts: list[float]
    copula_distances: list[float]


def transport_distance(first: Floats, second: Floats) -> float:
    """[21]: between two samples of one size, the cheapest coupling pairs their points off."""
    costs = cdist(first, second, "cityblock")
    return float(costs[linear_sum_assignment(costs)].mean())


def dependence(history: Days, demand: Demand, seed: int) -> Dependence:
    """Both samples add noise to demand. The reversed one first gives each day the opposite rank."""
    days = evenly_spaced(history, MOST_SAMPLE_DAYS)
    demand_kwh = demand.total_kwh(days)
    order = np.argsort(demand_kwh, kind="stable")
    opposite_kwh = np.empty(len(days))
    opposite_kwh[order] = demand_kwh[order[::-1]]
    noise_kwh = (
        NOISE * demand_kwh.std() * np.random.default_rng(seed).normal(size=(DRAWS, len(days)))
    )
    features = days.features(demand_kwh)
    return Dependence(
        temperature_c=features[:, 0].tolist(),
        demand_kwh=demand_kwh.tolist(),
        like=_distances(features, [days.features(kwh) for kwh in demand_kwh + noise_kwh]),
        reversed=_distances(features, [days.features(kwh) for kwh in opposite_kwh + noise_kwh]),
    )


def _distances(features: Floats, samples: list[Floats]) -> Distances:
    ranges = np.ptp(features, axis=0)
    ranges[ranges < 1e-9] = 1
    wasserstein, wasserstein_kwh, copula = np.mean(
        [
            (
                transport_distance(features / ranges, sample / ranges),
                np.abs(np.sort(features[:, _DEMAND]) - np.sort(sample[:, _DEMAND])).mean(),
                transport_distance(copula_ranks(features), copula_ranks(sample)),
            )
            for sample in samples
        ],
        axis=0,
    )
    return Distances(
        wasserstein=wasserstein,
        wasserstein_kwh=wasserstein_kwh,
        copula=copula,
        example_demand_kwh=samples[0][:, _DEMAND].tolist(),
    )


def weather_shifts(history: Days, demand: Demand) -> list[WeatherShift]:
    """The copula distance of a rainy, a hot and a cold day as its weather and demand move.

    They are not the most extreme days, whose ranks could not move outward.
    """
    features = history.features(demand.total_kwh(history))
    by_temperature, by_rain = np.argsort(features[:, :2], axis=0, kind="stable").T
    wet = by_rain[features[by_rain, 1] > 0]
    tenth = len(history) // 10
    chosen = {
        "rainy": wet[len(wet) * 3 // 4] if len(wet) else by_temperature[len(history) // 2],
        "hot": by_temperature[-1 - tenth],
        "cold": by_temperature[tenth],
    }

    def distance(row: int, shifted: Days) -> float:
        changed = features.copy()
        changed[row] = shifted.features(demand.total_kwh(shifted))[0]
        return float(copula_distances(changed)[row])

    shifts = []
    for name, row in chosen.items():
        day = history.on([history.dates[row]])
        unit, steps, shift = ("°C", TEMPERATURE_SHIFTS_C, _warmer)
        if name == "rainy":
            unit, steps, shift = ("mm", RAIN_SHIFTS_MM, _wetter)
        shifts.append(
            WeatherShift(
                name=name,
                date=day.dates[0],
                mean_temperature_c=features[row, 0],
                precipitation_mm=features[row, 1],
                unit=unit,
                shifts=list(steps),
                copula_distances=[distance(row, shift(day, step)) for step in steps],
            )
        )
    return shifts


def _warmer(day: Days, step: float) -> Days:
    return replace(day, temperature_c=day.temperature_c + step)


def _wetter(day: Days, step: float) -> Days:
    """The added millimetres fall when the day's own did, or evenly on a dry day."""
    total_mm = day.precipitation_mm.sum()
    share = day.precipitation_mm / total_mm if total_mm else 1 / HOURS
    return replace(day, precipitation_mm=day.precipitation_mm + step * share)
