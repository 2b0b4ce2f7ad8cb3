import gzip

import pytest

from models.faults import InputError
from tests.app.formats.files import lines, rows, weather

LCD = (
    "STATION,DATE,REPORT_TYPE,HourlyAltimeterSetting,HourlyDryBulbTemperature,"
    "HourlyPrecipitation,REM,REPORT_TYPE"
)
VERSION_1 = lines(
    LCD,
    "72219013874,2020-07-01T00:20:00,FM-16,30.03,70,0.05,,FM-16",
    "72219013874,2020-07-01T00:52:00,FM-15,30.03,68s,0.10s,,FM-15",
    "72219013874,2020-07-01T01:00:00,FM-12,,68,0.40,,FM-12",
    "72219013874,2020-07-01T01:52:00,FM-15,30.03,*,T,,FM-15",
    "72219013874,2020-07-01T02:52:00,FM-15,30.03,59,,,FM-15",
    "72219013874,2020-07-01T23:59:00,SOD  ,,,,,SOD  ",
)


def test_lcd_counts_routine_reports_in_standard_time():
    converted = weather(VERSION_1, timezone="America/New_York")
    assert rows(converted) == [
        ("2020-07-01T01:00-04:00", 20, 2.54),
        ("2020-07-01T02:00-04:00", None, 0),
        ("2020-07-01T03:00-04:00", 15, 0),
    ]
    assert "1 report with blank precipitation as dry" in converted.warnings[0]
    with pytest.raises(InputError, match="option timezone"):
        weather(VERSION_1)


@pytest.mark.parametrize(
    ("station", "values"),
    [
        ("USW00014939", "1009.1,20,2.54"),
        ("USW00014939", ",20,2.54"),
        ("USW00014939", "30.03,68,0.1"),
        ("72219013874", "1009.1,20,2.54"),
        ("72219013874", ",68,0.1"),
    ],
)
def test_lcd_units_follow_the_pressure_then_the_version_and_the_offset_the_report(station, values):
    report = "METAR KLNK 010654Z 01005KT"
    table = lines(LCD, f"{station},2023-07-01T00:54:00,FM-15,{values},{report},FM-15")
    assert rows(weather(table)) == [("2023-07-01T00:00-06:00", 20, 2.54)]


def test_lcd_before_2019_with_three_reports_an_hour():
    table = lines(
        "STATION,DATE,REPORTTPYE,HOURLYDRYBULBTEMPF,HOURLYDRYBULBTEMPC,HOURLYPrecip",
        "WBAN:1,2017-01-02 00:15,FM-15,41,5,0.02",
        "WBAN:1,2017-01-02 00:35,FM-15,50,10,0.06",
        "WBAN:1,2017-01-02 00:55,FM-15,59,15,0.10",
    )
    assert rows(weather(table, timezone="America/Chicago")) == [
        ("2017-01-02T00:00-06:00", 10, 2.54)
    ]


def test_lcd_without_routine_reports_is_refused():
    with pytest.raises(InputError, match="no routine hourly reports"):
        weather(VERSION_1.replace("FM-15", "FM-12"), timezone="UTC")


def isd(hours, hourly=None, six_hourly=None):
    return lines(
        *(
            f"2014 01 {1 + hour // 24:02} {hour % 24:02}   -11   -42 10243   210    26 -9999"
            f"{(hourly or {}).get(hour, -9999):6}{(six_hourly or {}).get(hour, -9999):6}"
            for hour in hours
        )
    )


def test_isd_lite_never_adds_the_six_hour_field():
    file = gzip.compress(isd(range(4, 8), {5: -1, 6: 25}, {6: 25}).encode())
    assert rows(weather(file)) == [
        (f"2014-01-01T0{hour}:00+00:00", -1.1, mm)
        for hour, mm in ((4, 0), (5, 2.5), (6, 0), (7, 0))
    ]


def test_isd_lite_spreads_six_hour_totals_where_there_are_no_others():
    converted = weather(isd(range(0, 19, 3), six_hourly={6: 60, 9: 45, 18: 12}))
    assert converted.data["time"][6] == "2014-01-01T00:00+00:00"
    assert converted.data["precipitation_mm"][6:24] == [1] * 6 + [0] * 6 + [0.2] * 6
    assert "spread evenly" in converted.warnings[0]


@pytest.mark.parametrize(
    ("six_hourly", "cause"),
    [({}, "no precipitation"), (dict.fromkeys(range(0, 240, 12), 5), "only at 00:00 and 12:00")],
)
def test_isd_lite_without_the_whole_days_rain_is_refused(six_hourly, cause):
    with pytest.raises(InputError, match=cause):
        weather(isd(range(240), six_hourly=six_hourly))


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("Date (MM/DD/YYYY),Time (HH:MM),Dry-bulb (C),Lprecip depth (mm)", "typical year"),
        ("DATE,temperature,precipitation,precipitation_Measurement_Code", "GHCNh"),
    ],
)
def test_formats_that_would_mislead_are_refused(header, cause):
    with pytest.raises(InputError, match=cause):
        weather(lines(header, "01/13/1988,01:00,10,5"))


@pytest.mark.parametrize(
    ("report", "offset"), [("301254Z", "+12:00"), ("301054Z", "+14:00"), ("011154Z", "-11:00")]
)
def test_lcd_tells_the_two_sides_of_the_date_line_apart(report, offset):
    row = f"91376040710,2023-07-01T00:54:00,FM-15,30.03,68,0,METAR PKMJ {report},FM-15"
    assert rows(weather(lines(LCD, row))) == [(f"2023-07-01T00:00{offset}", 20, 0)]
