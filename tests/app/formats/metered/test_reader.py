import datetime as dt
import io

import openpyxl
import pytest

from models.faults import InputError
from tests.app.formats.metered.reading import read

QUARTERS = ["2026-01-14 00:00", "2026-01-14 00:15", "2026-01-14 00:30"]
READINGS = {
    "time": [f"2026-01-14T00:{minute}+01:00" for minute in ("00", "15", "30")],
    "energy_kwh": [1.5, 0.25, 3.0],
    "interval_minutes": 15,
}
RECORDS = {
    "plug_in": ["2026-01-14T18:05+01:00", "2026-01-15T09:00+01:00"],
    "plug_out": ["2026-01-15T07:10+01:00", "2026-01-15T11:30+01:00"],
    "energy_kwh": [21.5, 8.0],
}


def table(header, times=QUARTERS, values=(1.5, 0.25, 3)):
    return "\n".join([header, *(f"{t},{v}" for t, v in zip(times, values, strict=True))])


def stepped(minutes):
    return [dt.datetime(2026, 1, 14) + dt.timedelta(minutes=minute) for minute in minutes]


@pytest.mark.parametrize(
    ("name", "per_kwh"),
    [
        ("Energy (kWh)", 1),
        ("ENERGY_KWH", 1),
        ("kWhDelivered", 1),
        ("Energy (k Wh)", 1),
        ("Energy [kW·h]", 1),
        ("Verbrauch in Wh", 1000),
        ("Energy (MWh)", 0.001),
        ("power_kw", 4),
        ("Power (k W)", 4),
        ("Load (kWh/h)", 4),
        ("Power [W]", 4000),
    ],
)
def test_units_are_read_from_the_name(name, per_kwh):
    values = [value * per_kwh for value in READINGS["energy_kwh"]]
    assert read(table(f"time,{name}", values=values)).data == READINGS


@pytest.mark.parametrize(
    "content",
    [
        table("time,kWh").encode("utf-16"),
        table("time,kWh", QUARTERS[::-1], (3, 0.25, 1.5)),
        table("time (UTC),kWh", [f"2026-01-13 23:{minute}" for minute in ("00", "15", "30")]),
        table("Interval end,kWh", stepped([15, 30, 45])),
        table("time,Meter reading (kWh)", stepped([0, 15, 30, 45]), (100, 101.5, 101.75, 104.75)),
        table("time,Energy", values=("1.5 kWh", "0.25 kWh", "3 kWh")),
        table("time,Power (kW),Price (EUR/kWh),kWh", values=("9,1,1.5", "9,2,0.25", "9,3,3")),
        table(
            "from,to,kWh",
            [f"{a},{b}" for a, b in zip(QUARTERS, stepped([15, 30, 45]), strict=True)],
        ),
        "Zähler 7\n\nDatum;Uhrzeit;Energie [kWh]\n14.01.2026;00:00;1,5\n14.01.2026;00:15;0,25\n"
        "14.01.2026;00:30;3\nSumme;;4,75\n".encode("cp1252"),
    ],
)
def test_readings_as_people_save_them(content):
    converted = read(content)
    instants = [dt.datetime.fromisoformat(time) for time in converted.data["time"]]
    assert instants == [dt.datetime.fromisoformat(time) for time in READINGS["time"]]
    assert converted.data | {"time": READINGS["time"]} == READINGS
    assert (converted.summary["total_kwh"], converted.summary["missing_intervals"]) == (4.75, 0)


def test_workbook():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in [("Time", "kWh"), *zip(stepped([0, 15, 30]), (1.5, 0.25, 3), strict=True)]:
        book.active.append(row)
    book.save(saved)
    assert read(saved.getvalue()).data == READINGS


def test_repeated_autumn_hour_keeps_both_readings():
    times = [f"2025-10-26 0{hour}:00" for hour in (1, 2, 2, 3)]
    data = read(table("time,kWh", times, (1, 2, 2, 1))).data
    assert data["time"][1:3] == ["2025-10-26T02:00+02:00", "2025-10-26T02:00+01:00"]


def test_unnamed_register_is_recognised_and_its_reset_is_a_gap():
    totals = [*range(500, 620, 2), 0, 2]
    converted = read(table("time,kWh", stepped(range(0, 62 * 60, 60)), totals))
    assert converted.data["energy_kwh"] == [2] * 59 + [None, 2]
    assert converted.warnings[0].startswith("Line 62, column 'kWh': '0' is below the reading")


