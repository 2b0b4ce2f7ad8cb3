"""Spellings of dates, and the clocks that tables keep."""

import pytest

from models.faults import InputError
from tests.app.formats.files import lines, weather

BERLIN = "Europe/Berlin"


def times(header, *stamps, **options):
    """The hours of a table, in the order of its rows."""
    table = [f"{stamp};{number};0" for number, stamp in enumerate(stamps)]
    data = weather(lines(f"{header};temp_c;rain_mm", *table), **options).data
    return [time for _, time in sorted(zip(data["temperature_c"], data["time"], strict=True))]


@pytest.mark.parametrize(
    ("header", "stamp"),
    [
        *(
            ("time", stamp)
            for stamp in (
                "2026-01-14T15:00:00.000", "2026/1/14 15:00", "14/01/2026 15:00",
                "1/14/2026 3:00:00 PM", "14.01.26 15.00", "14-Jan-26 15:00",
                "14 januari 2026 15h00", "14.01.2026 15:00 - 16:00",
                "Wed, January 14th, 2026 3 p.m.", "2026年1月14日 15:00", "2026011415",
                "202601141500", "20260114T1500", "46036.625", "46036,62499",
            )
        ),
        ("Datum;Uhrzeit", "14.01.2026;15:00"),
        ("Datum;Anfang;Ende", "14.01.2026;15:00;16:00"),
        ("date;hour", "20260114;15"),
        ("date;time", "2026-01-14;1500"),
        ("date;time", "46036;0.625"),
        ("date;hours", "2026-01-14;15 - 16"),
        ("date;hour ending", "2026-01-14;16"),
        ("period end", "2026-01-14 16:00"),
        ("to;from", "2026-01-14 16:00;2026-01-14 15:00"),
        ("time;local time", "2026-01-14 14:00;2026-01-14 15:00"),
        ("Year;Month;Day;Hour;Minute", "2026;1;14;15;0"),
    ],
)  # fmt: skip
def test_spellings(header, stamp):
    assert times(header, stamp) == ["2026-01-14T15:00"]


@pytest.mark.parametrize(
    ("header", "stamp"),
    [
        ("time", "2026-01-14T14:00Z"),
        ("time", "2026-01-14 09:00:00-0500"),
        ("time", "2026-01-14 14:00:00 +0000 UTC"),
        ("time", "14/01/2026 16:00 EET"),
        ("time", "1768399200"),
        ("time", "1768399200000"),
        ("time (UTC)", "2026-01-14 14:00"),
        ("timestamp_utc", "2026-01-14 14:00"),
        ("Time [GMT+2]", "2026-01-14 16:00"),
        ("Time (America/New_York)", "2026-01-14 09:00"),
        ("HourDK;HourUTC", "2026-01-14 15:00;2026-01-14 14:00"),
        ("date;time (UTC)", "2026-01-14;14:00"),
        ("time;timezone", "2026-01-14 14:00;UTC"),
        ("Time zone: UTC\ntime", "2026-01-14 14:00"),
        ("Roof, hourly weather (UTC)\ntime", "2026-01-14 14:00"),
    ],
)
def test_a_stated_clock_is_honoured(header, stamp):
    assert times(header, stamp, timezone=BERLIN) == ["2026-01-14T15:00+01:00"]


def test_a_column_of_zones_may_change_with_the_season():
    found = times("time;tz", "2026-10-25 02:00;CET", "2026-10-25 02:00;CEST", timezone="UTC")
    assert found == ["2026-10-25T01:00+00:00", "2026-10-25T00:00+00:00"]


def test_the_user_can_state_the_clock():
    found = times("time", "2026-07-14 14:00", timezone=BERLIN, file_timezone="+01:00")
    assert found == ["2026-07-14T15:00+02:00"]


def test_an_ambiguous_day_and_month_is_refused_until_something_settles_it():
    stamps = ["01/02/2026 23:00", "02/02/2026 00:00", "02/02/2026 01:00"]
    with pytest.raises(InputError, match=r"'01/02/2026 23:00' is ambiguous.*option date_order"):
        times("time", *stamps)
    assert times("time", *stamps, date_order="dmy")[0] == "2026-02-01T23:00"
    assert times("time", *stamps, date_order="mdy")[0] == "2026-01-02T23:00"
    assert times("time", *stamps, "02/13/2026 00:00", "02/13/2026 01:00")[0] == "2026-01-02T23:00"
    assert times("time", "01.02.2026 23:00") == ["2026-02-01T23:00"]


@pytest.mark.parametrize(
    ("header", "stamps", "cause"),
    [
        ("time", ["13/01/2026 01:00", "01/14/2026 02:00"], "not a day of the calendar"),
        ("time", ["2026-02-30 01:00"], "not a day of the calendar"),
        ("time", ["2026-12-01 23:00", "13/01/2026 00:00"], "swapped day and month"),
        ("time", ["26/01/14 23:00", "26/01/15 00:00"], "date_order to ymd or dmy"),
        ("time", ["2026-01-14 01:00 IST"], "names a clock that is not known"),
        ("time", ["0026-01-14 01:00"], "not between 1900 and 2200"),
        ("date", ["2026-01-14", "2026-01-15"], "daily table"),
        ("time", ["01:00", "02:00"], "No column of dates"),
        ("date;hour", ["2026-01-14;26"], "not a time of day"),
        ("time;valid time", ["2026-01-14 01:00;2026-01-14 02:00"], "give different times"),
        ("time", ["2026-01-14 01:00Z", "2026-01-14 02:00"], "no offset"),
        ("time", ["2026-10-25 02:00", "2026-10-25 02:00"], "set the option timezone"),
    ],
)
def test_doubtful_times_are_refused(header, stamps, cause):
    with pytest.raises(InputError, match=cause):
        times(header, *stamps)


AUTUMN = [f"2026-10-25T{t}" for t in ("01:00+02:00", "02:00+02:00", "02:00+01:00", "03:00+01:00")]


def test_the_repeated_autumn_hour_is_told_by_the_order_of_rows():
    stamps = [time[:16] for time in AUTUMN]
    assert times("time", *stamps, timezone=BERLIN) == AUTUMN
    assert times("time", *stamps[::-1], timezone=BERLIN) == AUTUMN[::-1]


@pytest.mark.parametrize("ends", [(2, 2, 3, 4), (2, 3, 3, 4)], ids=["new clock", "own clock"])
def test_hour_ending_stamps_across_the_autumn_change(ends):
    stamps = [f"2026-10-25 {hour:02}:00" for hour in ends]
    assert times("time", *stamps, timezone=BERLIN, stamp="end") == AUTUMN


def test_hours_from_1_to_24_end_their_hour():
    for header, spelling in (("date;hour", ";{}"), ("date;time", ";{}:00"), ("time", " {:02}:00")):
        found = times(header, *("2026-01-14" + spelling.format(hour) for hour in range(1, 25)))
        assert (found[0], found[-1]) == ("2026-01-14T00:00", "2026-01-14T23:00")


def test_a_midnight_that_follows_its_own_day_ends_it():
    found = times("date;time", *(f"2026-01-14;{hour % 24:02}:00" for hour in range(1, 25)))
    assert (found[0], found[-1]) == ("2026-01-14T00:00", "2026-01-14T23:00")


def test_hours_counted_to_25_follow_the_long_day():
    found = times("date;hour", *(f"2026-10-25;{hour}" for hour in range(1, 26)), timezone=BERLIN)
    assert found[1:5] == AUTUMN
    assert found[-1] == "2026-10-25T23:00+01:00"
