import time
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.oracle import optimum
from benchmarks.tiny import tiny_problem
from models.engine.assessment import assess
from models.engine.ccg import OuterLoop
from models.engine.context import Context
from models.engine.kkt import master as kkt_master
from models.engine.kkt.solver import Answer
from models.pricing import solve
from models.problem.prepare import read_request
from tests.cases import small_request
from tests.models.engine.kkt.loops import run_kkt

CLOSE = {"rel": 5e-5, "abs": 1e-3}

pytestmark = pytest.mark.usefixtures("brief_search")


@pytest.mark.parametrize("seed", [1, 2, 5, 6, 8, 9, 11, 12, 14, 21, 22])
def test_matches_the_cooperative_optimum_and_proves_it(seed):
    problem = tiny_problem(seed, ties="cooperative")
    true_total = optimum(problem).total
    loop, master = run_kkt(problem)
    assert loop.best.secure
    assert loop.best.total == pytest.approx(true_total, **CLOSE)
    assert true_total - 0.01 <= master.bound <= true_total + 1e-4
    assert not loop.agenda.notes


def test_says_so_when_no_tariff_is_secure():
    problem = tiny_problem(16, ties="cooperative")
    assert optimum(problem) is None
    loop, master = run_kkt(problem)
    assert not loop.best.secure
    assert master.bound < np.inf
    assert "no prices within the tariff rules are secure" in loop.agenda.notes[0]


@pytest.mark.parametrize("seed", [1, 11, 16])
def test_under_worst_case_ties_it_bounds_and_ends(seed):
    result = solve(tiny_problem(seed, master="kkt")).result
    searched = solve(tiny_problem(seed)).result
    assert len(result.solver.iterations) <= len(searched.solver.iterations) + 3
    assert result.solver.status != "time_limit"
    assert any("assumes cooperative ties" in warning for warning in result.warnings)
    worst_case = optimum(tiny_problem(seed))
    if worst_case is None:
        assert not result.security.secure
        return
    cooperative = optimum(tiny_problem(seed, ties="cooperative"))
    assert result.security.secure
    assert worst_case.total - 1e-3 <= result.cost.total <= searched.cost.total
    assert cooperative.total - 0.01 <= result.cost.lower_bound <= worst_case.total + 1e-4


@pytest.mark.parametrize("seed", [1, 12])
def test_the_margin_constrains_the_prices_but_not_the_bound(seed):
    problem = tiny_problem(seed, ties="cooperative", demand_margin=0.3)
    with_margin, without = optimum(problem), optimum(replace(problem, demand_margin=0))
    assert with_margin is None or with_margin.total > without.total + 0.01
    loop, master = run_kkt(problem)
    assert loop.best.secure
    assert loop.best.margin_held == (with_margin is not None)
    assert loop.best.total == pytest.approx((with_margin or without).total, **CLOSE)
    assert master.bound <= without.total + 1e-4


@pytest.mark.parametrize("seed", [11, 28])
def test_high_voltage_constrains_the_prices_but_not_the_bound(seed):
    problem = tiny_problem(seed, ties="cooperative", solar=True)
    true_total = optimum(problem).total
    loop, master = run_kkt(problem)
    assert not loop.agenda.tangents.proven.all()
    assert loop.best.secure
    assert loop.best.total == pytest.approx(true_total, rel=1e-3)
    assert master.bound <= true_total + 1e-4


@pytest.mark.parametrize("seconds", [0.001, 2])
def test_at_the_time_limit_the_incumbent_stands(seconds):
    context = Context(read_request(small_request(solver={"ties": "cooperative"}))[1])
    loop = OuterLoop(context, time.monotonic(), lambda _: None)
    # Dear evenings keep this feeder secure; fine prices keep HiGHS from proving an optimum soon.
    prices = np.tile(np.where(np.arange(24) >= 17, 0.9, 0.5), (2, 1))
    loop.agenda.best = incumbent = assess(context, prices)
    assert incumbent.secure
    loop.agenda.deadline.at_s = time.monotonic() + seconds
    loop.run(kkt_master.KktMaster(context))
    assert loop.agenda.deadline.was_hit
    assert loop.best.secure
    assert loop.lower_bound <= loop.best.total <= incumbent.total


def test_a_model_too_large_is_declined(monkeypatch):
    monkeypatch.setattr(kkt_master, "MOST_BINARIES", 10)
    result = solve(tiny_problem(1, master="kkt")).result
    assert result.prices == solve(tiny_problem(1)).result.prices
    assert sum("binary variables" in warning for warning in result.warnings) == 1


@pytest.mark.parametrize("answer", [Answer("infeasible"), Answer("optimal", 1e9), Answer("failed")])
def test_a_verdict_that_secure_prices_refute_is_not_reported(monkeypatch, answer):
    monkeypatch.setattr(kkt_master, "solve_scope", lambda *_: answer)
    result = solve(tiny_problem(1, master="kkt")).result
    assert result.cost.lower_bound == solve(tiny_problem(1)).result.cost.lower_bound
    assert any("bound is not used" in warning for warning in result.warnings)
