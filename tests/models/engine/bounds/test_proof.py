from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks.oracle import optimum
from benchmarks.tiny import tiny_problem
from models.engine.bounds import LowerBound
from models.engine.bounds.costs import bus_costs
from models.engine.bounds.dispatch import dispatch_bound
from models.engine.bounds.feeder import feeder_bound
from models.engine.bounds.least_prices import with_implied_floor
from models.engine.bounds.limits import proven_limits
from models.problem.prepare import read_request
from tests.cases import small_request
from tests.models.engine.bounds.problems import agenda_at, with_odd_costs


def prove(agenda, thorough=True):
    return LowerBound(agenda.best.context).prove(agenda, thorough)


def by_the_feeder(agenda):
    """With all its work done, whether or not that looks promising."""
    rules = with_implied_floor(agenda.best.context.problem.tariff)
    costs = bus_costs(agenda.best, rules.prices(rules.floor_steps))
    return feeder_bound(agenda, rules, costs, to_beat=-np.inf)


def by_dispatch(agenda):
    context = agenda.best.context
    rules, stations = context.problem.tariff, context.problem.stations
    limits = proven_limits([agenda.tangents], np.array([s.grid_limit_kw for s in stations]))
    floor = rules.prices(rules.floor_steps)
    return dispatch_bound(context, agenda.best.distribution, floor, limits, agenda.deadline)


def roomy_problem(**overrides):
    """The small request on a feeder that no prices can overload."""
    request = small_request(**overrides)
    lines = [line | {"r_ohm": 0.1, "max_current_a": None} for line in request["network"]["lines"]]
    request["network"]["lines"] = lines
    return read_request(request)[1]


@pytest.mark.parametrize("ties", ["worst_case", "cooperative"])
@pytest.mark.parametrize("kind", ["plain", "solar", "odd costs"])
def test_no_bound_is_above_the_true_optimum(ties, kind):
    closed = []
    for seed in (9, 11):
        problem = tiny_problem(seed, ties=ties, solar=kind == "solar")
        if kind == "odd costs":
            problem = with_odd_costs(problem, seed)
        if (best := optimum(problem)) is None:
            continue
        # The margin is not owed, so it must not raise the bound.
        agenda = agenda_at(replace(problem, demand_margin=0.5), best.steps)
        quick, thorough = prove(agenda, thorough=False), prove(agenda)
        assert quick <= thorough <= best.total + 1e-5
        assert by_the_feeder(agenda) <= best.total + 1e-5
        closed.append((thorough - quick) / (best.total - quick + 1e-3))
    assert closed
    if kind != "odd costs":
        assert max(closed) > 0.9


def test_dispatch_raises_the_bound_and_the_price_of_moving_raises_it_further():
    floor = (0.3 + 0.01 * np.abs(np.arange(24) - 19.3)).round(3).tolist()
    problem = read_request(small_request(tariff={"floor": floor, "cap": 1}))[1]
    agenda = agenda_at(problem, problem.tariff.floor_steps)
    assert prove(agenda) + 1 < by_dispatch(agenda) < by_the_feeder(agenda) - 1


def test_a_limit_with_weights_of_both_signs_is_loosened_to_one_sign():
    tangents = SimpleNamespace(
        weights=np.array([[1, -0.1], [-1, 0.2], [1, 1]]),
        bound_kw=np.array([50.0, -20.0, 5.0]),
        period=np.array([0, 1, 2]),
        proven=np.array([True, True, False]),
    )
    limits = proven_limits([tangents], grid_limit_kw=np.array([100, 200]))
    assert limits.weights.tolist() == [[1, 0], [-1, 0]]
    assert limits.bound_kw == pytest.approx([70, -20], abs=0.05)
    assert (limits.bound_kw > [70, -20]).all()


@pytest.mark.parametrize("method", ["so", "ro", "wdro", "cwdro"])
def test_a_secure_floor_is_proven_optimal(method):
    floor = (0.15 * np.sin(np.arange(24)) + 0.1).round(3).tolist()
    problem = roomy_problem(tariff={"floor": floor, "cap": 1}, uncertainty={"method": method})
    agenda = agenda_at(problem, problem.tariff.floor_steps)
    assert agenda.best.secure
    assert prove(agenda, thorough=False) == pytest.approx(agenda.best.total, rel=1e-7)


@pytest.mark.parametrize(("floor", "cap", "penalty"), [(0.2, 0.4, 0.0), (0.7, 1.0, 3.0)])
def test_so_it_is_where_operator_and_stations_value_shedding_differently(floor, cap, penalty):
    problem = roomy_problem(tariff={"floor": floor, "cap": cap})
    agenda = agenda_at(replace(problem, shedding_penalty=penalty), problem.tariff.floor_steps)
    assert prove(agenda) == pytest.approx(agenda.best.total, rel=1e-7)


def test_the_only_allowed_tariff_is_its_own_bound():
    problem = roomy_problem(tariff={"floor": 0.6, "cap": 0.6})
    agenda = agenda_at(replace(problem, shedding_penalty=3.0), problem.tariff.floor_steps)
    assert prove(agenda, thorough=False) == agenda.best.total


def test_with_no_secure_prices_the_bound_leaves_the_feeder_out():
    problem = read_request(small_request(tariff={"floor": 0.2, "cap": 0.201}))[1]
    agenda = agenda_at(problem, problem.tariff.floor_steps)
    assert not agenda.best.secure
    assert 0 < prove(agenda) == prove(agenda, thorough=False) <= agenda.best.total


def test_the_spread_rule_raises_the_bound_unless_time_is_up():
    rules = {"min_spread": 0.25, "peak_hours": [8, 9, 17, 18, 19], "valley_hours": [1, 2, 3]}
    problem = roomy_problem(tariff={"floor": 0.2, "cap": 1, "max_ramp": 0.15} | rules)
    agenda = agenda_at(problem, problem.tariff.feasible_steps)
    quick, thorough = prove(agenda, thorough=False), prove(agenda)
    assert 1.1 * quick < thorough <= agenda.best.total
    assert prove(agenda) == thorough
    assert prove(agenda_at(problem, problem.tariff.feasible_steps, deadline_s=0)) == quick
