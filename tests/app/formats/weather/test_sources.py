"""Publishers' plain tables and JSON, with made-up weather, and units that stand apart."""

import json

import pytest

from models.faults import InputError
from tests.app.formats.files import hourly, rows, weather, wet_hours

CHICAGO, RAIN_BEFORE_18_UTC = "America/Chicago", [("2025-07-14T12:00-05:00", 2)]


def records(row):
    return [json.loads(f"{{{line}}}") for line in hourly("", row).split("\n") if line]


MET_OFFICE = records(
    '"time": "{start:%FT%H:%MZ}", "screenTemperature": {celsius}, "feelsLikeTemperature": 1,'
    '"precipitationRate": 7, "totalPrecipAmount": {mm}'
)
ERA5 = hourly("valid_time,t2m,tp,latitude", "{start},{kelvin},{metres},41.75")
IN_UTC = {
    "Meteostat": hourly(
        "year,month,day,hour,temp,temp_source,prcp,prcp_source",
        "{start:%Y,%m,%d,%H},{celsius},metar,{mm},metar",
    ),
    "ERA5": ERA5.replace("0.0,41", "-1e-9,41", 1),
    "Met Office": json.dumps({"features": [{"properties": {"timeSeries": MET_OFFICE}}]}),
    "Météo-France": hourly("NUM_POSTE;AAAAMMJJHH;RR1;T", "7;{start:%Y%m%d%H};{mm};{celsius}"),
    "GeoSphere Austria": hourly("time,station,tl,rr", "{start}+00:00,5,{celsius},{mm}"),
    "Bright Sky": hourly(
        "timestamp,source_id,precipitation,pressure_msl,temperature",
        "{start}Z,1,{mm},990,{celsius}",
    ),
}


@pytest.mark.parametrize("source", IN_UTC)
def test_a_source_supplies_its_clock_its_units_and_when_rain_fell(source):
    converted = weather(IN_UTC[source], timezone=CHICAGO)
    assert rows(converted)[0] == ("2025-07-13T19:00-05:00", 10, 0)
    assert wet_hours(converted) == RAIN_BEFORE_18_UTC
    assert (converted.summary["format"], converted.warnings) == (source, [])


def test_options_leave_the_rest_of_a_source_in_force():
    options = {"temperature_unit": "K", "precipitation_column": "tp", "precipitation_unit": "m"}
    assert wet_hours(weather(ERA5, timezone=CHICAGO, **options)) == RAIN_BEFORE_18_UTC


def test_what_a_file_states_comes_before_its_source():
    file = hourly("valid_time (UTC-5),t2m (°C),tp (mm)", "{start},{celsius},{mm}")
    assert wet_hours(weather(file, timezone=CHICAGO)) == [("2025-07-14T17:00-05:00", 2)]


def test_meteoswiss_ends_its_hours():
    header = "station_abbr;reference_timestamp;tre200h0;rre150h0"
    converted = weather(hourly(header, "BER;{end:%d.%m.%Y %H:%M};{celsius};{mm}"))
    assert rows(converted)[18] == ("2025-07-14T18:00+00:00", 19, 2)


def test_a_column_option_holds_for_the_files_that_have_the_column():
    pair = [
        hourly(f"Stationsnamn;Nummer\nTak;1\n\nDatum;Tid (UTC);{name};Kvalitet", row, "2025-01-14")
        for name, row in (
            ("Lufttemperatur", "{start:%F;%T};{celsius};G"),
            ("Nederbördsmängd", "{start:%F;%T};{mm};G"),
        )
    ]
    for column in ("Nederbördsmängd", None):
        converted = weather(*pair, timezone="Europe/Stockholm", precipitation_column=column)
        assert rows(converted)[0] == ("2025-01-14T01:00+01:00", 10, 0)
        assert wet_hours(converted) == [("2025-01-14T18:00+01:00", 2)]
    with pytest.raises(InputError, match="No column is called 'Regn'"):
        weather(*pair, precipitation_column="Regn")


HOURS = records('"time": "{start}Z", "temp_c": {celsius}, "rain_mm": {mm}')
LAID_OUT = {
    "units in a title": hourly(
        "Temperatures in °F, rain in inches\ntime,temp,rain", "{start}Z,{fahrenheit},{inches}"
    ),
    "units in columns": hourly(
        "time,temp,temp_unit,rain,rain_unit", "{start}Z,{kelvin},K,{metres},m"
    ),
    "units by row": hourly("time,temp,unit,rain_mm", "{start}Z,{celsius},C,{mm}").replace(
        "19.0,C", "66.2,F"
    ),
    "a system of units": json.dumps(
        {
            "units": "imperial",
            "data": records('"time": "{start}Z", "temp": {fahrenheit}, "precip": {inches}'),
        }
    ),
    "beside days and minutes": json.dumps(
        {"minutely": [{"dt": 1, "rain": 0}] * 99, "hourly": HOURS}
    ),
    "a list for each quantity": json.dumps(
        {
            name: [{"time": h["time"], "value": h[name]} for h in HOURS]
            for name in ("temp_c", "rain_mm")
        }
    ),
    "MET Norway's forecast": json.dumps(
        {
            "meta": {"units": {"air_temperature": "celsius", "precipitation_amount": "mm"}},
            "timeseries": [
                {
                    "time": hour["time"],
                    "data": {
                        "instant": {"details": {"air_temperature": hour["temp_c"]}},
                        "next_6_hours": {"details": {"precipitation_amount": 9}},
                        "next_1_hours": {"details": {"precipitation_amount": hour["rain_mm"]}},
                    },
                }
                for hour in HOURS
            ],
        }
    ),
}


@pytest.mark.parametrize("name", LAID_OUT)
def test_other_layouts(name):
    converted = weather(LAID_OUT[name])
    assert (rows(converted)[18], converted.warnings) == (("2025-07-14T18:00+00:00", 19, 2), [])


def test_a_name_may_say_that_rain_fell_before_its_time():
    file = hourly("time;temp_c;Rain (mm, previous hour)", "{start}Z;{celsius};{mm}")
    assert wet_hours(weather(file, timezone=CHICAGO)) == RAIN_BEFORE_18_UTC


@pytest.mark.parametrize(("header", "cell"), [("Temp (°Ré)", ""), ("Temp,temp_unit", ",Réaumur")])
def test_a_unit_that_is_not_understood_is_refused(header, cell):
    file = hourly(f"time,rain_mm,{header}", "{start},0,8" + cell)
    with pytest.raises(InputError, match="no known unit of temperature"):
        weather(file, temperature_column="Temp")
