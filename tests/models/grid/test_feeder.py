import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from models.faults import InputError
from models.grid.linearisation import tangents_at
from tests.models.grid.feeders import baran_wu, feeder_of, line, network_of, transformer


def faults_of(*arguments, **options):
    with pytest.raises(InputError) as caught:
        feeder_of(*arguments, **options)
    for fault in caught.value.faults:
        assert fault.detail[0].isupper() and fault.detail.endswith("."), fault
    return {fault.pointer: fault.detail for fault in caught.value.faults}


def test_lines_may_come_in_any_order_and_direction():
    feeder = feeder_of(network_of(line(3, 1), line(2, 0), line(1, 0), line(2, 3, closed=False)))
    parents = {
        bus: feeder.bus_ids[up]
        for bus, up in zip(feeder.bus_ids, feeder.parent_bus, strict=True)
        if up >= 0
    }
    assert parents == {"1": "0", "2": "0", "3": "1"}
    assert feeder.branch_ids == ("3-1", "2-0", "1-0")
    assert [feeder.bus_ids[bus] for bus in feeder.branch_bus] == ["3", "2", "1"]


def test_a_loop_is_named_with_its_lines_and_no_others():
    lines = line(0, 1), line(1, 2), line(2, 3), line(1, 4), line(3, 5), line(4, 3, id="tie")
    ((pointer, detail),) = faults_of(network_of(*lines)).items()
    assert pointer == "/network/lines/5"
    named = detail.split("radial: ")[1].split(";")[0].split(", ")
    assert sorted(named) == ["1-2", "1-4", "2-3", "tie"]


def test_every_fault_is_reported_at_once():
    network = network_of(
        line(0, 1, id="a"),
        line(1, 2, id="a"),
        line(2, 3, closed=False),
        line(2, 2),
        line(7, 8),
        loads=[
            {"bus": 3, "kw": 50},
            {"bus": 99, "kw": 50, "profile": "hom"},
            {"bus": 98, "kw": 50, "in_service": False},
        ],
        shunts=[{"bus": 97, "kvar": -50}],
        buses=[{"id": 1, "min_voltage_pu": 1.1}, {"id": 1}, {"id": 96}],
        profiles={"home/flat": [1] * 23},
    )
    expected = {
        "/network/lines/1/id": "already that of /network/lines/0",
        "/network/lines/3": "both ends are at bus 2",
        "/network/lines/4": "buses 7, 8 are cut off",
        "/network/loads/0/bus": "Bus 3 is cut off",
        "/network/loads/1/bus": "Bus 99 is unknown",
        "/network/loads/1/profile": "'hom' is unknown; profiles has: home/flat",
        "/network/shunts/0/bus": "Bus 97 is unknown",
        "/network/buses/0": "1.1 is not below",
        "/network/buses/1/id": "listed twice",
        "/network/buses/2/id": "Bus 96 is unknown",
        "/network/profiles/home~1flat": "23 values",
        "/stations/1/bus": "Bus 3 is cut off",
        "/stations/2/bus": "Bus x is unknown",
    }
    faults = faults_of(network, [1, 3, "x"], periods=24)
    assert faults.keys() == expected.keys()
    for pointer, words in expected.items():
        assert words in faults[pointer]


def test_a_mistyped_source_is_one_fault():
    assert list(faults_of(baran_wu(source_bus="one"), [18])) == ["/network/source_bus"]


@pytest.mark.parametrize(
    ("kv", "loads_kw", "refused"),
    [
        (10, [0.1, 0.09, 0.42], True),
        (10, [1.5, 2], True),
        (20, [19.8, 20, 0.5, 0.4, 0.7], True),
        (0.4, [0.003, 0.012], True),
        (10, [10], False),
        (10, [0.5, 0.5, 400], False),
        (0.4, [0.5, 1.5, 0.3], False),
    ],
)
def test_loads_that_look_like_megawatts_are_refused(kv, loads_kw, refused):
    loads = [{"bus": 1, "kw": kw} for kw in loads_kw]
    network = network_of(line(0, 1, 0.1, 0.1), nominal_kv=kv, loads=loads)
    if refused:
        assert "look like MW" in faults_of(network)["/network/loads"]
    else:
        assert feeder_of(network).base_load_kva.real.sum() == pytest.approx(sum(loads_kw))


def test_a_diverging_base_load_is_explained():
    detail = faults_of(baran_wu([1, 1000, 1000, 1]), periods=4)["/network"]
    assert "diverges under the base load alone, at 06:00–18:00" in detail


def test_a_base_load_that_breaks_a_limit_is_a_warning():
    (warning,) = feeder_of(baran_wu([0.3, 1, 0.3]), periods=3).warnings
    assert "at 08:00–16:00: bus 18 falls to 0.9131 pu, below its limit of 0.95" in warning


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"transformers": [transformer(1, 0)]}, "which bus is hv_bus"),
        ({"transformers": [transformer(0, 1, r_percent=0, x_percent=0)]}, "no impedance"),
        ({"lines": [line(0, 1)], "buses": [{"id": 1, "nominal_kv": 0.4}]}, "with a transformer"),
        ({"lines": [line(0, 1)], "transformers": [transformer(0, 1)]}, "0-1#2 would put 0.4 kV"),
        ({"lines": [line(0, 1, 0, 1), line(0, 1, 0, -1)]}, "cancel out"),
        ({"lines": [line(0, 1, closed=False, energized_from=2)]}, "not at either end"),
    ],
)
def test_branches_that_make_no_sense_are_named(parts, words):
    (detail,) = faults_of(network_of(**parts)).values()
    assert words in detail


size = st.sampled_from([0, 5e-324, 1e-12, 1e-3, 0.4, 1, 10, 1e3, 1e9])
signed = size | size.map(lambda x: -x)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(st.lists(size, min_size=5, max_size=5), st.lists(signed, min_size=7, max_size=7))
def test_absurd_magnitudes_give_a_fault_or_finite_cuts(sizes, values):
    network = network_of(
        line(0, 1, sizes[0], values[0], b_microsiemens=values[1], max_current_a=1e-3),
        line(1, 2, sizes[1], values[2]),
        transformers=[transformer(2, 3, x_percent=values[3], no_load_kvar=values[4])],
        loads=[{"bus": 3, "kw": values[5]}],
        shunts=[{"bus": 1, "kvar": values[6]}],
        source_x_ohm=sizes[2],
    )
    try:
        feeder = feeder_of(network, [3], power_factor=min(1, max(sizes[3], 1e-9)))
    except (InputError, ValidationError):
        return
    cuts = tangents_at(feeder, np.full((11, 1), sizes[4]), np.zeros(11, int), np.arange(11))
    assert np.isfinite(cuts.weights).all()
    assert np.isfinite(cuts.bound_kw).all()
