"""Import limits as the tariff's second block, in whole solves."""

from functools import cache

import numpy as np
import pytest

from tests.models.engine.limits.whole_program import least_cost_with_limits
from tests.models.promises import (
    BRIEF,
    PEAK,
    answering,
    assert_obeys_tariff,
    breaks_a_limit,
    excess_at,
    limits_kw,
    priced,
)
from tests.models.station.stations import follower_of
from tests.models.variants import rated, roomy, sunny

FIRM = {"excess_price": 1}
METHODS = pytest.mark.parametrize("method", ["so", "ro", "wdro", "cwdro"])


@cache
def tight(method):
    """The evening's room is too small for the depot, and the two stations share a voltage limit."""
    uncertainty = {"method": method, "radius_kwh": 40}
    return priced(
        rated(20, tariff=FIRM, uncertainty=uncertainty, network={"min_voltage_pu": 0.963})
    )


def assert_secure_at_limits_and_in_plans(problem, result, scale=1.0):
    assert result.security.secure
    assert excess_at(problem, limits_kw(result)).max() <= 1e-7
    assert not any(breaks_a_limit(problem, result, day, scale) for day in range(3))


@METHODS
def test_limits_are_secure_whatever_the_demand(method):
    problem, result = tight(method)
    assert result.excess_price == [1] * 24
    assert_secure_at_limits_and_in_plans(problem, result)
    assert not breaks_a_limit(problem, result, 0, scale=5)


@METHODS
def test_bound_and_cost_closely_enclose_the_optimum_of_the_whole_program(method):
    problem, result = tight(method)
    least = least_cost_with_limits(problem)
    assert result.cost.shedding > 1
    assert 0.99 * least <= result.cost.lower_bound <= least * (1 + 1e-6)
    assert least * (1 - 1e-6) <= result.cost.total <= 1.002 * least


@METHODS
def test_room_is_handed_out_until_the_feeder_or_every_grid_limit_is_reached(method):
    problem, result = tight(method)
    limit_kw = limits_kw(result)
    assert (limit_kw <= problem.unlimited_kw).all()
    is_full = (
        excess_at(problem, np.minimum(limit_kw + 0.5, problem.unlimited_kw)).max(axis=1) > 1e-7
    )
    assert (is_full | (limit_kw == problem.unlimited_kw).all(axis=0)).all()
    assert (limit_kw[:, 2] > 2 * problem.unpriced_import_kw[..., 2].max(axis=1)).all()


def test_a_feeder_with_room_gives_the_grid_limits_and_costs_no_more():
    problem, result = priced(roomy(tariff=FIRM))
    assert (limits_kw(result) == problem.unlimited_kw).all()
    assert not np.any([row.marginal_cost_per_kw for row in result.import_limits])
    assert result.cost.total == pytest.approx(priced(roomy())[1].cost.total)
    assert result.solver.status == "optimal"


@pytest.mark.parametrize("method", ["so", "cwdro"])
def test_a_marginal_cost_lies_between_what_a_kw_more_saves_and_a_kw_less_costs(method):
    problem, result = tight(method)
    follower = follower_of(problem.stations[0], excess_price=problem.tariff.excess_price)
    cost = follower.operator_cost(np.array(result.prices[0].price))

    def expected_cost(limit_kw):
        days = [answering(problem, result, 0, day_kw, limit_kw) for day_kw in problem.demand_kw[0]]
        costs = [cost @ station.plan(bill) for station, bill in days]
        return np.dot([day.probability for day in result.scenarios], costs)

    limit_kw, marginal = limits_kw(result)[0], result.import_limits[0].marginal_cost_per_kw
    published = expected_cost(limit_kw)
    for period in (2, 14, 16, 18, 20, 22):
        more, less = (expected_cost(limit_kw + kw * np.eye(24)[period]) for kw in (1, -1))
        assert published - more - 0.005 <= marginal[period] <= less - published + 0.005
    assert marginal[2] == 0
    assert marginal[18] > 0.1


def test_prices_meet_the_spread_rule_beside_the_limits():
    request = rated(28, tariff=FIRM | {"max_ramp": 0.15, "min_spread": 0.2, **PEAK})
    problem, result = priced(request, BRIEF)
    assert_obeys_tariff(request, problem, result)
    assert_secure_at_limits_and_in_plans(problem, result)
    assert tight("so")[1].cost.purchase < result.cost.lower_bound <= result.cost.total


def test_under_a_soft_excess_price_the_plans_must_be_secure_too():
    problem, result = priced(rated(33, tariff={"excess_price": 0.3}), BRIEF)
    assert_secure_at_limits_and_in_plans(problem, result)
    assert max(max(row.price) for row in result.prices) <= 0.3
    assert breaks_a_limit(problem, result, 0, scale=5)


def test_an_excess_price_too_soft_to_hold_the_stations_back_is_not_called_secure():
    problem, result = priced(rated(20, tariff={"excess_price": 0.3, "cap": 0.2}), BRIEF)
    assert not result.security.secure
    assert breaks_a_limit(problem, result, problem.demand_kwh.argmax())
    assert any("limits are passed by depot" in warning for warning in result.warnings)


def test_under_solar_prices_still_make_stations_draw_more():
    flat = priced(sunny(tariff=FIRM | {"cap": 0.2}))[1].security
    assert {violation.kind for violation in flat.violations} == {"max_voltage"}
    assert_secure_at_limits_and_in_plans(*priced(sunny(tariff=FIRM), BRIEF))


def test_a_fixed_load_that_no_secure_limit_covers_is_not_secure_and_is_named():
    request = rated(25, tariff=FIRM | {"cap": 0.2})
    request["stations"][0] |= {"fixed_load_kw": 200, "storage": None}
    problem, result = priced(request, BRIEF)
    assert not result.security.secure
    assert excess_at(problem, limits_kw(result)).max() <= 1e-7
    (warning,) = [text for text in result.warnings if "No secure import limit covers" in text]
    assert "fixed load of depot" in warning and "17:00–21:00" in warning
    assert "market" not in warning
