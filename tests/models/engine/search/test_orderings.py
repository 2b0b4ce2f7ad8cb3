import numpy as np
import pytest

from models.engine.search.orderings import (
    JUST,
    blank_target,
    comparisons_of,
    least_prices,
    rules_of,
)
from models.grid.feeder import MOST
from tests.models.engine.search.searches import SPREAD, context_of, truth_of


def least(context, wished, moved=(), tolerance=0.0, cooperative=False, kept=True):
    problem, target, steps = context.problem, blank_target(24), np.zeros(24)
    rules, resolution = rules_of(problem.tariff), problem.tariff.resolution
    target.steps[:], target.free[:], target.balancing[:] = wished, True, rules.peak
    target.moved[list(moved)], target.kept[MOST] = 1, kept
    comparisons = comparisons_of(problem.stations[0], resolution, tolerance, cooperative)
    assert least_prices(target, comparisons, rules, 12, steps)
    return steps.astype(int)


def flat_but(level=200, **raised):
    target = np.full(24, float(level))
    for name, price in raised.items():
        target[int(name[1:])] = price
    return target


def test_an_order_is_kept_by_single_steps():
    steps = least(context_of(), flat_but(t17=205, t18=215))
    assert steps.tolist() == flat_but(t17=201, t18=202).tolist()


def test_a_period_that_is_put_just_above_another_pushes_those_above_it():
    steps = least(context_of(), flat_but(t16=200 + JUST, t17=201), moved=[16])
    assert (steps[16], steps[17]) == (201, 202)


@pytest.mark.parametrize(
    ("target", "expected"), [(260, 222), (900, 601)], ids=["round trip", "curtailment cost"]
)
def test_a_price_stays_past_what_the_station_compares_it_with(target, expected):
    assert least(context_of(), flat_but(t18=target))[18] == expected


def test_comparisons_that_are_let_go_let_the_price_fall():
    assert (least(context_of(), flat_but(t18=900), kept=False) == 200).all()


def test_a_tolerance_widens_each_lead_and_cooperation_needs_none():
    target = flat_but(t18=200 + JUST)
    assert least(context_of(), target, moved=[18], tolerance=0.002)[18] == 205
    assert least(context_of(), target, moved=[18], cooperative=True)[18] == 200


@pytest.mark.parametrize("seed", range(5))
def test_the_least_prices_are_no_dearer_and_draw_no_more(seed):
    context = context_of()
    target = 200 + np.random.default_rng(seed).permutation(300)[:24]
    steps = least(context, target)
    before, after = (truth_of(context, [own, target]) for own in (target, steps))
    assert (steps <= target).all()
    assert after.total < before.total
    assert (after.import_kw(MOST) <= before.import_kw(MOST) + 1e-6).all()


@pytest.mark.parametrize("peak", [2500, 6000])
def test_the_peak_moves_until_the_spread_is_just_met(peak):
    context = context_of(tariff=SPREAD)
    rules = context.problem.tariff
    steps = least(context, flat_but(2000, t17=peak, t18=peak, t19=peak), kept=False)
    assert rules.allows(steps)
    assert steps[17:20].tolist() == [4000] * 3
