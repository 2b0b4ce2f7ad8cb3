"""The cheapest prices that keep an order, against cases by hand and against enumeration."""

from itertools import product

import numpy as np
import pytest

from models.engine.search.orderings import Comparisons, no_orderings, orderings_of
from models.engine.search.pricer import Pricer
from models.problem.tariff import TariffRules

NOWHERE, EVERYWHERE = np.zeros(4, bool), np.ones(4, bool)


def rules(floor=(10, 10, 10, 10), cap=100, ramp=None, weights=(0, 0, 0, 0), spread=0):
    return TariffRules(0.01, np.array(floor), np.full(4, cap), ramp, np.array(weights), spread)


def cheapest(sketch, tariff, dear=EVERYWHERE, cheap=NOWHERE, ratios=(1.0,), strict=True):
    comparisons = Comparisons(np.array(ratios), np.array([60.0]), 1e-4, strict)
    orderings = orderings_of(np.array(sketch, float), dear, cheap, comparisons)
    steps = Pricer(tariff).cheapest(orderings, np.ones(4))
    return None if steps is None else steps.tolist()


def test_each_level_sits_one_step_above_the_last_and_ties_stay_ties():
    assert cheapest([50, 20, 20, 35], rules()) == [12, 10, 10, 11]


def test_a_period_that_is_not_kept_falls_to_its_floor():
    assert cheapest([50, 20, 30, 35], rules(), dear=np.array([1, 0, 0, 0], bool)) == [
        11,
        10,
        10,
        10,
    ]


def test_a_period_kept_cheap_lifts_the_others_over_its_floor():
    cheap = np.array([1, 0, 0, 0], bool)
    assert cheapest([5, 20, 20, 2], rules((30, 10, 10, 10)), NOWHERE, cheap) == [30, 31, 31, 10]


def test_the_round_trip_and_the_curtailment_cost_stay_passed():
    assert cheapest([20, 21, 40, 90], rules(), ratios=(1.0, 0.8, 1.25)) == [10, 11, 14, 61]


def test_the_ramp_lifts_the_neighbours():
    assert cheapest([20, 20, 20, 90], rules(ramp=20), dear=np.arange(4) == 3) == [
        10,
        21,
        41,
        61,
    ]


def test_cooperating_stations_need_no_step_between_levels():
    assert cheapest([50, 20, 30, 35], rules(), strict=False) == [10, 10, 10, 10]


def test_an_order_that_does_not_fit_under_the_cap_has_no_prices():
    assert cheapest([1, 2, 3, 4], rules(cap=12)) is None


@pytest.mark.parametrize("seed", range(8))
def test_under_a_spread_rule_the_prices_are_the_cheapest_allowed(seed):
    tariff = rules((0, 0, 0, 0), cap=8, ramp=4, weights=(-2, 0, 1, 1), spread=8)
    import_kw = np.random.default_rng(seed).uniform(1, 10, 4)
    allowed = [
        steps for steps in map(np.array, product(range(9), repeat=4)) if tariff.allows(steps)
    ]
    found = Pricer(tariff).cheapest(no_orderings(4), import_kw)
    assert import_kw @ found == pytest.approx(min(import_kw @ steps for steps in allowed))
