"""Two buses share 100 kW in one period, and each can save 30 kW at a price."""

import numpy as np
import pytest

from models.engine.search.candidates import Candidates
from models.engine.search.descent import Descent
from models.engine.search.selection import best_selection
from models.grid.tangents import Tangents

ONE = np.zeros(1, np.int64)


def pool(costs, imports_kw):
    import_kw = np.reshape(np.repeat(imports_kw, 2), (-1, 2, 1, 1, 1)).astype(float)
    return Candidates(np.zeros((len(costs), 1), int), np.array(costs, float)[:, None], import_kw)


def descent_at(chosen, penalty_per_kw):
    tangents = Tangents(ONE, ONE, np.ones((1, 2)), np.array([100.0]), np.ones(1, bool))
    pools = [pool([10, 19], [60, 30]), pool([10, 13], [60, 30])]
    descent = Descent(pools, [ONE, ONE + 1], tangents, 0.0, np.array(chosen))
    descent.charge(np.full((2, 1, 1), penalty_per_kw))
    return descent


def test_a_score_is_cost_plus_the_penalty_on_the_overload():
    descent = descent_at([0, 0], penalty_per_kw=0.5)
    assert descent.overload_kw.sum() == pytest.approx(20, abs=0.01)
    assert descent.scores(0) == pytest.approx([30, 29], abs=0.01)
    assert descent.scores(0, strictness=0.1) == pytest.approx([21, 29], abs=0.01)
    assert descent.slack_kw(0, pool([19], [30]))[0] == pytest.approx(10, abs=0.01)


def test_only_the_bus_for_which_it_pays_gives_way():
    descent = descent_at([0, 0], penalty_per_kw=0.2)
    assert [descent.improve(0), descent.improve(1)] == [False, True]
    assert descent.feasible
    assert descent.cost == 23


def test_the_integer_program_makes_the_exchange_that_no_single_bus_would():
    descent = descent_at([1, 0], penalty_per_kw=10)
    assert not descent.improve(0)
    assert not descent.improve(1)
    assert best_selection(descent, descent.chosen, shortlist=10).tolist() == [0, 1]
