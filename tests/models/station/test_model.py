"""The station against plans worked out by hand."""

import numpy as np
import pytest

from models.schema import Storage
from models.station.responses import Responder
from tests.models.station.stations import follower_of, station

BATTERY = Storage(capacity_kwh=40, power_kw=10, charge_efficiency=0.8, discharge_efficiency=1)


def answer(spec, demand_kw, price, step_h=1.0, excess_price=None, limit_kw=None):
    """An optimal plan, by the names of its variables."""
    follower = follower_of(spec, step_h, excess_price)
    program, bill = follower.program, follower.bill(np.array([price], float))
    bounds = program.bounds(np.array([demand_kw], float), limit_kw)
    plan = Responder(program).plans(bounds, bill).value[0, 0]
    return {name: plan[columns] for name, columns in program.columns.items()}


@pytest.mark.parametrize(
    ("fields", "price", "grid_kw", "shed_kw"),
    [
        ({}, [0.2, 0.3, 0.4], [20, 30, 10], [0, 0, 0]),
        ({}, [0.2, 0.7, 0.4], [20, 0, 10], [0, 30, 0]),
        ({"supply_price": np.array([0, 0.4, 0.1])}, [0.2, 0.3, 0.4], [20, 0, 10], [0, 30, 0]),
        ({"charger_limit_kw": 25}, [0.2, 0.3, 0.4], [20, 25, 10], [0, 5, 0]),
        (
            {"grid_limit_kw": 25, "fixed_load_kw": np.full(3, 4.0)},
            [0.2, 0.3, 0.4],
            [24, 25, 14],
            [0, 9, 0],
        ),
        # The middle period's vehicles wait one period; the last one's wait past midnight.
        ({"flexibility_periods": 1}, [0.2, 0.5, 0.4], [30, 0, 30], [0, 0, 0]),
        ({"flexibility_periods": 3}, [0.2, 0.5, 0.4], [60, 0, 0], [0, 0, 0]),
        # 10 kW bought at 0.2 come back as 8 kW at 0.5. At 0.45 the round trip does not pay.
        ({"storage": BATTERY}, [0.2, 0.5, 0.45], [30, 22, 10], [0, 0, 0]),
        ({"storage": BATTERY}, [0.2, 0.24, 0.21], [20, 30, 10], [0, 0, 0]),
    ],
)
def test_plan_by_hand(fields, price, grid_kw, shed_kw):
    optimal = answer(station(**fields), [20, 30, 10], price)
    assert optimal["grid_kw"] == pytest.approx(grid_kw)
    assert optimal["shed_kw"] == pytest.approx(shed_kw)


def test_a_short_step_fills_the_battery_by_energy():
    small = Storage(capacity_kwh=2, power_kw=10, charge_efficiency=1, discharge_efficiency=1)
    optimal = answer(station(2, storage=small), [20, 20], [0.2, 0.5], step_h=0.25)
    assert optimal["grid_kw"] == pytest.approx([24, 16])


def test_at_a_negative_price_the_battery_wastes_energy_within_its_one_power_limit():
    optimal = answer(station(1, storage=BATTERY), [20], [-0.1])
    # charge + discharge = 10 and 0.8·charge = discharge.
    assert optimal["charge_kw"] == pytest.approx([50 / 9])
    assert optimal["discharge_kw"] == pytest.approx([40 / 9])


@pytest.mark.parametrize(
    ("price", "least_kw", "most_kw"),
    [
        ([0.2, 0.2, 0.2], [0, 0, 0], [30, 50, 40]),
        ([0.2, 0.2, 0.3], [10, 30, 0], [30, 50, 0]),
        ([0.2, 0.2 + 5e-7, 0.3], [10, 30, 0], [30, 50, 0]),
        ([0.2, 0.2 + 2e-6, 0.3], [30, 30, 0], [30, 30, 0]),
        ([0.6, 0.7, 0.7], [0, 0, 0], [30, 0, 0]),
    ],
)
def test_ties_by_hand(price, least_kw, most_kw):
    follower = follower_of(station(flexibility_periods=1))
    bounds, bill = (
        follower.program.bounds(np.array([[20, 30, 10]])),
        follower.bill(np.array([price])),
    )
    range_kw = Responder(follower.program).import_range_kw(bounds, bill, np.ones((2, 3), bool))
    assert range_kw[:, 0, 0] == pytest.approx(np.array([most_kw, least_kw]))


@pytest.mark.parametrize(
    ("excess_price", "grid_kw", "excess_kw"),
    [(0.5, [20, 30, 10], [5, 15, 0]), (0.7, [15, 15, 10], [0, 0, 0])],
)
def test_it_passes_a_limit_only_where_that_is_cheaper_than_shedding(
    excess_price, grid_kw, excess_kw
):
    block = {"excess_price": np.full(3, excess_price), "limit_kw": np.full(3, 15)}
    optimal = answer(station(), [20, 30, 10], [0.2, 0.3, 0.4], **block)
    assert optimal["grid_kw"] == pytest.approx(grid_kw)
    assert optimal["excess_kw"] == pytest.approx(excess_kw)
