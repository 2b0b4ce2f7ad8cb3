import datetime as dt

import numpy as np
import pytest

from models.problem.prepare import read_request
from models.studies.play import play, play_unpriced
from models.studies.score import expected_cost, score
from tests.cases import small_request
from tests.models.studies.cases import RISING

DATES = [dt.date(2026, 2, 1), dt.date(2026, 2, 2)]


def one_line(r_ohm=10, solver=None, **station):
    """A station alone behind a resistance, at 10 kV."""
    line = {"from_bus": "1", "to_bus": "2", "r_ohm": r_ohm, "x_ohm": 0}
    limits = {"charger_limit_kw": 600, "grid_limit_kw": 600, "power_factor": 1}
    document = small_request(
        network={"nominal_kv": 10, "source_bus": "1", "min_voltage_pu": 0.95, "lines": [line]},
        stations=[{"id": "a", "bus": "2", "vehicles": 100} | limits | station],
        solver=solver or {},
    )
    return read_request(document)[1]


def voltage_pu(kw):
    """The larger root of V·(1 − V) = P·R / U²."""
    return (1 + np.sqrt(1 - 4 * kw * 1e3 * 10 / 10e3**2)) / 2


def evening(*peaks_kw):
    demand_kw = np.zeros((1, len(peaks_kw), 24))
    demand_kw[0, :, 18] = peaks_kw
    return demand_kw


@pytest.mark.parametrize("played", [play, play_unpriced])
def test_figures_of_two_days_worked_out_by_hand(played):
    quiet, busy = played(one_line(), np.full((1, 24), 0.3), DATES, evening(100, 700))
    assert (quiet.secure, busy.secure) == (True, False)
    assert quiet.total == pytest.approx(100 * 0.3 * 1.05)
    assert (busy.purchase, busy.losses, busy.shedding) == pytest.approx((180, 9, 100 * 0.6))
    assert busy.min_voltage_pu == pytest.approx(voltage_pu(600))
    assert busy.voltage_swing_pu == pytest.approx(1 - voltage_pu(600))
    assert busy.voltage_violation_rate == pytest.approx(1 / 48)

    both = score([quiet, busy])
    assert (both.day_count, both.insecure_days) == (2, 1)
    assert both.total == pytest.approx((31.5 + 249) / 2)
    assert both.shedding_rate == pytest.approx(100 / 800)
    assert both.min_voltage_pu == busy.min_voltage_pu
    assert both.voltage_violation_rate == pytest.approx(1 / 96)
    weighted = expected_cost([quiet, busy], np.array([0.25, 0.75]))
    assert weighted.shedding_rate == pytest.approx(75 / 550)


@pytest.mark.parametrize("ties", ["worst_case", "cooperative"])
def test_the_worst_tie_is_played_whatever_the_request_assumes(ties):
    problem = one_line(flexibility_hours=3, solver={"ties": ties})
    demand_kw = np.full((1, 1, 24), 200.0)
    (flat,) = play(problem, np.full((1, 24), 0.3), DATES[:1], demand_kw)
    (on_arrival,) = play_unpriced(problem, np.full((1, 24), 0.3), DATES[:1], demand_kw)
    assert flat.min_voltage_pu == pytest.approx(voltage_pu(600))
    assert on_arrival.min_voltage_pu == pytest.approx(voltage_pu(200))
    assert (flat.secure, on_arrival.secure) == (False, True)


def test_a_fixed_load_takes_its_share_of_the_grid_limit_when_unpriced():
    (day,) = play_unpriced(one_line(fixed_load_kw=50), np.array([RISING]), DATES[:1], evening(700))
    assert day.shed_kwh == pytest.approx(150)
    assert day.purchase == pytest.approx(50 * sum(RISING) + 550 * RISING[18])


def test_a_day_with_no_power_flow_is_insecure_and_has_no_voltages():
    demand_kw = np.concatenate([np.full((1, 1, 24), 600.0), evening(0)], axis=1)
    collapsed, idle = play(one_line(r_ohm=100), np.array([RISING]), DATES, demand_kw)
    assert (collapsed.secure, collapsed.min_voltage_pu) == (False, None)
    assert score([collapsed]).min_voltage_pu is None
    assert score([collapsed, idle]).min_voltage_pu == pytest.approx(1)
    assert score([idle]).shedding_rate == 0