def test_overlapping_files_join():
    first, second = (
        table("time,kWh", values=(1.5, 0.25, "")),
        table("time,kWh", values=("", 0.25, 3)),
    )
    assert read(first, second).data == READINGS


@pytest.mark.parametrize(
    "content",
    [
        "plug_in,plug_out,energy_kwh\n2026-01-14T18:05,2026-01-15T07:10,21.5\n"
        "2026-01-15T09:00,2026-01-15T11:30,8",
        "Start_plugin;Start_plugin_hour;End_plugout;End_plugout_hour;El_kWh;Duration_hours\n"
        "14.01.2026 18:05;18;15.01.2026 07:10;7;21,5;13,08\n"
        "15.01.2026 09:00;9;15.01.2026 11:30;11;8;2,5",
        "Start Date,Start Time,End Date,End Time,Energy (Wh),Max Power (kW)\n"
        "1/15/2026,9:00 AM,1/15/2026,11:30 AM,8000,7\n1/14/2026,6:05 PM,1/15/2026,7:10 AM,21500,11",
        "Date,Start,End,kWh\n2026-01-14,18:05,07:10,21.5\n2026-01-15,09:00,11:30,8",
        "connectionTime,disconnectTime,kWhDelivered,kWhRequested\n"
        "2026-01-14T18:05+01:00,2026-01-15T07:10+01:00,21.5,30\n"
        "2026-01-15T09:00+01:00,2026-01-15T11:30+01:00,8,9",
    ],
)
def test_records_as_operators_export_them(content):
    converted = read(content)
    assert (converted.data, converted.summary["format"]) == (RECORDS, "charging records")


SITES = """Site,Plug in,Plug out,kWh,RFID
north,2026-01-14 18:05,NA,21.5,04A1
south,2026-01-14 19:00,2026-01-14 21:00,5,77B2
north,2026-01-15 09:00,2026-01-15 11:30,8,04A1
"""


def test_one_station_of_several_with_its_users_numbered():
    north = read(SITES, station="North")
    assert north.data == RECORDS | {"plug_out": [None, RECORDS["plug_out"][1]], "user": ["1", "1"]}
    assert north.warnings == []
    assert "count as one station's" in read(SITES).warnings[0]


def test_session_in_two_exports_counts_once():
    assert read(SITES, SITES).data == read(SITES).data


def test_session_across_the_repeated_hour():
    data = read("plug_in,plug_out,kWh\n2025-10-26 02:40,2025-10-26 02:10,3").data
    assert data["plug_in"] + data["plug_out"] == [
        "2025-10-26T02:40+02:00",
        "2025-10-26T02:10+01:00",
    ]


def test_options_name_what_is_not_recognised():
    content = "a,b,c\n2026-01-14 18:05,2026-01-15 07:10,21.5\n2026-01-15 09:00,2026-01-15 11:30,8"
    options = {"plug_in_column": "a", "plug_out_column": "b", "energy_column": "c", "unit": "kWh"}
    assert read(content, **options).data == RECORDS


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        ([table("time,energy")], "names no unit"),
        ([table("time,colour")], "options energy_column and unit"),
        ([table("time,A kWh,B kWh", values=("1,2",) * 3)], "Several columns could hold"),
        ([table("time,kWh", values=(1, -999, 3))], "Line 3, column 'kWh': '-999' is negative"),
        ([table("time,kWh", [QUARTERS[1]] * 2 + QUARTERS[:1])], "comes twice"),
        ([table("time,kWh", [f"01/02/2026 0{hour}:00" for hour in (1, 2, 3)])], "ambiguous"),
        ([table("time,kWh", stepped([0, 360, 720]))], "last 360 minutes"),
        (
            [table("time,kWh", stepped([*range(0, 600, 60), *range(600, 900, 15)]), [1] * 30)],
            "out of step",
        ),
        ([table("time,kWh"), table("time,kWh", values=(9, 9, 9))], "files disagree"),
        ([table("time,kWh"), SITES], "Give one kind"),
        ([SITES.replace("kWh", "kW")], "a session needs its energy"),
        ([SITES.replace("21.5", "21500")], "Set the option unit"),
        ([SITES.replace("21:00", "17:00")], "Line 3, column 'Plug out'"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(contents, words):
    with pytest.raises(InputError) as refusal:
        read(*contents)
    assert words in str(refusal.value)
