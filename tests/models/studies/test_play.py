import datetime as dt

import numpy as np
import pytest

from models.engine.assessment import Assessment, Decision
from models.engine.context import Context
from models.problem.prepare import read_request
from models.results.differences import DIFFERENCES, IGNORED_PRICES, MISREAD_PRICES
from models.studies.play import DRAWN, ExpectedCost, Performance, play
from tests.cases import small_request
from tests.models.studies.cases import RISING

DATES = [dt.date(2026, 2, 1), dt.date(2026, 2, 2)]
LOSSLESS = {"charge_efficiency": 1, "discharge_efficiency": 1, "min_soc": 0, "max_soc": 1}
BATTERY = {"capacity_kwh": 200, "power_kw": 100, "initial_soc": 0.5} | LOSSLESS


def published(document, price, limit_kw=None):
    problem = read_request(document)[1]
    shape = len(problem.stations), 24
    steps = np.broadcast_to(np.round(np.array(price) * 1000).astype(int), shape)
    limit_kw = None if limit_kw is None else np.full(shape, float(limit_kw))
    return Assessment(Context.of(problem), Decision(steps, limit_kw))


def one_line(price=0.3, limit_kw=None, excess_price=None, r_ohm=10, request=None, **station):
    """A tariff for a station alone behind a resistance, at 10 kV."""
    line = {"from_bus": "1", "to_bus": "2", "r_ohm": r_ohm, "x_ohm": 0}
    limits = {"charger_limit_kw": 600, "grid_limit_kw": 600, "power_factor": 1}
    document = small_request(
        network={"nominal_kv": 10, "source_bus": "1", "min_voltage_pu": 0.95, "lines": [line]},
        stations=[{"id": "a", "bus": "2", "vehicles": 100} | limits | station],
        **request or {},
    )
    document["tariff"]["excess_price"] = excess_price
    return published(document, price, limit_kw)


def voltage_pu(kw):
    """The larger root of V·(1 − V) = P·R / U²."""
    return (1 + np.sqrt(1 - 4 * kw * 1e3 * 10 / 10e3**2)) / 2


def evening(*peaks_kw):
    demand_kw = np.zeros((1, len(peaks_kw), 24))
    demand_kw[0, :, 18] = peaks_kw
    return demand_kw


@pytest.mark.parametrize("difference", [None, IGNORED_PRICES])
def test_figures_of_two_days_worked_out_by_hand(difference):
    quiet, busy = play(one_line(), DATES, evening(100, 700), difference)
    assert (quiet.secure, busy.secure) == (True, False)
    assert quiet.total == pytest.approx(100 * 0.3 * 1.05)
    assert (busy.purchase, busy.losses, busy.shedding) == pytest.approx((180, 9, 100 * 0.6))
    assert busy.min_voltage_pu == pytest.approx(voltage_pu(600))
    assert busy.voltage_swing_pu == pytest.approx(1 - voltage_pu(600))
    assert busy.voltage_violation_rate == pytest.approx(1 / 48)

    both = Performance.over([quiet, busy])
    assert (both.day_count, both.insecure_days) == (2, 1)
    assert both.total == pytest.approx((31.5 + 249) / 2)
    assert both.shedding_rate == pytest.approx(100 / 800)
    assert both.min_voltage_pu == busy.min_voltage_pu
    assert both.voltage_violation_rate == pytest.approx(1 / 96)
    weighted = ExpectedCost.of([quiet, busy], np.array([0.25, 0.75]))
    assert weighted.shedding_rate == pytest.approx(75 / 550)


@pytest.mark.parametrize("difference", [None, MISREAD_PRICES, IGNORED_PRICES])
@pytest.mark.parametrize(
    ("excess_price", "supply_price", "drawn_kw", "purchase"),
    [
        (1, 0, 400, 400 * 0.3),
        (0.5, 0, 550, 400 * 0.3 + 150 * 0.5),
        (0.5, 0.05, 550, 400 * 0.35 + 150 * 0.55),
        (0.5, 0.2, 400, 400 * 0.5),
    ],
)
def test_a_limit_is_passed_only_where_that_costs_less_than_shedding(
    difference, excess_price, supply_price, drawn_kw, purchase
):
    tariff = one_line(0.3, 400, excess_price, supply_price=supply_price)
    (day,) = play(tariff, DATES[:1], evening(550), difference)
    assert day.purchase == pytest.approx(purchase)
    assert day.shed_kwh == pytest.approx(550 - drawn_kw, abs=1e-6)
    assert day.min_voltage_pu == pytest.approx(voltage_pu(drawn_kw))


def test_played_days_cost_what_the_solve_counts_on_the_same_days():
    document = small_request(step_minutes=30)
    document["tariff"]["excess_price"] = 0.55
    document["stations"][0]["supply_price"] = 0.1
    problem = read_request(document)[1]
    steps = np.random.default_rng(0).integers(200, 500, (2, 48))
    tariff = Assessment(Context.of(problem), Decision(steps, np.full((2, 48), 70.0)))
    days = play(tariff, problem.dates, problem.demand_kw)
    assert tariff.shed_kwh.sum() > 0
    assert [day.total for day in days] == pytest.approx(tariff.day_costs)
    assert [day.shed_kwh for day in days] == pytest.approx(tariff.shed_kwh.sum(axis=0))
    found = Performance.over(days).model_dump(include={*tariff.extremes.figures})
    assert found == pytest.approx(tariff.extremes.figures)


