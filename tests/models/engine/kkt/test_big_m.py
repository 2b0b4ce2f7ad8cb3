from dataclasses import replace

import numpy as np
import pyomo.core as pyo
import pytest
import scipy.sparse as sp

from models.engine.kkt.big_m import dual_limits
from models.faults import InputError
from models.problem.tariff import TariffRules
from models.schema import Storage
from models.solvers.highs import LinearProgram
from models.station.compiler import compile_station
from models.station.model import build_station
from tests.models.station.stations import HighsStation, awkward_station, follower_of, station


def rules_between(low, high, periods):
    return TariffRules(
        0.1, np.full(periods, low), np.full(periods, high), None, np.zeros(periods), 0
    )


def duality_gap(seed, share_of_limits):
    """How far the best dual within the limits falls short of the station's least bill.

    Prices lie at both ends of a range around zero.
    """
    rng = np.random.default_rng(seed)
    follower = follower_of(awkward_station(rng), 0.5)
    low, high = np.sort(rng.integers(-10, 11, 2))
    program, rules = follower.program, rules_between(low, high, 8)
    cost = follower.bill(rules.prices(rng.choice([low, high, (low + high) // 2], 8)))
    demand_kw = rng.choice([0.0, 8.0, 50.0], 8)
    bill = cost @ HighsStation(program, demand_kw).plan(cost)
    (lower,), (upper,) = program.bounds(demand_kw[None])
    free, most = np.full(program.equations.shape[0], np.inf), dual_limits(follower, rules)
    gain = np.r_[np.zeros(len(free)), np.nan_to_num(lower, neginf=0), -upper]
    bounds = np.r_[-free, 0 * most, 0 * most], share_of_limits * np.r_[free, most, most]
    identity = sp.eye_array(len(cost))
    matrix = sp.hstack([program.equations.T, identity, -identity])
    dual = LinearProgram(matrix, (cost, cost), bounds, -gain).try_solve()
    return np.inf if dual is None else bill - gain @ dual


def test_some_optimal_dual_lies_within_the_limits():
    assert [duality_gap(seed, 1) for seed in range(200)] == pytest.approx([0] * 200, abs=1e-6)


def test_limits_a_tenth_smaller_would_cut_optimal_duals_off():
    assert any(duality_gap(seed, 0.9) > 1e-3 for seed in range(200))


def new_variable(m):
    m.spare_kw = pyo.Var(m.periods, bounds=(0, 1))


def new_constraint(m):
    m.daily_energy = pyo.Constraint(expr=sum(m.grid_kw.values()) <= 50)


def new_cost(m):
    m.bill.expr += 0.1 * sum(m.discharge_kw.values())


def new_loss(m):
    m.power_balance[0] = m.grid_kw[0] == m.ev_kw[0] / 0.9 + m.charge_kw[0] - m.discharge_kw[0]


def export(m):
    m.grid_kw.setlb(-10)


def less_shedding(m):
    m.shed_limit[0] = m.shed_kw[0] <= m.given.demand_kw[0] / 2


@pytest.mark.parametrize(
    ("edit", "name"),
    [
        (new_variable, "spare_kw"),
        (new_constraint, "daily_energy"),
        (new_cost, "discharge_kw"),
        (new_loss, "ev_kw"),
        (export, "grid_kw"),
        (less_shedding, "shed_kw"),
    ],
)
def test_a_station_that_the_proof_does_not_cover_is_refused_by_name(edit, name):
    spec = station(storage=Storage(capacity_kwh=40, power_kw=10))
    model = build_station(spec, 1.0, two_blocks=False)
    edit(model)
    follower = replace(follower_of(spec), program=compile_station(model, 1.0))
    with pytest.raises(InputError, match=f"/solver/master: .* does not cover {name} as stated"):
        dual_limits(follower, rules_between(2, 9, 3))
