import datetime as dt
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from models.demand.metered import active_users
from models.faults import InputError
from models.problem.prepare import read_request
from models.schema import ChargingRecords, Request
from tests.cases import hourly_weather, small_request


def readings(start, energy_kwh, minutes=60):
    first = dt.datetime.fromisoformat(start)
    time = [first + dt.timedelta(minutes=n * minutes) for n in range(len(energy_kwh))]
    return {
        "time": [t.isoformat() for t in time],
        "energy_kwh": energy_kwh,
        "interval_minutes": minutes,
    }


def records(*sessions, **fields):
    columns = map(list, zip(*sessions, strict=True))
    return dict(zip(("plug_in", "plug_out", "energy_kwh"), columns, strict=True)) | fields


def request_with(metered, **overrides):
    request = small_request(**overrides)
    del request["stations"][0]["vehicles"]
    request["stations"][0]["metered"] = metered
    return request


def problem(metered, **overrides):
    return read_request(request_with(metered, **overrides))[1]


def test_scenario_days_join_real_weather_with_real_demand():
    built = problem(readings("2026-01-13", [1.0, 2, 3, 4] * 24 + [5.0] * 96 + [1.0] * 96, 15))
    assert [date.day for date in built.dates] == [13, 14]
    assert built.demand_kw[0].tolist() == [[10] * 24, [20] * 24]
    modelled = read_request(small_request())[1].demand_kw[1, 1:]
    assert (built.demand_kw[1] == modelled).all()
    assert built.ambiguity.demand_kwh == pytest.approx(np.add(modelled.sum(axis=1), [240, 480]))


def test_hourly_readings_hold_through_their_quarter_hours():
    built = problem(readings("2026-01-12", [8.0, 4] * 12), step_minutes=15)
    assert built.demand_kw[0, 0, :9].tolist() == [8, 8, 8, 8, 4, 4, 4, 4, 8]


def test_short_gap_is_filled_and_a_long_one_drops_its_day():
    energy = [6.0] * 72
    energy[4:9] = [2, None, None, None, 4]
    energy[30:34] = [None] * 4
    built = problem(readings("2026-01-12", energy))
    assert [date.day for date in built.dates] == [12, 14]
    assert built.demand_kw[0, 0, 4:9].tolist() == [2, 3, 3, 3, 4]
    assert "filled 1 gap of up to 3 hours; dropped 1 partial day" in built.warnings[0]


def test_local_readings_through_both_clock_changes():
    autumn = [f"2025-10-26T{hour:02}:00" for hour in [0, 1, 2, *range(2, 24)]]
    spring = [f"2026-03-29T{hour:02}:00" for hour in [0, 1, *range(3, 24)]]
    metered = {"time": autumn + spring, "energy_kwh": [*range(25), *range(23)]}
    weather = {"history": hourly_weather({"2025-10-26": 9, "2026-03-29": 9})}
    built = problem(metered | {"interval_minutes": 60}, weather=weather)
    assert built.demand_kw[0, :, :5].tolist() == [[0, 1, 3, 4, 5], [0, 1, 1, 2, 3]]


SESSIONS = (
    ("2026-01-12T22:30", "2026-01-13T02:30", 12),
    ("2026-01-12T22:00Z", "2026-01-12T22:30Z", 10),
    ("2026-01-13T12:00", None, 8),
)


def test_records_charge_from_plug_in_at_the_given_power_or_faster():
    first, second = problem(records(*SESSIONS, charging_power_kw=6)).demand_kw[0]
    assert first.tolist() == [0] * 22 + [3, 16]
    assert second.tolist() == [3] + [0] * 11 + [6, 2] + [0] * 10


def test_records_without_a_power_spread_over_the_stay_and_say_so():
    built = problem(records(*SESSIONS))
    assert built.demand_kw[0].ravel()[22:27].tolist() == [1.5, 13, 3, 3, 1.5]
    assert built.demand_kw[0].sum() == pytest.approx(30)
    assert "spread each session over its stay" in built.warnings[0]


