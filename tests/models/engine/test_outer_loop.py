"""The demand margin, twice that where the budget allows, and the time limit."""

import pytest

from models.engine.master import Deadline
from models.engine.outer_loop import OuterLoop
from models.pricing import solve
from models.problem.prepare import read_request
from tests.cases import small_request
from tests.models.promises import BRIEF, PEAK, assert_secure, breaks_a_limit, priced, with_network


def with_margin(**uncertainty):
    request = small_request(uncertainty={"demand_margin": 0.15} | uncertainty)
    request["network"]["lines"][1]["max_current_a"] = 36
    return request


def test_the_margin_holds_on_raised_demand():
    request = small_request(uncertainty={"demand_margin": 0.15})
    problem, result = priced(request)
    assert result.security.margin_held
    assert not breaks_a_limit(problem, result, problem.demand_kwh.argmax(), scale=1.15)


def test_a_margin_out_of_reach_leaves_secure_prices_and_a_warning():
    request = small_request(tariff={"floor": 0.2, "cap": 0.5}, uncertainty={"demand_margin": 1.0})
    request["network"]["lines"][1]["max_current_a"] = 33
    result = assert_secure(request)
    assert (result.security.margin_held, result.security.margin_reached) == (False, 0)
    assert "demand 100% higher" in result.warnings[0]


def test_twice_the_margin_is_bought_within_the_budget_and_not_beyond():
    problem, bare = priced(with_margin(headroom_budget=0))
    peak_day = problem.demand_kwh.argmax()
    assert (bare.security.margin_reached, bare.cost.headroom_premium) == (0.15, 0)
    assert breaks_a_limit(problem, bare, peak_day, scale=1.3)

    wide = assert_secure(with_margin())
    assert (wide.security.margin_held, wide.security.margin_reached) == (True, 0.3)
    assert not breaks_a_limit(problem, wide, peak_day, scale=1.3)
    assert wide.cost.headroom_premium == pytest.approx(wide.cost.total - bare.cost.total)
    assert 0 < wide.cost.headroom_premium <= 0.01 * bare.cost.total
    assert wide.cost.gap > bare.cost.gap

    _, frugal = priced(with_margin(headroom_budget=1e-6))
    assert (frugal.prices, frugal.security.margin_reached) == (bare.prices, 0.15)


def test_a_feeder_with_room_holds_twice_the_margin_for_nothing():
    request = with_network(with_margin(), min_voltage_pu=0.85)
    del request["network"]["lines"][1]["max_current_a"]
    _, result = priced(request)
    assert (result.security.margin_reached, result.cost.headroom_premium) == (0.3, 0)
    assert result.solver.status == "optimal"


def test_insecure_prices_reach_no_margin():
    _, result = priced(with_margin() | {"tariff": {"floor": 0.2, "cap": 0.2}})
    assert result.security.margin_reached is None


def test_a_time_limit_in_the_second_search_leaves_the_first_ones_prices(monkeypatch):
    run = OuterLoop.run

    def out_of_time_for_twice_the_margin(loop, master, margins):
        if margins == 2:
            loop._started_s -= 1e6
        run(loop, master, margins)

    monkeypatch.setattr(OuterLoop, "run", out_of_time_for_twice_the_margin)
    _, result = priced(with_margin())
    assert (result.solver.status, result.security.margin_reached) == ("time_limit", 0.15)
    assert result.prices == priced(with_margin(headroom_budget=0))[1].prices


def test_at_the_time_limit_the_best_secure_prices_so_far_are_returned(monkeypatch):
    seen = []
    # Time runs out once secure prices are known, however fast this machine is.
    remaining = property(lambda _: -1.0 if any(step.upper_bound for step in seen) else 60.0)
    monkeypatch.setattr(Deadline, "remaining_s", remaining)
    result = solve(read_request(small_request())[1], seen.append, parameters=BRIEF).result
    assert result.solver.status == "time_limit"
    assert result.security.secure
    assert result.cost.total <= next(step.upper_bound for step in seen if step.upper_bound)


def test_the_bound_is_proven_when_time_is_too_short_for_another_check(monkeypatch):
    tariff = {"floor": 0.2, "cap": 1.0, "max_ramp": 0.15, "min_spread": 0.2, **PEAK}
    request = small_request(tariff=tariff, solver={"time_limit_s": 1e5})
    _, unhurried = priced(request, BRIEF)
    prove = OuterLoop.prove

    def prove_after_slow_checks(loop, bound):
        loop._check_s = 0.6e5
        assert loop.deadline().passed()
        prove(loop, bound)

    monkeypatch.setattr(OuterLoop, "prove", prove_after_slow_checks)
    _, hurried = priced(request, BRIEF)
    assert hurried.cost.lower_bound == pytest.approx(unhurried.cost.lower_bound)
    assert hurried.cost.lower_bound > 1.01 * hurried.solver.iterations[0].lower_bound
