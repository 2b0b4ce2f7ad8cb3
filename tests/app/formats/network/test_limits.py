"""Every limit in a file is honoured or named, and every bus left out has its reason."""

import pytest

from models.faults import InputError
from tests.app.formats.network.nets import cable, net_of, power, switch, trafo
from tests.app.formats.network.reading import base_flow, read, refusal
from tests.models.grid.feeders import feeder_of


def village(**entries):
    tables = {"line": [cable(0, 1)], "trafo": [trafo(1, 2)], "load": [power(2, 0.1)]}
    return net_of([10, 10, 0.4], **tables | entries)


def case(source="1.05 0.95", generator="", ratings="5 0 0", angles=""):
    return f"""mpc.baseMVA = 10;
    mpc.bus = [1 3 0 0 0 0 1 1 0 10 1 {source}; 2 1 1 0 0 0 1 1 0 10 1 1.1 0.9];
    mpc.gen = [1 0 0 999 -999 1.02 10 1 {generator or "9999 -Inf"}];
    mpc.branch = [1 2 0.001 0.001 0 {ratings} 0 0 1 {angles}];"""


def dataset(node=(), link=(), c1=0):
    ends = {"from_status": 1, "to_status": 1}
    cable = {"id": 5, "from_node": 2, "to_node": 3, "r1": 1, "x1": 1, "c1": c1, "i_n": 99}
    return {
        "node": [{"id": bus, "u_rated": 1e4, **dict(node)} for bus in (1, 2, 3)],
        "link": [{"id": 4, "from_node": 1, "to_node": 2, **ends, **dict(link)}],
        "line": [cable | ends],
        "source": [{"id": 6, "node": 1, "status": 1, "u_ref": 1}],
    }


SOURCE = {"bus": 0, "vm_pu": 1}
IMPEDANCE = {"from_bus": 0, "to_bus": 1, "sn_mva": 2} | dict.fromkeys(
    ("rft_pu", "xft_pu", "rtf_pu", "xtf_pu"), 0.01
)
NAMED = {
    "min_p_mw = 0, max_q_mvar = 2 of ext_grid 0": village(
        ext_grid=[SOURCE | {"min_p_mw": 0, "max_q_mvar": 2}]
    ),
    "sn_mva = 3 of gen 0": village(ext_grid=[], gen=[SOURCE | {"slack": True, "sn_mva": 3}]),
    "sn_mva, max_p_mw of sgen 0, sgen 1": village(
        sgen=[power(2, 0.1, sn_mva=0.1), power(2, 0.1, max_p_mw=0.2)]
    ),
    "max_e_mwh = 1 of storage 0": village(storage=[power(2, 0.1, max_e_mwh=1)]),
    "sn_mva = 2 of impedance 0": village(line=[], impedance=[IMPEDANCE]),
    "summer_rating_a = 90 of line 0": village(line=[cable(0, 1, summer_rating_a=90)]),
    "max_loading_percent = 80 of line 0": village(
        line=[cable(0, 1, max_i_ka=None, max_loading_percent=80)]
    ),
    "A negative max_i_ka is read as no rating: line 0": village(line=[cable(0, 1, max_i_ka=-1)]),
    "in_ka of switch 0 rates line 0 at bus 2": village(switch=[switch(2, 0, "l", in_ka=1)]),
    "outside tap_min and tap_max: trafo 0": village(
        trafo=[trafo(1, 2, tap_pos=3, tap_neutral=3, tap_max=2)]
    ),
    "above max_step: shunt 0": village(shunt=[power(1, 0, 0.1, step=2, max_step=1)]),
    "PMAX = 10, PMIN = 0 of mpc.gen row 1": case(generator="10 0"),
    "QC1MAX = 4 of mpc.gen row 1": case(generator="999 -999 0 0 0 4"),
    "ANGMIN = -5, ANGMAX = 5 of mpc.branch row 1": case(angles="-5 5"),
    "bus 1 (1 to 1 pu)": case(source="1 1"),
    "u_max of node 1, node 2, node 3": dataset(node={"u_max": 10_500}),
    "the option frequency_hz is 50": dataset(c1=1e-7),
    "i_n = 50 of link 4": dataset(link={"i_n": 50}),
}