def test_day_without_a_session_is_idle_but_a_long_silence_is_missing():
    weather = {"history": hourly_weather({f"2026-01-{day:02}": 5 for day in range(1, 29)})}
    sessions = [(f"2026-01-{day:02}T10:00", f"2026-01-{day:02}T11:00", 7) for day in (2, 4, 25)]
    built = problem(records(*sessions), weather=weather)
    assert [date.day for date in built.dates] == [2, 3, 4, 25]
    assert built.demand_kw[0].sum(axis=1).tolist() == [7, 0, 7, 7]


def test_metered_days_are_of_the_priced_days_kind():
    weather = {"history": hourly_weather({f"2026-01-{day}": 5 for day in range(12, 19)})}
    metered = readings("2026-01-12", [1.0] * 144 + [2.0] * 24)
    for day, expected in (("2027-01-16", [17, 18]), ("2027-01-15", [15, 18])):
        built = problem(metered, weather=weather, day=day, uncertainty={"scenarios": 2})
        assert [date.day for date in built.dates] == expected


def test_forecast_day_borrows_the_likest_days_meter():
    weather = small_request()["weather"] | {"forecast": hourly_weather({"2027-01-14": -8})}
    built = problem(readings("2026-01-12", [5.0] * 24 + [9.0] * 24 + [7.0] * 24), weather=weather)
    colder = built.demand_kw[1, 3].sum() / built.demand_kw[1, 1].sum()
    assert built.demand_kw[0, 3] == pytest.approx(9 * colder, rel=1e-3)
    assert colder > 1.04


def test_growth_since_the_scenario_days_is_pointed_out():
    first = dt.date(2026, 1, 1)
    weather = {"history": hourly_weather({first + dt.timedelta(n): 5 for n in range(120)})}
    metered = readings("2026-01-01", [1.0] * 24 * 80 + [3.0] * 24 * 40)
    [warning] = problem(metered, weather=weather, timezone="UTC").warnings
    assert "drew 72 kWh a day on its latest metered days, but 24" in warning


def test_users_count_from_their_first_session_to_their_last():
    days = [("a", "01-01"), ("b", "02-01"), ("b", "03-01"), ("c", "05-25"), ("a", "06-01")]
    sessions = [(f"2026-{day}T10:00", None, 1) for _, day in days]
    read = ChargingRecords(**records(*sessions, user=[user for user, _ in days]))
    dates = [dt.date(2026, month, 1) for month in range(1, 7)]
    assert active_users(read, dates, ZoneInfo("UTC")).tolist() == [1, 2, 2, 1, 1, 2]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("metered", [readings("2026-01-12", [1.0] * 24), records(*SESSIONS)])
def test_stored_request_reads_back_the_same(metered):
    request = Request.model_validate(request_with(metered))
    assert Request.model_validate_json(request.model_dump_json()) == request


@pytest.mark.parametrize(
    ("metered", "pointer", "words"),
    [
        (readings("2026-01-12", [1.0, -2] * 12), "/energy_kwh/1", "is negative (12 rows in all)"),
        (readings("2026-01-12", list(range(72))), "/energy_kwh", "like a register"),
        (readings("2026-01-12", [None] * 24), "/energy_kwh", "holds no value"),
        (readings("2026-01-12", [1.0] * 96, 15) | {"interval_minutes": 60}, "/time/1", "has ended"),
        (readings("2026-01-12", [1] * 9) | {"interval_minutes": 15}, "/interval_minutes", "60"),
        (readings("2020-01-12", [1.0] * 24), "", "shares no whole day with the weather"),
        (readings("2026-01-12", [1.0]) | {"energy_kwh": []}, "/energy_kwh", "but time has 1"),
        (records(("2026-01-12T10:00", "2026-01-12T09:00", 1)), "/plug_out/0", "before its plug_in"),
        (records(("2026-01-12T10:00", "2026-01-12T12:00", 14500)), "/energy_kwh/0", "like Wh"),
        (records(("2026-01-12T10:00", None, 1)), "/charging_power_kw", "give charging_power_kw"),
        (records(*SESSIONS, users=[]), "/users", "did you mean user?"),
    ],
)
def test_bad_history_is_named(metered, pointer, words):
    with pytest.raises(InputError) as refusal:
        problem(metered)
    [fault] = refusal.value.faults
    assert fault.pointer == f"/stations/0/metered{pointer}"
    assert fault.detail.startswith("Station depot")
    assert words in fault.detail
