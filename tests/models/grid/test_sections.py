"""Feeder.sections against the whole feeder."""

import numpy as np
import pytest

from models.grid.power_flow import solve_flow
from tests.models.grid.feeders import feeder_of, line, name_limit, network_of, transformer

STATIONS = ["lv", 3, 0, 4, 1, 3]


def three_laterals(**more):
    """One ends in a transformer, one forks, and one has no station."""
    lines = [line(0, 1, max_current_a=90), line(2, 0, 2, 1, b_microsiemens=200), line(0, 5)]
    lines += [line(2, 3, max_current_a=30), line(4, 2, 3, 1)]
    band = {"low": [0.2, 0.8], "expected": [0.5, 1], "high": [0.6, 1.4]}
    loads = [{"bus": bus, "kw": 90, "kvar": 20, "profile": "band"} for bus in ("lv", 2, 3, 5)]
    return network_of(
        *lines,
        transformers=[transformer(1, "lv", hv_tap_pu=0.975, no_load_kw=1)],
        loads=[*loads, {"bus": 4, "kw": -300, "profile": "band"}],
        profiles={"band": band},
        buses=[{"id": 4, "min_voltage_pu": 0.99}],
        **more,
    )


def excess_by_name(feeder, import_kw):
    excess = solve_flow(feeder, import_kw, np.arange(len(import_kw)) % 2).excess
    return {name_limit(feeder, limit): column for limit, column in enumerate(excess.T)}


@pytest.mark.parametrize("side", [0, 1])
def test_each_section_sees_its_limits_as_the_whole_feeder_does(side):
    feeder = feeder_of(three_laterals(), STATIONS, periods=2)
    assert sorted(k for stations, _ in feeder.sections for k in stations) == list(range(6))
    assert len(feeder.sections) == 2
    import_kw = np.random.default_rng(0).uniform(0, 400, (6, len(STATIONS)))
    whole, seen = excess_by_name(feeder.by_side[side], import_kw), set()
    for stations, section in feeder.sections:
        for name, excess in excess_by_name(section.by_side[side], import_kw[:, stations]).items():
            assert excess == pytest.approx(whole[name], abs=1e-8), name
            seen.add(name)
    assert {place for _, place in whole.keys() - seen} == {"5", "0-5"}


def test_a_source_with_an_impedance_couples_all_laterals():
    feeder = feeder_of(three_laterals(source_x_ohm=0.5), STATIONS, periods=2)
    ((stations, section),) = feeder.sections
    assert (stations.tolist(), section) == (list(range(6)), feeder)
