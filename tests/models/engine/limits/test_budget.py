"""Limits for uneven demand, and prices and limits in turn."""

from dataclasses import replace

import numpy as np
import pytest

from models.pricing import Parameters, solve
from models.problem.prepare import read_request
from tests.cases import small_request
from tests.models.promises import PEAK


def shared_line(**tariff):
    """Both stations stand behind the one rated line."""
    request = small_request(tariff={"floor": 0.2, "cap": 1.0, "excess_price": 1.0, **tariff})
    request["network"]["lines"][1]["max_current_a"] = None
    request["network"]["lines"][0]["max_current_a"] = 50
    request["network"]["min_voltage_pu"] = 0.9
    return request


def test_uneven_demand_spends_the_budget_on_the_mean_and_says_so():
    request = shared_line() | {"uncertainty": {"method": "ro", "demand_margin": 0}}
    problem = read_request(request)[1]
    # Each station is the busy one on another day.
    scale = np.array([[1.8, 0.1, 0.1], [0.1, 2.2, 2.2]])[:, :, None]
    problem = replace(problem, demand_kw=problem.demand_kw * scale)
    exact, spent = (solve(replace(problem, limit_budget=b)).result for b in (0, 0.05))
    means = [np.mean([day.cost for day in result.scenarios]) for result in (exact, spent)]
    assert spent.security.secure
    assert exact.cost.headroom_premium == 0
    assert means[1] < means[0]
    assert 0 < spent.cost.headroom_premium <= 0.05 * exact.cost.total
    assert spent.cost.total - spent.cost.headroom_premium == pytest.approx(exact.cost.total)


def test_under_a_spread_rule_repricing_keeps_the_rules_and_the_best_tariff():
    problem = read_request(shared_line(max_ramp=0.15, min_spread=0.2, **PEAK))[1]
    once, in_turn = (solve(problem, parameters=p) for p in (Parameters(repriced_shares=()), None))
    assert problem.tariff.allows(in_turn.assessment.decision.steps).all()
    assert in_turn.result.security.secure
    assert in_turn.result.cost.lower_bound <= in_turn.result.cost.total <= once.result.cost.total
