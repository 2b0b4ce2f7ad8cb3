from itertools import combinations

import numpy as np
import pytest

from benchmarks.oracle import allowed_steps
from models.engine.bounds import spread
from models.engine.bounds.least_prices import with_implied_floor
from models.engine.bounds.spread import spread_cost
from models.engine.bounds.vertices import vertices_of
from models.problem.tariff import TariffRules
from tests.models.engine.bounds.problems import (
    assessed,
    bus_bounds,
    cost_at,
    one_bus_problem,
    random_rules,
)


def cost_of_bus(problem):
    rules = problem.tariff
    best = assessed(problem, rules.feasible_steps)
    return bus_bounds(best)[0]


def proven(cost, rules, most_corners=10_000, most_trials=10_000):
    floor, vertices = rules.floor_steps.astype(float), vertices_of(rules, most_corners)
    return cost_at(cost, floor) + (
        spread_cost(cost, floor, vertices, most_trials) if vertices.blocks else 0
    )


def vertices_on_the_spread(rules):
    """By solving every choice of tight rules that includes the spread."""
    periods = len(rules.floor_steps)
    matrix = np.vstack([np.diff(np.eye(periods), axis=0), rules.spread_weights])
    ramp = np.full(periods - 1, np.inf if rules.ramp_steps is None else rules.ramp_steps)
    lower, upper = np.append(-ramp, rules.spread_steps), np.append(ramp, np.inf)
    rows = np.vstack([matrix, -matrix, np.eye(periods), -np.eye(periods)])
    least = np.concatenate([lower, -upper, rules.floor_steps, -rules.cap_steps])
    others = [row for row in np.flatnonzero(np.isfinite(least)) if row != periods - 1]
    tight = np.array([(periods - 1, *choice) for choice in combinations(others, periods - 1)])
    tight = tight[np.abs(np.linalg.det(rows[tight])) > 0.5]
    points = np.linalg.solve(rows[tight], least[tight][..., None])[..., 0]
    return np.unique(points[(points @ rows.T >= least - 1e-9).all(axis=1)].round(9), axis=0)


def least_of(cost, vectors):
    """Cost rises with price, so a vector that lies above another needs no solve."""
    lowest = [v for v in vectors if (vectors <= v).all(axis=1).sum() == 1]
    return min(cost_at(cost, vector.astype(float)) for vector in lowest)


@pytest.mark.parametrize("seed", range(12))
def test_it_never_exceeds_the_cheapest_vertex_whatever_work_it_is_given(seed, monkeypatch):
    rules = random_rules(seed, periods=6, levels=9, resolution=0.1)
    cost = cost_of_bus(one_bus_problem(seed, rules))
    cheapest = least_of(cost, vertices_on_the_spread(rules)) + 1e-6
    assert proven(cost, rules) <= cheapest
    assert proven(cost, rules, most_trials=0) <= cheapest
    assert proven(cost, rules, most_corners=1, most_trials=3) <= cheapest
    monkeypatch.setattr(spread, "_MOST_COMBINATIONS", 3)
    assert proven(cost, rules, most_corners=1) <= cheapest


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("ramp", [None, 3])
def test_one_window_of_peaks_gives_exactly_the_cheapest_vertex(seed, ramp):
    floor = np.random.default_rng(seed).integers(2, 5, 6)
    rules = TariffRules(0.05, floor, floor + 10, ramp, np.array([-3, 0, 2, 2, 2, -3]), 23)
    cost = cost_of_bus(one_bus_problem(seed, rules))
    cheapest = least_of(cost, vertices_on_the_spread(rules))
    assert proven(cost, rules) == pytest.approx(cheapest)
    assert cheapest > cost_at(cost, floor.astype(float))


@pytest.mark.parametrize("seed", range(4))
def test_two_windows_with_room_between_them_give_exactly_the_cheapest_vertex(seed):
    floor = np.full(7, 2)
    rules = TariffRules(0.1, floor, floor + 4, 2, np.array([1, 1, 0, -3, 0, 0, 1]), 7)
    cost = cost_of_bus(one_bus_problem(seed, rules))
    assert proven(cost, rules) == pytest.approx(least_of(cost, vertices_on_the_spread(rules)))


@pytest.mark.parametrize("seed", range(4))
def test_a_long_window_under_a_slow_ramp_is_grouped_and_stays_a_bound(seed):
    floor = 4 + np.random.default_rng(seed).integers(0, 2, 6)
    rules = TariffRules(0.05, floor, floor + 6, 1, np.array([-5, 1, 1, 1, 1, 1]), 14)
    (block,) = vertices_of(rules, 10_000).blocks
    prices = floor + block.surcharge_steps
    raised = prices[prices[:, 1] > 5]
    assert len(raised) and (raised[:, 1] == raised[:, 2]).all()
    cost = cost_of_bus(one_bus_problem(seed, rules))
    cheapest = least_of(cost, vertices_on_the_spread(rules))
    assert cost_at(cost, floor.astype(float)) < proven(cost, rules) <= cheapest + 1e-6


def test_a_day_of_quarter_hours_keeps_to_the_corners_it_is_given():
    hour = np.arange(96) // 4
    weights = 8 * np.isin(hour, [8, 9, 10, 17, 18, 19, 20]) - 14 * np.isin(hour, [0, 1, 2, 3])
    for ramp in (None, 1500, 300):
        rules = TariffRules(1e-4, np.full(96, 2000), np.full(96, 10_000), ramp, weights, 560_000)
        blocks = vertices_of(rules, 300).blocks
        assert 0 < sum(len(block.spread) for block in blocks) <= 300


@pytest.mark.parametrize("seed", range(12))
def test_the_implied_floor_cuts_off_no_allowed_prices(seed):
    problem = one_bus_problem(seed, random_rules(seed, periods=4, levels=5, resolution=0.1))
    floor = with_implied_floor(problem.tariff).floor_steps
    assert (floor <= allowed_steps(problem).min(axis=0)).all()


def test_the_implied_floor_rises_with_the_spread_and_the_ramp():
    rules = TariffRules(0.1, np.full(4, 2), np.full(4, 9), 2, np.array([-1, 0, 0, 1]), 5)
    assert with_implied_floor(rules).floor_steps.tolist() == [2, 3, 5, 7]
