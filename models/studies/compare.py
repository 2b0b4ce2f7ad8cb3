"""Ways of pricing side by side, on the days they were priced for and on unseen ones."""

import datetime as dt
from dataclasses import replace
from functools import cache

import numpy as np
from pydantic import BaseModel, Field

from models.demand.days import Days
from models.demand.stations import Demand
from models.engine.assessment import Assessment, Decision
from models.pricing import Solution
from models.problem import Problem
from models.problem.ambiguity import build_ambiguity_set
from models.problem.prepare import prepare
from models.results.differences import DIFFERENCES, IGNORED_PRICES, MISREAD_SHARE
from models.results.figures import bus_prices
from models.schema import Request, Uncertainty, WeatherSeries
from models.schema.result import BusPrices, ImportLimit, Method
from models.studies.days import changed, split_days, with_seed
from models.studies.noise import noisy_demand_kw
from models.studies.options import METHODS, TARIFFS, CompareOptions, PolicyName
from models.studies.play import DRAWN, ExpectedCost, Performance, PlayedDay, play
from models.studies.solves import OnProgress, SolveLog


class ComparedPolicy(BaseModel):
    name: PolicyName
    secure: bool | None = Field(description="As its solve said; null for unpriced.")
    prices: list[BusPrices]
    price_tolerance: float
    excess_price: list[float] | None
    import_limits: list[ImportLimit] | None = Field(description="Null without an excess price.")
    own: ExpectedCost | None = Field(description="What it minimised; null for unpriced.")
    measures: dict[Method, float] = Field(description="In sample, as each method would judge it.")
    in_sample: Performance
    out_of_sample: Performance
    in_sample_days: list[PlayedDay]
    out_of_sample_days: list[PlayedDay]
    differing: Performance | None = Field(None, description="Unseen days, differences drawn.")
    differing_days: list[PlayedDay] = []
    by_difference: dict[str, Performance] = Field({}, description="Unseen days, every station.")


class PolicyComparison(BaseModel):
    currency: str
    periods: list[dt.datetime]
    seed: int
    demand_margin: float
    demand_noise: float
    plans: list[ComparedPolicy]
    warnings: list[str]


def compare(
    request: Request,
    options: CompareOptions,
    unseen_weather: WeatherSeries | None = None,
    on_progress: OnProgress | None = None,
) -> PolicyComparison:
    """Unseen days come from the other weather if there is any, else from the history's end."""
    request = with_seed(request, options.seed)
    if options.margin is not None:
        request = changed(request, "uncertainty", demand_margin=options.margin)
    seen, unseen = split_days(request, options, unseen_weather)
    problems = _problems(request, options, seen)
    problem, seed, log = problems["so"], request.solver.seed, SolveLog(on_progress)
    unseen_kw = noisy_demand_kw(Demand.of(request), unseen, options.demand_noise, seed)

    @cache
    def solved(name: PolicyName) -> Solution:
        return log.solve(problems[name], f"pricing {name}")

    def compared(name: PolicyName) -> ComparedPolicy:
        priced = name != "unpriced"
        solution = solved(name if priced else "mean-day")
        tariff, own = solution.assessment, None
        limited = priced and tariff.decision.limit_kw is not None
        if not priced:
            cheapest = Decision(solution.cheapest_steps, problem.unlimited_kw)
            tariff = Assessment(tariff.context, cheapest)
        difference = None if priced else IGNORED_PRICES
        inside = play(tariff, problem.dates, problem.demand_kw, difference)
        outside = play(tariff, unseen.dates, unseen_kw, difference)
        costs = np.array([day.total for day in inside])
        if name == "mean-day":
            own = ExpectedCost.of(play(tariff, problems[name].dates, problems[name].demand_kw))
        elif priced:
            own = ExpectedCost.of(inside, problems[name].ambiguity.worst_distribution(costs))
        policy = ComparedPolicy(
            name=name,
            secure=tariff.secure if priced else None,
            prices=bus_prices(problem, tariff.prices),
            price_tolerance=problems[name].price_tolerance if priced else 0,
            excess_price=solution.result.excess_price if limited else None,
            import_limits=solution.result.import_limits if limited else None,
            own=own,
            measures={m: problems[m].ambiguity.worst_distribution(costs) @ costs for m in METHODS},
            in_sample=Performance.over(inside),
            out_of_sample=Performance.over(outside),
            in_sample_days=inside,
            out_of_sample_days=outside,
        )
        if priced and (options.differing_stations or name in TARIFFS):
            days = {d: play(tariff, unseen.dates, unseen_kw, d) for d in (DRAWN, *DIFFERENCES)}
            policy.differing, policy.differing_days = Performance.over(days[DRAWN]), days[DRAWN]
            policy.by_difference = {d: Performance.over(days[d]) for d in DIFFERENCES}
        return policy

    return PolicyComparison(
        currency=request.currency,
        periods=list(problem.periods),
        seed=seed,
        demand_margin=problem.demand_margin,
        demand_noise=options.demand_noise,
        plans=[compared(name) for name in options.policies],
        warnings=list(dict.fromkeys([*problem.warnings, *unseen.warnings, *log.warnings])),
    )


def _problems(request: Request, options: CompareOptions, days: Days) -> dict[PolicyName, Problem]:
    """All before the first solve, so that a fault ends the study at once."""
    problems: dict[PolicyName, Problem] = {
        method: prepare(changed(request, "uncertainty", method=method), days) for method in METHODS
    }
    problem = problems["so"]
    features = days.features(problem.demand_kwh).mean(axis=0, keepdims=True)
    problems["mean-day"] = replace(
        problem,
        dates=(request.day,),
        demand_kw=problem.demand_kw.mean(axis=1, keepdims=True),
        ambiguity=build_ambiguity_set(Uncertainty(method="so"), features),
    )
    tolerance = options.price_tolerance or problem.price_tolerance or _usual_tolerance(problem)
    excess = options.excess_price or request.tariff.excess_price or _usual_excess_price(request)
    settings = (0, None), (tolerance, None), (0, excess)
    for name, (price_tolerance, excess_price) in zip(TARIFFS, settings, strict=True):
        if name in options.policies:
            varied = changed(request, "uncertainty", price_tolerance=price_tolerance)
            problems[name] = prepare(changed(varied, "tariff", excess_price=excess_price), days)
    return problems


def _usual_tolerance(problem: Problem) -> float:
    """Twice the misreading that is played, since prices rise above their floor."""
    floor = problem.tariff.prices(problem.tariff.floor_steps)
    mean = max(np.abs(floor + station.supply_price).mean() for station in problem.stations)
    return max(float(2 * MISREAD_SHARE * mean), problem.tariff.resolution)


def _usual_excess_price(request: Request) -> float:
    """So high that every station would rather turn vehicles away."""
    costs = (station.curtailment_cost for station in request.stations)
    return 2 * max(float(np.max(request.tariff.cap)), *costs)
