import numpy as np
import pytest

from models.faults import InputError
from models.grid.power_flow import solve_flow
from tests.models.grid.feeders import feeder_of, line, network_of, transformer


def coupler(start, end, **more):
    return line(start, end, 0, 0, **more)


def flow_of(network):
    feeder = feeder_of(network)
    flow = solve_flow(feeder, np.zeros((1, 0)), np.zeros(1, int))
    return (
        dict(zip(feeder.bus_ids, flow.voltage_pu[0], strict=True)),
        dict(zip(feeder.branch_ids, flow.loading_percent[0], strict=True)),
        feeder.warnings,
    )


def refusal(network, *station_buses):
    with pytest.raises(InputError) as caught:
        feeder_of(network, station_buses)
    return str(caught.value)


def substation(second, *lines):
    units = [transformer(0, "a", id="T1"), transformer(*second, id="T2", rated_kva=250)]
    loads = [{"bus": "a", "kw": 100, "kvar": 20}, {"bus": second[1], "kw": 300}]
    return network_of(*lines, transformers=units, loads=loads)


@pytest.mark.parametrize(
    "couplers",
    [
        [coupler(0, 1), coupler("a", "b")],
        [coupler(1, 0), coupler("b", "c"), coupler("c", "a")],
        [coupler(0, 1), coupler("a", "b"), coupler("b", "c"), coupler("c", "a")],
    ],
    ids=["direct", "two in a row", "ring busbar"],
)
def test_transformers_between_coupled_busbars_run_in_parallel(couplers):
    voltage, loading, warnings = flow_of(substation((1, "b"), *couplers))
    fused_voltage, fused_loading, _ = flow_of(substation((0, "a")))
    assert [voltage["a"], voltage["b"]] == pytest.approx([fused_voltage["a"]] * 2)
    assert {name: loading[name] for name in ("T1", "T2")} == pytest.approx(fused_loading)
    assert "T1 with T2" in warnings[0]


def test_only_a_coupler_between_parallel_paths_loses_its_rating_and_is_named():
    network = substation(
        (1, "b"),
        coupler(0, 1),
        coupler("a", "b", id="tie", max_current_a=1),
        coupler("b", "c", id="outgoing", max_current_a=100),
    )
    network["loads"].append({"bus": "c", "kw": 50})
    voltage, loading, warnings = flow_of(network)
    assert loading["outgoing"] == pytest.approx(50 / (3**0.5 * 0.4 * voltage["c"]))
    assert loading["tie"] == 0
    assert warnings[1].endswith("are not checked: tie.")


@pytest.mark.parametrize(
    "ring",
    [
        [line(0, 1), line(1, 2), line(2, 3), coupler(3, 0)],
        [coupler(0, 1), coupler(1, 2), line(2, 0)],
    ],
)
def test_a_ring_of_lines_is_refused_though_a_coupler_closes_it(ring):
    assert "form a loop" in refusal(network_of(*ring))


def test_a_switch_is_rated_at_its_own_end():
    def loading(switch_ratings_a):
        cable = line(0, 1, max_current_a=400, b_microsiemens=2000, parallel=2)
        network = network_of(cable | {"switch_ratings_a": switch_ratings_a})
        return flow_of(network | {"loads": [{"bus": 1, "kw": 100}]})[1]["0-1"]

    # 5.8 A of load at the far end, and 23.1 A of charging current besides at the near one.
    assert loading({"1": 10}) == pytest.approx(57.7, abs=0.1)
    assert loading({"0": 10}) == pytest.approx(238, abs=1)
    assert loading({"0": 900}) == loading(None)
    misplaced = network_of(line(0, 1, switch_ratings_a={"2": 10}))
    assert "Bus 2 is not at either end" in refusal(misplaced)


def test_a_cut_off_bus_is_refused_with_the_open_branches_before_it():
    lines = line(0, 1), line(1, 2, closed=False), line(2, 3, closed=False)
    detail = refusal(network_of(*lines), 3)
    assert "Bus 3 is cut off from the source, behind the open branch 1-2 and then 2-3." in detail
