import datetime as dt

import numpy as np
import pytest
from scipy.optimize import linprog

from models.clock import build_clock
from models.faults import InputError
from models.problem.tariff import TariffRules, build_tariff_rules
from models.schema import Tariff

SPREAD = {"peak_hours": [17, 18, 19], "valley_hours": [2, 3]}


def rules(day="2027-01-14", step=60, **tariff):
    clock = build_clock(dt.date.fromisoformat(day), "Europe/Amsterdam", step)
    return build_tariff_rules(Tariff(**tariff), clock)


def test_bounds_round_inward():
    built = rules(floor=-0.0257, cap=0.999, resolution=0.01, max_ramp=0.159)
    assert (built.floor_steps[0], built.cap_steps[0], built.ramp_steps) == (-2, 99, 15)


@pytest.mark.parametrize("price", [0.07, 0.29, 0.57, 1.1, -0.35, 0.1 + 0.2, 12345.67])
def test_floor_equal_to_cap_survives_binary_fractions(price):
    built = rules(floor=price, cap=price, resolution=0.01)
    assert (built.floor_steps == built.cap_steps).all()
    assert built.prices(built.feasible_steps).tolist() == [round(price, 2)] * 24


@pytest.mark.parametrize(
    ("resolution", "expected"), [(0.1, 0.3), (0.025, 0.075), (1e-5, 0.00003), (50, 150)]
)
def test_prices_are_clean_decimals(resolution, expected):
    assert rules(floor=0, cap=200, resolution=resolution).prices(np.array([3]))[0] == expected


def test_ramp_tightens_the_bounds():
    floor, cap = [0.0] * 24, [1.0] * 24
    floor[2], cap[20] = 0.5, 0.1
    built = rules(floor=floor, cap=cap, resolution=0.1, max_ramp=0.2)
    assert built.floor_steps[:6].tolist() == [1, 3, 5, 3, 1, 0]
    assert built.cap_steps[18:].tolist() == [5, 3, 1, 3, 5, 7]


def test_each_rule_can_refuse_a_vector():
    built = rules(floor=0.1, cap=0.9, resolution=0.1, max_ramp=0.3, min_spread=0.2, **SPREAD)
    allowed = np.full(24, 3)
    allowed[17:20] = 5
    assert built.allows(allowed)
    for period, steps in [(0, 0), (10, 7), (18, 4)]:
        assert not built.allows(np.where(np.arange(24) == period, steps, allowed))
    assert not built.allows(allowed + 5)


def test_spread_counts_a_repeated_hour_twice():
    built = rules("2025-10-26", floor=0, cap=1, resolution=0.1, min_spread=0.2, **SPREAD)
    assert np.flatnonzero(built.spread_weights < 0).tolist() == [2, 3, 4]
    assert np.flatnonzero(built.spread_weights > 0).tolist() == [18, 19, 20]
    assert built.spread_steps == 6


def test_spread_at_the_very_limit_is_feasible_and_a_hair_more_is_not():
    tariff = {"floor": 0.2, "cap": 1, "max_ramp": 0.15, "peak_hours": [8], "valley_hours": [5]}
    built = rules(min_spread=0.45, **tariff)
    assert built.allows(built.feasible_steps)
    with pytest.raises(InputError, match=r"floor, cap and max_ramp allow at most 0\.45\."):
        rules(min_spread=0.450001, **tariff)


@pytest.mark.parametrize("seed", range(40))
def test_widest_spread_matches_a_linear_program(seed):
    rng = np.random.default_rng(seed)
    count, ramp = int(rng.integers(2, 30)), int(rng.integers(0, 9))
    walk = np.cumsum(rng.integers(-ramp, ramp + 1, count))
    reach = ramp * np.abs(np.subtract.outer(np.arange(count), np.arange(count)))
    low = (walk - rng.integers(0, 25, count) - reach).max(axis=1)
    high = (walk + rng.integers(0, 25, count) + reach).min(axis=1)
    weights = rng.integers(-3, 4, count)
    moves = np.diff(np.eye(count), axis=0)
    best = -linprog(
        -weights, np.r_[moves, -moves], np.full(2 * count - 2, ramp), bounds=np.c_[low, high]
    ).fun
    built = TariffRules(1.0, low, high, ramp, weights, round(best))
    assert built.allows(built.widest_spread_steps())
