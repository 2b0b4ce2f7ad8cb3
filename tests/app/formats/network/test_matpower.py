import math
from pathlib import Path

import pytest

from app.formats.network.matlab_script import read_case_tables
from tests.app.formats.network.reading import base_flow, read, refusal

VILLAGE = Path(__file__).with_name("village.m").read_text("utf-8")


def edited(old, new):
    assert old in VILLAGE
    return VILLAGE.replace(old, new)


def test_the_conversions_at_the_end_are_honoured():
    converted = read(VILLAGE)
    network = converted.data
    assert (network["source_bus"], network["source_voltage_pu"]) == ("1", 1.02)
    assert (network["min_voltage_pu"], network["max_voltage_pu"]) == (0.9, 1.1)
    assert network["buses"] == [{"id": "40", "min_voltage_pu": 0.92}]
    assert network["lines"][0]["max_current_a"] == pytest.approx(2000 / (10 * math.sqrt(3)))
    assert network["lines"][2:] == [
        {"from_bus": "40", "to_bus": "2", "r_ohm": 3, "x_ohm": 1.4},
        {"from_bus": "3", "to_bus": "40", "r_ohm": 2, "x_ohm": 2, "closed": False},
    ]
    assert [(x["kw"], x["kvar"]) for x in network["loads"]] == [(400, 150), (250, 80), (120, 30)]
    assert network["shunts"] == [{"id": "shunt 3", "bus": "3", "kvar": -100}]
    assert (converted.summary["load_kw"], converted.summary["open_branches"]) == (770, 1)
    pinned_elsewhere, supply = converted.warnings
    assert pinned_elsewhere.endswith("bus 1 (1 to 1 pu).")
    assert "PMAX = 10" in supply


def test_statements_take_effect_in_order():
    split = """pf = 0.8;
        mpc.bus(:, QD) = mpc.bus(:, PD) * sin(acos(pf)), mpc.bus(:, PD) = pf .* mpc.bus(:, PD)
        mpc.bus(end, 3:4) = [1 -2] / 100;"""
    loads = read(VILLAGE + split).data["loads"]
    assert [(x["kw"], x["kvar"]) for x in loads] == [(320, 240), (200, 150), (10, -20)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[1 -2 + 3 4-1 (5) 50/2 -50/2]", [1, 1, 3, 5, 25, -25]),
        ("[-2^2, 2^-1, 2^3^2, 1d2, 3./2, 8/2/2]", [-4, 0.5, 64, 100, 1.5, 2]),
        ("[1 ... the rest is a comment ]\n 2]", [1, 2]),
        ("[12/sqrt(4) Inf]", [6, math.inf]),
    ],
)
def test_arithmetic_follows_matlab(text, expected):
    assert read_case_tables(f"mpc.bus = {text};").tables["bus"].tolist() == [expected]


@pytest.mark.parametrize(
    "content",
    [
        VILLAGE.replace("\n", "\r\n").encode("cp1252"),
        VILLAGE.replace("\n", "\r").encode("utf-16"),
        VILLAGE.replace("mpc", "grid"),
        edited(";\n\t", "\n\t").replace("0\t0", "0, 0"),
        edited("[F_BUS, T_BUS, BR_R, BR_X] = idx_brch", "define_constants"),
        VILLAGE + "%{\nmpc.bus(:, PD) = 0;\n%}\n% mpc.bus(:, PD) = 0;\nend\n",
        edited("mpc = village", "[baseMVA, bus, gen, branch] = village")
        .replace("mpc.version", "%")
        .replace("mpc.bus_name", "%")
        .replace("mpc.", ""),
    ],
    ids=["windows", "utf-16", "renamed", "commas", "constants", "comments", "version 1"],
)
def test_other_spellings_give_the_same_network(content):
    assert read(content).data == read(VILLAGE).data


def test_a_tap_is_at_the_from_end_even_when_that_is_the_low_voltage_side():
    case = """mpc.baseMVA = 1;
        mpc.bus = [1 3 0 0 0 0 1 1 0 20 1 1.1 .9; 2 1 .3 0 0 0 1 1 0 .4 1 1.1 .9];
        mpc.branch = [2 1 0.05 0 0 0.4 0 0 1.025 0 1];"""
    voltage, loading = base_flow(read(case))
    behind_tap = (1 + math.sqrt(1 - 4 * 0.05 * 0.3)) / 2
    assert voltage["2"] == pytest.approx(1.025 * behind_tap)
    assert loading["1-2"] == pytest.approx(100 * 0.3 / behind_tap / 0.4)


