import json

import pytest

from models.faults import InputError
from models.problem.prepare import read_request
from tests.app.formats.files import lines, rows, weather
from tests.cases import small_request

HEADER = "time,temperature_c,precipitation_mm"


def hourly(*values, header=HEADER):
    stamps = (f"2026-01-{1 + hour // 24:02} {hour % 24:02}:00" for hour in range(len(values)))
    return lines(header, *(f"{stamp},{value}" for stamp, value in zip(stamps, values, strict=True)))


@pytest.mark.parametrize(
    ("names", "values"),
    [
        ("Air Temperature [°F],Precip (in)", "50,0.1"),
        ("TempF,rain_inches", "50,0.1"),
        ("temp (K),Rainfall (cm)", "283.15,0.254"),
        ("Lufttemperatur in °C,Niederschlagshöhe (l/m²)", "10,2.54"),
        ("T (0.1 °C),RR (0.1 mm)", "100,25.4"),
        ("temp_f,temp_c,precip (mm/day)", "51,10,60.96"),
        ("Temp (°C),Temp (dew point),rain_mm,precipitation_mm,Precipitation (%)", "10,1,2,2.54,80"),
    ],
)
def test_names_and_units(names, values):
    converted = weather(hourly(values, header=f"time,{names}"))
    assert rows(converted) == [("2026-01-01T00:00", 10, 2.54)]
    assert converted.warnings == []


def test_columns_and_units_can_be_given():
    converted = weather(
        lines("Roof", "when,inside,outside,gauge", "2026-01-01 01:00,70,50,0.1"),
        time_column="WHEN", stamp="end", temperature_column="outside", temperature_unit="F",
        precipitation_column="gauge", precipitation_unit="in",
    )  # fmt: skip
    assert rows(converted) == [("2026-01-01T00:00", 10, 2.54)]


def test_time_in_four_columns_and_units_unstated():
    converted = weather(
        lines(
            '"No","year","month","day","hour","TEMP","DEWP","RAIN"',
            "1,2016,7,20,0,24.1,20,3.5",
            "2,2016,7,20,1,NA,20,0",
        ),
        timezone="Asia/Shanghai",
    )
    assert rows(converted) == [
        ("2016-07-20T00:00+08:00", 24.1, 3.5),
        ("2016-07-20T01:00+08:00", None, 0),
    ]
    assert "'TEMP' states no unit and was read as °C" in converted.warnings[0]
    assert "'RAIN' states no unit and was read as mm" in converted.warnings[1]


def test_traces_and_markers():
    data = weather(hourly("1,T", "-999,-9999", "99.9,0", "M,999.9", "2,1")).data
    assert data["temperature_c"] == [1, None, 2]
    assert data["precipitation_mm"] == [0, 0, 1]


@pytest.mark.parametrize(
    ("column", "options", "first_hour"),
    [
        ("rain_mm", {}, ("2026-01-01T00:00", 2.5, 10)),
        ("rain_mm", {"stamp": "end"}, ("2025-12-31T23:00", 1, 1)),
        ("rain (mm/h)", {}, ("2026-01-01T00:00", 2.5, 2.5)),
        ("rain_1h (mm)", {}, ("2026-01-01T00:00", 2.5, 2.5)),
    ],
)
def test_quarter_hours_are_joined(column, options, first_hour):
    table = [f"2026-01-01 00:{15 * row:02},{row + 1},{row + 1}" for row in range(4)]
    assert rows(weather(lines(f"time,temp_c,{column}", *table), **options))[0] == first_hour


def test_half_hours_across_the_autumn_change():
    clocks = ["02:00", "02:30", "02:00", "02:30"]
    table = [f"2026-10-25 {clock},{row},{row}" for row, clock in enumerate(clocks)]
    assert rows(weather(lines(HEADER, *table), timezone="Europe/Berlin")) == [
        ("2026-10-25T02:00+02:00", 0.5, 1),
        ("2026-10-25T02:00+01:00", 2.5, 5),
    ]


def test_a_clock_without_summer_time_is_noticed():
    spring = lines(HEADER, *(f"2026-03-29 0{hour}:00,5,0" for hour in (1, 2, 3)))
    converted = weather(spring, timezone="Europe/Berlin")
    assert [time[11:] for time in converted.data["time"]] == [
        "01:00+01:00",
        "03:00+02:00",
        "04:00+02:00",
    ]
    assert "local standard time, UTC+01:00" in converted.warnings[0]
    with pytest.raises(InputError, match="does not exist in Europe/Berlin"):
        weather(spring, file_timezone="Europe/Berlin")


