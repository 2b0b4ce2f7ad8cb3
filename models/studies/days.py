"""The days that a study works with, and the problems made from them."""

import datetime as dt

import numpy as np

from models.demand.days import Days
from models.demand.history import read_history
from models.demand.scenarios import choose_scenarios
from models.demand.stations import Demand
from models.demand.weather import forecast_day
from models.faults import InputError
from models.schema import Request, WeatherSeries
from models.studies.options import StudyOptions


def days_in_span(request: Request, weather: WeatherSeries, options: StudyOptions) -> Days:
    """The whole days of this weather, and of the request's meters, that the options allow."""
    days = read_history(weather, request.stations, Demand.of(request).clock)
    since, until = options.since or dt.date.min, options.until or dt.date.max
    kept = days.on(
        date
        for date in days.dates
        if since <= date <= until and (not options.month or date.month in options.month)
    )
    if not len(kept):
        raise InputError.single(
            "No whole day is left by --since, --until and --month; "
            f"the weather runs from {days.dates[0]} to {days.dates[-1]}."
        )
    return kept


def scenario_days(request: Request, history: Days) -> Days:
    """The days that a solve would pick, were this the request's history."""
    demand, forecast = Demand.of(request), None
    if request.weather.forecast:
        forecast = forecast_day(request.weather.forecast, demand.clock.zone, request.day)
    return choose_scenarios(history, request.uncertainty.scenarios, demand, forecast)


def evenly_spaced(days: Days, most: int) -> Days:
    if len(days) <= most:
        return days
    return days.on(
        days.dates[row] for row in np.linspace(0, len(days) - 1, most).round().astype(int)
    )


def with_uncertainty(request: Request, **fields: object) -> Request:
    return request.model_copy(update={"uncertainty": request.uncertainty.model_copy(update=fields)})


def with_seed(request: Request, seed: int | None) -> Request:
    if seed is None:
        return request
    return request.model_copy(update={"solver": request.solver.model_copy(update={"seed": seed})})
