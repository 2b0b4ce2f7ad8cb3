import datetime as dt
import json

import pytest

from tests.app.formats.metered.reading import START, read, refusal


def stays(count):
    starts = [START + dt.timedelta(minutes=173 * n) for n in range(count)]
    return [(start, start + dt.timedelta(minutes=90 + n % 50)) for n, start in enumerate(starts)]


def sessions(count=200, changes=None, **more):
    """Of 10 kWh each. Row n stands on line n + 2, and `changes` replaces its cells by name."""
    rows = [
        {"plug_in": start, "plug_out": end, "energy_kwh": 10}
        | {name: value(n) for name, value in more.items()}
        | (changes or {}).get(n, {})
        for n, (start, end) in enumerate(stays(count))
    ]
    return "\n".join(",".join(map(str, row)) for row in [rows[0], *(r.values() for r in rows)])


def totals(converted):
    return tuple(converted.summary[name] for name in ("sessions", "total_kwh", "without_plug_out"))


@pytest.mark.parametrize(
    "plug_out",
    [
        "1970-01-01 00:00",
        "0000-00-00 00:00:00",
        "9999-12-31 23:59",
        "2099-01-01 00:00",
        "2026-01-13 00:00",
        "open",
        "2026-13-45 10:00",
    ],
)
def test_one_impossible_plug_out_is_unknown(plug_out):
    converted = read(sessions(changes={120: {"plug_out": plug_out}}))
    assert totals(converted) == (200, 2000, 1)
    [warning] = converted.warnings
    assert warning.startswith("Line 122, column 'plug_out'")


@pytest.mark.parametrize(
    ("change", "limit_kw"),
    [
        *(({"energy_kwh": value}, None) for value in (65535, 999, 21_500, -1)),
        ({"energy_kwh": 700}, 200),
        ({"plug_in": "1970-01-01 01:00"}, None),
        ({"plug_in": ""}, None),
        ({"plug_in": "2000-01-01 00:00"}, None),
        ({"plug_in": "2099-01-01 00:00"}, None),
        ({"plug_out": "", "energy_kwh": 900}, None),
    ],
)
def test_one_impossible_record_is_left_out(change, limit_kw):
    converted = read(sessions(changes={120: change}), charger_limit_kw=limit_kw)
    assert totals(converted) == (199, 1990, 0)
    [warning] = converted.warnings
    assert warning.startswith("Line 122, column")


def test_one_unreadable_energy_is_unknown():
    converted = read(sessions(changes={120: {"energy_kwh": "1.2.3"}}))
    assert totals(converted) == (200, 1990, 0)
    assert converted.warnings[0].startswith("Line 122, column 'energy_kwh'")


def test_a_column_of_zones_counts_and_an_assumed_clock_is_said():
    stated = read(sessions(9, utc_offset=lambda n: "-05:00"))
    assert (stated.data["plug_in"][0], stated.cautions) == ("2026-01-12T06:00+01:00", [])
    [assumed] = read(sessions(9)).cautions
    assert "was read as Europe/Oslo time" in assumed


def test_no_charger_gives_900_kwh_in_five_minutes():
    end = stays(4)[2][0] + dt.timedelta(minutes=5)
    converted = read(sessions(4, {2: {"plug_out": end, "energy_kwh": 900}}))
    assert totals(converted) == (3, 30, 0)
    assert converted.warnings[0].startswith("Line 4")


@pytest.mark.parametrize(
    "change", [{"energy_kwh": 65535}, {"energy_kwh": -1}, {"plug_out": "1970-01-01 00:00"}]
)
def test_many_bad_records_are_refused(change):
    assert "Line 122" in refusal(sessions(changes=dict.fromkeys(range(120, 140), change)))


TWIN = "2026-01-12 08:00,2026-01-12 12:10,30"


@pytest.mark.parametrize(
    ("header", "first", "second", "kwh", "warning"),
    [
        ("Record ID,Charge point", "2,CP1", "2,CP1", 30, "Line 3"),
        ("Transaction ID", "2", "2", 30, "Line 3"),
        ("Record ID,Charge point", "2,CP1", "3,CP1", 30, "Line 3"),
        ("RFID", "04A1", "04A1", 30, "Line 3"),
        ("Record ID,Charge point", "2,CP1", "2,CP2", 60, None),
        ("Charge point,Connector,RFID", "CP1,1,fleet", "CP1,2,fleet", 60, None),
        ("Note", "x", "x", 60, "repeats another session, and is kept"),
    ],
)
def test_a_repeat_counts_once_and_a_twin_twice(header, first, second, kwh, warning):
    converted = read(f"{header},plug_in,plug_out,kWh\n{first},{TWIN}\n{second},{TWIN}")
    assert converted.summary["total_kwh"] == kwh
    assert [warning in each for each in converted.warnings] == [True] * bool(warning)


