"""Problems for the tests of the bounds."""

from dataclasses import replace

import numpy as np

from benchmarks.tiny import tiny_problem
from models.engine.assessment import Assessment, Decision
from models.engine.bounds.costs import BusBound, StationBound
from models.engine.context import Context
from models.problem.tariff import TariffRules


def assessed(problem, steps):
    context = Context.of(problem)
    return Assessment(context, Decision(np.zeros((len(context.bus_stations), 1), int) + steps))


def bus_bounds(best):
    context, distribution = best.context, best.distribution
    return [
        BusBound([StationBound(context, k, distribution, most_days=2) for k in stations])
        for stations in context.bus_stations
    ]


def cost_at(bound, steps):
    return bound.at(np.array([steps], float))[0]


def with_odd_costs(problem, seed):
    """A shedding penalty and curtailment costs that lie below, among or far above the prices."""
    rng = np.random.default_rng(seed)
    stations = tuple(
        replace(station, curtailment_cost=float(rng.choice([0, 0.3, 0.6, 5])))
        for station in problem.stations
    )
    return with_penalty(replace(problem, stations=stations), float(rng.choice([0, 0.1, 4])))


def with_penalty(problem, penalty):
    stations = tuple(replace(station, shedding_penalty=penalty) for station in problem.stations)
    return replace(problem, stations=stations)


def one_bus_problem(seed, rules):
    """Two stations on one bus, for a day as long as the rules'. Its feeder is not to be used."""
    problem, periods = tiny_problem(seed), len(rules.floor_steps)
    stations = tuple(
        replace(
            station, bus="b", fixed_load_kw=np.full(periods, 5.0), supply_price=np.zeros(periods)
        )
        for station in problem.stations
    )
    return replace(
        problem,
        periods=problem.periods[:1] * periods,
        stations=stations,
        demand_kw=np.random.default_rng(seed).uniform(10, 70, (2, 2, periods)),
        tariff=rules,
    )


def random_rules(seed, periods, levels, resolution):
    """Uneven floors and caps, peaks anywhere, and a spread that the floor lacks."""
    rng = np.random.default_rng(seed)
    while True:
        ramp = [None, 1, 2, levels // 2][rng.integers(4)]
        floor = rng.integers(-1, 3) + rng.integers(0, 2, periods) * rng.integers(2)
        cap = floor.min() + levels - 1 - rng.integers(0, 2, periods)
        kind = rng.choice([1, 1, 0, -1], periods)
        weights = (kind > 0) * (kind < 0).sum() - (kind < 0) * (kind > 0).sum()
        rules = TariffRules(resolution, floor, cap, ramp, weights, 0)
        least, most = weights @ floor, weights @ rules.widest_spread_steps()
        if least < most:
            return replace(rules, spread_steps=int(rng.integers(least, most)) + 1)
