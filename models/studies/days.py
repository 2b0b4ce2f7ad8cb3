"""The days that a study works with, and its changes to the request."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models.demand.days import Days
from models.demand.history import read_history
from models.demand.scenarios import choose_scenarios
from models.demand.stations import Demand
from models.demand.weather import forecast_day
from models.faults import Fault, InputError
from models.schema import Request, WeatherSeries
from models.studies.options import CompareOptions, StudyOptions
from models.wording import counted

USUAL_UNSEEN_DAYS = 30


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


def last_dates(history: Days, count: int, flag: str) -> Sequence[dt.date]:
    """At least one, and never all."""
    if (count := max(count, 1)) >= len(history):
        raise InputError.single(
            f"The history has {counted(len(history), 'whole day')}; holding out {count} leaves "
            f"none to price from. Give more history, or fewer {flag}."
        )
    return history.dates[-count:]


def split_days(
    request: Request, options: CompareOptions, unseen_weather: WeatherSeries | None
) -> tuple[Days, Days]:
    """The scenario days, and the unseen ones."""
    if unseen_weather is None:
        history = days_in_span(request, request.weather.history, options)
        count = options.unseen_days or min(USUAL_UNSEEN_DAYS, len(history) // 3)
        dates = last_dates(history, count, "--unseen-days, or --unseen-weather")
        return scenario_days(request, history.before(dates[0])), history.on(dates)
    seen = scenario_days(request, days_in_span(request, request.weather.history, StudyOptions()))
    others = _unlike(_other_days(request, unseen_weather, options), seen)
    if len(others) < (needed := options.unseen_days or 1):
        raise InputError.single(
            f"The unseen weather has {counted(len(others), 'whole day')} beside the scenario "
            f"days, but the study needs {needed}."
        )
    return seen, evenly_spaced(others, options.unseen_days or USUAL_UNSEEN_DAYS)


def _other_days(request: Request, weather: WeatherSeries, options: CompareOptions) -> Days:
    """Read like a history, but its faults and warnings must not point at the request's."""
    try:
        days = days_in_span(request, weather, options)
    except InputError as error:
        raise InputError(Fault("", f"Unseen weather: {f.detail}") for f in error.faults) from None
    warnings = (text.replace("Weather history", "Unseen weather") for text in days.warnings)
    return replace(days, warnings=tuple(warnings))


def _unlike(days: Days, seen: Days) -> Days:
    """Without the scenario days. Another town's weather of the same date is another day."""
    known = dict(zip(seen.dates, seen.temperature_c, strict=True))
    return days.on(
        date
        for date, temperature_c in zip(days.dates, days.temperature_c, strict=True)
        if date not in known or not np.allclose(known[date], temperature_c, atol=0.1)
    )


def changed(request: Request, part: str, **fields: object) -> Request:
    return request.model_copy(update={part: getattr(request, part).model_copy(update=fields)})


def with_seed(request: Request, seed: int | None) -> Request:
    return request if seed is None else changed(request, "solver", seed=seed)
