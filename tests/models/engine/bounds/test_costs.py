from dataclasses import replace

import numpy as np
import pytest

from models.engine.assessment import assess
from models.engine.bounds.costs import bus_costs
from models.engine.bounds.ladders import BusLadders
from models.problem.tariff import TariffRules
from models.schema import SolverOptions
from tests.models.engine.bounds.problems import assessed, one_bus_problem, with_odd_costs

PERIODS = 5
RULES = TariffRules(0.1, np.full(PERIODS, -3), np.full(PERIODS, 8), None, np.zeros(PERIODS, int), 0)


def setting(problem):
    best = assessed(problem, problem.tariff.floor_steps + 5)
    return best, bus_costs(best, problem.tariff.prices(problem.tariff.floor_steps))[0]


@pytest.mark.parametrize("seed", range(6))
def test_the_cost_is_a_rising_concave_supermodular_bound(seed):
    best, cost = setting(with_odd_costs(one_bus_problem(seed, RULES), seed))
    for a, b in np.random.default_rng(seed).integers(-3, 9, (5, 2, PERIODS)).astype(float):
        low, high, both = np.minimum(a, b), np.maximum(a, b), cost.at(a) + cost.at(b)
        assert cost.at(low) <= cost.at(a) + 1e-7
        assert 2 * cost.at((a + b) / 2) >= both - 1e-7
        assert cost.at(low) + cost.at(high) >= both - 1e-7
        real = assess(best.context, RULES.prices(a)[None])
        assert cost.at(a) <= best.distribution @ real.day_costs + 1e-6


@pytest.mark.parametrize("ties", ["worst_case", "cooperative"])
@pytest.mark.parametrize("seed", range(6))
def test_a_ladder_is_exact_at_its_own_prices_and_holds_at_all_higher_ones(seed, ties):
    problem = replace(one_bus_problem(seed, RULES), options=SolverOptions(ties=ties))
    best, cost = setting(replace(problem, options=SolverOptions()))
    context, rng = replace(best.context, problem=problem), np.random.default_rng(seed)
    base, period = rng.integers(-2, 5, PERIODS).astype(float), seed % PERIODS
    base[period] = -3
    ladder = BusLadders(context, 0, 1, cost).ladder(base, period)

    def import_kw(steps):
        answers = assess(context, RULES.prices(steps)[None]).answers
        return np.array(
            [(a.least_kw if ties == "cooperative" else a.most_kw)[1, period] for a in answers]
        )

    assert len(ladder.steps) > 1
    for rung, start in enumerate(ladder.steps):
        steps = np.where(np.arange(PERIODS) == period, start, base)
        assert import_kw(steps) == pytest.approx(ladder.import_kw[rung], abs=1e-5)
        if rung:
            just_below = steps - np.eye(PERIODS)[period]
            assert import_kw(just_below) == pytest.approx(ladder.import_kw[rung - 1], abs=1e-5)
        others = rng.integers(0, 4, PERIODS) * (np.arange(PERIODS) != period)
        assert (import_kw(steps + others) >= ladder.import_kw[rung] - 1e-5).all()
        assert cost.at(steps + others) - cost.at(base + others) >= ladder.added_cost[rung] - 1e-6


def test_only_buses_with_the_same_stations_and_demand_share_their_cost():
    problem = one_bus_problem(1, RULES)
    station, demand_kw = problem.stations[0], problem.demand_kw[[0, 0, 0, 1]]
    stations = [replace(station, id=bus, bus=bus) for bus in "abcd"]
    stations[2] = replace(stations[2], grid_limit_kw=30.0)
    best = assessed(replace(problem, stations=tuple(stations), demand_kw=demand_kw), 2)
    costs = bus_costs(best, RULES.prices(RULES.floor_steps))
    assert [cost is costs[0] for cost in costs] == [True, True, False, False]
