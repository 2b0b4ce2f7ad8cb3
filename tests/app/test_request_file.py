import numpy as np
import pytest

from app.request_file import RequestFile, load_request
from models.faults import InputError
from models.problem.prepare import read_request
from tests.app.cli.command import feederprice, saved
from tests.app.request_files import HISTORY, MATPOWER_CASE, price_table, table, weather_table
from tests.cases import hourly_weather, small_request


@pytest.fixture
def folder(tmp_path):
    """Never the working folder, so that paths must be taken from the request file's."""
    files = {
        "four.m": MATPOWER_CASE,
        "early.csv": weather_table(slice(24)),
        "late.csv": weather_table(slice(24, None)),
        "prices.csv": price_table("2027-01-14"),
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def faults(folder, request):
    with pytest.raises(InputError) as refusal:
        load_request(saved(folder, request))
    return {fault.pointer: fault.detail for fault in refusal.value.faults}


def test_a_history_in_two_files_gives_the_same_demand(folder):
    request = small_request(weather={"history": {"file": ["early.csv", "late.csv"]}})
    _, problem = load_request(saved(folder, request))
    np.testing.assert_allclose(problem.demand_kw, read_request(small_request())[1].demand_kw)


def test_a_forecast_file_is_read_with_its_options(folder):
    forecast = hourly_weather({"2027-01-14": 50})
    (folder / "forecast.csv").write_text(table("time,a,b", *forecast.values()))
    options = {"temperature_column": "a", "temperature_unit": "F"}
    options |= {"precipitation_column": "b", "precipitation_unit": "mm"}
    weather = {"history": HISTORY, "forecast": {"file": "forecast.csv", **options}}
    request, problem = load_request(saved(folder, small_request(weather=weather)))
    assert np.mean(request.weather.forecast.temperature_c) == pytest.approx(10, abs=0.01)
    assert request.day in problem.dates


def test_fields_beside_a_file_override_its_own(folder):
    network = {"file": "four.m", "source_voltage_pu": 1.03}
    request, _ = load_request(saved(folder, small_request(network=network)))
    assert request.network.source_voltage_pu == 1.03
    assert [line.r_ohm for line in request.network.lines] == pytest.approx([2, 4, 3])


def test_a_price_file_follows_the_requests_day_and_step(folder):
    request = small_request(tariff={"floor": {"file": "prices.csv"}, "cap": 1})
    hourly, problem = load_request(saved(folder, request))
    assert hourly.tariff.floor == pytest.approx([0.2 + hour / 1000 for hour in range(24)])
    assert problem.warnings[0].startswith("prices.csv: ")
    quarterly, _ = load_request(saved(folder, request | {"step_minutes": 15}))
    assert quarterly.tariff.floor[:2] == pytest.approx([0.197, 0.199])
    assert "2027-01-15" in faults(folder, request | {"day": "2027-01-15"})["/tariff/floor"]
    assert "EUR" in faults(folder, request | {"currency": "EUR"})["/tariff/floor"]


def test_a_file_may_stand_for_any_price_series_and_its_assumptions_reach_the_result(folder):
    request = small_request()
    request["tariff"]["excess_price"] = {"file": "prices.csv", "fee": 1, "tax_rate": 0.25}
    request["stations"][0]["supply_price"] = {"file": "prices.csv", "exchange_rate": 1}
    (folder / "meter.csv").write_text(table("time,energy_kwh", HISTORY["time"], [40, 60] * 36))
    request["stations"][1]["metered"] = {"file": "meter.csv"}
    read, problem = load_request(saved(folder, request))
    assert read.tariff.excess_price[:2] == pytest.approx([1.5, 1.50125])
    assert read.stations[0].supply_price[:2] == pytest.approx([0.2, 0.201])
    for name in ("prices.csv", "meter.csv"):
        assert any(w.startswith(name) and "Europe/Amsterdam" in w for w in problem.warnings)


def test_a_stations_meter_file_becomes_its_demand(folder):
    (folder / "meter.csv").write_text(table("time,energy_kwh", HISTORY["time"], [40, 60] * 36))
    request = small_request()
    request["stations"][1]["metered"] = {"file": "meter.csv"}
    _, problem = load_request(saved(folder, request))
    np.testing.assert_allclose(problem.demand_kw[1], [[40, 60] * 12] * 3)


def test_the_faults_of_files_and_of_the_request_come_together(folder):
    request = small_request(
        weather={"history": {"file": "early.csv", "colum": "t"}, "forecast": {"id": "abc"}},
        network={"file": "absent.m"},
        tariff={"floor": 0.2, "cap": {"file": 7}},
        costs={"loss_factor": 5},
    )
    found = faults(folder, request)
    assert "'colum'" in found.pop("/weather/history")
    assert "submit" in found.pop("/weather/forecast")
    assert str(folder / "absent.m") in found.pop("/network")
    assert "must be a path" in found.pop("/tariff/cap")
    assert list(found) == ["/costs/loss_factor"]


def test_for_a_service_files_are_inlined_and_ids_are_kept(folder):
    request = small_request(network={"file": "four.m"}, weather={"history": {"id": "abc"}})
    document = RequestFile(saved(folder, request)).for_service()
    assert len(document["network"]["lines"]) == 3
    assert document["weather"] == {"history": {"id": "abc"}}


def test_for_a_service_the_files_warnings_travel_with_the_request(folder):
    request = saved(folder, small_request(tariff={"floor": {"file": "prices.csv"}, "cap": 1}))
    _, problem = read_request(RequestFile(request).for_service())
    assert sorted(problem.warnings) == sorted(load_request(request)[1].warnings)
    assert any("read as Europe/Amsterdam time" in text for text in problem.warnings)


def test_an_output_may_not_replace_a_file_that_the_request_names(capfd, folder):
    request = saved(folder, small_request(tariff={"floor": {"file": "prices.csv"}, "cap": 1}))
    ended = feederprice(capfd, "solve", request, "--csv", folder / "prices.csv")
    assert ended.code == 2 and "it is an input" in ended.err
