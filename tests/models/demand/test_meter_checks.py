import datetime as dt

import pytest

from models.faults import InputError
from tests.cases import hourly_weather
from tests.models.demand.test_metered import problem, readings, records

DRAWS = [5.0 + 7 * hour % 11 for hour in range(72)]
DAILY = [(f"2026-01-{day}T08:00", f"2026-01-{day}T12:00", 30) for day in (12, 13, 14)]


def daily_kwh(built):
    return built.demand_kw[0].sum(axis=1).round(6).tolist()


def said(built):
    return " ".join(warning for warning in built.warnings if warning.startswith("Metered demand"))


@pytest.mark.parametrize("spike_kwh", [500, 9999, 50_360])
def test_spike_is_filled_from_its_neighbours(spike_kwh):
    built = problem(readings("2026-01-12", [10.0] * 36 + [spike_kwh] + [10.0] * 35))
    assert daily_kwh(built) == [240] * 3
    assert "the row of 2026-01-13T12:00" in said(built)
    assert not any("its limits" in warning for warning in built.warnings)


def test_busy_hours_above_the_limit_are_kept_and_named():
    draws = [40.0 * draw for draw in DRAWS]
    built = problem(readings("2026-01-12", draws))
    assert built.demand_kw[0].ravel().tolist() == draws
    assert "but the chargers give 300 kW" in said(built)


@pytest.mark.parametrize(
    "energy", [[1000 * draw for draw in DRAWS], [50_000 + 10 * (hour // 4) for hour in range(72)]]
)
def test_wrong_unit_or_register_is_refused_at_the_meter(energy):
    with pytest.raises(InputError) as refusal:
        problem(readings("2026-01-12", energy))
    [fault] = refusal.value.faults
    assert fault.pointer == "/stations/0/metered/energy_kwh/0"
    assert "Check its unit, that it is no running total" in fault.detail


@pytest.mark.parametrize(
    ("energy", "words"),
    [
        ([draw / 1000 for draw in DRAWS], "like kWh taken for Wh"),
        ([10.0 * (hour // 4) for hour in range(72)], "like a running total"),
        ([0.0, *DRAWS[1:20], *[0.0] * 30, *DRAWS[50:]], "unusually long standstill"),
        ([*DRAWS[:36], 200.0, *DRAWS[37:]], "far above all others"),
    ],
)
def test_doubtful_readings_are_kept_and_named(energy, words):
    built = problem(readings("2026-01-12", energy))
    assert built.demand_kw[0].ravel().tolist() == energy
    assert words in said(built)


def test_weeks_without_a_draw_are_missing():
    dates = [dt.date(2026, 1, day) for day in range(1, 22)]
    weather = {"history": hourly_weather(dict.fromkeys(dates, 5))}
    built = problem(readings("2026-01-01", [0.0, *DRAWS[1:], *[0.0] * 24 * 18]), weather=weather)
    assert list(built.dates) == dates[:3]


@pytest.mark.parametrize("kwh", [900, 60])
def test_session_beyond_the_chargers_is_left_out(kwh):
    built = problem(records(*DAILY, ("2026-01-13T14:00", "2026-01-13T14:05", kwh)))
    assert daily_kwh(built) == [30] * 3
    assert "the row of 2026-01-13T14:00 means at least" in said(built)


@pytest.mark.parametrize(
    ("names", "kwh", "named"),
    [
        ({"charge_point": [1, 1, 1, 1]}, 30, True),
        ({"user": [1, 2, 3, 2]}, 30, True),
        ({"user": [1, 1, 1, 1], "charge_point": [1, 1, 1, 2]}, 60, False),
        ({}, 60, True),
    ],
)
def test_repeated_session(names, kwh, named):
    built = problem(records(*DAILY, DAILY[1], **names))
    assert daily_kwh(built) == [30, kwh, 30]
    assert ("repeats another session" in said(built)) == named


def test_sessions_that_together_pass_the_limit_are_named():
    crowd = [("2026-01-13T14:00", "2026-01-13T15:00", 100 + n) for n in range(5)]
    assert "together need over 300 kW" in said(problem(records(*DAILY, *crowd)))


def test_stay_of_years_is_unknown():
    built = problem(records(*DAILY, ("2026-01-13T14:00", "2099-01-01T00:00", 15)))
    assert daily_kwh(built) == [30, 45, 30]
    assert "1 session of unknown stay" in said(built)
