import datetime as dt

import pytest

from app.dated_profiles import cut_to_priced_day
from tests.app.formats.network.nets import quarter_hours


def cut(times, day, step_minutes=60, value=lambda t: t.hour + t.minute / 60, **network):
    """The network, or its fault. By default each value is its own time of day."""
    table = {"time": [t.isoformat() for t in times], "profiles": {"load/H0": [*map(value, times)]}}
    request = {"day": day, "timezone": "Europe/Berlin", "step_minutes": step_minutes}
    document, faults = cut_to_priced_day(
        request | {"network": {"dated_profiles": [table]} | network}
    )
    return faults[0].detail if faults else document["network"]


def shape(*arguments, **more):
    return cut(*arguments, **more)["profiles"]["load/H0"]


JANUARY = quarter_hours("2016-01-14", "2016-01-16")
HOURLY_MEANS = [hour + 0.375 for hour in range(24)]


def test_a_period_takes_the_mean_of_the_files_steps():
    assert shape(JANUARY, "2027-01-14") == HOURLY_MEANS
    assert shape(JANUARY[::-1], "2027-01-14", 15) == [step / 4 for step in range(96)]
    assert shape(JANUARY[::4], "2027-01-14", 30) == [step // 2 for step in range(48)]


@pytest.mark.parametrize(
    ("days", "priced", "used"),
    [
        (["2016-01-14", "2020-01-14", "2020-01-15"], "2027-01-14", "2020-01-14"),
        (["2016-01-14", "2020-01-14"], "2016-01-14", "2016-01-14"),
        (["2015-02-28", "2015-03-01"], "2028-02-29", "2015-02-28"),
    ],
)
def test_the_day_is_the_same_date_in_the_nearest_year(days, priced, used):
    network = cut(quarter_hours(*days), priced, value=lambda t: t.toordinal())
    assert set(network["profiles"]["load/H0"]) == {dt.date.fromisoformat(used).toordinal()}
    assert used in network["notes"][0]


def test_a_weekend_in_place_of_a_working_day_is_named():
    assert "Saturday 2016-01-16" in (note := cut(JANUARY, "2026-01-16")["notes"][0])
    assert "The priced day is a Friday; set profile_day" in note
    assert "priced day" not in cut(JANUARY, "2026-01-16", profile_day="2016-01-14")["notes"][0]


def test_the_priced_days_clock_change_goes_by_clock_time():
    assert shape(quarter_hours("2016-03-28"), "2027-03-28") == HOURLY_MEANS[:2] + HOURLY_MEANS[3:]
    assert shape(quarter_hours("2016-10-31"), "2027-10-31") == HOURLY_MEANS[:3] + HOURLY_MEANS[2:]


def test_the_files_own_clock_changes():
    spring = [time for time in quarter_hours("2016-03-27") if time.hour != 2]
    network = cut(spring, "2027-03-27")
    assert network["profiles"]["load/H0"][:4] == [0.375, 1.375, 1.375, 3.375]
    assert "has no 02:00" in network["notes"][0]

    plain = quarter_hours("2016-10-30")
    autumn = plain[:12] + [time.replace(fold=1) for time in plain[8:12]] + plain[12:]
    twice = {"value": lambda t: t.hour + t.fold / 2}
    assert shape(autumn, "2027-10-30", **twice) == list(range(24))
    assert shape(autumn, "2016-10-30", **twice) == [0, 1, 2, 2.5, *range(3, 24)]


def test_times_with_an_offset_move_to_the_requests_zone():
    in_utc = [time.replace(tzinfo=dt.UTC) for time in quarter_hours("2016-01-13", "2016-01-14")]
    assert shape(in_utc, "2027-01-14") == HOURLY_MEANS[-1:] + HOURLY_MEANS[:-1]


@pytest.mark.parametrize("name", ["load", "load/H0"])
def test_the_requests_own_profile_replaces_the_files(name):
    network = cut(JANUARY, "2027-06-01", profiles={name: 0.6})
    assert network["profiles"]["load/H0"] == 0.6
    assert network["notes"][0].endswith(f"replace the file's time series: {name}.")


@pytest.mark.parametrize(
    ("times", "more", "words"),
    [
        (JANUARY[96:], {}, "have no 14 January; set profile_day"),
        (JANUARY, {"profile_day": "2016-01-15"}, "to 2016-01-16, and have no 2016-01-15"),
        (JANUARY, {"profile_day": "soon"}, "must be a date"),
        (JANUARY[:72] + JANUARY[76:], {}, "no value for 2016-01-14 at 18:00"),
        (JANUARY * 2, {}, "times of 2016-01-14 more than once"),
        (JANUARY[:1], {}, "at least two different times"),
        ([], {}, "are empty"),
        (JANUARY, {"value": lambda t: t.hour or None}, "at 2016-01-14T00:00:00 must be a number"),
    ],
)
def test_a_day_that_the_file_cannot_give_is_refused(times, more, words):
    assert words in cut(times, "2027-01-14", **more)


def test_a_gap_on_another_day_does_no_harm():
    assert shape(JANUARY, "2027-01-14", value=lambda t: 1 if t.day == 14 else None) == [1] * 24
