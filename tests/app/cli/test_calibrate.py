import datetime as dt
import json

import numpy as np
import pytest

from app.request_file import load_request
from models.problem.prepare import read_request
from tests.app.cli.command import feederprice, saved
from tests.cases import hourly_weather, small_request


@pytest.fixture
def folder(tmp_path):
    """Four weeks of weather, and the meter of 250 vehicles that drive 60 km a day."""
    first = dt.date(2026, 1, 5)
    weather = hourly_weather({first + dt.timedelta(days=n): n * 7 % 20 for n in range(28)})
    request = small_request(weather={"history": weather}, fleet={"daily_distance_km": 60})
    demand_kw = read_request(request)[1].demand_kw[0].ravel()
    metered_kw = demand_kw * np.random.default_rng(0).normal(1, 0.05, len(demand_kw))
    for name, columns in (
        ("weather.csv", weather),
        ("depot.csv", {"time": weather["time"], "energy_kwh": metered_kw}),
    ):
        rows = [columns, *zip(*columns.values(), strict=True)]
        (tmp_path / name).write_text("\n".join(",".join(map(str, row)) for row in rows))
    del request["fleet"]
    request["stations"][0]["metered"] = {"file": "depot.csv"}
    saved(tmp_path, request)
    return tmp_path


def test_printed_fields_go_into_a_request_and_reproduce_the_meter(folder, capfd):
    ended = feederprice(capfd, "calibrate", folder / "request.json", "-o", folder / "fit.json")
    assert ended.code == 0
    assert all(words in ended.err for words in ("paper's defaults", "weather-blind average"))
    [fitted] = json.loads(ended.out)["stations"]
    request = json.loads((folder / "request.json").read_text())
    request["stations"][0] |= fitted | {"metered": None}
    metered_kw = load_request(folder / "request.json")[1].demand_kw[0]
    modelled_kw = read_request(request)[1].demand_kw[0]
    assert modelled_kw.sum(axis=1) == pytest.approx(metered_kw.sum(axis=1), rel=0.04)
    assert json.loads((folder / "fit.json").read_text())[0]["held_out_days"] == 7


def test_meter_and_weather_files_need_no_request(folder, capfd):
    files = folder / "depot.csv", "--weather", folder / "weather.csv"
    ended = feederprice(capfd, "calibrate", *files, "--timezone", "Europe/Oslo", "--vehicles", 250)
    [fitted] = json.loads(ended.out)["stations"]
    assert (fitted["id"], fitted["vehicles"]) == ("depot", 250)
    assert fitted["fleet"]["daily_distance_km"] == pytest.approx(60, rel=0.1)


def test_what_is_missing_is_named(folder, capfd):
    files = folder / "depot.csv", "--weather", folder / "weather.csv"
    for arguments, words in (
        (files, "--timezone"),
        ((*files, "--timezone", "Oslo"), "IANA time zone"),
        ((folder / "depot.csv",), "--weather"),
        ((saved(folder, small_request()),), "No station has a metered history"),
    ):
        ended = feederprice(capfd, "calibrate", *arguments)
        assert (ended.code, ended.out) == (2, "")
        assert words in ended.err
