"""An uncertain base load, misread prices and a supplier's price, in whole solves."""

import numpy as np
import pytest

from benchmarks.tiny import tiny_problem
from models.pricing import solve
from models.problem.prepare import read_request
from tests.models.optima import true_optimum
from tests.models.promises import BRIEF, assert_secure, breaks_a_limit, excess_at, limits_kw, priced
from tests.models.variants import rated, roomy, sunny, with_loads_off_by

MASTERS = pytest.mark.parametrize("tariff", [{}, {"excess_price": 1}], ids=["prices", "limits"])


def just_fitting(request):
    """The depot serves on arrival, and its line has 1% to spare: any more load breaks the floor."""
    request["stations"][0] |= {"storage": None, "flexibility_hours": 0}
    line = request["network"]["lines"][1]
    line["max_current_a"] = 100
    problem = read_request(request)[1]
    excess = excess_at(problem, problem.unpriced_import_kw.max(axis=1))
    line["max_current_a"] *= 1.01 * (1 + excess[:, problem.feeder.limits.loading].max())
    return request


def breaks_under(request, result):
    problem = read_request(request)[1]
    at_limits = result.excess_price and excess_at(problem, limits_kw(result)).max() > 1e-7
    return at_limits or any(breaks_a_limit(problem, result, day) for day in range(3))


@MASTERS
@pytest.mark.parametrize(
    ("request_with", "fails_at"),
    [
        (lambda **more: just_fitting(rated(None, **more)), 0.1),
        (lambda **more: sunny(1215, **more), -0.1),
    ],
    ids=["load", "generation"],
)
def test_a_load_margin_holds_both_ways_where_a_tariff_without_it_breaks(
    tariff, request_with, fails_at
):
    bare = request_with(tariff=tariff)
    assert breaks_under(with_loads_off_by(fails_at, bare), assert_secure(bare, BRIEF))
    result = assert_secure(request_with(tariff=tariff, uncertainty={"load_margin": 0.1}), BRIEF)
    assert not breaks_under(with_loads_off_by(0.1, bare), result)
    assert not breaks_under(with_loads_off_by(-0.1, bare), result)


@MASTERS
def test_bands_hold_at_both_ends_and_a_margin_widens_them(tariff):
    def request_with(homes, sun):
        request = just_fitting(sunny(1215, tariff=tariff))
        request["network"]["profiles"] = {"homes": homes, "sun": sun}
        return request

    usual = sunny()["network"]["profiles"]
    ends = {"low": 0.93, "expected": 1, "high": 1.07}
    homes, sun = (
        {end: [share * value for value in usual[name]] for end, share in ends.items()}
        for name in ("homes", "sun")
    )
    request = request_with(homes, sun)
    request["uncertainty"]["load_margin"] = 0.03
    result = assert_secure(request, BRIEF)
    heavy = with_loads_off_by(0.03, request_with(homes["high"], sun["low"]))
    light = with_loads_off_by(-0.03, request_with(homes["low"], sun["high"]))
    assert not breaks_under(heavy, result)
    assert not breaks_under(light, result)
    bare = assert_secure(request_with(usual["homes"], usual["sun"]), BRIEF)
    assert breaks_under(heavy, bare)
    assert breaks_under(light, bare)


@pytest.mark.parametrize("ties", ["worst_case", "cooperative"])
@pytest.mark.parametrize("changes", [{"load_margin": 0.4}, {"supply_price": 0.33}], ids=str)
def test_on_a_tiny_case_the_cost_and_the_bound_enclose_the_true_optimum(ties, changes):
    best, result = (
        true_optimum(9, ties, **changes),
        solve(tiny_problem(9, ties=ties, **changes), parameters=BRIEF).result,
    )
    assert result.security.secure == (best is not None)
    assert best is None or result.cost.lower_bound - 1e-4 <= best.total <= result.cost.total + 1e-3


def test_costs_do_not_depend_on_the_load_margin():
    _, result = priced(roomy(uncertainty={"load_margin": 0.3}))
    assert result.cost == priced(roomy())[1].cost


@pytest.mark.parametrize("tolerance", [0.001, 0.02])
def test_tolerant_prices_hold_when_misread_where_plain_ones_break(tolerance):
    problem, plain = priced(rated(33), BRIEF)
    assert breaks_a_limit(problem, plain, problem.demand_kwh.argmax(), tolerance=tolerance)
    result = assert_secure(rated(33, uncertainty={"price_tolerance": tolerance}), BRIEF)
    assert not any(breaks_a_limit(problem, result, day, tolerance=tolerance) for day in range(3))


def test_costs_are_those_at_the_published_prices_whatever_the_tolerance():
    tariff = {"floor": [0.2, 0.21, 0.3] * 8}
    _, result = priced(roomy(tariff=tariff, uncertainty={"price_tolerance": 0.05}))
    assert result.cost == priced(roomy(tariff=tariff))[1].cost


SUPPLY = (0.2 + 0.1 * np.sin(np.arange(24) / 3)).round(3)


def test_a_supply_price_costs_what_the_same_floor_does_but_is_not_published():
    request = roomy(tariff={"floor": 0.05})
    for station in request["stations"]:
        station["supply_price"] = SUPPLY.tolist()
    result, (_, all_in) = (
        assert_secure(request),
        priced(roomy(tariff={"floor": (SUPPLY + 0.05).tolist()})),
    )
    assert {price for row in result.prices for price in row.price} == {0.05}
    assert result.cost.total == pytest.approx(all_in.cost.total)
    assert result.solver.status == "optimal"


@MASTERS
def test_a_network_charge_secures_stations_that_follow_their_suppliers(tariff):
    request = rated(31, tariff={"floor": 0, "cap": 0.5} | tariff)
    request["stations"][0]["supply_price"] = SUPPLY.tolist()
    request["stations"][1]["supply_price"] = 0.25
    result = assert_secure(request, BRIEF)
    assert not breaks_under(request, result)
    assert result.cost.purchase >= SUPPLY.min() * min(day.demand_kwh for day in result.scenarios)


def test_a_resolution_as_fine_as_a_tie_still_breaks_ties():
    assert not priced(rated(36, tariff={"cap": 0.2}))[1].security.secure
    request = rated(36, tariff={"cap": 0.2001, "resolution": 0.000001})
    assert not breaks_under(request, assert_secure(request, BRIEF))
