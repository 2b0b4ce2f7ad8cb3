"""Each day of the history is priced from earlier days, and then happens."""

import datetime as dt
from itertools import product
from typing import Protocol

import numpy as np
from pydantic import BaseModel, Field

from models.clock import Clock
from models.demand.days import Days
from models.demand.scenarios import choose_scenarios
from models.demand.stations import Demand
from models.engine.assessment import Assessment
from models.faults import InputError
from models.grid.feeder import Feeder
from models.grid.tree import Complexes
from models.problem.prepare import prepare
from models.schema import Request, Uncertainty
from models.schema.result import Method
from models.studies.days import changed, days_in_span, last_dates, with_seed
from models.studies.noise import erring_forecast, noisy_demand_kw
from models.studies.options import BacktestOptions
from models.studies.play import DRAWN, Performance, PlayedDay, play
from models.studies.solves import OnProgress, SolveLog

USUAL_DAYS = 14


class BaseLoadHistory(Protocol):
    """For a past day's request. Both raise InputError where they have too little data."""

    def with_forecast(self, request: Request) -> Request: ...
    def measured_kva(self, request: Request) -> Complexes: ...


class BacktestDay(PlayedDay):
    priced_for: dt.date = Field(description="Its prices knew only the days before this one.")
    promised_secure: bool = Field(description="They were secure on their own scenario days.")
    load_within_band: bool | None = Field(description="With its margin; null if not measured.")


class BacktestedPolicy(BaseModel):
    method: Method
    demand_margin: float
    score: Performance
    days: list[BacktestDay]
    differing: Performance | None = Field(description="The same days, with differences drawn.")
    differing_days: list[BacktestDay]


class Backtest(BaseModel):
    currency: str
    seed: int
    reprice_every: int
    demand_noise: float
    temperature_error_c: float | None
    rain_error: float | None
    walks: list[BacktestedPolicy]
    warnings: list[str]


def backtest(
    request: Request,
    options: BacktestOptions,
    on_progress: OnProgress | None = None,
    base_load: BaseLoadHistory | None = None,
) -> Backtest:
    """A day that the request or the base load does not fit, such as a clock change, is skipped."""
    request = with_seed(request, options.seed)
    history = days_in_span(request, request.weather.history, options)
    dates = last_dates(history, options.days or min(USUAL_DAYS, len(history) // 2), "--days")
    seed, log, priced_for = request.solver.seed, SolveLog(on_progress), None
    differences = [None, DRAWN] if options.differing_stations else [None]
    played: dict[tuple[Method, float], list[BacktestDay]] = {}
    skipped: dict[dt.date, InputError] = {}
    for number, date in enumerate(dates, 1):
        dated = request.model_copy(update={"day": date})
        try:
            demand = Demand.of(dated)
            load_kva = base_load.measured_kva(dated) if base_load else None
            if not (priced_for and _still_fits(priced_for, demand.clock, options.reprice_every)):
                known = base_load.with_forecast(dated) if base_load else dated
                tariffs = _tariffs(known, options, history, log, f"day {number} of {len(dates)}")
                priced_for = demand.clock
        except InputError as error:
            skipped[date] = error
            continue
        demand_kw = noisy_demand_kw(demand, history.on([date]), options.demand_noise, seed)
        for (policy, tariff), difference in product(tariffs.items(), differences):
            [day] = play(tariff, [date], demand_kw, difference, load_kva)
            played.setdefault(policy, []).append(
                BacktestDay(
                    **dict(day),
                    priced_for=priced_for.day,
                    promised_secure=tariff.secure,
                    load_within_band=_within_band(load_kva, tariff.context.problem.feeder),
                )
            )
    if not played:
        raise skipped[dates[-1]]
    return Backtest(
        currency=request.currency,
        seed=seed,
        reprice_every=options.reprice_every,
        demand_noise=options.demand_noise,
        temperature_error_c=options.temperature_error,
        rain_error=options.rain_error,
        walks=[_summed_up(*policy, days) for policy, days in played.items()],
        warnings=[
            *history.warnings,
            *(f"Skipped {date}: {error.faults[0]}" for date, error in skipped.items()),
            *log.warnings,
        ],
    )


def _still_fits(priced_for: Clock, clock: Clock, most_days: int) -> bool:
    same_periods = np.array_equal(priced_for.slot, clock.slot)
    return same_periods and (clock.day - priced_for.day).days < most_days


def _within_band(load_kva: Complexes | None, priced: Feeder) -> bool | None:
    if load_kva is None:
        return None
    high_kw, low_kw = (end.base_load_kva.real.sum(axis=1) for end in priced.by_side)
    load_kw = load_kva.real.sum(axis=1)
    return np.allclose(load_kw, load_kw.clip(low_kw, high_kw))


def _tariffs(
    request: Request, options: BacktestOptions, history: Days, log: SolveLog, place: str
) -> dict[tuple[Method, float], Assessment]:
    """By method and demand margin, from what was known before the request's day."""
    forecast, uncertainty = None, request.uncertainty
    if options.temperature_error is not None or options.rain_error is not None:
        errors = options.temperature_error or 0, options.rain_error or 0
        forecast = erring_forecast(history.on([request.day]), *errors, request.solver.seed)
    earlier = history.before(request.day)
    days = choose_scenarios(earlier, uncertainty.scenarios, Demand.of(request), forecast)
    margins = options.margin or [0.0, uncertainty.demand_margin or Uncertainty().demand_margin]
    tariffs = {}
    for method, margin in dict.fromkeys(product(options.method or [uncertainty.method], margins)):
        varied = changed(request, "uncertainty", method=method, demand_margin=margin)
        solution = log.solve(prepare(varied, days), f"{place}, {method} at {margin:g}")
        tariffs[method, margin] = solution.assessment
    return tariffs


def _summed_up(method: Method, margin: float, days: list[BacktestDay]) -> BacktestedPolicy:
    described = [day for day in days if not day.differences]
    differing = [day for day in days if day.differences]
    return BacktestedPolicy(
        method=method,
        demand_margin=margin,
        score=Performance.over(described),
        days=described,
        differing=Performance.over(differing) if differing else None,
        differing_days=differing,
    )
