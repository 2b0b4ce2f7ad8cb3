"""Options that make no sense or exclude each other, and series that may be misread."""

import pytest

from models.problem.prepare import read_request
from tests.models.problem.test_prepare import changed, faults

HOMES = "/network/profiles/homes"
KKT = {"/solver/master": "kkt"}
TOLERANT = {"/uncertainty/price_tolerance": 0.001}
RISING = [round(0.1 + hour / 100, 2) for hour in range(24)]


@pytest.mark.parametrize(
    ("pointer", "value", "words"),
    [
        ("/tariff/excess_price", 0.1, "(0.1) is below the floor (0.2) at 00:00"),
        ("/tariff/excess_price", [1] * 18 + [0.15] + [1] * 5, "below the floor (0.2) at 18:00"),
        ("/tariff/excess_price", [1] * 5, "excess_price does not fit the day"),
        (HOMES, {"low": 1.2, "expected": 1, "high": 0.8}, "low is 1.2, expected 1 and high 0.8"),
        (HOMES, {"low": 0, "expected": [1] * 23 + [3], "high": 2}, "in period 24"),
        (HOMES, {"low": [0] * 5, "expected": 1, "high": 2}, "does not fit the day"),
        ("/uncertainty/load_margin", -0.1, "0"),
        ("/uncertainty/load_margin", 5, "1"),
        ("/uncertainty/price_tolerance", -0.001, "0"),
        ("/stations/1/supply_price", [0.1] * 5, "market: supply_price does not fit the day"),
        ("/stations/1/supply_price", 1e7, "market: supply_price must stay within"),
    ],
)
def test_nonsense_is_refused_at_its_place(pointer, value, words):
    found = faults({pointer: value})
    assert list(found) == [pointer]
    assert words in found[pointer]


@pytest.mark.parametrize(
    ("changes", "pointer", "option"),
    [
        (KKT | {"/tariff/excess_price": 1}, "/solver/master", "tariff.excess_price"),
        (KKT | TOLERANT, "/solver/master", "uncertainty.price_tolerance"),
        ({"/solver/ties": "cooperative"} | TOLERANT, "/solver/ties", "uncertainty.price_tolerance"),
    ],
)
def test_an_unsupported_combination_is_refused_by_name(changes, pointer, option):
    found = faults(changes)
    assert list(found) == [pointer]
    assert f"not support {option}" in found[pointer]


def test_an_excess_price_that_leaves_no_room_for_the_spread_is_named():
    rule = {"/tariff/min_spread": 0.3, "/tariff/peak_hours": [18], "/tariff/valley_hours": [2]}
    assert "excess_price" in faults(rule | {"/tariff/excess_price": 0.4})["/tariff/min_spread"]


def by_clock_hour(problem):
    return [text for text in problem.warnings if "by clock hour" in text]


@pytest.mark.parametrize(
    ("day", "hours", "fate", "floor"),
    [
        ("2027-03-28", 23, "left out", RISING[:2] + RISING[3:]),
        ("2027-10-31", 25, "used twice", RISING[:3] + RISING[2:]),
    ],
)
def test_24_prices_on_a_day_of_other_length_are_read_by_clock_hour_with_a_warning(
    day, hours, fate, floor
):
    plain = {"/day": day, HOMES: 0.5}
    _, problem = read_request(changed(plain | {"/tariff/floor": RISING}))
    assert problem.tariff.prices(problem.tariff.floor_steps).tolist() == floor
    (warning,) = by_clock_hour(problem)
    assert (
        f"{day} has {hours} hours. The 24 values of tariff.floor were read by clock hour" in warning
    )
    assert f"02:00 was {fate}" in warning
    assert not by_clock_hour(read_request(changed(plain | {"/tariff/floor": floor}))[1])
