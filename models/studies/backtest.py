"""A walk through history: each day is priced from earlier days, and then happens."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from pydantic import BaseModel, Field

from models.arrays import Floats
from models.demand.days import Days
from models.demand.scenarios import choose_scenarios
from models.demand.stations import Demand
from models.faults import InputError
from models.problem import Problem
from models.problem.prepare import prepare
from models.schema import Request, Uncertainty
from models.schema.result import Method
from models.studies.days import days_in_span, with_seed, with_uncertainty
from models.studies.noise import erring_forecast, noisy_demand_kw
from models.studies.options import BacktestOptions
from models.studies.play import PlayedDay, play
from models.studies.pricer import OnProgress, Pricer
from models.studies.score import Score, score
from models.wording import counted

USUAL_DAYS = 14

Policy = tuple[Method, float]  # with its demand margin


class BacktestDay(PlayedDay):
    priced_for: dt.date = Field(description="Its prices knew only the days before this one.")
    promised_secure: bool = Field(description="They were secure on their own scenario days.")


class Walk(BaseModel):
    method: Method
    demand_margin: float
    score: Score
    days: list[BacktestDay]


class Backtest(BaseModel):
    currency: str
    seed: int
    reprice_every: int
    demand_noise: float
    temperature_error_c: float | None
    rain_error: float | None
    walks: list[Walk]
    warnings: list[str]


@dataclass
class _Stretch:
    """Days that share the prices made for the first of them."""

    problems: dict[Policy, Problem]
    slot: tuple[int, ...]
    dates: list[dt.date]
    demand_kw: list[Floats]  # of each day, [station, 1, period]


def backtest(
    request: Request, options: BacktestOptions, on_progress: OnProgress | None = None
) -> Backtest:
    request = with_seed(request, options.seed)
    history = days_in_span(request, request.weather.history, options)
    dates, policies = _walked_dates(history, options), _policies(request, options)
    pricer = Pricer(on_progress)
    played: dict[Policy, list[BacktestDay]] = {policy: [] for policy in policies}
    skipped: dict[dt.date, InputError] = {}
    for stretch in _stretches(request, options, history, dates, skipped):
        first, demand_kw = stretch.dates[0], np.concatenate(stretch.demand_kw, axis=1)
        for policy, problem in stretch.problems.items():
            place = f"day {dates.index(first) + 1} of {len(dates)}, {policy[0]} at {policy[1]:g}"
            priced = pricer.solve(problem, place).assessment
            played[policy] += [
                BacktestDay(**dict(day), priced_for=first, promised_secure=priced.secure)
                for day in play(problem, priced.decision, stretch.dates, demand_kw)
            ]
    if len(skipped) == len(dates):
        raise skipped[dates[0]]
    return Backtest(
        currency=request.currency,
        seed=request.solver.seed,
        reprice_every=options.reprice_every,
        demand_noise=options.demand_noise,
        temperature_error_c=options.temperature_error,
        rain_error=options.rain_error,
        walks=[
            Walk(method=method, demand_margin=margin, score=score(days), days=days)
            for (method, margin), days in played.items()
        ],
        warnings=[
            *history.warnings,
            *(f"Skipped {date}: {error.faults[0]}" for date, error in skipped.items()),
            *pricer.warnings,
        ],
    )


def _walked_dates(history: Days, options: BacktestOptions) -> Sequence[dt.date]:
    count = options.days or max(1, min(USUAL_DAYS, len(history) // 2))
    if count >= len(history):
        raise InputError.single(
            f"The history has {counted(len(history), 'whole day')}; a walk through {count} leaves "
            "none to price the first from. Give more history, or fewer --days."
        )
    return history.dates[-count:]


def _policies(request: Request, options: BacktestOptions) -> list[Policy]:
    margins = options.margin or [
        0.0,
        request.uncertainty.demand_margin or Uncertainty().demand_margin,
    ]
    return list(dict.fromkeys(product(options.method or [request.uncertainty.method], margins)))


def _stretches(
    request: Request,
    options: BacktestOptions,
    history: Days,
    dates: Sequence[dt.date],
    skipped: dict[dt.date, InputError],
) -> Iterator[_Stretch]:
    """A day that the request does not fit, such as a clock change, goes to `skipped`."""
    stretch = None
    for date in dates:
        dated = request.model_copy(update={"day": date})
        try:
            demand = Demand.of(dated)
            slot = tuple(demand.clock.slot.tolist())
            if stretch and (
                slot != stretch.slot or (date - stretch.dates[0]).days >= options.reprice_every
            ):
                yield stretch
                stretch = None
            stretch = stretch or _Stretch(_problems(dated, options, history), slot, [], [])
        except InputError as error:
            skipped[date] = error
            continue
        real = history.on([date])
        stretch.dates.append(date)
        stretch.demand_kw.append(
            noisy_demand_kw(demand, real, options.demand_noise, request.solver.seed)
        )
    if stretch:
        yield stretch


def _problems(request: Request, options: BacktestOptions, history: Days) -> dict[Policy, Problem]:
    """For the request's day, from what was known the day before."""
    forecast = None
    if options.temperature_error is not None or options.rain_error is not None:
        errors = options.temperature_error or 0, options.rain_error or 0
        forecast = erring_forecast(history.on([request.day]), *errors, request.solver.seed)
    earlier = history.before(request.day)
    days = choose_scenarios(earlier, request.uncertainty.scenarios, Demand.of(request), forecast)
    return {
        (method, margin): prepare(
            with_uncertainty(request, method=method, demand_margin=margin), days
        )
        for method, margin in _policies(request, options)
    }
