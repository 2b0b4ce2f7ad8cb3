"""The fixed-pattern KKT step."""

import numpy as np
import pytest

from models.engine.assessment import assess
from models.engine.context import Context
from models.engine.search.pattern import cheapest_with_pattern
from models.problem.prepare import read_request
from tests.cases import small_request

DAYS = [0, 1, 2]


@pytest.mark.parametrize("seed", range(4))
def test_prices_fall_and_no_set_of_optimal_plans_grows(seed):
    tariff = {"floor": 0.2, "cap": 1.0, "resolution": 0.001, "max_ramp": 0.2}
    context = Context(read_request(small_request(tariff=tariff))[1])
    rules = context.problem.tariff
    steps = 300 + 20 * np.random.default_rng(seed).integers(0, 8, (2, 24))
    before = assess(context, rules.prices(steps))

    typical_kw = before.most_kw.mean(axis=1)
    lowered = [cheapest_with_pattern(context, b, steps[b], DAYS, typical_kw[b]) for b in (0, 1)]
    after = assess(context, rules.prices(np.array(lowered)))

    assert all(map(rules.allows, lowered))
    assert after.total < 0.8 * before.total
    assert (after.most_kw <= before.most_kw + 1e-6).all()
    assert (after.least_kw >= before.least_kw - 1e-6).all()
