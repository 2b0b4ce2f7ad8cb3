"""A feeder's file gives the same result on the command line and as an upload."""

import json
from typing import NamedTuple

import pytest

import feederprice as public
from models.pricing import solve
from models.problem.prepare import read_request
from tests.app.api.harness import api_client
from tests.app.cli.command import feederprice, saved
from tests.app.formats.network.nets import cable, net_of, power, simbench_net, switch, trafo
from tests.app.formats.network.reading import read
from tests.cases import small_request

CASE = """mpc.baseMVA = 10;
mpc.bus = [1 3 0 0 0 0 1 1 0 11 1 1.05 0.95; 2 1 {mw} 0 0 0 1 1 0 11 1 1.05 0.95;
           3 1 0 0 0 0 1 1 0 11 1 1.05 0.95; 4 1 0 0 0 0 1 1 0 11 1 1.05 0.95];
mpc.branch = [1 2 0.2 0 0 0 0 0 0 0 1; 2 3 0.1 0.1 0 0 0 0 0 0 0; 3 4 0.1 0.1 0 0 0 0 0 0 1];
"""


class Priced(NamedTuple):
    security: dict
    warnings: str


def request_on(network, bus):
    """One station too small to matter, at a fixed price."""
    station = {
        "id": "a",
        "bus": bus,
        "vehicles": 1,
        "charger_limit_kw": 0.01,
        "grid_limit_kw": 0.01,
    }
    tariff = {"floor": 0.3, "cap": 0.3}
    return small_request(day="2027-01-14", network=network, stations=[station], tariff=tariff)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with api_client(tmp_path_factory.mktemp("api")) as client:
        yield client


@pytest.fixture(params=["file", "upload"])
def price(request, tmp_path, capfd):
    """Gives what was priced, or the words of the refusal."""

    def from_file(text, bus, overrides):
        (tmp_path / "feeder").write_text(text)
        path = saved(tmp_path, request_on({"file": "feeder"} | overrides, bus))
        ended = feederprice(capfd, "solve", path, "--output", tmp_path / "result.json")
        if ended.code == 2:
            return ended.err
        result = json.loads((tmp_path / "result.json").read_text())
        assert ended.code == (0 if result["security"]["secure"] else 3)
        return result

    def from_upload(text, bus, overrides):
        client = request.getfixturevalue("client")
        upload = client.post("/v1/networks", content=text)
        assert upload.status_code == 201, upload.text
        job = client.post("/v1/jobs", json=request_on({"id": upload.json()["id"]} | overrides, bus))
        if job.status_code == 422:
            return job.text
        stored = client.get(job.json()["links"]["request"]).json()
        assert "dated_profiles" not in stored["network"]
        return solve(read_request(stored)[1]).result.model_dump(mode="json")

    def priced(content, bus, **overrides):
        text = content if isinstance(content, str) else json.dumps(content)
        result = (from_file if request.param == "file" else from_upload)(text, bus, overrides)
        if isinstance(result, str):
            return result
        return Priced(result["security"], "\n".join(result["warnings"]))

    return priced


def test_profiles_are_those_of_the_priced_calendar_day(price):
    security, warnings = price(simbench_net(), 1)
    assert not security["secure"]
    # 1 MW at 10 kV is 57.8 A, on a line of 50.
    assert security["max_loading_percent"] == pytest.approx(115.6, abs=0.1)
    assert "breaks a limit at 18:00–19:00" in warnings
    assert "profiles of Thursday 2016-01-14" in warnings
    assert "of Wednesday 2016-01-13" in price(simbench_net(), 1, profile_day="2016-01-13").warnings


def test_a_converted_network_with_dated_profiles_may_stand_in_a_request():
    result = public.solve(request_on(read(simbench_net()).data, 1))
    assert result["security"]["max_loading_percent"] == pytest.approx(115.6, abs=0.1)


def test_transformers_on_coupled_busbars_share_the_load(price):
    net = net_of(
        [10, 10, 0.4, 0.4],
        switch=[switch(0, 1, "b"), switch(2, 3, "b")],
        trafo=[trafo(0, 2), trafo(1, 3)],
        load=[power(2, 0.2)],
    )
    security, _ = price(net, 3)
    assert security["secure"]
    assert security["max_loading_percent"] == pytest.approx(25.06, abs=0.01)
    assert security["min_voltage_pu"] == pytest.approx(0.99745, abs=1e-5)


@pytest.mark.parametrize("mw", [4, 16], ids=["sags", "diverges"])
def test_the_base_load_is_judged_after_the_requests_profiles(price, mw):
    security, warnings = price(CASE.format(mw=mw), 2, profiles={"load": 2 / mw})
    assert security["secure"]
    # v·(1 − v) = r·p = 0.2 × 0.2
    assert security["min_voltage_pu"] == pytest.approx(0.9583, abs=1e-4)
    assert "base load" not in warnings


def test_a_station_behind_an_open_line_is_told_so(price):
    refusal = price(CASE.format(mw=1), 4)
    assert "Bus 4 is cut off from the source, behind the open branch 2-3." in refusal


def test_a_breakers_rating_counts(price):
    breaker = switch(0, 0, "l", in_ka=0.025)
    net = net_of([10, 10], line=[cable(0, 1)], load=[power(1, 1)], switch=[breaker])
    security, warnings = price(net, 1)
    assert not security["secure"]
    assert security["max_loading_percent"] == pytest.approx(231.2, abs=0.1)
    assert {violation["cause"] for violation in security["violations"]} == {"base_load"}
    assert "line 0 (25 A at bus 0)" in warnings


def test_the_source_buss_limit_counts_and_an_unchecked_one_is_named(price):
    net = net_of(
        [{"vn_kv": 10, "min_vm_pu": 0.98, "max_vm_pu": 1.02}, 10],
        ext_grid=[{"bus": 0, "vm_pu": 1.04, "max_p_mw": 3}],
        line=[cable(0, 1)],
    )
    security, warnings = price(net, 1)
    assert not security["secure"]
    assert "bus 0 rises to 1.0400 pu, above its limit of 1.02" in warnings
    assert warnings.count("not checked: max_p_mw = 3 of ext_grid 0") == 1
