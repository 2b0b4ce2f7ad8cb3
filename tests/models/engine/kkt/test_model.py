"""The model with its complementarity binaries whole, which a coarse tariff otherwise relaxes."""

import time
from dataclasses import replace

import highspy
import numpy as np
import pytest

from benchmarks.oracle import allowed_steps
from benchmarks.tiny import tiny_problem
from models.engine.assessment import Assessment, Decision
from models.engine.context import Context, Day
from models.engine.kkt import solver, strengthening
from models.engine.kkt.model import Scope, build_model
from models.engine.kkt.solver import solve_model, solve_scope
from models.engine.master import Deadline
from models.grid.tangents import Tangents
from models.schema import SolverOptions
from models.station.responses import Responder

FIRST_DAY = Scope([Day(0)], [np.array([1.0, 0.0])], Tangents.none(1))


def in_a_minute():
    return Deadline(time.monotonic() + 60)


def with_tariff(problem, floor_steps, cap_steps, **changes):
    free = {"ramp_steps": None, "spread_weights": 0 * floor_steps, "spread_steps": 0}
    rules = replace(problem.tariff, floor_steps=floor_steps, cap_steps=cap_steps, **free, **changes)
    return replace(problem, tariff=rules)


def first_station_alone(seed):
    """Branching on complementarity is slow, even for two stations on two days."""
    problem = tiny_problem(seed, ties="cooperative")
    return replace(problem, stations=problem.stations[:1], demand_kw=problem.demand_kw[:1])


def least_cost(context, steps):
    """On the first day, with the feeder ignored."""
    problem, (follower,) = context.problem, context.followers
    price, bounds = problem.tariff.prices(steps), follower.program.bounds(problem.demand_kw[0])
    bill = follower.decided_bill(price[None], cooperative=True)
    plan_kw = Responder(follower.program).plans(bounds, bill).value[0, 0]
    return plan_kw @ follower.operator_cost(price) * problem.step_h


@pytest.mark.parametrize("seed", [1, 6, 9, 11, 14, 21])
def test_the_unaided_conditions_admit_the_optimal_plans_alone(seed):
    problem = first_station_alone(seed)
    rules = problem.tariff
    steps = np.random.default_rng(seed).integers(rules.floor_steps, rules.cap_steps + 1)
    context = Context.of(with_tariff(problem, steps, steps))
    answer = solve_scope(context, replace(FIRST_DAY, strengthened=False), in_a_minute())
    assert answer.ending == "optimal"
    assert answer.bound == pytest.approx(least_cost(context, steps), abs=1e-3)


@pytest.mark.parametrize("seed", [1, 6, 9])
def test_prices_finer_than_the_digits_reach_the_optimum_too(seed, monkeypatch):
    monkeypatch.setattr(strengthening, "_DIGITS", 1)
    context = Context.of(first_station_alone(seed))
    binaries = build_model(context, FIRST_DAY, in_a_minute()).response[0, 0, 0].at_lower.values()
    assert all(variable.is_binary() for variable in binaries)
    answer = solve_scope(context, FIRST_DAY, in_a_minute())
    true_cost = min(least_cost(context, steps) for steps in allowed_steps(context.problem))
    assert answer.bound == pytest.approx(true_cost, abs=1e-3)
    assert least_cost(context, answer.steps[0]) == pytest.approx(true_cost, abs=1e-3)


def test_the_warm_start_is_a_point_of_the_model(monkeypatch):
    problem = first_station_alone(1)
    context = Context.of(with_tariff(problem, np.full(3, 200), np.full(3, 999), resolution=0.001))
    steps = np.array([777, 431, 905])
    worst_case = Context.of(replace(context.problem, options=SolverOptions()))
    model = build_model(
        context, FIRST_DAY, in_a_minute(), Assessment(worst_case, Decision(steps[None]))
    )
    # Allowed to search no node, HiGHS can only hand the start back.
    monkeypatch.setitem(solver._ENDINGS, highspy.HighsModelStatus.kSolutionLimit, "time_limit")
    answer = solve_model(
        model, in_a_minute(), solver._OPTIONS | {"mip_max_nodes": 0, "presolve": "off"}
    )
    assert answer.steps.tolist() == [steps.tolist()]
