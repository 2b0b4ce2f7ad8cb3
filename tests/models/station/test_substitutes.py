"""What the tolerance check and the lower bounds assume of the station, which edits must keep."""

from dataclasses import replace

import numpy as np
import pyomo.core as pyo
import pytest

from models.station.compiler import compile_station
from models.station.model import build_station
from tests.models.station.stations import HighsStation, awkward_station, follower_of, station

PERIODS = 8


def worst_breaches(follower, rng):
    """How far a rise in one price lowers another period's import, and supermodularity fails."""
    program = follower.program
    highs = HighsStation(program, rng.uniform(0, 40, PERIODS), rng.uniform(0, 40, PERIODS))

    def answer(price):
        # A price that a station misreads moves both blocks alike.
        bill = program.with_tariff(follower.bill(np.zeros(PERIODS)), price)
        plan = highs.plan(bill)
        return plan[program.imports], bill @ plan

    fall_kw = shortfall = 0.0
    for price in rng.uniform(-0.3, 0.9, (2, PERIODS)):
        rises = np.diag(rng.uniform(0.01, 0.6, PERIODS))
        import_kw, bill = answer(price)
        risen_kw, risen_bill = map(np.array, zip(*map(answer, price + rises), strict=True))
        fall_kw = max(fall_kw, (import_kw - risen_kw)[rises == 0].max())
        for t in range(PERIODS):
            other = t - rng.choice([1, 1, 2, 4])
            both = answer(price + rises[t] + rises[other])[1]
            shortfall = max(shortfall, risen_bill[t] + risen_bill[other] - bill - both)
    return fall_kw, shortfall


@pytest.mark.parametrize("seed", range(40))
def test_periods_are_substitutes_and_the_least_bill_is_supermodular(seed):
    rng = np.random.default_rng(seed)
    excess_price = np.full(PERIODS, rng.choice([0.1, 1])) if seed % 3 == 0 else None
    follower = follower_of(awkward_station(rng), rng.choice([1, 0.25]), excess_price)
    assert worst_breaches(follower, rng) == pytest.approx((0, 0), abs=1e-6)


def test_a_limit_on_how_fast_import_changes_would_fail_that_test():
    spec = station(PERIODS, flexibility_periods=PERIODS)
    model = build_station(spec, 1.0, two_blocks=False)
    model.ramp = pyo.Constraint(
        range(1, PERIODS), rule=lambda m, t: (-5, m.grid_kw[t] - m.grid_kw[t - 1], 5)
    )
    follower = replace(follower_of(spec), program=compile_station(model, 1.0))
    fall_kw, shortfall = np.max(
        [worst_breaches(follower, np.random.default_rng(seed)) for seed in range(3)], axis=0
    )
    assert fall_kw > 1
    assert shortfall > 0.1
