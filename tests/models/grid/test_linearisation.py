import numpy as np
import pytest
from scipy.optimize import brentq

from models.grid import power_flow
from models.grid.linearisation import tangents_at
from tests.models.grid.feeders import (
    baran_wu,
    excess_at,
    feeder_of,
    line,
    name_limit,
    network_of,
    random_network,
)

STATIONS = [2, 5, 5, 9, "lv"]


def cuts_at(feeder, import_kw, limits):
    rows = np.tile(np.asarray(import_kw, float), (len(limits), 1))
    return tangents_at(feeder, rows, np.zeros(len(limits), int), np.asarray(limits))


def slopes(feeder, import_kw):
    """[limit, station], by central differences."""
    steps = 0.05 * np.eye(len(import_kw))
    return (excess_at(feeder, import_kw + steps) - excess_at(feeder, import_kw - steps)).T / 0.1


@pytest.mark.parametrize("seed", range(4))
def test_voltage_cuts_have_the_slope_of_the_power_flow(seed):
    feeder = feeder_of(random_network(seed), STATIONS)
    import_kw = np.random.default_rng(seed).uniform(0, 400, 5)
    limits = np.arange(2 * len(feeder.bus_ids))
    expected = slopes(feeder, import_kw)[limits]
    expected /= np.abs(expected).max(axis=1, keepdims=True)
    assert cuts_at(feeder, import_kw, limits).weights == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_a_cut_touches_its_limit_where_that_is_just_met(seed):
    feeder = feeder_of(random_network(seed), STATIONS)
    direction = np.random.default_rng(seed).uniform(0.8, 1, 5) * [3, 3, 3, 3, 1]
    idle, busy = excess_at(feeder, np.outer([0, 800], direction))
    crossing = np.flatnonzero((idle < 0) != (busy < 0))
    assert {feeder.limits.kind(x) for x in crossing} >= {"min_voltage", "loading"}
    for limit in crossing:
        scale = brentq(lambda s, x=limit: excess_at(feeder, s * direction)[0, x], 0, 800)
        import_kw = scale * direction
        cuts, slope = cuts_at(feeder, import_kw, [limit]), slopes(feeder, import_kw)[limit]
        assert cuts.weights[0] == pytest.approx(slope / np.abs(slope).max(), abs=1e-4)
        assert cuts.bound_kw[0] == pytest.approx(cuts.weights[0] @ import_kw, abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_a_proven_cut_holds_wherever_its_limit_does(seed):
    feeder = feeder_of(random_network(seed), STATIONS)
    rng = np.random.default_rng(seed)
    points_kw = rng.uniform(0, 1, (3000, 5)) ** 3 * 1500
    meets = excess_at(feeder, points_kw) <= 0
    limits = np.arange(meets.shape[1])
    for import_kw in rng.uniform(0, 700, (5, 5)):
        cuts = cuts_at(feeder, import_kw, limits)
        cut_off = points_kw @ cuts.weights.T > cuts.bound_kw + 1e-5
        assert not (meets & cut_off)[:, cuts.proven].any()
        assert cut_off[:, cuts.proven].any()
        broken = excess_at(feeder, import_kw)[0] > 0
        assert ((cuts.weights @ import_kw > cuts.bound_kw) == broken).all()


def test_low_voltage_is_proven_and_high_voltage_rightly_is_not():
    solar = [{"bus": 1, "kw": -3000}]
    feeder = feeder_of(network_of(line(0, 1, 4, 4), loads=solar), [1])
    cuts = cuts_at(feeder, [0], [1, 3])
    assert cuts.proven.tolist() == [True, False]
    just_short_kw = -cuts.bound_kw[1] - 1
    assert excess_at(feeder, [just_short_kw])[0, 3] < 0


def test_a_limit_that_no_station_moves_says_whether_it_holds():
    lines = line(0, 1), line(0, 2, max_current_a=1)
    network = network_of(*lines, loads=[{"bus": 2, "kw": 100}], source_voltage_pu=1.05)
    # The source at its upper limit, an unrated line, and an overload on another branch.
    cuts = cuts_at(feeder_of(network, [1]), [100], [3, 6, 7])
    assert not cuts.weights.any()
    assert cuts.bound_kw.tolist() == [1, 1, -1]


@pytest.mark.parametrize("asked", [17, 0])
def test_without_a_power_flow_the_cut_still_separates(asked):
    feeder = feeder_of(baran_wu(0.3), [18, 33])
    import_kw = np.array([1e7, 1e6])
    cuts = cuts_at(feeder, import_kw, [asked])
    assert name_limit(feeder, cuts.limit[0]) == ("min_voltage", "18")
    assert cuts.proven[0]
    assert 0 < cuts.bound_kw[0] < 3000 < cuts.weights[0] @ import_kw


def test_cuts_do_not_depend_on_what_is_asked_beside_them(monkeypatch):
    feeder = feeder_of(baran_wu([0.3, 0.6]), [18, 33], periods=2)
    import_kw = np.array([[100.0, 200], [300, 50], [100, 200], [100, 200]])
    asked = feeder, import_kw, np.array([0, 1, 1, 0]), np.array([17, 17, 17, 25])
    together = tangents_at(*asked)
    monkeypatch.setattr(power_flow, "_CHUNK_CELLS", 1)
    apart = tangents_at(*asked)
    assert together.weights == pytest.approx(apart.weights)
    assert together.bound_kw == pytest.approx(apart.bound_kw)
