from itertools import product

import numpy as np
import pytest

from models.engine.bounds.knapsack import cheapest_cover


def curves(seed):
    rng = np.random.default_rng(seed)
    counts = rng.integers(1, 5, 5)
    costs = [np.r_[0, rng.uniform(0, 1, count - 1).cumsum()] for count in counts]
    freed = [np.vstack([[0, 0], rng.uniform(0, 9, (count - 1, 2)).cumsum(0)]) for count in counts]
    return costs, freed, rng.uniform(1, 35, 2)


def outcome(costs, freed, needed, points):
    enough = (sum(kw[point] for kw, point in zip(freed, points, strict=True)) >= needed).all()
    return sum(cost[point] for cost, point in zip(costs, points, strict=True)) if enough else np.inf


@pytest.mark.parametrize("seed", range(15))
def test_few_choices_give_the_cheapest_and_many_a_bound_on_it(seed):
    case = curves(seed)
    cheapest = min(outcome(*case, points) for points in product(*(range(len(c)) for c in case[0])))
    cost, points = cheapest_cover(*case)
    assert cost == pytest.approx(cheapest)
    assert outcome(*case, points) == pytest.approx(cheapest)
    if np.isfinite(cheapest):
        cost, points = cheapest_cover(*case, most_steps=0)
        assert 0 < cost <= cheapest + 1e-9
        assert np.isfinite(outcome(*case, points))
