from itertools import accumulate

import numpy as np
import pytest

from tests.app.formats.metered.reading import changed, hourly, read, refusal

REGISTER = "Meter reading (kWh)"
TOTALS = [50_000 + 10 * hour for hour in range(73)]
DRAWS = [5 + 7 * hour % 11 for hour in range(72)]
# A depot that charges for six hours a day.
SHIFT = [10 * (8 <= hour % 24 < 14) for hour in range(72)]


@pytest.mark.parametrize(
    "faulty",
    [[0], [0, 0, 0], [5036], [50_349.5], [50_395], [999_999], [4294967295] * 2, [-1], ["ERR"]],
)
def test_register_that_returns_to_its_course_loses_no_energy(faulty):
    converted = read(hourly(REGISTER, changed(TOTALS, 36, *faulty)))
    assert converted.data["energy_kwh"] == [10] * 72
    [warning] = converted.warnings
    assert warning.startswith(f"Line 38, column '{REGISTER}': '{faulty[0]}'")


def test_long_dropout_is_a_gap():
    energy = read(hourly(REGISTER, changed(TOTALS, 30, *[0] * 10))).data["energy_kwh"]
    assert energy == [10] * 29 + [None] * 11 + [10] * 32


@pytest.mark.parametrize(
    ("totals", "energy"),
    [
        (changed(TOTALS, 0, 0), [None] + [10] * 71),
        (changed(TOTALS, 0, *[0] * 30), [None] * 30 + [10] * 42),
        (changed(TOTALS, 72, 0), [10] * 71 + [None]),
        (TOTALS[:26] + [0] * 20 + TOTALS[:27], [10] * 25 + [None] * 21 + [10] * 26),
        (changed(TOTALS, 36, 999_999, 0), [10] * 35 + [None] * 3 + [10] * 34),
        (changed(TOTALS, 48, *[TOTALS[48]] * 25), [10] * 48 + [None] * 24),
        (changed(TOTALS, 40, *[0] * 33), [10] * 39 + [None] * 33),
    ],
)
def test_lasting_fault_is_neither_demand_nor_idleness(totals, energy):
    assert read(hourly(REGISTER, totals)).data["energy_kwh"] == energy


@pytest.mark.parametrize("full_scale", [100_000, 2**16, 2**32 / 1000])
def test_rollover_loses_no_energy(full_scale):
    totals = [round((full_scale - 355 + 10 * hour) % full_scale, 3) for hour in range(73)]
    converted = read(hourly(REGISTER, totals))
    assert converted.data["energy_kwh"] == [10] * 72
    assert "Line 38" in converted.warnings[0] and "rollover" in converted.warnings[0]


@pytest.mark.parametrize(
    ("new_start", "limit_kw"), [(0, None), (812, None), (91_000, None), (50_900, 200)]
)
def test_reset_or_new_meter_leaves_one_gap(new_start, limit_kw):
    totals = TOTALS[:36] + [new_start + 10 * hour for hour in range(37)]
    converted = read(hourly(REGISTER, totals), charger_limit_kw=limit_kw)
    assert converted.data["energy_kwh"] == [10] * 35 + [None] + [10] * 36
    assert converted.warnings[0].startswith("Line 38")


def test_total_that_restarts_every_midnight():
    totals = [sum(SHIFT[hour - hour % 24 : hour]) for hour in range(72)]
    assert read(hourly("Total today (kWh)", totals)).summary["total_kwh"] == 180
    assert "option cumulative" in refusal(hourly("kWh", totals))


@pytest.mark.parametrize(("hours", "limit_kw"), [(12, None), (30, 200)])
def test_stuck_register_and_its_catch_up_are_a_gap(hours, limit_kw):
    totals = changed(TOTALS, 20, *[TOTALS[19]] * hours)
    converted = read(hourly(REGISTER, totals), charger_limit_kw=limit_kw)
    assert converted.data["energy_kwh"] == [10] * 19 + [None] * (hours + 1) + [10] * (52 - hours)
    assert any("Line 22" in warning for warning in converted.warnings)


def test_day_that_a_stuck_register_delivers_late_is_a_gap():
    totals = list(accumulate(SHIFT, initial=50_000))
    energy = read(hourly(REGISTER, changed(totals, 24, *[totals[24]] * 26))).data["energy_kwh"]
    assert energy == changed(SHIFT, 14, *[None] * 36)


def test_register_that_stands_still_beside_a_power_is_stuck():
    totals = changed(TOTALS, 60, *[TOTALS[59]] * 13)
    converted = read(hourly(f"Power (kW),{REGISTER}", [10] * 73, totals))
    assert converted.data["energy_kwh"] == [10] * 59 + [None] * 13
    assert "shows no draw while column 'Power (kW)' shows one" in converted.warnings[0]


