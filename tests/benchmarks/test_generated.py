import json

import numpy as np
import pytest

from benchmarks.cases import CASES, SLOW_CASES
from benchmarks.generated import random_request, scaled_request
from models.grid.extremes import extremes_of
from models.problem.prepare import read_request


def test_a_seed_fixes_the_request():
    assert json.dumps(random_request(3)) == json.dumps(random_request(3))
    assert random_request(3) != random_request(4)


def test_random_requests_are_valid_and_varied():
    requests = [random_request(seed) for seed in range(10)]
    problems = [read_request(request)[1] for request in requests]
    assert any(len(problem.stations_by_bus) < len(problem.stations) for problem in problems)
    assert any("sun" in request["network"]["profiles"] for request in requests)


def test_scaled_limits_hold_on_arrival_and_break_at_full_power():
    problem = read_request(scaled_request(45, 200, seed=1))[1]
    feeder = problem.feeder
    assert (len(problem.stations), len(feeder.bus_ids)) == (45, 200)
    assert (feeder.parent_bus == 0).sum() == 3
    chargers_kw = np.array([[[station.charger_limit_kw]] for station in problem.stations])
    assert not extremes_of(feeder, [problem.demand_kw.clip(max=chargers_kw)]).harm.any()
    full = extremes_of(feeder, [np.broadcast_to(chargers_kw, (45, 1, 24))])
    low_voltage, _, loading = full.excess.max(axis=(1, 2))
    assert low_voltage > 0
    assert loading > 0


@pytest.mark.parametrize("name", [name for name in CASES if name not in SLOW_CASES])
def test_the_default_cases_are_valid(name):
    problem = read_request(json.loads(json.dumps(CASES[name]())))[1]
    assert len(problem.periods) == (100 if name == "quarter-hours" else 24)
