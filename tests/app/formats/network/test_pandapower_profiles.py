import datetime as dt

import numpy as np
import pytest

from app.dated_profiles import cut_network
from models.clock import build_clock
from tests.app.formats.network.nets import frame, power, profile_table, quarter_hours, simbench_net
from tests.app.formats.network.reading import read, refusal
from tests.models.grid.feeders import feeder_of

TIMES = quarter_hours("2016-01-13", "2016-01-14")


def base_load_kva(converted):
    clock = build_clock(dt.date(2027, 1, 14), "Europe/Berlin", 60)
    return feeder_of(cut_network(converted.data, clock), periods=24).base_load_kva[:, 1]


def house_alone(table):
    return simbench_net(profiles={"load": table}, sgen=[], storage=[])


def test_each_element_follows_its_own_tables_column():
    converted = read(simbench_net())
    expected = 100 + 1j * np.arange(24)
    expected[[3, 12, 18]] += -14, -225, 900
    assert base_load_kva(converted) == pytest.approx(expected)
    assert converted.summary["profile_days"] == "2016-01-13 to 2016-01-14"
    assert (converted.summary["loads"], converted.warnings) == (3, [])
    assert read(converted.data).data == converted.data


def milliseconds(time):
    return int(time.replace(tzinfo=dt.UTC).timestamp() * 1000)


@pytest.mark.parametrize(
    ("written", "dtype", "hour"),
    [
        ("{:%Y-%m-%d %H:%M:%S}".format, "object", 18),
        ("{:%Y-%m-%dT%H:%M}Z".format, "object", 19),
        (milliseconds, "datetime64[ns]", 18),
        (milliseconds, "datetime64[ns, UTC]", 19),
    ],
)
def test_times_as_pandas_writes_them(written, dtype, hour):
    table = profile_table(TIMES, written, H0=lambda t: int(t.hour == 18))
    converted = read(house_alone(table | {"dtype": {"time": dtype}}))
    assert np.flatnonzero(base_load_kva(converted)).tolist() == [hour]


def test_times_in_the_index():
    table = frame(*({"H0": t.hour} for t in TIMES), index=[milliseconds(t) for t in TIMES])
    net = simbench_net(
        profiles={"load": table}, sgen=[], storage=[], load=[power(1, 0.01, profile="H0")]
    )
    assert base_load_kva(read(net)) == pytest.approx(10 * np.arange(24))


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        (
            {"load": [power(1, 1, profile="G9")]},
            "no table of profiles with times holds: load 0 (G9)",
        ),
        ({"profiles": {}}, "load 0 (H0), sgen 0 (PV), storage 0 (PV)"),
        ({"profiles": {"load": frame({"H0": 1}, {"H0": 2})}}, "load 0 (H0)"),
        ({"load": [power(1, 1)], "sgen": [], "storage": []}, "were not read: profiles"),
        ({"ext_grid": [{"bus": 0, "vm_pu": 1, "profile": "V"}]}, "profile V of ext_grid 0"),
        ({"timeseries": {"load": frame({"a": 1})}}, "were not read: timeseries"),
        ({"load_mw": [{"a": 1}] * 35_136}, "were not read: the table load_mw"),
        ({"controller": [{"object": {"_class": "ConstControl"}}]}, "controller 0 (ConstControl)"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_time_series_that_is_not_used_is_named(entries, words):
    assert words in "\n".join(read(simbench_net(**entries)).data["notes"])


def test_a_bad_cell_is_refused_with_its_place():
    assert "H0 at 2016-01-13T00:00 must be a number" in refusal(
        house_alone(profile_table(TIMES, H0=lambda t: "0,5"))
    )
    assert "Row 1 of the profiles' table load needs a time" in refusal(
        house_alone(profile_table(TIMES, "{:%m/%d/%y %H:%M}".format, H0=lambda t: 1))
    )
