"""An uncertain base load, misread prices and a supplier's price, in whole solves."""

import numpy as np
import pytest

from benchmarks.tiny import tiny_problem
from models.pricing import solve
from models.problem.prepare import read_request
from tests.models.optima import true_optimum
from tests.models.promises import (
    BRIEF,
    assert_secure,
    breaks_a_limit,
    excess_at,
    limits_kw,
    priced,
    with_network,
)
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
@pytest.mark.parametrize("stress", ["load", "generation"])
def test_margins_and_bands_hold_both_ways_where_a_tariff_without_them_breaks(tariff, stress):
    bare = (
        just_fitting(rated(None, tariff=tariff)) if stress == "load" else sunny(1215, tariff=tariff)
    )
    heavy, light = with_loads_off_by(0.1, bare), with_loads_off_by(-0.1, bare)
    assert breaks_under(heavy if stress == "load" else light, assert_secure(bare, BRIEF))

    # Only together do this band and a margin of 0.03 reach a tenth.
    ends = {"low": 0.927, "expected": 1, "high": 1.068}
    bands = {
        name: {end: [share * value for value in profile] for end, share in ends.items()}
        for name, profile in bare["network"]["profiles"].items()
    }
    for request, margin in ((bare, 0.1), (with_network(bare, profiles=bands), 0.03)):
        uncertainty = bare["uncertainty"] | {"load_margin": margin}
        result = assert_secure(request | {"uncertainty": uncertainty}, BRIEF)
        assert not breaks_under(heavy, result)
        assert not breaks_under(light, result)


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
