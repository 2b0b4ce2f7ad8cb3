from types import SimpleNamespace

import numpy as np
import pytest

from models.grid.import_limits import secure_limits_kw
from models.grid.limits import EXCESS_TOLERANCE
from models.results.warnings import limit_warnings
from tests.models.grid.feeders import (
    baran_wu,
    excess_at,
    feeder_of,
    line,
    network_of,
    random_network,
)


def limits_of(feeder, planned_kw, grid_limit_kw):
    count, periods = len(planned_kw), len(feeder.base_load_kva)
    planned_kw = np.tile(np.array(planned_kw, float)[:, np.newaxis], periods)
    limit_kw = secure_limits_kw(feeder, [planned_kw], np.broadcast_to(grid_limit_kw, count))
    problem = SimpleNamespace(
        feeder=feeder,
        tariff=SimpleNamespace(excess_price=None),
        stations=[SimpleNamespace(id=f"s{station}") for station in range(count)],
    )
    warnings = tuple(limit_warnings(problem, limit_kw, planned_kw))
    return SimpleNamespace(limit_kw=limit_kw, warnings=warnings)


def worst_excess(feeder, limit_kw):
    return excess_at(feeder, limit_kw.T, np.arange(limit_kw.shape[1])).max(axis=1)


def test_headroom_is_shared_equally_on_top_of_the_plans_until_a_limit_is_reached():
    feeder = feeder_of(baran_wu([0.3, 0.6], source_voltage_pu=1.05), [14, 18, 33, 22], periods=2)
    planned_kw = [100.004, 300, 50, 0]
    limits = limits_of(feeder, planned_kw, 2000)
    headroom_kw = limits.limit_kw.T - planned_kw
    assert (headroom_kw > 0).all()
    assert headroom_kw[:, 0] == pytest.approx(headroom_kw[:, 1], abs=0.02)
    assert (headroom_kw[:, 3] > 4 * headroom_kw[:, 0]).all(), "bus 22 hardly moves the weak buses"
    assert (worst_excess(feeder, limits.limit_kw) <= EXCESS_TOLERANCE).all()
    assert (worst_excess(feeder, limits.limit_kw + 0.5) > EXCESS_TOLERANCE).all()
    assert (limits.limit_kw == limits.limit_kw.round(2)).all()
    assert limits.warnings == ()


def test_a_strong_feeder_gives_the_grid_limit():
    limits = limits_of(feeder_of(network_of(line(0, 1)), [1, 0]), [10, 0], [120.559, 80])
    assert limits.limit_kw.tolist() == [[120.55], [80]]


def test_only_the_stations_behind_an_overloaded_line_lose_part_of_their_plans():
    network = network_of(line(0, 1), line(1, 2, max_current_a=20), line(1, 3))
    feeder = feeder_of(network, [2, 2, 3])
    limits = limits_of(feeder, [400, 200, 300], 500)
    first, second, elsewhere = limits.limit_kw[:, 0]
    assert first == pytest.approx(2 * second, abs=0.03)
    assert elsewhere >= 300
    assert -1e-3 < worst_excess(feeder, limits.limit_kw) <= EXCESS_TOLERANCE
    (warning,) = limits.warnings
    assert f"s0 (by up to {400 - first:.2f} kW all day)" in warning
    assert "s1" in warning
    assert "s2" not in warning


def test_where_the_base_load_breaks_a_limit_those_who_would_worsen_it_get_nothing():
    feeder = feeder_of(baran_wu([0.3, 1]), [18, 22], periods=2)
    limits = limits_of(feeder, [50, 50], 100)
    assert limits.limit_kw[0].tolist() == [100, 0]
    assert limits.limit_kw[1, 1] >= 50
    assert "s0 (by up to 50.00 kW at 12:00–24:00)" in limits.warnings[0]
    assert "cannot secure the feeder at 12:00–24:00" in limits.warnings[1]
    assert "bus 18 falls to 0.913" in limits.warnings[1]


def test_an_overload_with_no_station_behind_it_cuts_nobody():
    network = network_of(line(0, 1), line(1, 2, max_current_a=1), loads=[{"bus": 2, "kw": 100}])
    limits = limits_of(feeder_of(network, [1]), [50], 100)
    assert limits.limit_kw.tolist() == [[100]]
    assert "branch 1-2 carries" in limits.warnings[0]


@pytest.mark.parametrize(("grid_limit_kw", "secure"), [(9000, True), (200, False)])
def test_import_that_absorbs_solar_power_is_never_held_back(grid_limit_kw, secure):
    network = network_of(line(0, 1, 4, 4, max_current_a=60), loads=[{"bus": 1, "kw": -3000}])
    feeder = feeder_of(network, [1])
    limits = limits_of(feeder, [100], grid_limit_kw)
    assert limits.limit_kw[0, 0] >= min(grid_limit_kw, 3000)
    assert (worst_excess(feeder, limits.limit_kw) <= EXCESS_TOLERANCE) == secure
    assert bool(limits.warnings) != secure


@pytest.mark.parametrize("min_voltage_pu", [0.95, 0])
def test_grid_limits_far_beyond_voltage_collapse_are_brought_back(min_voltage_pu):
    feeder = feeder_of(baran_wu(0.3, min_voltage_pu=min_voltage_pu), [18, 33, 25])
    limits = limits_of(feeder, [10, 10, 10], 1e9)
    assert worst_excess(feeder, limits.limit_kw) <= EXCESS_TOLERANCE
    assert worst_excess(feeder, limits.limit_kw * 1.01) > EXCESS_TOLERANCE


@pytest.mark.parametrize("seed", range(25))
def test_on_random_feeders_limits_are_secure_and_cover_any_plan_that_fits(seed):
    feeder = feeder_of({**random_network(seed), "max_voltage_pu": 1.1}, [2, 5, 5, 9, "lv"])
    rng = np.random.default_rng(seed)
    planned_kw = rng.uniform(0, 250, 5)
    limits = limits_of(feeder, planned_kw, planned_kw + rng.uniform(1, 2000, 5))
    holds_when_idle = excess_at(feeder, np.zeros(5)) <= 0
    assert (excess_at(feeder, limits.limit_kw.T)[holds_when_idle] <= EXCESS_TOLERANCE).all()
    fits = excess_at(feeder, planned_kw).max() <= 0
    assert (not limits.warnings) == fits
    assert not fits or (limits.limit_kw[:, 0] >= planned_kw).all()
