import numpy as np
import pytest

from benchmarks.tiny import tiny_problem
from models.engine.assessment import Assessment, Decision
from models.engine.context import Context
from models.engine.kkt import master, solver
from models.engine.kkt.solver import Answer
from models.pricing import solve
from models.problem.prepare import read_request
from tests.cases import small_request
from tests.models.engine.kkt.loops import run_kkt
from tests.models.optima import true_optimum
from tests.models.promises import BRIEF

CLOSE = {"rel": 5e-5, "abs": 1e-3}


def solved(seed, **options):
    return solve(tiny_problem(seed, **options), parameters=BRIEF).result


def assert_finds_and_proves_the_optimum(seed, **changes):
    true_total = true_optimum(seed, "cooperative", **changes).total
    state = run_kkt(tiny_problem(seed, ties="cooperative", **changes))
    assert state.incumbent.secure
    assert state.incumbent.total == pytest.approx(true_total, **CLOSE)
    assert true_total - 0.01 <= state.lower_bound <= true_total + 1e-4
    assert not state.warnings
    return true_total


@pytest.mark.parametrize("seed", [1, 2, 5, 6, 8, 9, 11, 12, 14, 21, 22])
def test_matches_the_cooperative_optimum_and_proves_it(seed):
    assert_finds_and_proves_the_optimum(seed)


@pytest.mark.parametrize(
    ("seed", "change"),
    [
        (9, {"load_margin": 0.4}),
        (9, {"band": 0.35}),
        (9, {"supply_price": 0.33}),
        (11, {"supply_price": 0.33}),
    ],
    ids=str,
)
def test_so_it_does_with_an_uncertain_load_or_a_supply_price(seed, change):
    total = assert_finds_and_proves_the_optimum(seed, **change)
    assert abs(total - true_optimum(seed, "cooperative").total) > 0.01


def test_says_so_when_no_tariff_is_secure():
    assert true_optimum(16, "cooperative") is None
    state = run_kkt(tiny_problem(16, ties="cooperative"))
    assert not state.incumbent.secure
    assert state.lower_bound < np.inf
    assert "no prices within the tariff rules are secure" in state.warnings[0]


@pytest.mark.parametrize("seed", [1, 11, 16])
def test_under_worst_case_ties_it_bounds_and_ends(seed):
    state, worst_case = run_kkt(tiny_problem(seed)), true_optimum(seed)
    assert len(state.iterations) <= 4
    assert any("assumes cooperative ties" in warning for warning in state.warnings)
    result = solved(seed, master="kkt")
    assert result.solver.status != "time_limit"
    if worst_case is None:
        assert not result.security.secure
        return
    assert result.security.secure
    assert worst_case.total - 1e-3 <= result.cost.total <= solved(seed).cost.total
    for bound in (state.lower_bound, result.cost.lower_bound):
        assert true_optimum(seed, "cooperative").total - 0.01 <= bound <= worst_case.total + 1e-4


@pytest.mark.parametrize("seed", [1, 12])
def test_the_margin_constrains_the_prices_and_where_it_is_held_the_bound(seed):
    with_margin = true_optimum(seed, "cooperative", demand_margin=0.3)
    without = true_optimum(seed, "cooperative")
    assert with_margin is None or with_margin.total > without.total + 0.01
    problem, best = (
        tiny_problem(seed, ties="cooperative", demand_margin=0.3),
        with_margin or without,
    )
    state = run_kkt(problem)
    assert state.incumbent.secure
    assert state.incumbent.holds(margins=1) == (with_margin is not None)
    assert state.incumbent.total == pytest.approx(best.total, **CLOSE)
    assert state.lower_bound <= best.total + 1e-4
    assert run_kkt(problem, best.steps).lower_bound == pytest.approx(best.total, abs=0.01)


@pytest.mark.parametrize(("seed", "load_margin"), [(11, 0), (28, 0), (11, 0.05)])
def test_high_voltage_constrains_the_prices_but_not_the_bound(seed, load_margin):
    changes = {"solar": True, "load_margin": load_margin}
    problem = tiny_problem(seed, ties="cooperative", **changes)
    true_total, state = true_optimum(seed, "cooperative", **changes).total, run_kkt(problem)
    assert len(Context.of(problem).sides) == 2
    assert state.incumbent.secure
    assert state.incumbent.total == pytest.approx(true_total, rel=1e-3)
    assert state.lower_bound <= true_total + 1e-4


@pytest.mark.parametrize("seconds", [0.001, 2])
def test_at_the_time_limit_the_incumbent_stands(seconds):
    request = small_request(solver={"ties": "cooperative", "time_limit_s": seconds})
    problem = read_request(request)[1]
    # Dear evenings keep this feeder secure; fine prices keep HiGHS from proving an optimum soon.
    steps = np.tile(np.where(np.arange(24) >= 17, 900, 500), (2, 1))
    incumbent = Assessment(Context.of(problem), Decision(steps))
    assert incumbent.secure
    state = run_kkt(problem, steps)
    assert state.status == "time_limit"
    assert state.incumbent.secure
    assert state.lower_bound <= state.incumbent.total <= incumbent.total


def test_a_model_too_large_is_declined(monkeypatch):
    monkeypatch.setattr(solver, "MOST_BINARIES", 10)
    result = solved(1, master="kkt")
    assert result.prices == solved(1).prices
    assert sum("binary variables" in warning for warning in result.warnings) == 1


@pytest.mark.parametrize("answer", [Answer("infeasible"), Answer("optimal", 1e9), Answer("failed")])
def test_a_verdict_that_secure_prices_refute_is_not_reported(monkeypatch, answer):
    monkeypatch.setattr(master, "solve_scope", lambda *_: answer)
    result = solved(1, master="kkt")
    assert result.cost.lower_bound == solved(1).cost.lower_bound
    assert any("bound is not used" in warning for warning in result.warnings)
