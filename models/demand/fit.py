"""Least squares for the demand model's constants."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from models.arrays import Bools, Floats
from models.clock import HOURS
from models.demand.travel import vehicle_demand_kw
from models.schema import Delay, Fleet, TravelPeak, WeekendTravel

_DEFAULT = Fleet()

# name: (how far from its default a constant is expected to lie, least, most). The pull toward the
# default decides only what the data cannot, such as cooling in a history without a warm day.
_WEATHER = {
    "battery_best_temperature_c": (3.0, 10.0, 35.0),
    "battery_best_saving": (0.15, -0.5, 0.9),
    "battery_best_width_c": (1.5, 1.0, 20.0),
    "battery_cold_per_c": (0.01, -0.2, 0.2),
    "comfort_temperature_c": (3.0, 5.0, 30.0),
    "heating_per_c": (0.01, -0.2, 0.2),
    "cooling_per_c": (0.01, -0.2, 0.2),
    "wet_road_share": (0.2, -0.9, 5.0),
    "rain_per_mm": (0.005, -0.09, 0.5),
}
# Rows of (default, expected distance from it, least, most), in the order that _fleet reads them.
_SHARED_ROWS = [
    *((getattr(_DEFAULT, name), *row) for name, row in _WEATHER.items()),
    (_DEFAULT.delays[0].weight, 0.2, 0.0, 1.0),
    *(
        row
        for delay in _DEFAULT.delays
        for row in (
            (delay.shape, delay.shape / 2, 0.5, 12.0),
            (delay.scale_hours, delay.scale_hours / 2, 0.05, 3.9),
        )
    ),
]
# Per peak: the km driven in it, its centre and its width.
_TRAVEL_ROWS = [
    row
    for peak in _DEFAULT.travel_peaks
    for row in (
        (peak.weight * _DEFAULT.daily_distance_km, 200.0, 1e-6, 600.0),
        (peak.centre_hour, 24.0, -48.0, 72.0),
        (peak.width_hours, 2.0, 0.4, 12.0),
    )
]
_START_SHIFTS_HOURS = (0, 4, -4, 8, -8, 12)


@dataclass(frozen=True)
class Sample:
    """Metered days, per vehicle."""

    temperature_c: Floats  # [day, hour]
    precipitation_mm: Floats  # [day, hour]
    weekend: Bools  # [day]
    vehicles: Floats  # [day]
    demand_kw: Floats  # [day, slot], of all the day's vehicles

    def where(self, keep: Bools) -> "Sample":
        return Sample(*(column[keep] for column in vars(self).values()))

    @property
    def mean_vehicle_kw(self) -> Floats:
        mean: Floats = self.demand_kw.sum(axis=0) / self.vehicles.sum()
        return mean

    def modelled_kw(self, fleet: Fleet, shift_hours: float = 0.0) -> Floats:
        demand_kw = np.empty_like(self.demand_kw)
        for weekend in np.unique(self.weekend).tolist():
            days = self.weekend == weekend
            demand_kw[days] = vehicle_demand_kw(
                fleet.on(weekend=weekend),
                shift_hours,
                self.temperature_c[days],
                self.precipitation_mm[days],
                demand_kw.shape[1],
            )
        return demand_kw * self.vehicles[:, None]


def fit_fleet(sample: Sample) -> Fleet:
    """The constants that best explain the sample, with weekends' travel apart from weekdays'.

    Base consumption and charging efficiency keep their defaults: a meter shows only their product
    with the distance.
    """
    kinds = [sample.where(sample.weekend == kind) for kind in np.unique(sample.weekend)]
    default, spread, least, most = np.array(_SHARED_ROWS + _TRAVEL_ROWS * len(kinds)).T
    values = np.concatenate([default[: len(_SHARED_ROWS)], *map(_first_travel, kinds)])

    def misfit(values: Floats) -> Floats:
        # The scatter of a sum of vehicles grows with the root of their number.
        error = sample.modelled_kw(_fleet(values)) - sample.demand_kw
        return np.ravel(error / np.sqrt(sample.vehicles)[:, None])

    def penalised(values: Floats, noise: float) -> Floats:
        return np.append(misfit(values) / noise, (values - default) / spread)

    # The first pass tells how noisy the data is, and so how much the defaults may count.
    for _ in range(2):
        noise = max(float(np.sqrt(np.mean(misfit(values) ** 2))), 1e-9)
        values = least_squares(
            penalised,
            values,
            bounds=(least, most),
            x_scale="jac",
            args=(noise,),
            ftol=1e-6,
            max_nfev=60,
        ).x
    return Fleet.model_validate(_rounded(_fleet(values).model_dump()))


def _first_travel(sample: Sample) -> Floats:
    """Peaks that fit the mean day, from several starts: they may lie anywhere on the clock."""
    shared = np.array(_SHARED_ROWS)[:, 0]
    default, spread, least, most = np.array(_TRAVEL_ROWS).T
    weather = sample.temperature_c.mean(axis=0)[None], sample.precipitation_mm.mean(axis=0)[None]
    mean_kw = sample.mean_vehicle_kw
    noise = max(0.01 * float(mean_kw.mean()), 1e-9)

    def misfit(travel: Floats) -> Floats:
        modelled = vehicle_demand_kw(_fleet(np.r_[shared, travel]), 0, *weather, len(mean_kw))
        return np.append((modelled[0] - mean_kw) / noise, (travel - default) / spread)

    fits = [
        least_squares(
            misfit,
            default + np.resize([0, shift, 0], len(default)),
            bounds=(least, most),
            x_scale="jac",
            ftol=1e-4,
            max_nfev=30,
        )
        for shift in _START_SHIFTS_HOURS
    ]
    best: Floats = min(fits, key=lambda fit: fit.cost).x
    return best


def _fleet(values: Floats) -> Fleet:
    weather, delay, travel = np.split(values, [len(_WEATHER), len(_SHARED_ROWS)])
    first_weight, *gammas = delay.tolist()
    weekday, *weekend = map(_travel, travel.reshape(-1, len(_TRAVEL_ROWS)))
    constants: dict[str, Any] = dict(zip(_WEATHER, weather.tolist(), strict=True))
    constants["delays"] = (
        Delay(weight=first_weight, shape=gammas[0], scale_hours=gammas[1]),
        Delay(weight=1 - first_weight, shape=gammas[2], scale_hours=gammas[3]),
    )
    constants["weekend"] = weekend[0] if weekend else None
    return _DEFAULT.model_copy(update=constants | dict(weekday))


def _travel(values: Floats) -> WeekendTravel:
    rows = values.reshape(-1, 3).tolist()
    distance_km = sum(km for km, _, _ in rows)
    peaks = [
        TravelPeak(weight=km / distance_km, centre_hour=centre % HOURS, width_hours=width)
        for km, centre, width in rows
    ]
    peaks.sort(key=lambda peak: peak.centre_hour)
    return WeekendTravel(daily_distance_km=distance_km, travel_peaks=tuple(peaks))


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_rounded(item) for item in value]
    return round(float(f"{value:.4g}"), 6) if isinstance(value, float) else value
