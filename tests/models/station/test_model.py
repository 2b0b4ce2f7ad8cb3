"""The station against plans worked out by hand."""

import numpy as np
import pyomo.environ as pyo
import pytest

from models.problem import StationSpec
from models.schema import Storage
from models.station.compiler import compile_station
from models.station.model import build_station
from models.station.responses import Ties, optimal_plans

BATTERY = Storage(capacity_kwh=40, power_kw=10, charge_efficiency=0.8, discharge_efficiency=1)


def station(periods=3, **fields):
    defaults = {
        "id": "s",
        "bus": "b",
        "charger_limit_kw": 100,
        "grid_limit_kw": 100,
        "fixed_load_kw": np.zeros(periods),
        "flexibility_periods": 0,
        "curtailment_cost": 0.6,
        "storage": None,
    }
    return StationSpec(**defaults | fields)


def answer(spec, demand_kw, price, step_h=1.0):
    program = compile_station(spec, step_h)
    return optimal_plans(program, np.array([demand_kw], float), np.array(price, float))


def planned(optimal, name):
    return optimal.plan[0, optimal.program.columns[name]]


@pytest.mark.parametrize(
    ("fields", "price", "grid_kw", "shed_kw"),
    [
        ({}, [0.2, 0.3, 0.4], [20, 30, 10], [0, 0, 0]),
        ({}, [0.2, 0.7, 0.4], [20, 0, 10], [0, 30, 0]),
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
    assert planned(optimal, "grid_kw") == pytest.approx(grid_kw)
    assert planned(optimal, "shed_kw") == pytest.approx(shed_kw)


def test_a_short_step_fills_the_battery_by_energy():
    small = Storage(capacity_kwh=2, power_kw=10, charge_efficiency=1, discharge_efficiency=1)
    optimal = answer(station(2, storage=small), [20, 20], [0.2, 0.5], step_h=0.25)
    assert planned(optimal, "grid_kw") == pytest.approx([24, 16])


def test_at_a_negative_price_the_battery_wastes_energy_within_its_one_power_limit():
    optimal = answer(station(1, storage=BATTERY), [20], [-0.1])
    # charge + discharge = 10 and 0.8·charge = discharge.
    assert planned(optimal, "charge_kw") == pytest.approx([50 / 9])
    assert planned(optimal, "discharge_kw") == pytest.approx([40 / 9])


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
    ties = Ties(answer(station(flexibility_periods=1), [20, 30, 10], price))
    assert ties.least_import_kw()[0] == pytest.approx(least_kw)
    assert ties.most_import_kw()[0] == pytest.approx(most_kw)


@pytest.mark.parametrize("seed", range(6))
def test_the_matrices_say_what_the_pyomo_model_says(seed):
    random = np.random.default_rng(seed)
    step_h = [1, 0.5, 0.25][seed % 3]
    spec = station(
        8,
        charger_limit_kw=40,
        grid_limit_kw=45,
        fixed_load_kw=random.uniform(0, 5, 8),
        flexibility_periods=seed,
        storage=Storage(capacity_kwh=12, power_kw=10, min_soc=0.2) if seed % 2 else None,
    )
    demand_kw, price = random.uniform(0, 50, 8), random.uniform(-0.1, 0.8, 8)
    model = build_station(spec, step_h)
    for period in model.periods:
        model.price[period] = price[period]
        model.demand_kw[period].fix(demand_kw[period])
    pyo.SolverFactory("highs").solve(model)

    optimal = answer(spec, demand_kw, price, step_h)
    bill = optimal.plan[0] @ optimal.program.station_cost(price) * step_h
    assert bill == pytest.approx(pyo.value(model.bill))
