import datetime as dt
import json

import pytest

from models.faults import InputError
from models.problem.prepare import read_request
from tests.app.formats.files import lines, rows, weather, workbook
from tests.cases import small_request

METADATA = "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation"
# Downloaded in summer, so that January has the summer's offset too.
CSV = lines(
    METADATA,
    "40.7,-74.0,51.0,-14400,America/New_York,EDT",
    "",
    "time,temperature_2m (°F)",
    "2024-07-01T10:15,80",
    "",
    "time,temperature_2m (°F),apparent_temperature (°F),precipitation (inch),rain (inch)",
    "2024-01-01T00:00,32.0,20,0.000,0.000",
    "2024-01-01T01:00,41.0,20,0.100,0.100",
    "",
    "time,temperature_2m_max (°F),precipitation_sum (inch)",
    "2024-01-01,50,1",
    "2024-01-02,50,1",
)
HOURS = [("2023-12-31T23:00-05:00", 0, 2.54), ("2024-01-01T00:00-05:00", 5, 0)]


def document(section="hourly", offset_s=0, **columns):
    units = {name: "°C" if name.startswith("temp") else "mm" for name in columns}
    return {"utc_offset_seconds": offset_s, f"{section}_units": units, section: columns}


def test_csv_and_xlsx_keep_one_offset_and_end_their_rain():
    book = workbook(Sheet1=[line.split(",") for line in CSV.splitlines()])
    for file in (CSV, book, CSV.replace(",", ";").replace(".", ",")):
        assert rows(weather(file, timezone="America/New_York")) == HOURS


def test_the_rain_before_the_first_stamp_is_kept():
    times = ["2025-01-10T00:00", "2025-01-10T01:00"]
    file = document(offset_s=34200, time=times, temperature_2m=[20, 19], precipitation=[1, 2])
    assert rows(weather(json.dumps(file), timezone="Australia/Adelaide")) == [
        ("2025-01-10T00:00+10:30", 20, 1),
        ("2025-01-10T01:00+10:30", 20, 2),
        ("2025-01-10T02:00+10:30", 19, 0),
    ]


def test_unix_time_ignores_the_offset_and_quarter_hours_are_added():
    start = int(dt.datetime(2025, 1, 10, tzinfo=dt.UTC).timestamp())
    file = document(offset_s=3600, time=[start, start + 3600], temperature_2m=[5, 6])
    file |= document(
        "minutely_15",
        3600,
        time=[start + 900 * quarter for quarter in range(5)],
        temperature_2m=[9] * 5,
        precipitation=[0, 0.1, 0.2, 0.3, 0.4],
    )
    assert rows(weather(json.dumps(file)))[0] == ("2025-01-10T01:00+01:00", 5, 1)


def test_a_download_of_one_day_serves_as_its_forecast():
    request = small_request()
    day = dt.datetime.fromisoformat(request["day"])
    times = [(day + dt.timedelta(hours=hour)).isoformat() for hour in range(24)]
    file = document(time=times, temperature_2m=[5] * 24, precipitation=[0.5] * 24)
    forecast = weather(json.dumps(file), timezone="UTC")
    assert forecast.summary["gaps"]["hours_assumed_dry"] == 1
    request["weather"]["forecast"] = forecast.data
    checked, _ = read_request(request | {"timezone": "UTC"})
    assert checked.weather.forecast.precipitation_mm[-2:] == [0.5, 0]


TIMES = ["2025-01-10T00:00", "2025-01-10T01:00"]


def test_one_of_several_locations():
    places = [document(time=TIMES, temperature_2m=[c, c], precipitation=[0, 0]) for c in (1, 2)]
    table = lines(
        f"location_id,{METADATA}",
        "0,1.5,1,1,0,GMT,GMT",
        "1,2.5,2,2,7200,Europe/Athens,EET",
        "",
        "location_id,time,temperature_2m (°C),precipitation (mm)",
        *(f"{place},{time},{place + 1},0" for place in (0, 1) for time in TIMES),
    )
    for file, offset in ((json.dumps(places), "+00:00"), (table, "+02:00")):
        with pytest.raises(InputError, match="option station"):
            weather(file)
        assert rows(weather(file, station=1))[0] == (TIMES[0] + offset, 2, 0)


def test_one_of_several_models():
    file = document(
        time=TIMES, temperature_2m_icon_d2=[1, 1], temperature_2m_gfs_global=[2, 2],
        precipitation_icon_d2=[0, 3], precipitation_probability_icon_d2=[0, 80],
    )  # fmt: skip
    with pytest.raises(InputError, match=r"Several columns.*temperature_2m_gfs_global"):
        weather(json.dumps(file))
    chosen = weather(json.dumps(file), temperature_column="temperature_2m_icon_d2")
    assert rows(chosen)[0][1:] == (1, 3)


def test_without_its_metadata_the_rain_still_ends_and_the_clock_is_in_doubt():
    table = lines(*CSV.splitlines()[6:9])
    assert "option file_timezone" in weather(table).warnings[0]
    assert rows(weather(table, timezone="America/New_York", file_timezone="-04:00")) == HOURS


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ({"error": True, "reason": "Latitude must be in range"}, "Latitude must be in range"),
        (document("daily", time=["2025-01-10"]), "hourly=temperature_2m,precipitation"),
        (document(time=TIMES, temperature_2m=[1, 1]), "no precipitation"),
    ],
)
def test_a_download_without_the_hours_is_refused(file, cause):
    with pytest.raises(InputError, match=cause):
        weather(json.dumps(file))
