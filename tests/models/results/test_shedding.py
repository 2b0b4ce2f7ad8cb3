"""Turning vehicles away is never a saving, and a result that sheds much says why."""

import re

import numpy as np
import pytest

from tests.models.promises import priced
from tests.models.variants import rated, roomy

SPIKE = [0.12] * 7 + [0.9, 1.4, 1.1] + [0.8] * 6 + [1.5, 1.7, 1.93, 1.2] + [0.3] * 4


def lone_depot(station=(), currency="CNY", **overrides):
    """It serves vehicles on arrival, beside an idle feeder."""
    depot = {
        "id": "depot",
        "bus": "3",
        "vehicles": 60,
        "charger_limit_kw": 150,
        "grid_limit_kw": 150,
    }
    return roomy(**overrides) | {"stations": [depot | dict(station)], "currency": currency}


def shedding_warnings(result):
    return [text for text in result.warnings if " sheds " in text]


@pytest.mark.parametrize(
    ("floor", "curtailment_cost", "penalty", "raised_to"),
    [([0.58] * 24, 0.6, 0.6, "0.609"), (SPIKE, 2, 1, "2.026")],
    ids=["idle feeder", "spike day"],
)
def test_a_high_floor_does_not_price_a_station_shut(floor, curtailment_cost, penalty, raised_to):
    tariff, costs = {"floor": floor, "cap": 3}, {"shedding_penalty": penalty}
    problem, result = priced(
        lone_depot({"curtailment_cost": curtailment_cost}, tariff=tariff, costs=costs)
    )
    assert result.prices[0].price == floor
    assert result.cost.shedding_rate == pytest.approx(0, abs=1e-9)
    assert [day.cost for day in result.scenarios] == pytest.approx(
        1.05 * problem.demand_kw[0] @ floor
    )
    assert result.solver.status == "optimal"
    (warning,) = result.warnings
    assert re.search(f"raised to {raised_to[:4]}\\d at depot", warning)


def test_a_price_per_mwh_sheds_everything_and_is_named_as_the_cause():
    request = lone_depot(currency="EUR", tariff={"floor": 92, "cap": 400})
    _, result = priced(request)
    (warning,) = shedding_warnings(result)
    assert "depot sheds 100% of its demand, all day: " in warning
    assert "least prices that the tariff allows" in warning
    assert "own limits" not in warning and "feeder" not in warning
    assert any("tariff.floor (92) looks like a price per MWh" in text for text in result.warnings)

    _, result = priced(lone_depot(currency="EUR", tariff={"floor": 0.092, "cap": 0.4}))
    assert result.cost.shedding_rate == pytest.approx(0, abs=1e-9)
    assert not any("sheds" in text or "MWh" in text for text in result.warnings)


def test_a_station_too_small_for_its_vehicles_is_named_with_what_it_cannot_serve():
    problem, result = priced(lone_depot({"charger_limit_kw": 25}))
    first, second, third = np.clip(problem.demand_kw[0] - 25, 0, None).sum(axis=1)
    (warning,) = shedding_warnings(result)
    assert warning.startswith("Station depot sheds")
    assert warning.endswith(
        "its own limits (chargers 25 kW, grid 150 kW) cannot serve "
        f"{first:.0f}, {second:.0f} and {third:.0f} kWh on the scenario days."
    )


def test_a_full_feeder_is_named_as_the_cause():
    _, result = priced(rated(20, tariff={"excess_price": 1}))
    (warning,) = shedding_warnings(result)
    assert warning.startswith("Station depot sheds")
    assert "the feeder has no room for" in warning
    assert "own limits" not in warning and "least prices" not in warning
