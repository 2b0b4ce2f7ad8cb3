import random

import numpy as np
import pytest

from models.engine.search import moves
from models.engine.search.orderings import blank_target, comparisons_of, rules_of
from models.engine.search.parameters import MoveShares, SearchParameters
from models.grid.feeder import MOST
from tests.models.engine.search.searches import SPREAD, context_of, shapes_of

UNEVEN = 200 + np.arange(24) % 7 * 3
CROWDED = 18


def outcomes(name, context, steps, rival, count=30):
    """The targets of a move at the depot with the evening overloaded, and its allowed prices."""
    random.seed(0)
    tariff, spare, target = context.problem.tariff, np.ones((2, 24)), blank_target(24)
    spare[MOST, 17:21] = -0.3
    near = moves.Neighbourhood(1.0 * steps, spare, rival, CROWDED, MOST, 3.0, 3.0, 0.5)
    comparisons = comparisons_of(context.problem.stations[0], tariff.resolution, 0, False)
    given = getattr(moves, name.upper()), near, comparisons, rules_of(tariff), SearchParameters()
    targets, allowed, found = [], [], np.zeros(24)
    for _ in range(count):
        if moves.propose(*given, target, found):
            allowed.append(found.astype(int))
        targets.append(target.steps.copy())
    return np.array(targets), np.array(allowed)


def targets_of(name):
    return outcomes(name, context_of(), UNEVEN, UNEVEN[::-1])[0]


@pytest.mark.parametrize("name", MoveShares._fields)
def test_a_move_gives_new_prices_that_obey_the_rules(name):
    context = context_of(tariff=SPREAD)
    shapes = shapes_of(context)[0]
    _, allowed = outcomes(name, context, shapes[0], shapes[1])
    assert len(allowed) > 15
    assert context.problem.tariff.allows(allowed).all()
    assert (allowed != shapes[0]).any()


def test_shift_raises_the_crowded_period_or_lowers_one_other():
    change = targets_of("shift") - UNEVEN
    assert ((change != 0).sum(axis=1) == 1).all()
    assert (change[:, CROWDED] > 0).mean() > 0.5
    assert (np.delete(change, CROWDED, axis=1) < 1).all()


def test_discount_lowers_its_period_alone():
    change = targets_of("discount") - UNEVEN
    assert (change[:, CROWDED] < 0).all()
    assert not np.delete(change, CROWDED, axis=1).any()


def test_shrink_keeps_the_order_of_the_prices_that_it_lowers():
    for target in targets_of("shrink"):
        lowered = target < UNEVEN
        assert (np.diff(target[lowered][UNEVEN[lowered].argsort()]) >= 0).all()
    assert lowered.any()
