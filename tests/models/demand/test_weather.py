import datetime as dt
from zoneinfo import ZoneInfo

import pytest

from models.demand.weather import history_days
from models.faults import InputError
from models.schema import WeatherSeries

AMSTERDAM = ZoneInfo("Europe/Amsterdam")


def rows(start, hours):
    """Temperature is a tenth of the row's number, and every hour has 1 mm of rain."""
    first = dt.datetime.fromisoformat(start)
    return [[(first + dt.timedelta(hours=n)).isoformat(), n / 10, 1.0] for n in range(hours)]


def days(table, zone=AMSTERDAM):
    time, temperature, rain = zip(*table, strict=True)
    return history_days(
        WeatherSeries(time=time, temperature_c=temperature, precipitation_mm=rain), zone
    )


def test_gap_of_three_hours_is_filled_across_midnight():
    table = rows("2026-01-01", 48)
    del table[22:25]
    read = days(table[::-1])
    assert read.temperature_c.ravel() == pytest.approx([n / 10 for n in range(48)])
    assert read.precipitation_mm.ravel()[21:26].tolist() == [1, 0, 0, 0, 1]
    assert "filled 3 missing hours" in read.warnings[0]
    assert "dropped 0 partial days" in read.warnings[0]


def test_longer_gap_and_ragged_ends_drop_their_days():
    table = rows("2026-01-01T01:00", 23 + 48 + 23)
    del table[30:34]
    read = days(table)
    assert read.dates == (dt.date(2026, 1, 3),)
    assert "dropped 3 partial days" in read.warnings[0]


def test_null_is_a_gap_in_its_own_column_only():
    table = rows("2026-01-01", 48)
    table[5][1] = table[9][2] = None
    for row in table[30:34]:
        row[2] = None
    read = days(table)
    assert len(read) == 1
    assert (read.temperature_c[0, 5], read.precipitation_mm[0, 5]) == pytest.approx((0.5, 1))
    assert (read.temperature_c[0, 9], read.precipitation_mm[0, 9]) == pytest.approx((0.9, 0))


def test_spring_day_is_whole_without_its_skipped_hour():
    read = days(rows("2025-03-29T23:00+00:00", 23))
    assert read.temperature_c[0, :4] == pytest.approx([0, 0.1, 0.15, 0.2])
    assert read.warnings == ()


def test_skipped_hour_does_not_lengthen_a_gap():
    table = rows("2025-03-29T23:00+00:00", 23)
    del table[1:4]
    assert "filled 3 missing hours" in days(table).warnings[0]


def test_day_whose_midnight_is_skipped_is_whole_on_its_own():
    read = days(rows("2025-09-07T01:00", 23), ZoneInfo("America/Santiago"))
    assert (read.dates, read.warnings) == ((dt.date(2025, 9, 7),), ())


@pytest.mark.parametrize("with_offsets", [True, False])
def test_of_a_repeated_hour_the_later_counts(with_offsets):
    table = rows("2025-10-25T22:00+00:00", 25)
    for row in [] if with_offsets else table:
        row[0] = f"{dt.datetime.fromisoformat(row[0]).astimezone(AMSTERDAM):%FT%R}"
    assert days(table).temperature_c[0, :4] == pytest.approx([0, 0.1, 0.3, 0.4])


@pytest.mark.parametrize("date", ["2025-03-30", "2025-10-26"])
def test_plain_24_hours_do_for_a_day_of_change(date):
    assert days(rows(date, 24)).temperature_c[0] == pytest.approx([n / 10 for n in range(24)])


def test_hours_of_utc_in_a_half_hour_zone():
    read = days(rows("2026-01-01T19:00Z", 24), ZoneInfo("Asia/Kolkata"))
    assert read.dates == (dt.date(2026, 1, 2),)


def test_row_given_twice_is_harmless_but_two_rows_in_an_hour_are_refused():
    table = rows("2026-01-01", 24)
    assert len(days([*table, table[4]])) == 1
    for extra in (["2026-01-01T04:00", 9, 1], ["2026-01-01T04:30", 0.4, 1]):
        with pytest.raises(InputError, match=r"Rows 4 .* and 24 .* same local hour"):
            days([*table, extra])
