"""A clock that a table names anywhere is understood or refused, and one it lacks is said."""

import pytest

from app.formats.metered import MeteredOptions, read_metered
from models.faults import InputError
from tests.app.formats.files import from_hour, hourly, lines, prices, rows, sources, weather

DAY, PRICE, ROW = "2025-07-15", "Price (EUR/MWh)", "{start:%F %H:%M};{price}"
BERLIN, CHICAGO = "Europe/Berlin", "America/Chicago"


def read(file, timezone=BERLIN, **options):
    return prices(file, day=DAY, timezone=timezone, **options)


@pytest.mark.parametrize(
    ("name", "timezone", "hour"),
    [
        ("UTCTime", BERLIN, 22),
        ("Time (EDT)", CHICAGO, 1),
        ("Time (Etc/GMT-1)", BERLIN, 23),
        ("time_utc+1", BERLIN, 23),
        ("Heure (TU)", BERLIN, 22),
        ("Time (CST)", CHICAGO, 23),
        ("Time (CST)", "Asia/Shanghai", 0),
        ("Time (PST)", "Asia/Manila", 0),
        ("Time (ET)", CHICAGO, 1),
        ("Time (Eastern Standard Time)", CHICAGO, 0),
        ("Time (GMT/BST)", BERLIN, 23),
        ("Time (CET, no DST)", BERLIN, 23),
        ("Time (UTC+1, with DST)", BERLIN, 0),
        ("Zeit (Winterzeit)", BERLIN, 23),
        ("Time (Helsinki time)", BERLIN, 1),
        ("Time (America/Argentina/Buenos_Aires)", BERLIN, 19),
        ("Aika [Paikallinen aika]", BERLIN, 0),
        ("时间（北京时间）", BERLIN, 6),
    ],
)
def test_in_a_columns_name(name, timezone, hour):
    converted = read(hourly(f"{name};{PRICE}"), timezone, stamp="start")
    assert (converted.data, converted.cautions) == (from_hour(hour), [])


@pytest.mark.parametrize(
    ("name", "cell", "hour"),
    [
        ("utc_offset", "0", 22),
        ("UTC offset (min)", "60", 23),
        ("gmtoffset", "3600", 23),
        ("offset", "-0500", 17),
        ("Fuseau horaire", "UTC", 22),
        ("basis", "UTC", 22),
        ("zone", "UTC+1", 23),
        ("timezone", "GMT Standard Time", 23),
        ("timezone", "(UTC+02:00) Helsinki, Kyiv", 1),
    ],
)
def test_in_a_column(name, cell, hour):
    assert read(hourly(f"time;{PRICE};{name}", f"{ROW};{cell}")).data == from_hour(hour)


def test_in_a_column_for_each_end():
    header = "Datum;von;Zeitzone von;bis;Zeitzone bis;Spotmarktpreis in ct/kWh"
    file = hourly(header, "{start:%d.%m.%Y;%H:%M};UTC;{end:%H:%M};UTC;{price}e-1")
    assert read(file).data == from_hour(22)


@pytest.mark.parametrize(
    ("remark", "hour"),
    [
        ("Alle Zeiten in UTC", 22),
        ("Zeitzone;MEZ", 23),
        ("Source;Latitude;Time Zone\nRoof;52.5;1", 23),
        ("Tider i svensk normaltid", 23),
        ("Generated 2025-07-01 12:00 UTC", 0),
        ("Prices of the WEST region", 0),
    ],
)
def test_above_the_table(remark, hour):
    assert read(hourly(f"{remark}\ntime;{PRICE}")).data == from_hour(hour)


def test_below_the_table():
    assert read(hourly(f"time;{PRICE}") + "All times are UTC\n").data == from_hour(22)


@pytest.mark.parametrize(
    ("spelling", "hour"),
    [
        ("%a %b %d %Y %T GMT+0200 (Central European Summer Time)", 0),
        ("%a %b %d %Y %T GMT+0100 (heure normale d’Afrique de l’Ouest)", 23),
        ("%a %b %d %Y %T GMT+0800 (中国标准时间)", 6),
        ("%a %b %d %T UTC %Y", 22),
        ("%FT%T+01:00[Africa/Lagos]", 23),
        ("%F %T Europe/London", 23),
    ],
)
def test_with_each_time(spelling, hour):
    assert read(hourly(f"time;{PRICE}", f"{{start:{spelling}}};{{price}}")).data == from_hour(hour)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *((f"Time ({name});{PRICE}", "") for name in ("IST", "WITA", "ship time", "Europe/Berln")),
        (f"Zeit (Sommerzeit);{PRICE}", ""),
        (f"time;{PRICE};timezone", "Mars"),
        (f"time;{PRICE};timezoneOffset", "-120"),
        (f"Time zone: head office\ntime;{PRICE}", ""),
        (f"Times in UTC\nAll times are CET\ntime;{PRICE}", ""),
    ],
)
def test_a_clock_that_is_not_understood_is_refused_until_the_user_names_it(header, cell):
    file = hourly(header, f"{ROW};{cell}")
    with pytest.raises(InputError, match=r"(known for certain|different clocks).*file_timezone"):
        read(file)
    assert read(file, file_timezone="UTC").data == from_hour(22)


def test_weather_on_norwegian_standard_time():
    header = "Navn;Stasjon;Tid(norsk normaltid);Lufttemperatur;Nedbør (1 t)"
    file = hourly(header, "Tak;SN1;{start:%d.%m.%Y %H:%M};{celsius};0")
    converted = weather(file, timezone="Europe/Oslo", precipitation_column="Nedbør (1 t)")
    assert rows(converted)[0] == ("2025-07-14T01:00+02:00", 10, 0)


def test_weather_with_an_offset_that_has_no_sign():
    file = hourly("time,utc_offset,temperature_c,precipitation_mm", "{start},0,{celsius},0")
    assert rows(weather(file, timezone=BERLIN))[0] == ("2025-07-14T02:00+02:00", 10, 0)


def test_what_was_assumed_is_said_until_the_user_confirms_it():
    file = hourly(f"time;{PRICE}")
    clock, stamp = read(file).summary["assumed"]
    assert "read as Europe/Berlin time" in clock and "read as the start" in stamp
    assert read(file, file_timezone=BERLIN, stamp="start").cautions == []


def test_an_option_that_contradicts_the_file_is_followed_with_a_warning():
    converted = read(hourly(f"time (UTC);{PRICE}"), file_timezone="+01:00")
    assert converted.data == from_hour(23)
    assert converted.warnings == ["The file's clock is UTC, but it was read as UTC+01:00."]


def test_charging_records_take_their_clock_from_any_zone_column():
    file = lines("plug_in,plug_out,energy_kwh,Tidszon", "2025-07-14 08:00,2025-07-14 11:00,9,UTC")
    converted = read_metered(sources(file), MeteredOptions(timezone=BERLIN))
    assert converted.data["plug_in"] == ["2025-07-14T10:00+02:00"]
