from dataclasses import replace

import numpy as np
import pytest

from benchmarks.misses import Trial, run_trial
from benchmarks.oracle import allowed_steps, optimum
from benchmarks.tiny import tiny_problem
from models.engine.assessment import Assessment, Decision
from models.engine.context import Context


@pytest.mark.parametrize("ties", ["worst_case", "cooperative"])
@pytest.mark.parametrize("seed", [9, 11])
def test_the_engine_judges_the_oracles_tariff_and_its_rivals_alike(seed, ties):
    problem = tiny_problem(seed, ties=ties)
    best, context, vectors = optimum(problem), Context.of(problem), allowed_steps(problem)
    truth = Assessment(context, Decision(best.steps))
    assert truth.secure
    assert truth.total == pytest.approx(best.total, rel=5e-5)
    rivals = [
        Assessment(context, Decision(np.vstack([steps, best.steps[1:]]))) for steps in vectors
    ]
    assert min(rival.total for rival in rivals if rival.secure) >= best.total * (1 - 5e-5)
    assert not all(rival.secure for rival in rivals)


def test_a_case_worked_by_hand():
    """Stations that can only serve or shed buy everything at the floor, where the feeder allows."""
    problem = tiny_problem(1)
    rigid = {"storage": None, "flexibility_periods": 0, "fixed_load_kw": np.zeros(3)}
    floor = np.array([1, 2, 1])
    rules = replace(problem.tariff, resolution=0.1, floor_steps=floor, cap_steps=floor + 1)
    problem = replace(
        problem,
        step_h=1.0,
        stations=tuple(replace(station, **rigid) for station in problem.stations),
        demand_kw=np.full((2, 2, 3), 10.0),
        tariff=replace(rules, spread_weights=np.zeros(3, int), spread_steps=0),
    )
    assert optimum(problem).total == pytest.approx(2 * 10 * (0.1 + 0.2 + 0.1) * 1.05)


def test_a_trial_tells_misses_from_errors():
    assert Trial(0, optimum=-50, total=-45, lower_bound=-60).miss == pytest.approx(0.1)
    assert Trial(0, optimum=50, total=None, lower_bound=40).found_nothing
    assert Trial(0, optimum=50, total=55, lower_bound=51).bound_is_too_high
    assert Trial(0, optimum=None, total=55, lower_bound=51).beats_the_oracle
    trial = run_trial(11, "cooperative", "kkt")
    assert trial.miss == pytest.approx(0, abs=1e-4)
    assert not (trial.found_nothing or trial.bound_is_too_high or trial.beats_the_oracle)
