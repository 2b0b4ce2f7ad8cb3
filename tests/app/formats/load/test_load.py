import datetime as dt
import json

import numpy as np
import pytest

from app.formats.load import LoadOptions, MeasuredLoadOptions, read_load, read_measured_load
from models.clock import build_clock
from models.faults import InputError
from tests.app.formats.files import sources

DAY = dt.date(2026, 2, 12)  # A Thursday.
HOURS = np.arange(24)
WEEKDAY_KW = 600 + 20.0 * HOURS


def load(*contents, day=DAY, timezone="UTC", **options):
    return read_load(sources(*contents), LoadOptions(day=day, timezone=timezone, **options))


def refusal(*contents, **options):
    with pytest.raises(InputError) as error:
        load(*contents, **options)
    return str(error.value)


def table(header, *columns, first=DAY, minutes=60):
    start = dt.datetime.combine(first, dt.time(), dt.UTC)
    rows = (
        ",".join(map(str, [start + dt.timedelta(minutes=minutes * n), *cells]))
        for n, cells in enumerate(zip(*columns, strict=True))
    )
    return "\n".join([header, *rows])


def history_kw(days=21, noise_kw=0, seed=0):
    """Up to the day before DAY. Weekends draw half as much."""
    dates = [DAY - dt.timedelta(days=back) for back in range(days, 0, -1)]
    kw = np.ravel([WEEKDAY_KW / (1 + (date.weekday() >= 5)) for date in dates])
    return (kw + np.random.default_rng(seed).normal(0, noise_kw, len(kw))).round(3)


def measured(header, *columns, days=21):
    return table(header, *columns, first=DAY - dt.timedelta(days=days))


def ends(converted):
    return np.array([converted.data[name] for name in ("low", "expected", "high")])


def constant(header, *values, rows=24, **how):
    return table(header, *([value] * rows for value in values), **how)


OPENSTEF_3 = ",forecast,tAhead,stdev,quantile_P05,quantile_P30,quantile_P70,quantile_P95,pid"
OPENSTEF_3_ROW = 2, 24.0, 0.3, 1.5, 1.8, 2.2, 2.5, 307


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (constant(OPENSTEF_3, *OPENSTEF_3_ROW, rows=96, minutes=15), {"unit": "MW"}),
        (
            constant(
                "timestamp,load,quantile_P2.5,quantile_P50,quantile_P97.5", "", 1.5e6, 2e6, 2.5e6
            ),
            {"unit": "W"},
        ),
        (constant("time,p10_kw,p50_kw,p90_kw", 1500, 2000, 2500), {}),
        (constant("time,q0.1 (MW),q0.9 (MW)", 1.5, 2.5), {}),
        (constant("time,0.1,0.5,0.9", 1500, 2000, 2500), {"unit": "kW"}),
        (constant("time,low kWh,expected kWh,high kWh", 750, 1000, 1250, rows=48, minutes=30), {}),
        (constant("time,low (pu),expected (pu),high (pu)", 0.375, 0.5, 0.625), {}),
        (
            constant("time,a,b,c", 1500, 2000, 2500),
            {"low_column": "a", "expected_column": "b", "high_column": "c", "unit": "kW"},
        ),
    ],
)
def test_forecast_becomes_multipliers_of_the_nominal_load(content, options):
    converted = load(content, nominal_kw=4000, step_minutes=60, **options)
    assert converted.data == {"low": [0.375] * 24, "expected": [0.5] * 24, "high": [0.625] * 24}


def test_coverage_picks_the_quantiles_and_the_warning_names_them():
    converted = load(
        constant(OPENSTEF_3, *OPENSTEF_3_ROW), unit="MW", nominal_kw=2000, coverage=0.9
    )
    assert "outside it 10% of the time" in converted.warnings[0]
    narrower = constant("time,p5,p20,p80,p95", 1, 2, 4, 5)
    assert ends(load(narrower, unit="pu", coverage=0.6))[:, 0].tolist() == [2, 3, 4]


def test_without_a_nominal_load_the_peak_stands_for_it_and_that_is_said():
    converted = load(constant(OPENSTEF_3, *OPENSTEF_3_ROW))
    assert ends(converted)[:, 0].tolist() == [0.75, 1, 1.25]
    assert any("Set the option nominal_kw" in warning for warning in converted.warnings)


def test_forecast_without_a_band_says_so():
    converted = load(constant("time,forecast (kW)", 500), nominal_kw=1000)
    assert ends(converted)[:, 0].tolist() == [0.5] * 3
    assert "load_margin" in converted.warnings[0]


def test_latest_version_of_a_forecast_counts():
    header = "timestamp,available_at,quantile_P10,quantile_P90"
    late, early = constant(header, "2026-02-11 06:00", 1, 3), constant("", "2026-02-10 06:00", 5, 7)
    assert ends(load(late + early, unit="pu"))[:, 0].tolist() == [1, 2, 3]


def test_forecast_in_json():
    rows = [{"time": f"{DAY}T{h:02}:00Z", "quantile_P10": 1, "quantile_P90": 3} for h in range(24)]
    assert ends(load(json.dumps({"data": rows}), unit="pu"))[:, 0].tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("day", "first", "periods"), [("2026-03-29", 23, 23), ("2026-10-25", 22, 25)]
)
def test_forecast_in_utc_lands_on_the_local_day(day, first, periods):
    eve = dt.date.fromisoformat(day) - dt.timedelta(days=1)
    content = table("time,p10,p90", range(72), range(2, 74), first=eve)
    converted = load(content, day=day, timezone="Europe/Berlin", unit="pu")
    assert converted.data["low"] == list(range(first, first + periods))