def test_register_that_seldom_rises_is_still_one():
    converted = read(hourly("Energy (kWh)", accumulate(SHIFT, initial=50_000)))
    assert converted.data["energy_kwh"] == SHIFT
    assert "read as a running total" in converted.warnings[0]


def test_register_from_zero_needs_the_option():
    content = hourly("Energy (kWh)", accumulate(SHIFT, initial=0))
    assert "Set the option cumulative" in refusal(content)
    assert read(content, cumulative=True).data["energy_kwh"] == SHIFT


@pytest.mark.parametrize(
    ("value", "limit_kw"),
    [(65535, None), (999, None), (-999, None), ("#VALUE!", None), (48_000, None), (330, 200)],
)
def test_one_impossible_interval_is_a_gap(value, limit_kw):
    converted = read(hourly("kWh", changed(DRAWS, 36, value)), charger_limit_kw=limit_kw)
    assert converted.data["energy_kwh"] == changed(DRAWS, 36, None)
    [warning] = converted.warnings
    assert warning.startswith(f"Line 38, column 'kWh': '{value}'")


def test_frozen_power_is_a_gap():
    energy = read(hourly("kW", changed(DRAWS, 20, *[11.37] * 30))).data["energy_kwh"]
    assert energy == changed(DRAWS, 20, *[None] * 30)


def test_rows_marked_invalid_are_gaps():
    content = hourly("kWh,Quality", DRAWS, changed(["ok"] * 72, 3, "Invalid"))
    assert read(content).data["energy_kwh"] == changed(DRAWS, 3, None)


def test_row_of_a_clock_that_lost_its_time_is_left_out():
    converted = read(hourly("kWh", DRAWS).replace("2026-01-13 12:00", "1970-01-01 00:00"))
    assert converted.data["energy_kwh"] == DRAWS[:36] + DRAWS[37:]
    assert converted.warnings[0].startswith("Line 38, column 'time'")


def test_unit_is_checked_against_the_power_beside_it():
    content = hourly("Power (kW),Meter reading (Wh)", [150] * 73, range(360, 11_300, 150))
    assert "by a factor of 1,000. Set the option unit" in refusal(content)
    converted = read(content, unit="kWh")
    assert (converted.data["energy_kwh"], converted.warnings) == ([150] * 72, [])


def test_unit_that_shrinks_midway_is_named():
    [warning] = read(hourly("kWh", DRAWS[:36] + [draw / 1000 for draw in DRAWS[36:]])).warnings
    assert warning.startswith("Line 38") and "as if the unit changed" in warning


def test_phases_agree_in_their_sum():
    thirds = [draw / 3 for draw in DRAWS]
    assert read(hourly("L1 kW,L2 kW,L3 kW,kWh", thirds, thirds, thirds, DRAWS)).warnings == []


def test_each_rows_own_unit_counts():
    content = hourly("value,unit", [2, 3000, 1], ["kWh", "Wh", "kWh"])
    assert read(content).data["energy_kwh"] == [2, 3, 1]


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (hourly("kWh", [1000 * d for d in DRAWS]), {"charger_limit_kw": 200}, "Line 2, column"),
        (hourly("kWh", changed(DRAWS, 9, *[65535] * 9)), {}, "9 rows in all: 11, 12, 13"),
        (hourly("kWh", DRAWS), {"cumulative": True}, "option cumulative"),
        (hourly(REGISTER, [50_000] * 72), {}, "never rises"),
        (hourly("kW,kWh", DRAWS, [0] * 72), {}, "No interval can be trusted. Line 2"),
        (hourly(REGISTER, [1000 * t for t in TOTALS[:36]] + TOTALS[36:]), {}, "Line 38"),
        (hourly(REGISTER, TOTALS[:36] + [1000 * t for t in TOTALS[36:]]), {}, "Line 38"),
        (hourly("kWh,Unit", [2, 3000, 1], ["kWh", "Wh", "kWh"]), {}, "Line 3, column 'Unit'"),
    ],
)
def test_what_cannot_be_repaired_is_refused(content, options, words):
    assert words in refusal(content, **options)


@pytest.mark.parametrize("seed", range(8))
def test_honest_meters_are_left_alone(seed):
    rng = np.random.default_rng(seed)
    busy = rng.random(240) < rng.uniform(0.1, 1)
    draws = (busy * rng.uniform(1, 50, 240) + rng.choice([0, 0.05])).round(2)
    totals = (rng.choice([0, 70_000]) + np.r_[0, draws.cumsum()]).round(2)
    for content in (hourly("kWh", draws), hourly(REGISTER, totals), hourly("kW,kWh", draws, draws)):
        assert read(content, charger_limit_kw=50).data["energy_kwh"] == draws.tolist()