@pytest.mark.parametrize("words", NAMED)
def test_a_limit_that_is_not_used_is_named(words):
    (note,) = read(NAMED[words]).data["notes"]
    assert words in note


@pytest.mark.parametrize(
    "content",
    [
        village(ext_grid=[SOURCE | {"max_p_mw": None, "min_p_mw": -1e9, "s_sc_max_mva": 100}]),
        village(sgen=[power(2, 0.1, sn_mva=0.1, in_service=False)]),
        village(switch=[switch(0, 0, "l", in_ka=0.63)]),
        case(source="1.02 1.02", ratings="5 6 7", angles="-360 360"),
        dataset(),
    ],
)
def test_what_limits_nothing_is_not_named(content):
    assert read(content).warnings == []


@pytest.mark.parametrize(
    ("switches", "percent"),
    [
        ([switch(2, 0, "t", in_ka=0.1)], 144.7),
        ([switch(1, 0, "t", in_ka=0.005), switch(1, 0, "t", in_ka=0.63)], 115.8),
    ],
)
def test_a_transformers_switch_is_rated_at_its_own_voltage(switches, percent):
    _, loading = base_flow(read(village(switch=switches)))
    assert loading["trafo 0"] == pytest.approx(percent, abs=0.1)


def test_a_switch_rates_an_unrated_line_and_carries_all_its_circuits():
    lines = [cable(0, 1, max_i_ka=None, parallel=2)]
    _, loading = base_flow(read(village(line=lines, switch=[switch(1, 0, "l", in_ka=0.01)])))
    assert loading["line 0"] == pytest.approx(57.9, abs=0.1)


@pytest.mark.parametrize("ratings", ["0 2 0", "5 0 2", "2 3 4"])
def test_the_lowest_of_a_matpower_branchs_ratings_counts(ratings):
    assert base_flow(read(case(ratings=ratings)))[1]["1-2"] == pytest.approx(49, abs=0.1)


@pytest.mark.parametrize(
    "content",
    [
        case(source="1.01 0.99"),
        village(ext_grid=[], gen=[{"bus": 0, "vm_pu": 1.02, "slack": True, "max_vm_pu": 1.01}]),
    ],
)
def test_a_limit_at_the_source_counts(content):
    assert "rises to 1.0200 pu, above its limit of 1.01" in read(content).warnings[-1]


def test_coupled_busbars_are_one_bus_for_sources_and_phase_shifts():
    def substation(second_pu=1, shift=0):
        return net_of(
            [10, 10, 0.4, 0.4],
            ext_grid=[SOURCE, {"bus": 1, "vm_pu": second_pu}],
            switch=[switch(0, 1, "b"), switch(2, 3, "b")],
            trafo=[trafo(0, 2), trafo(1, 3, shift_degree=shift)],
        )

    assert "also stands for that at bus 1" in read(substation()).warnings[0]
    assert "join the source at bus 0 to that at bus 1" in refusal(substation(1.01), source_bus=0)
    assert "different phase shifts" in refusal(substation(shift=150))


@pytest.mark.parametrize(
    ("bus", "words"),
    [
        (2, "cut off from the source, behind the open branch line 1."),
        (3, "cut off from the source, behind the open branch line 1."),
        (4, "out of service in the feeder's file"),
        (5, "no branch in the file leads to it"),
        (6, "outside the feeder that the option source_bus chose"),
        (7, "unknown"),
    ],
)
def test_a_station_at_a_bus_that_was_left_out_is_told_why(bus, words):
    net = net_of(
        [10, 10, 10, 10, {"vn_kv": 10, "in_service": False}, 10, 10],
        ext_grid=[SOURCE, {"bus": 6, "vm_pu": 1}],
        line=[cable(0, 1), cable(1, 2), cable(2, 3), cable(1, 4)],
        switch=[switch(2, 1, "l", closed=False)],
    )
    with pytest.raises(InputError, match=words):
        feeder_of(read(net, source_bus=0).data, [bus])
