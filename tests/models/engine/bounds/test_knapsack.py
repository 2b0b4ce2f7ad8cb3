from itertools import product

import numpy as np
import pytest

from models.engine.bounds import relief
from models.engine.bounds.relief import cheapest_relief


def ladders(seed):
    rng = np.random.default_rng(seed)
    counts = rng.integers(1, 5, 5)
    costs = [np.r_[0, rng.uniform(0, 1, count - 1).cumsum()] for count in counts]
    reliefs = [np.vstack([[0, 0], rng.uniform(0, 9, (count - 1, 2)).cumsum(0)]) for count in counts]
    return costs, reliefs, rng.uniform(1, 35, 2)


def outcome(costs, reliefs, needed, rungs):
    enough = (sum(kw[rung] for kw, rung in zip(reliefs, rungs, strict=True)) >= needed).all()
    return sum(cost[rung] for cost, rung in zip(costs, rungs, strict=True)) if enough else np.inf


@pytest.mark.parametrize("seed", range(15))
def test_few_choices_give_the_cheapest_and_many_a_bound_on_it(seed, monkeypatch):
    case = ladders(seed)
    cheapest = min(outcome(*case, rungs) for rungs in product(*(range(len(c)) for c in case[0])))
    cost, rungs = cheapest_relief(*case)
    assert cost == pytest.approx(cheapest)
    assert outcome(*case, rungs) == pytest.approx(cheapest)
    if np.isfinite(cheapest):
        monkeypatch.setattr(relief, "_MOST_PARTIAL_CHOICES", 0)
        cost, rungs = cheapest_relief(*case)
        assert 0 < cost <= cheapest + 1e-9
        assert np.isfinite(outcome(*case, rungs))
