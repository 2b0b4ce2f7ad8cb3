from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from models.engine.assessment import Assessment, Decision
from models.engine.bounds.response_curves import BusResponses
from models.grid.feeder import LEAST, MOST
from models.problem.tariff import TariffRules
from models.schema import SolverOptions
from tests.models.engine.bounds.problems import (
    assessed,
    bus_bounds,
    cost_at,
    one_bus_problem,
    with_odd_costs,
)

PERIODS = 5
RULES = TariffRules(0.1, np.full(PERIODS, -3), np.full(PERIODS, 8), None, np.zeros(PERIODS, int), 0)


def setting(problem):
    best = assessed(problem, problem.tariff.floor_steps + 5)
    return best, bus_bounds(best)[0]


@pytest.mark.parametrize("seed", range(6))
def test_the_cost_is_a_rising_concave_supermodular_bound(seed):
    best, cost = setting(with_odd_costs(one_bus_problem(seed, RULES), seed))
    for a, b in np.random.default_rng(seed).integers(-3, 9, (5, 2, PERIODS)).astype(float):
        low, high, both = np.minimum(a, b), np.maximum(a, b), cost_at(cost, a) + cost_at(cost, b)
        assert cost_at(cost, low) <= cost_at(cost, a) + 1e-7
        assert 2 * cost_at(cost, (a + b) / 2) >= both - 1e-7
        assert cost_at(cost, low) + cost_at(cost, high) >= both - 1e-7
        real = Assessment(best.context, Decision(a[None]))
        assert cost_at(cost, a) <= best.distribution @ real.day_costs + 1e-6


@pytest.mark.parametrize("ties", ["worst_case", "cooperative"])
@pytest.mark.parametrize("seed", range(6))
def test_a_response_curve_is_exact_at_its_own_prices_and_holds_at_all_higher_ones(seed, ties):
    problem = replace(one_bus_problem(seed, RULES), options=SolverOptions(ties=ties))
    best, cost = setting(replace(problem, options=SolverOptions()))
    context, rng = replace(best.context, problem=problem), np.random.default_rng(seed)
    base, period = rng.integers(-2, 5, PERIODS), seed % PERIODS
    base[period] = -3
    curve = BusResponses(context, [0, 1], problem.demand_kw, cost).curve(base, period, day=1)

    def import_kw(steps):
        side = LEAST if ties == "cooperative" else MOST
        return Assessment(context, Decision(steps[None])).extreme_import_kw(side)[:, 1, period]

    assert len(curve.steps) > 1
    assert import_kw(base) == pytest.approx(curve.import_kw[0], abs=1e-5)
    for point, (start, end) in enumerate(pairwise([*curve.steps, RULES.cap_steps[period] + 1])):
        steps, last = (np.where(np.arange(PERIODS) == period, s, base) for s in (start, end - 1))
        assert import_kw(last) == pytest.approx(curve.import_kw[point], abs=1e-5)
        others = rng.integers(0, 4, PERIODS) * (np.arange(PERIODS) != period)
        assert (import_kw(last + others) >= curve.import_kw[point] - 1e-5).all()
        assert (
            cost_at(cost, steps + others) - cost_at(cost, base + others)
            >= curve.added_cost[point] - 1e-6
        )