@pytest.mark.parametrize("sign", [1, -1])
def test_generation_in_either_sign(sign):
    low, high = sorted([100 * sign, 300 * sign])
    converted = load(constant("time,p10 kW,p90 kW", low, high), nominal_kw=-400)
    assert ends(converted)[:, 0].tolist() == [0.25, 0.5, 0.75]


def test_crossed_quantiles_stay_inside_the_band():
    content = table("time,p10,p50,p90", [1] * 24, [2] * 23 + [4], [3] * 24)
    converted = load(content, unit="pu")
    assert ends(converted)[:, 23].tolist() == [1, 4, 4]
    assert "cross at 23:00–24:00" in converted.warnings[1]


@pytest.mark.parametrize(("day", "share"), [(DAY, 1), (DAY + dt.timedelta(days=2), 0.5)])
def test_regular_load_is_foreseen_by_kind_of_day(day, share):
    converted = load(measured("time,Feeder (MW)", history_kw() / 1000), day=day, nominal_kw=2000)
    assert ends(converted) == pytest.approx(np.tile(share * WEEKDAY_KW / 2000, (3, 1)), abs=2e-3)


def test_the_priced_day_and_later_ones_have_no_say():
    kw = history_kw(noise_kw=20)
    assert load(measured("time,kW", [*kw, *[9000] * 48])) == load(measured("time,kW", kw))


def test_band_holds_about_as_often_as_it_aims_to():
    converted = load(
        measured("time,kW", history_kw(70, 20), days=70), nominal_kw=1000, coverage=0.9
    )
    low, _, high = 1000 * ends(converted)
    days = WEEKDAY_KW + np.random.default_rng(1).normal(0, 20, (2000, 24))
    assert 0.8 < ((low <= days) & (days <= high)).all(axis=1).mean() < 0.99


def test_stations_exports_and_other_loads_are_taken_off():
    kw = history_kw()
    plain = ends(load(measured("time,kW", kw), nominal_kw=1000))
    with_station = measured("time,feeder_mw,depot_kw", (kw + 80) / 1000, [80] * len(kw))
    two_ways = measured("time,Import (kW),Export (kW)", kw + 50, [50] * len(kw))
    for converted in (
        load(with_station, nominal_kw=1000, stations_column="depot_kw"),
        load(two_ways, nominal_kw=1000),
        load(measured("time,kW", kw - 200), nominal_kw=1000, other_kw=-200),
        load(measured("time,kWh", np.r_[0, kw.cumsum()]), nominal_kw=1000),
    ):
        assert ends(converted) == pytest.approx(plain, abs=1e-5)


@pytest.mark.parametrize("faulty", [[0], [-9999], [65535], ["bad"], [0] * 30, [733.3] * 20])
def test_a_faulty_meter_does_not_widen_the_band(faulty):
    kw = list(history_kw())
    kw[390 : 390 + len(faulty)] = faulty
    converted = load(measured("time,kW", kw), nominal_kw=1000)
    assert ends(converted) == pytest.approx(np.tile(WEEKDAY_KW / 1000, (3, 1)), abs=2e-3)
    assert converted.warnings[0].startswith("Line 392")


def test_measured_load_as_a_series():
    content = table("time,Load (MW)", [1, 2, -3, 4] * 24, minutes=15)
    series = read_measured_load(sources(content), MeasuredLoadOptions(timezone="UTC")).series
    assert series.on(build_clock(DAY, "UTC", 60)).tolist() == [1000] * 24
    assert series.on(build_clock(DAY, "UTC", 15))[:4].tolist() == [1000, 2000, -3000, 4000]
    assert (
        np.isnan(series.on(build_clock(DAY, "Europe/Oslo", 60))).tolist() == [True] + [False] * 23
    )


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (constant(OPENSTEF_3, *OPENSTEF_3_ROW), {"nominal_kw": 4000}, "Set the option unit"),
        (
            constant("time,p10 kW,p90 kW", 1.5, 2.5),
            {"nominal_kw": 4000},
            "0.0005 times the nominal",
        ),
        (constant("time,p10 kW,p90 MW", 1500, 2.5), {}, "columns differ"),
        (constant("time,p10,p90", 1, 2, rows=20), {}, "lacks 20:00–24:00 of 2026-02-12"),
        (constant("time,low,high", 2, 1), {}, "low end lies above the high end"),
        (constant("time,forecast,quantile_P10", 2, 1), {}, "Both ends"),
        (constant("time,low,x", 2, 1), {}, "Both ends"),
        (constant("time,p10 kW,p90 kW", 1, 2), {"nominal_kw": 0}, "add up to 0 kW"),
        (constant("time,colour", 1), {}, "Set the option load_column"),
        (constant("time,kW", 500), {}, "have 0"),
        (measured("time,kW", history_kw(10), days=10), {}, "needs 14 whole days"),
        (measured("time,kW", history_kw(), days=60), {}, "40 days before"),
    ],
)
def test_refusals_name_their_cause(content, options, words):
    assert words in refusal(content, **options)