def test_a_case_of_one_phase_in_three_is_scaled_up():
    converted = read(edited("0\t10\t1\t1", "0\t10/sqrt(3)\t1\t1"))
    assert (converted.data["nominal_kv"], converted.summary["load_kw"]) == (10, 3 * 770)
    assert converted.data["lines"][0]["r_ohm"] == pytest.approx(1.5)
    assert "one phase of three" in converted.warnings[0]


def test_a_generator_is_read_unless_it_controls_voltage():
    with_solar = edited("10\t0;\n];", "10\t0;\n 3 0.2 0.05 0 0 1 1 1 1 0];")
    assert read(with_solar).summary["generation_kw"] == 200
    assert "generator 2 at bus 3 (voltage control" in refusal(with_solar + "mpc.bus(3, 2) = PV;")


def test_source_bus_picks_one_of_two_feeders():
    two = VILLAGE + "mpc.bus(4, BUS_TYPE) = REF; mpc.branch([2 4], 11) = [0; 1]; "
    assert "join the source at bus 1 to that at bus 40" in refusal(two, source_bus=1)
    two += "mpc.branch(3, 11) = 0;"
    assert "sources are at buses 1, 40. Pick one with the option source_bus" in refusal(two)
    assert "source_bus is 7, which is not a bus" in refusal(two, source_bus=7)
    converted = read(two, source_bus=40)
    assert set(base_flow(converted)[0]) == {"40", "3"}
    assert "buses 1, 2, and with them load 2" in converted.warnings[0]


@pytest.mark.parametrize(
    ("ending", "words"),
    [
        ("mpc = scale_load(2, mpc);", "Line 33 (mpc = scale_load(2, mpc))"),
        ("if 0\n mpc.bus(:, PD) = 0;\nend", "not an assignment"),
        ("for k = 1\nend", "not an assignment"),
        ("disp('hello')", "Nothing in a case file is executed"),
        ("mpc.bus(:, PD) = mpc.bus(:, PD) * mpc.bus(:, PD);", "not value by value"),
        ("mpc.bus(:, PD) = mpc.bus(:, PD)';", "neither a known value nor plain arithmetic"),
        ("mpc.bus(9, PD) = 1;", "outside its table"),
        ("mpc.bus(2, :) = [];", "differ in size"),
        ("mpc.bus(2, PD) = 0/0;", "mpc.bus row 2: PD is missing or not finite"),
        ("mpc.bus(2, BUS_I) = 3;", "bus 3 is listed twice"),
        ("mpc.bus(2, BASE_KV) = 0;", "bus 2 has no BASE_KV"),
        ("mpc.branch(2, T_BUS) = 9;", "mpc.branch row 2: T_BUS is 9"),
        ("mpc.branch(2, BR_R) = -1;", "mpc.branch row 2: Line 2-3: r_ohm"),
        ("mpc.branch(4, 11) = 1;", "form a loop"),
        ("mpc.bus(:, PD) = mpc.bus(:, PD) * 1e3;", "diverges under the base load"),
        ("mpc.bus(:, PD) = mpc.bus(:, PD) / 1e3;", "look like MW"),
        ("mpc.dcline = [2 3 1];", "a DC line"),
        ("mpc.load3p = [1 2 3];", "three-phase tables (load3p)"),
        ("mpc.gen = [1 2; 3];", "row 2 has 1 values where row 1 has 2"),
        ("mpc.gen = [1 2", "never closed"),
        ("x = " + "(" * 500 + "1" + ")" * 500, "nested too deeply"),
        ("x = mpc.bus(1:1e12, 1);", "outside its table"),
        ("i = [" + "1 " * 9000 + "]; x = mpc.bus(i, i);", "more arithmetic than a case needs"),
        (";" * 600_000, "larger than any feeder's"),
    ],
    ids=lambda text: text[:30],
)
def test_what_cannot_be_read_correctly_is_refused(ending, words):
    assert words in refusal(VILLAGE + ending)
