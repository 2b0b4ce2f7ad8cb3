import json

import pytest

from app.request_file import load_request
from models.faults import InputError
from tests.app.cli.command import feederprice, saved
from tests.app.request_files import MATPOWER_CASE, table
from tests.cases import small_request

DAY = [f"2027-01-14T{hour:02}:00" for hour in range(24)]
FILE = {"file": "load.csv"}


def forecast(folder, name="load.csv", low=240, high=360):
    (folder / name).write_text(table("time,p10 (kW),p90 (kW)", DAY, [low] * 24, [high] * 24))


def with_network(profiles, *more_loads):
    network = small_request()["network"]
    return small_request(
        network=network | {"profiles": profiles, "loads": [*network["loads"], *more_loads]}
    )


def first_period(folder, request, name="homes"):
    band = load_request(saved(folder, request))[0].network.profiles[name]
    return band.low[0], band.expected[0], band.high[0]


def test_a_profiles_file_is_divided_by_its_loads(tmp_path):
    forecast(tmp_path)
    idle = {"bus": "2", "kw": 900, "profile": "homes", "in_service": False}
    assert first_period(tmp_path, with_network({"homes": FILE}, idle)) == (0.4, 0.5, 0.6)


def test_other_loads_and_generators_come_off_the_power_at_the_head(tmp_path):
    forecast(tmp_path)
    others = {"bus": "2", "kw": -200, "profile": "a/b"}, {"bus": "2", "kw": 40}
    request = with_network({"homes": FILE, "a/b": 0.5}, *others)
    assert first_period(tmp_path, request) == (0.5, 0.6, 0.7)
    assert any(
        "-60 kW on average" in each for each in load_request(saved(tmp_path, request))[1].warnings
    )
    request["network"]["profiles"]["homes"] = FILE | {"other_kw": 0}
    assert first_period(tmp_path, request) == (0.4, 0.5, 0.6)


def test_several_files_are_each_that_of_their_own_loads(tmp_path):
    forecast(tmp_path)
    forecast(tmp_path, "sun.csv", 20, 60)
    request = with_network(
        {"a/b": {"file": "sun.csv"}, "homes": FILE}, {"bus": "2", "kw": -200, "profile": "a/b"}
    )
    assert first_period(tmp_path, request) == (0.4, 0.5, 0.6)
    assert first_period(tmp_path, request, "a/b") == (0.1, 0.2, 0.3)


def test_profile_of_a_network_that_is_a_file_too(tmp_path):
    forecast(tmp_path)
    (tmp_path / "four.m").write_text(MATPOWER_CASE)
    request = small_request(network={"file": "four.m", "profiles": {"load": FILE}})
    assert first_period(tmp_path, request, "load") == (0.4, 0.5, 0.6)


def test_a_file_replaces_a_networks_time_series(tmp_path):
    forecast(tmp_path)
    request = with_network({"load": FILE}, {"bus": "2", "kw": -120, "profile": "generation/sun"})
    for load in request["network"]["loads"][:2]:
        load["profile"] = "load/homes"
    series = {"load/homes": [1] * 24, "generation/sun": [0.5] * 24}
    request["network"]["dated_profiles"] = [{"time": DAY, "profiles": series}]
    assert first_period(tmp_path, request, "load/homes") == (0.5, 0.6, 0.7)


def test_profile_without_loads_is_refused(tmp_path):
    forecast(tmp_path)
    with pytest.raises(InputError) as refusal:
        load_request(saved(tmp_path, with_network({"homes": 1, "shops": FILE})))
    [fault] = refusal.value.faults
    assert (fault.pointer, fault.detail) == (
        "/network/profiles/shops",
        "No load in service has the profile 'shops'.",
    )


def test_convert_load(capfd, tmp_path):
    forecast(tmp_path)
    flags = "--day", "2027-01-14", "--timezone", "UTC", "--nominal-kw", 500, "--other-kw", -10
    ended = feederprice(capfd, "convert", "load", tmp_path / "load.csv", *flags)
    assert json.loads(ended.out) == {
        "low": [0.5] * 24,
        "expected": [0.62] * 24,
        "high": [0.74] * 24,
    }
    assert "--stations-column takes that draw off" in ended.err


def test_a_meters_file_is_checked_against_its_stations_chargers(tmp_path):
    hours = small_request()["weather"]["history"]["time"]
    (tmp_path / "meter.csv").write_text(table("time,kWh", hours, [10] * 36 + [700] + [10] * 35))
    request = small_request()
    request["stations"][0]["metered"] = {"file": "meter.csv"}
    problem = load_request(saved(tmp_path, request))[1]
    assert problem.demand_kw[0].sum(axis=1).tolist() == [240] * 3
    assert problem.warnings[0].startswith("meter.csv: Line 38, column 'kWh': '700' means")
