"""One bad row among hundreds spoils only its own time."""

import pytest

from models.faults import InputError
from tests.app.formats.files import from_hour, hourly, lines, prices, rows, weather

PRICES = hourly("Time,Price (EUR/MWh)", "{start:%F %H:%M},{price}", "2025-01-01", days=15)
WEATHER = hourly("time,temp_c,rain_mm", "{start:%F %H:%M},{celsius},{mm}", days=6)


@pytest.mark.parametrize(
    "bad",
    [
        "2025-01-03 05:00,#VALUE!",
        "#REF!,105",
        ",105",
        "2025-01-33 05:00,105",
        "2025-01-03 05:00,10,5",
    ],
)
def test_only_the_day_of_a_bad_price_is_refused(bad):
    file = PRICES.replace("2025-01-03 05:00,105", bad)
    converted = prices(file, day="2025-01-14")
    assert converted.data == from_hour(0)
    assert converted.warnings[0].startswith("Line 55")
    with pytest.raises(InputError, match=r"lacks prices for 1 h between 2025-01-03T05:00.*Line 55"):
        prices(file, day="2025-01-03")


def test_one_bad_cell_of_a_grid():
    good = ";".join(str(100 + hour) for hour in range(24))
    header = "Date;" + ";".join(f"H{hour}" for hour in range(1, 25))
    file = lines(header, f"2025-01-13;{good.replace('105', 'x')}", f"2025-01-14;{good}")
    assert prices(file, day="2025-01-14", unit="EUR/MWh").data == from_hour(0)


def test_many_bad_rows_are_refused():
    with pytest.raises(InputError, match=r"Line 12.*not a number"):
        prices(PRICES.replace(",11", ",x"), day="2025-01-14")


@pytest.mark.parametrize("bad", ["ERR", "850"])
def test_a_bad_reading_is_a_gap(bad):
    converted = weather(WEATHER.replace("14 18:00,19.0", f"14 18:00,{bad}"))
    assert rows(converted)[18] == ("2025-07-14T18:00", None, 2)
    assert converted.warnings[0].startswith("Line 20")


def test_a_wrong_unit_is_not_taken_for_a_bad_reading():
    file = hourly("time,temp_c,rain_mm", "{start:%F %H:%M},55,0", days=6)
    with pytest.raises(InputError, match="option temperature_unit"):
        weather(file.replace("14 15:00,55", "14 15:00,66"))