@pytest.mark.parametrize("ties", ["worst_case", "cooperative"])
def test_the_worst_tie_is_played_whatever_the_request_assumes(ties):
    tariff = one_line(flexibility_hours=3, request={"solver": {"ties": ties}})
    demand_kw = np.full((1, 1, 24), 200.0)
    (flat,) = play(tariff, DATES[:1], demand_kw)
    (on_arrival,) = play(tariff, DATES[:1], demand_kw, IGNORED_PRICES)
    assert flat.min_voltage_pu == pytest.approx(voltage_pu(600))
    assert on_arrival.min_voltage_pu == pytest.approx(voltage_pu(200))
    assert (flat.secure, on_arrival.secure) == (False, True)


def test_a_tolerance_is_not_played_but_misread_prices_are():
    request = {"uncertainty": {"price_tolerance": 0.05}}
    tariff, demand_kw = one_line(RISING, flexibility_hours=1, request=request), evening(300)
    demand_kw[0, 0, 19] = 300
    (described,) = play(tariff, DATES[:1], demand_kw)
    (misread,) = play(tariff, DATES[:1], demand_kw, MISREAD_PRICES)
    assert described.min_voltage_pu == pytest.approx(voltage_pu(300))
    assert misread.min_voltage_pu == pytest.approx(voltage_pu(600))
    assert misread.total == pytest.approx(described.total)


def test_the_expected_base_load_is_played_unless_another_is_given():
    certain = published(small_request(), RISING)
    banded = published(small_request(uncertainty={"load_margin": 0.2}), RISING)
    problem = banded.context.problem
    days = problem.dates, problem.demand_kw
    assert play(banded, *days) == play(certain, *days)
    heavy = play(certain, *days, base_load_kva=problem.feeder.base_load.heaviest_kva)
    lowest_pu = Performance.over(heavy).min_voltage_pu
    assert lowest_pu == pytest.approx(banded.extremes.figures["min_voltage_pu"])
    assert lowest_pu < Performance.over(play(certain, *days)).min_voltage_pu


@pytest.mark.parametrize(
    ("difference", "dear_price", "purchase"),
    [
        (None, 0.31, 100 * 0.3 + 100 * 0.31),
        ("batteries out of service", 0.31, 200 * 0.31),
        ("battery wear", 0.31, 200 * 0.31),
        ("battery wear", 0.33, 100 * 0.3 + 100 * 0.33),
        ("vehicles waiting an hour longer", 0.31, 200 * 0.3),
        (IGNORED_PRICES, 0.5, 200 * 0.5),
    ],
)
def test_what_each_difference_costs(difference, dear_price, purchase):
    tariff = one_line(np.where(np.arange(24) == 18, dear_price, 0.3), storage=BATTERY)
    (day,) = play(tariff, DATES[:1], evening(200), difference)
    assert day.purchase == pytest.approx(purchase)
    assert day.differences == ({"a": difference} if difference else {})


def test_a_drawn_difference_is_the_one_that_is_played():
    tariff = one_line(np.where(np.arange(24) == 18, 0.31, 0.3), storage=BATTERY)
    dates = [DATES[0] + dt.timedelta(days) for days in range(25)]
    days = play(tariff, dates, evening(*[200] * 25), DRAWN)
    assert {day.differences["a"] for day in days} == {*DIFFERENCES}
    for day in days:
        (alone,) = play(tariff, [day.date], evening(200), day.differences["a"])
        assert (day.total, day.min_voltage_pu) == pytest.approx((alone.total, alone.min_voltage_pu))


def test_a_fixed_load_takes_its_share_of_the_grid_limit_when_unpriced():
    (day,) = play(one_line(RISING, fixed_load_kw=50), DATES[:1], evening(700), IGNORED_PRICES)
    assert day.shed_kwh == pytest.approx(150)
    assert day.purchase == pytest.approx(50 * sum(RISING) + 550 * RISING[18])


def test_a_day_with_no_power_flow_is_insecure_and_has_no_voltages():
    demand_kw = np.concatenate([np.full((1, 1, 24), 600.0), evening(0)], axis=1)
    collapsed, idle = play(one_line(RISING, r_ohm=100), DATES, demand_kw)
    assert (collapsed.secure, collapsed.min_voltage_pu) == (False, None)
    assert (collapsed.voltage_swing_pu, collapsed.voltage_violation_rate) == (None, 1)
    assert Performance.over([collapsed]).min_voltage_pu is None
    assert Performance.over([collapsed, idle]).min_voltage_pu == pytest.approx(1)
    assert Performance.over([idle]).shedding_rate == 0
