import numpy as np
import pytest

from benchmarks.oracle import optimum
from benchmarks.tiny import tiny_problem
from models.engine.bounds import feeder
from models.engine.bounds.dispatch import dispatch_bound
from models.engine.bounds.least_prices import with_implied_floor
from models.engine.bounds.proof import best_bound, bound_at_least_prices
from models.engine.master import Deadline
from models.grid.separation import broken_limits
from models.grid.tangents import Tangents
from models.pricing import Parameters
from models.problem.prepare import read_request
from tests.cases import small_request
from tests.models.engine.bounds.problems import assessed, bus_bounds, with_odd_costs, with_penalty
from tests.models.optima import true_optimum
from tests.models.variants import roomy

NEVER = Deadline(np.inf)
SOLVES = Parameters().bound_solves


def prove(best, deadline=NEVER):
    return best_bound(best, bound_at_least_prices(best), None, SOLVES, deadline)


def by_the_feeder(best):
    """With all its work done, whether or not that looks promising."""
    rules = with_implied_floor(best.context.problem.tariff)
    return feeder.feeder_bound(best, rules, bus_bounds(best), -np.inf, SOLVES, NEVER)


def by_dispatch(best):
    problem, floor = best.context.problem, best.context.problem.tariff.floor_steps
    tangents = broken_limits(problem.feeder, [2 * problem.demand_kw])
    stations, price = np.arange(len(problem.stations)), problem.tariff.prices(floor)
    return dispatch_bound(best.context, stations, best.distribution, price, tangents, NEVER)


def roomy_problem(**overrides):
    return read_request(roomy(**overrides))[1]


@pytest.mark.parametrize("ties", ["worst_case", "cooperative"])
@pytest.mark.parametrize("kind", ["plain", "solar", "odd costs"])
def test_no_bound_is_above_the_true_optimum(ties, kind):
    closed = []
    for seed in (9, 11):
        problem = tiny_problem(seed, ties=ties, solar=kind == "solar")
        if kind == "odd costs":
            problem = with_odd_costs(problem, seed)
        true = (
            optimum(problem)
            if kind == "odd costs"
            else true_optimum(seed, ties, solar=kind == "solar")
        )
        if true is None:
            continue
        best = assessed(problem, true.steps)
        quick, thorough = bound_at_least_prices(best), prove(best)
        assert quick <= thorough <= true.total + 1e-5
        assert by_the_feeder(best) <= true.total + 1e-5
        closed.append((thorough - quick) / (true.total - quick + 1e-3))
    assert closed
    if kind != "odd costs":
        assert max(closed) > 0.9


@pytest.mark.parametrize("seed", [1, 12])
def test_the_bound_counts_on_the_margin_only_where_it_is_held(seed):
    problem = tiny_problem(seed, ties="cooperative", demand_margin=0.3)
    without = true_optimum(seed, "cooperative")
    best = assessed(problem, without.steps)
    assert best.secure and not best.holds(margins=1)
    assert max(prove(best), by_the_feeder(best)) <= without.total + 1e-5
    if held := true_optimum(seed, "cooperative", demand_margin=0.3):
        best = assessed(problem, held.steps)
        assert max(prove(best), by_the_feeder(best)) <= held.total + 1e-5


def test_dispatch_raises_the_bound_and_the_price_of_moving_raises_it_further():
    floor = (0.3 + 0.01 * np.abs(np.arange(24) - 19.3)).round(3).tolist()
    problem = read_request(small_request(tariff={"floor": floor, "cap": 1}))[1]
    best = assessed(problem, problem.tariff.floor_steps)
    assert prove(best) + 1 < by_dispatch(best) < by_the_feeder(best) - 1


def test_a_limit_with_weights_of_both_signs_is_loosened_to_one_sign():
    weights, bound_kw = np.array([[1, -0.1], [-1, 0.2], [1, 1]]), np.array([50.0, -20.0, 5.0])
    tangents = Tangents(np.arange(3), np.zeros(3), weights, bound_kw, np.array([True, True, False]))
    limits = feeder._proven(tangents, grid_limit_kw=np.array([100, 200]))
    assert limits.weights.tolist() == [[1, 0], [-1, 0]]
    assert limits.bound_kw == pytest.approx([70, -20], abs=0.05)
    assert (limits.bound_kw > [70, -20]).all()


@pytest.mark.parametrize("method", ["so", "ro", "wdro", "cwdro"])
def test_a_secure_floor_is_proven_optimal(method):
    floor = (0.15 * np.sin(np.arange(24)) + 0.1).round(3).tolist()
    problem = roomy_problem(tariff={"floor": floor, "cap": 1}, uncertainty={"method": method})
    best = assessed(problem, problem.tariff.floor_steps)
    assert best.secure
    assert bound_at_least_prices(best) == pytest.approx(best.total, rel=1e-7)


@pytest.mark.parametrize(("floor", "cap", "penalty"), [(0.2, 0.4, 0.0), (0.7, 1.0, 3.0)])
def test_so_it_is_where_operator_and_stations_value_shedding_differently(floor, cap, penalty):
    problem = roomy_problem(tariff={"floor": floor, "cap": cap})
    best = assessed(with_penalty(problem, penalty), problem.tariff.floor_steps)
    assert prove(best) == pytest.approx(best.total, rel=1e-7)


def test_the_only_allowed_tariff_is_its_own_bound():
    problem = roomy_problem(tariff={"floor": 0.6, "cap": 0.6})
    best = assessed(with_penalty(problem, 3.0), problem.tariff.floor_steps)
    assert bound_at_least_prices(best) == best.total


def test_with_no_secure_prices_the_bound_leaves_the_feeder_out():
    problem = read_request(small_request(tariff={"floor": 0.2, "cap": 0.201}))[1]
    best = assessed(problem, problem.tariff.floor_steps)
    assert not best.secure
    assert 0 < prove(best) == bound_at_least_prices(best) <= best.total


def test_the_spread_rule_raises_the_bound_unless_time_is_up():
    rules = {"min_spread": 0.25, "peak_hours": [8, 9, 17, 18, 19], "valley_hours": [1, 2, 3]}
    problem = roomy_problem(tariff={"floor": 0.2, "cap": 1, "max_ramp": 0.15} | rules)
    best = assessed(problem, problem.tariff.feasible_steps)
    quick, thorough = bound_at_least_prices(best), prove(best)
    assert 1.1 * quick < thorough <= best.total
    assert prove(best) == thorough
    assert prove(best, Deadline(0)) == quick
