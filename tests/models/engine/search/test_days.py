import numpy as np
import pytest

from models.engine.context import Day
from models.engine.search.days import demands_of
from models.engine.search.parameters import SearchParameters
from tests.models.engine.search.searches import context_of


@pytest.mark.parametrize("mean_share", [0.0, 0.5])
def test_the_typical_days_keep_the_expected_demand(mean_share):
    context, distribution = context_of(), np.array([0.2, 0.8, 0])
    demands = demands_of(context, [Day(0)], [distribution], SearchParameters(mean_share=mean_share))
    mixed = (1 - mean_share) * distribution + mean_share / 3
    typical_kw = demands.demand_kw[:, : len(demands.weights)]
    assert demands.weights @ typical_kw == pytest.approx(mixed @ context.problem.demand_kw)


def test_the_secured_days_reach_every_peak_at_the_margin_of_the_given_ones():
    context = context_of(uncertainty={"demand_margin": 0.1})
    demands = demands_of(context, [Day(0, 1)], [np.full(3, 1 / 3)], SearchParameters())
    secured_kw = demands.demand_kw[:, len(demands.weights) :]
    assert secured_kw[:, 0] == pytest.approx(1.1 * context.problem.demand_kw[:, 0])
    assert secured_kw.max(axis=1) == pytest.approx(1.1 * context.problem.demand_kw.max(axis=1))


def test_the_given_days_are_secured_however_few_are_allowed():
    few = SearchParameters(secured_days=1)
    demands = demands_of(context_of(), [Day(0), Day(2)], [np.full(3, 1 / 3)], few)
    assert demands.demand_kw.shape[1] == len(demands.weights) + 2
