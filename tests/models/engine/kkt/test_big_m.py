from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp

from benchmarks.tiny import tiny_problem
from models.engine.kkt.big_m import dual_limits
from models.solvers.highs import LinearProgram
from models.problem import StationSpec
from models.schema import Storage
from models.station.compiler import compile_station


def awkward_case(seed):
    """Lossy batteries, limits that bind, and prices at both ends of a range around zero."""
    rng = np.random.default_rng(seed)
    storage = Storage(
        capacity_kwh=rng.choice([5.0, 40.0]),
        power_kw=rng.choice([0.0, 10.0, 80.0]),
        initial_soc=rng.choice([0, 0.5, 1]),
        charge_efficiency=rng.choice([0.2, 0.7, 1]),
        discharge_efficiency=rng.choice([0.2, 0.7, 1]),
    )
    station = StationSpec(
        id="s",
        bus="b",
        charger_limit_kw=rng.choice([10.0, 60.0]),
        grid_limit_kw=rng.choice([5.0, 20.0, 200.0]),
        fixed_load_kw=rng.choice([0.0, 5.0], 8),
        flexibility_periods=int(rng.choice([0, 2, 8])),
        curtailment_cost=rng.choice([0, 0.6, 3]),
        storage=storage if seed % 8 else None,
    )
    low, high = np.sort(rng.integers(-10, 11, 2))
    rules = replace(tiny_problem(0).tariff, floor_steps=np.full(8, low), cap_steps=np.full(8, high))
    price = rules.prices(rng.choice([low, high, (low + high) // 2], 8))
    return station, rules, price, rng.choice([0.0, 8.0, 50.0], (1, 8))


def duality_gap(seed, share_of_limits):
    """How far the best dual within the limits falls short of the station's least bill."""
    station, rules, price, demand_kw = awkward_case(seed)
    program = compile_station(station, 0.5)
    limits, cost = dual_limits(station, program, rules), program.station_cost(price)
    rhs, upper = program.rhs.at(demand_kw)[0], program.upper.at(demand_kw)[0]
    bill = cost @ LinearProgram(program.matrix, (rhs, rhs), (program.lower, upper), cost).solve()
    identity, gain = sp.eye_array(len(cost)), np.r_[rhs, program.lower, -upper]
    most = share_of_limits * np.r_[np.full(len(rhs), limits.row), np.tile(limits.reduced_cost, 2)]
    least = np.where(np.arange(len(most)) < len(rhs), -most, 0)
    matrix = sp.hstack([program.matrix.T, identity, -identity])
    dual = LinearProgram(matrix, (cost, cost), (least, most), -gain).try_solve()
    return np.inf if dual is None else bill - gain @ dual


def test_some_optimal_dual_lies_within_the_limits():
    assert [duality_gap(seed, 1) for seed in range(200)] == pytest.approx([0] * 200, abs=1e-6)


def test_limits_a_tenth_smaller_would_cut_optimal_duals_off():
    assert any(duality_gap(seed, 0.9) > 1e-3 for seed in range(200))
