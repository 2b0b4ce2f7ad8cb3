import math
import pickle

import numpy as np
import pytest

from models.grid import power_flow
from models.grid.limits import EXCESS_TOLERANCE
from models.grid.power_flow import solve_flow
from tests.models.grid.feeders import baran_wu, feeder_of, line, name_limit, network_of, transformer


def flow_at(feeder, *import_kw):
    return solve_flow(feeder, np.array([import_kw], float), np.zeros(1, int))


def two_bus_voltage_kv(source_kv, r_ohm, x_ohm, mw, mvar):
    """The closed form: V⁴ + (2(rP + xQ) − E²)·V² + |z|²·|S|² = 0."""
    half = source_kv**2 / 2 - r_ohm * mw - x_ohm * mvar
    return math.sqrt(half + math.sqrt(half**2 - (r_ohm**2 + x_ohm**2) * (mw**2 + mvar**2)))


def test_the_33_bus_feeder_gives_its_published_figures():
    feeder = feeder_of(baran_wu())
    flow = flow_at(feeder)
    assert flow.voltage_pu.min() == pytest.approx(0.91309, abs=5e-6)
    assert feeder.bus_ids[flow.voltage_pu.argmin()] == "18"
    assert flow.losses_kw[0] == pytest.approx(202.68, abs=0.005)


def test_one_line_matches_the_closed_form():
    feeder = feeder_of(network_of(line(1, 0, 2, 3, max_current_a=100)), [1], power_factor=0.8)
    flow = flow_at(feeder, 1200)
    kv = two_bus_voltage_kv(10, 2, 3, 1.2, 0.9)
    amperes = 1500 / (math.sqrt(3) * kv)
    assert flow.voltage_pu[0] == pytest.approx([1, kv / 10], abs=1e-9)
    assert flow.loading_percent[0] == pytest.approx([amperes])
    assert flow.losses_kw[0] == pytest.approx(3 * 2 * amperes**2 / 1000)


def test_a_tapped_transformer_matches_the_closed_form():
    network = network_of(transformers=[transformer(0, 1, hv_tap_pu=1.05)])
    flow = flow_at(feeder_of(network, [1], power_factor=1), 300)
    kv = two_bus_voltage_kv(0.4 / 1.05, 0.004, 0.016, 0.3, 0)
    assert flow.voltage_pu[0, 1] == pytest.approx(kv / 0.4, abs=1e-9)
    assert flow.loading_percent[0, 0] == pytest.approx(100 * (300 / kv) / (400 / 0.4))


@pytest.mark.parametrize("ohm", [0, 1e-300, 1e-11, 1e-8])
def test_a_switch_drops_no_voltage_and_still_carries_current(ohm):
    switches = [line(0, 1, ohm, 0, max_current_a=100), line(2, 3, 0, ohm, max_current_a=100)]
    feeder = feeder_of(network_of(*switches, line(1, 2, 2, 3)), [3], power_factor=1)
    flow = flow_at(feeder, 1000)
    kv = two_bus_voltage_kv(10, 2, 3, 1, 0)
    assert flow.voltage_pu[0] == pytest.approx([1, 1, kv / 10, kv / 10], abs=1e-7)
    assert flow.loading_percent[0] == pytest.approx([1000 / (math.sqrt(3) * kv)] * 2 + [0])


def test_parallel_lines_share_by_admittance():
    lines = line(0, 1, 1, 1, max_current_a=100), line(1, 0, 3, 3, max_current_a=100)
    feeder = feeder_of(network_of(*lines), [1], power_factor=1)
    amperes = 1000 / (math.sqrt(3) * two_bus_voltage_kv(10, 0.75, 0.75, 1, 0))
    assert flow_at(feeder, 1000).loading_percent[0] == pytest.approx([0.75 * amperes, amperes / 4])
    assert "0-1 with 1-0" in feeder.warnings[0]


def test_stations_on_one_bus_add_up_and_one_on_the_source_changes_nothing():
    flow = flow_at(feeder_of(network_of(line(0, 1)), [1, 0, 1], power_factor=1), 300, 9000, 200)
    assert flow.voltage_pu[0] == pytest.approx([1, two_bus_voltage_kv(10, 1, 1, 0.5, 0) / 10])


def test_a_feeder_may_be_its_source_bus_alone():
    assert flow_at(feeder_of(network_of(), [0]), 50).voltage_pu == pytest.approx(1)


def test_a_snapshot_without_a_solution_spoils_no_other():
    feeder = feeder_of(network_of(line(0, 1)), [1])
    flow = solve_flow(feeder, np.array([[100], [1e6], [np.nan], [1e300], [100]]), np.zeros(5, int))
    assert flow.converged.tolist() == [True, False, False, False, True]
    assert np.isnan(flow.voltage_pu[1:4]).all()
    assert np.isposinf(flow.excess[1:4]).all()
    assert (flow.voltage_pu[0] == flow.voltage_pu[4]).all()
    assert flow_at(feeder, 100).converged.all()


def test_figures_do_not_depend_on_batching_or_on_a_copy_of_the_feeder(monkeypatch):
    feeder = feeder_of(baran_wu([0.3, 0.6]), [18, 33], periods=2)
    import_kw, period = np.random.default_rng(0).uniform(0, 500, (9, 2)), np.arange(9) % 2
    whole = solve_flow(feeder, import_kw, period)
    monkeypatch.setattr(power_flow, "_CHUNK_CELLS", 2 * 33)
    pieces = solve_flow(pickle.loads(pickle.dumps(feeder)), import_kw, period)
    assert (whole.voltage_pu == pieces.voltage_pu).all()


def test_a_chain_of_5000_buses_equals_one_long_line():
    network = network_of(*(line(bus, bus + 1, 0.001, 0.001) for bus in range(5000)))
    flow = flow_at(feeder_of(network, [5000], power_factor=1), 500)
    assert flow.voltage_pu[0, -1] == pytest.approx(two_bus_voltage_kv(10, 5, 5, 0.5, 0) / 10, 1e-8)


def test_limits_are_numbered_low_then_high_then_by_branch():
    network = network_of(line(0, 1, 5, 5, max_current_a=50, id="cable"), source_voltage_pu=1.05)
    feeder = feeder_of(network, [1])
    broken = np.flatnonzero(flow_at(feeder, 2000).excess[0] > EXCESS_TOLERANCE)
    assert [name_limit(feeder, x) for x in broken] == [
        ("min_voltage", "1"),
        ("loading", "cable"),
    ]
    assert name_limit(feeder, 2) == ("max_voltage", "0")
