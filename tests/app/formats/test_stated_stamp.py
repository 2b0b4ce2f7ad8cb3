"""Which end of its interval a time marks."""

import pytest

from tests.app.formats.files import from_hour, hourly, prices

PRICE, ENDS = "Price (EUR/MWh)", "{end:%F %H:%M};{price}"


def read(file, **options):
    return prices(file, day="2025-07-15", **options)


@pytest.mark.parametrize(
    "name",
    [
        "Zeit (Ende)", "Trading Interval Ending", "Dispatch Interval End", "Intervallende",
        "Zeit bis", "Eindtijd", "Sluttid", "Heure de fin", "Hora final", "Päättymisaika", "Czas do",
        "Koniec okresu", "Time (HE)", "结束时间", "Times are hour ending\ntime",
        "Timestamps mark the end of each interval\ntime",
    ],
)  # fmt: skip
def test_an_end_in_words(name):
    file = hourly(f"{name};{PRICE}", ENDS)
    assert read(file).data == read(file, time_column=name.split("\n")[-1]).data == from_hour(0)


@pytest.mark.parametrize("name", ["Time (FIN)", "Period end: 2025-07-16\ntime", "Year end\ntime"])
def test_words_that_speak_of_another_end(name):
    assert read(hourly(f"{name};{PRICE}"), file_timezone="+02:00").data == from_hour(0)


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("period", "{start:%H:%M} - {end:%H:%M}"),
        ("okres", "{start:%F %H:%M} - {end:%F %H:%M}"),
        ("Start", "{start:%F %H:%M}"),
    ],
)
@pytest.mark.parametrize("stamp", ["start", "end"])
def test_a_column_beside_the_time_shows_it(name, cell, stamp):
    file = hourly(f"dtime;{name};{PRICE}", f"{{{stamp}}};{cell};{{price}}", minutes=15)
    converted = read(file, time_column="dtime", file_timezone="+02:00")
    assert (converted.data, converted.cautions) == (from_hour(0, 4), [])


def test_a_range_on_another_clock_shows_nothing():
    row = "{end};{start:%H:%M} - {end:%H:%M};{price}"
    converted = read(hourly(f"time;period_utc;{PRICE}", row), time_column="time")
    assert converted.data == from_hour(23)


def test_the_middle_of_an_interval():
    file = hourly(f"Time (midpoint);{PRICE}", "{start:%F %H}:30;{price}")
    assert read(file).data == from_hour(0)


def test_unnamed_times_that_look_like_ends_get_a_warning():
    assert "as the ends of intervals do" in read(hourly(f"time;{PRICE}", ENDS)).warnings[0]


@pytest.mark.parametrize(
    "file",
    [
        hourly(f"time;{PRICE}", "{start:%F %H}:00:01;{price}"),
        hourly(f"time;{PRICE}").replace("15 01:00", "15 01:00:01"),
        hourly(f"time;{PRICE}").replace("15 01:00", "15 00:59:57"),
        hourly(f"from;to;{PRICE}", "{start:%F %H}:00:01;{start:%F %H}:59:59;{price}"),
    ],
    ids=["all late", "one late", "one early", "both ends"],
)
def test_a_stamp_within_seconds_of_an_edge_means_that_edge(file):
    converted = read(file)
    assert (converted.data, converted.warnings) == (from_hour(0), [])
