import numpy as np
import pytest

from models.engine.assessment import Assessment, Decision
from models.engine.search.visit import merged
from tests.models.engine.search.searches import context_of, section_search


@pytest.mark.parametrize("seed", range(3))
def test_rounds_never_worsen_the_best_and_its_score_is_true(seed):
    context = context_of(solver={"seed": seed})
    search = section_search(context)
    assert search.score.overload_kw > 0
    for _ in range(45):
        before = search.score
        search.round()
        assert search.score <= before
    search.verify()
    truth = Assessment(context, Decision(search.best_steps))
    assert search.score.overload_kw == 0
    assert truth.secure
    assert search.score.cost == pytest.approx(truth.day_costs.mean())
    assert search.cheapest_cost < search.score.cost


def test_gains_in_separate_periods_aremerged_and_rival_ones_are_not():
    children = np.array([[1, 0, 0], [2, 0, 0], [0, 3, 0], [0, 0, 4]])
    assert merged(np.zeros(3, int), children).tolist() == [[1, 3, 0], [1, 3, 4]]


def test_a_restart_forgets_the_best_until_the_pools_are_rejoined():
    search = section_search(context_of())
    for _ in range(40):
        search.round()
    found = search.score
    search.restart()
    assert search.score > found
    search.rejoin()
    assert search.score.overload_kw == 0
    assert search.score.cost <= found.cost + 1e-6
