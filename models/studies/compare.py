"""The four methods beside two baselines, on the days they were priced for and on unseen ones."""

import datetime as dt
from dataclasses import replace
from functools import cache

import numpy as np
from pydantic import BaseModel, Field

from models.demand.days import Days
from models.demand.stations import Demand
from models.engine.assessment import Decision
from models.faults import Fault, InputError
from models.pricing import Solution
from models.problem import Problem
from models.problem.ambiguity import build_ambiguity_set
from models.problem.prepare import prepare
from models.results.figures import bus_prices
from models.schema import Request, Uncertainty, WeatherSeries
from models.schema.result import BusPrices, Method
from models.studies.days import (
    days_in_span,
    evenly_spaced,
    scenario_days,
    with_seed,
    with_uncertainty,
)
from models.studies.noise import noisy_demand_kw
from models.studies.options import METHODS, PLANS, CompareOptions, PlanName
from models.studies.play import PlayedDay, play, play_unpriced
from models.studies.pricer import OnProgress, Pricer
from models.studies.score import ExpectedCost, Score, expected_cost, score
from models.wording import counted

USUAL_UNSEEN_DAYS = 30


class Plan(BaseModel):
    name: PlanName
    prices: list[BusPrices]
    own: ExpectedCost | None = Field(description="What it minimised; null for unpriced.")
    measures: dict[Method, float] = Field(description="In sample, as each method would judge it.")
    in_sample: Score
    out_of_sample: Score
    in_sample_days: list[PlayedDay]
    out_of_sample_days: list[PlayedDay]


class Comparison(BaseModel):
    currency: str
    periods: list[dt.datetime]
    seed: int
    demand_margin: float
    demand_noise: float
    plans: list[Plan]
    warnings: list[str]


def compare(
    request: Request,
    options: CompareOptions,
    unseen_weather: WeatherSeries | None = None,
    on_progress: OnProgress | None = None,
) -> Comparison:
    """Unseen days come from the other weather if there is any, else from the history's end."""
    request = with_seed(request, options.seed)
    if options.margin is not None:
        request = with_uncertainty(request, demand_margin=options.margin)
    seen, unseen = _split(request, options, unseen_weather)
    problems = {m: prepare(with_uncertainty(request, method=m), seen) for m in METHODS}
    problem, seed = problems["so"], request.solver.seed
    mean_day = _mean_day(problem, seen)
    unseen_kw = noisy_demand_kw(Demand.of(request), unseen, options.demand_noise, seed)
    pricer = Pricer(on_progress)

    @cache
    def solution(name: PlanName) -> Solution:
        return pricer.solve(problems[name] if name in METHODS else mean_day, f"pricing {name}")

    def plan(name: PlanName) -> Plan:
        if name == "unpriced":
            prices, played = Decision(solution("mean-day").cheapest_steps), play_unpriced
        else:
            prices, played = solution(name).assessment.decision, play
        inside = played(problem, prices, problem.dates, problem.demand_kw)
        outside = played(problem, prices, unseen.dates, unseen_kw)
        costs = np.array([day.total for day in inside])
        weights = {m: problems[m].ambiguity.worst_distribution(costs) for m in METHODS}
        own = expected_cost(inside, weights[name]) if name in METHODS else None
        if name == "mean-day":
            own = expected_cost(play(mean_day, prices, mean_day.dates, mean_day.demand_kw))
        return Plan(
            name=name,
            prices=bus_prices(problem, prices),
            own=own,
            measures={method: float(weights[method] @ costs) for method in METHODS},
            in_sample=score(inside),
            out_of_sample=score(outside),
            in_sample_days=inside,
            out_of_sample_days=outside,
        )

    plans = [plan(name) for name in dict.fromkeys(options.method or PLANS)]
    return Comparison(
        currency=request.currency,
        periods=list(problem.periods),
        seed=seed,
        demand_margin=problem.demand_margin,
        demand_noise=options.demand_noise,
        plans=plans,
        warnings=list(dict.fromkeys([*problem.warnings, *unseen.warnings, *pricer.warnings])),
    )


def _split(
    request: Request, options: CompareOptions, unseen_weather: WeatherSeries | None
) -> tuple[Days, Days]:
    """The scenario days, and the unseen ones."""
    if unseen_weather is not None:
        history = days_in_span(request, request.weather.history, CompareOptions())
        seen = scenario_days(request, history)
        others = _unlike(_other_days(request, unseen_weather, options), seen)
        count = options.unseen_days or min(USUAL_UNSEEN_DAYS, len(others))
        if not 0 < count <= len(others):
            raise InputError.single(
                f"The unseen weather has {counted(len(others), 'whole day')} beside the scenario "
                f"days, but the study needs {count or 1}."
            )
        return seen, evenly_spaced(others, count)
    history = days_in_span(request, request.weather.history, options)
    count = options.unseen_days or max(1, min(USUAL_UNSEEN_DAYS, len(history) // 3))
    if count >= len(history):
        raise InputError.single(
            f"The history has {counted(len(history), 'whole day')}; holding out {count} leaves "
            "none to price from. Give more history, fewer --unseen-days, or --unseen-weather."
        )
    seen = scenario_days(request, history.on(history.dates[:-count]))
    return seen, history.on(history.dates[-count:])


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


def _mean_day(problem: Problem, days: Days) -> Problem:
    features = days.features(problem.demand_kwh).mean(axis=0, keepdims=True)
    return replace(
        problem,
        dates=(problem.periods[0].date(),),
        demand_kw=problem.demand_kw.mean(axis=1, keepdims=True),
        ambiguity=build_ambiguity_set(Uncertainty(method="so"), features),
    )