def test_times_that_look_like_utc_get_a_warning():
    values = [f"{10 - abs(hour % 24 - 6) / 2},0" for hour in range(14 * 24)]
    assert "warmest at 06:00" in weather(hourly(*values), timezone="Asia/Shanghai").warnings[0]


CANADA = lines(
    '\ufeff"Climate ID","Date/Time (LST)","Year","Month","Day","Time (LST)","Temp (°C)",'
    '"Temp Flag","Dew Point Temp (°C)","Precip. Amount (mm)","Precip. Amount Flag"',
    '"1","2025-07-01 00:00","2025","07","01","00:00","12.0","","3","0.0",""',
    '"1","2025-07-01 01:00","2025","07","01","01:00","11.0","","3","0.7",""',
    '"1","2025-07-01 02:00","2025","07","01","02:00"',
)


def test_environment_canada_keeps_standard_time_and_ends_its_rain():
    assert rows(weather(CANADA, timezone="America/Toronto")) == [
        ("2025-07-01T01:00-04:00", 12, 0.7),
        ("2025-07-01T02:00-04:00", 11, 0),
    ]
    with pytest.raises(InputError, match=r"local standard time.*option timezone"):
        weather(CANADA)


def test_no_precipitation_is_refused_unless_taken_as_dry():
    table = hourly("1", "2", header="time,temp_c")
    with pytest.raises(InputError, match=r"no precipitation.*assume_dry"):
        weather(table)
    converted = weather(table, assume_dry=True)
    assert converted.data["precipitation_mm"] == [0, 0]
    assert converted.warnings == ["Took 2 hours without precipitation as dry."]


def test_one_of_several_stations():
    table = lines(f"station,{HEADER}", "07,2026-01-01 01:00,1,0", "8,2026-01-01 01:00,2,0")
    with pytest.raises(InputError, match=r"'07', '8'. Set the option station"):
        weather(table)
    assert weather(table, station=7).data["temperature_c"] == [1]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (hourly("41,0", "71,0"), "Line 3.*'71' cannot be an air temperature.*temperature_unit"),
        (hourly("283,0"), "cannot be an air temperature"),
        (hourly("50,0", "52,0"), "too hot for °C"),
        (hourly("1,-1"), "'-1' cannot be an hour's precipitation"),
        (hourly("1,500"), "'500' cannot be"),
        (hourly("50,0", header="time,temp_f,rain"), "could be inches"),
        (hourly("1,2,0", header="time,temp,air temp,rain"), "Several columns.*temperature_column"),
        (hourly(*(f"1,{1 + hour // 10}" for hour in range(72))), "running total"),
        (hourly("1,0", "1,2", "1,0", "1,0", "1,0") + "2026-01-01 01:20,1,1", "may overlap"),
        (hourly("1,0") + "2026-01-01 00:00,2,0", "line 2 .* and file1 line 3 .* different"),
        (hourly("1,0") + "2026-01-01 03:00,2,0", "3 hours apart"),
        (hourly("1,", ",1"), "No hour has both"),
        (hourly("1,0", header="time,a,b"), "temperature_column"),
    ],
    ids=lambda value: value if "\n" not in value else "",
)
def test_what_could_be_misread_is_refused(table, cause):
    with pytest.raises(InputError, match=cause):
        weather(table)


def test_the_summary_and_the_request_agree_on_gaps():
    values = ["1,0.5"] * 30 + [","] * 5 + ["3,0"] * 37
    converted = weather(hourly(*values))
    summary = converted.summary
    assert summary["period"] == {
        "first_hour": "2026-01-01T00:00",
        "last_hour": "2026-01-03T23:00",
        "hours": 67,
    }
    assert summary["gaps"]["hours_without_temperature"] == summary["gaps"]["longest_hours"] == 5
    assert summary["precipitation_total_mm"] == 15
    assert "longest gap is 5 hours" in converted.warnings[0]
    _, problem = read_request(small_request(weather={"history": converted.data}))
    assert any("dropped 1 partial day" in warning for warning in problem.warnings)


def test_the_request_form_reads_back_unchanged():
    data = weather(hourly("1,0.5", ",1", "2,"), timezone="Asia/Kolkata").data
    assert weather(json.dumps(data)).data == data