def test_open_session_gives_way_to_its_final_record():
    header = "Session ID,plug_in,plug_out,kWh\n"
    early, final = "7,2026-01-12 08:00,,12", f"7,{TWIN}"
    assert totals(read(header + final, header + early)) == (1, 30, 0)
    assert totals(read(f"{header}{early}\n{final}")) == (1, 30, 0)


def test_overlapping_exports_need_not_name_the_same_charge_points():
    placed = sessions(9, {4: {"evse_id": ""}}, evse_id=lambda n: "A")
    header, _, *later = placed.splitlines()
    assert totals(read(placed, "\n".join([header, *later]))) == (9, 90, 0)
    assert totals(read(placed, sessions(9))) == (9, 90, 0)


def test_duration_stands_in_for_a_plug_out_in_the_check_of_power():
    content = sessions(9, {2: {"duration_min": 5, "energy_kwh": 90}}, duration_min=lambda n: 90)
    assert totals(read(content.replace("plug_out", "note"), charger_limit_kw=200)) == (8, 80, 8)


def test_overlap_at_one_charge_point_is_named():
    converted = read(sessions(9, {3: {"plug_out": stays(9)[4][1]}}, evse_id=lambda n: "A"))
    assert totals(converted) == (9, 90, 0)
    assert converted.warnings[0].startswith("Line 6") and "overlaps" in converted.warnings[0]


def test_energy_is_checked_against_the_power_beside_it():
    converted = read(sessions(30, {5: {"energy_kwh": 90}}, max_power_kw=lambda n: 7.4))
    assert totals(converted) == (29, 290, 0)
    in_wh = sessions(30, max_power_kw=lambda n: 7.4).replace("energy_kwh", "energy_wh")
    assert "Set the option unit" in refusal(in_wh)


def test_energy_is_checked_against_the_meters_readings():
    meter = {"meter_start_wh": lambda n: 10_000 * n, "meter_stop_wh": lambda n: 10_000 * (n + 1)}
    [warning] = read(sessions(30, {5: {"energy_kwh": 25}}, **meter)).warnings
    assert warning.startswith("Line 7") and "meter_stop_wh − meter_start_wh" in warning
    content = sessions(30, **meter)
    assert "factor of 1,000" in refusal(content.replace("energy_kwh", "energy_wh"))
    assert totals(read(content.replace("energy_kwh", "note"))) == (30, 300, 0)


def test_duration_beyond_the_stay_is_named():
    [warning] = read(sessions(9, {2: {"duration_min": 600}}, duration_min=lambda n: 90)).warnings
    assert warning.startswith("Line 4") and "longer than its stay" in warning


def acn(n, start, end):
    start, end = (f"{time:%a, %d %b %Y %H:%M:%S} GMT" for time in (start, end))
    return {
        "_id": f"r{n}",
        "connectionTime": start,
        "disconnectTime": end,
        "doneChargingTime": end,
        "kWhDelivered": 10.0,
        "spaceID": "A-1",
        "timezone": "America/Los_Angeles",
        "userInputs": [{"kWhRequested": 15.0, "WhPerMile": 300}] if n % 2 else None,
    }


def ocpi(n, start, end, zone="Z"):
    return {
        "id": f"c{n}",
        "start_date_time": start.isoformat() + zone,
        "end_date_time": end.isoformat() + zone,
        "cdr_token": {"uid": f"T{n % 3}"},
        "auth_method": "WHITELIST",
        "cdr_location": {"id": "L", "evse_uid": "1", "connector_id": "1"},
        "charging_periods": [{"start_date_time": start.isoformat() + zone, "dimensions": []}],
        "total_cost": {"excl_vat": 3.0},
        "total_energy": 10.0,
        "total_energy_cost": {"excl_vat": 2.0},
        "total_time": 1.5,
    }


@pytest.mark.parametrize(
    ("document", "zone", "first"),
    [
        (
            {"_meta": {}, "_items": [acn(n, *stay) for n, stay in enumerate(stays(12))]},
            "America/Los_Angeles",
            "2026-01-11T16:00-08:00",
        ),
        ([acn(n, *stay) for n, stay in enumerate(stays(12))], "UTC", "2026-01-12T00:00+00:00"),
        *(
            (
                {"data": [ocpi(n, *stay, suffix) for n, stay in enumerate(stays(12))]},
                "Europe/Amsterdam",
                "2026-01-12T01:00+01:00",
            )
            for suffix in ("Z", "")
        ),
    ],
)
def test_records_in_json(document, zone, first):
    converted = read(json.dumps(document), timezone=zone)
    assert (totals(converted), converted.warnings) == ((12, 120, 0), [])
    assert converted.data["plug_in"][0] == first
