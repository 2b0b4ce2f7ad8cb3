import numpy as np
import pytest

from models.engine.search import moves
from models.engine.search.orderings import least_prices
from models.engine.search.parameters import SearchParameters
from tests.models.engine.search.searches import EVENING, SPREAD, context_of, neighbourhood

UNEVEN = 200 + np.arange(24) % 7 * 3


def test_every_move_has_a_share_and_every_share_a_move():
    assert SearchParameters().moves.keys() == moves.MOVES.keys()


@pytest.mark.parametrize("name", moves.MOVES)
def test_a_move_gives_varied_prices_that_obey_the_rules(name):
    context = context_of(tariff=SPREAD) if name == "reshape" else context_of()
    rules = context.problem.tariff
    near = neighbourhood(context, rules.feasible_steps if rules.spread_binds else UNEVEN)
    targets = moves.neighbours(near, SearchParameters(moves={name: 1}, neighbours=60))
    steps = least_prices(targets, near.comparisons, rules)
    assert rules.allows(steps).mean() > 0.8
    assert len(np.unique(steps, axis=0)) > 3


def test_shift_mostly_raises_an_overloaded_period():
    raised = moves.shift(neighbourhood(context_of(), UNEVEN), 400) > UNEVEN
    assert raised[:, EVENING].sum() > 0.7 * raised.sum() > 100


def test_discount_lowers_one_surcharged_period():
    change = moves.discount(neighbourhood(context_of(), UNEVEN), 100) - UNEVEN
    assert ((change != 0).sum(axis=1) == 1).all()
    assert (change <= 0).all()
    assert not change[:, UNEVEN == 200].any()


def test_untie_orders_ties_and_passes_no_other_price():
    targets = moves.untie(neighbourhood(context_of(), UNEVEN), 50)
    assert (np.floor(targets) == UNEVEN).all()
    assert max(len(np.unique(row)) for row in targets) == 24
