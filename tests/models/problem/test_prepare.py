"""Bad requests: every fault at once, each with its place and a sentence that names the thing."""

import json
import subprocess
import sys

import numpy as np
import pytest

from app.example import example_request
from models.faults import InputError
from models.problem.prepare import read_request
from models.schema import Request
from tests.cases import hourly_weather, small_request

GONE = ...
TEMPERATURES = "/weather/history/temperature_c"
RING = {"from_bus": "3", "to_bus": "4", "r_ohm": 1, "x_ohm": 1, "id": "tie"}


def changed(changes, request=None):
    """The small request with the value at each JSON pointer replaced, added or removed."""
    request = request or small_request()
    for pointer, value in changes.items():
        *path, last = (int(key) if key.isdigit() else key for key in pointer.split("/")[1:])
        parent = request
        for key in path:
            parent = parent[key] if isinstance(parent, list) else parent.setdefault(key, {})
        if value is GONE:
            del parent[last]
        elif last == "-":
            parent.append(value)
        else:
            parent[last] = value
    return request


def faults(changes):
    with pytest.raises(InputError) as refusal:
        read_request(changed(changes))
    return {fault.pointer: fault.detail for fault in refusal.value.faults}


@pytest.mark.parametrize(
    ("pointer", "value", "words"),
    [
        ("/day", "9999-12-31", "years 1980 to 2200"),
        ("/day", "2027-02-30", "day of the calendar"),
        ("/day", 0, "date such as"),
        ("/timezone", "europe/amsterdm", "such as Europe/Amsterdam"),
        ("/timezone", "../UTC", "IANA time zone"),
        ("/step_minutes", 20, "must be 60, 30 or 15, not 20"),
        ("/currency", "€", "ISO 4217"),
        ("/currency", GONE, "currency is required"),
        ("/tarif", {}, "no field 'tarif'; did you mean tariff?"),
        ("/stations", [], "at least 1"),
        ("/stations/0/vehicles", -5, "Station depot: vehicles must be at least 0, not -5."),
        ("/stations/0/vehicles", True, "must be a number, not true"),
        ("/stations/0/vehicles", "250", "must be a number, not the text '250'"),
        ("/stations/0/vehicles", 1e300, "no larger in size"),
        ("/stations/0/vehicles", 10**400, "no larger in size"),
        ("/stations/0/vehicles", GONE, "required, unless the station brings metered demand"),
        ("/stations/0/id", "a\0b", "U+0000"),
        ("/stations/0/id", "\ud800", "U+D800"),
        ("/stations/1/id", "depot", "positions 0 and 1 share the id depot"),
        ("/stations/1/bus", "99", "99"),
        ("/stations/0/fixed_load_kw", 400, "is 400 at 00:00, above its grid_limit_kw of 320"),
        ("/stations/0/fixed_load_kw", -1, "does not export"),
        ("/stations/0/fixed_load_kw", [1] * 23, "has 23 values; give one number, or 24"),
        ("/stations/0/storage/capacity", 1, "did you mean capacity_kwh?"),
        ("/stations/0/storage/charge_efficiency", 95, "must be at most 1, not 95"),
        ("/network/lines/1/r_ohm", float("nan"), "Line 2-3: r_ohm must be a finite number"),
        ("/network/profiles/homes", [1] * 23, "23 values"),
        ("/tariff/floor", 1.2, "floor (1.2) is above the cap (1) at 00:00"),
        ("/tariff/cap", 1e9, "must stay within"),
        ("/tariff/resolution", 1e-300, "at least 1e-06"),
        ("/tariff/resolution", 3, "No multiple of the resolution 3"),
        ("/uncertainty/copula_radius", 0, "the least that works is 0."),
        ("/uncertainty/confidence", 1, "must be below 1"),
        ("/uncertainty/scenarios", 2.5, "whole number"),
        ("/fleet/travel_peaks", [], "weight is above 0"),
        (f"{TEMPERATURES}/7", float("nan"), "temperature_c[7] must be a finite number, not NaN"),
        (f"{TEMPERATURES}/7", -999, "-999 at 2026-01-12T07:00"),
        (f"{TEMPERATURES}/7", 9999, "give null for a missing value"),
        (TEMPERATURES, [41, 68] * 36, "looks like °F"),
        (TEMPERATURES, [47, 55] * 36, "looks like °F"),
        (TEMPERATURES, [278.5] * 72, "looks like kelvin"),
        (TEMPERATURES, [5] * 71, "has 71 values, but time has 72"),
        ("/weather/history/precipitation_mm/3", -1, "outside 0 to 400 mm"),
        ("/weather/history/time/3", "12/01/2026", "ISO 8601"),
        ("/weather/history/time/3", "0001-01-01T00:00+14:00", "years 1900 to 2200"),
        ("/weather/history", hourly_weather({}), "too few whole days"),
        ("/weather/forecast", hourly_weather({"2027-01-13": 3}), "does not cover 2027-01-14"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_one_fault_is_reported_once_at_its_place(pointer, value, words):
    found = faults({pointer: value})
    assert list(found) == [pointer]
    assert words in found[pointer]


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        (
            {"/day": "2026-10-25", "/tariff/floor": [0.2] * 23},
            "/tariff/floor",
            "23 values; give one number, or 24 (one per clock hour) or 25",
        ),
        (
            {"/tariff/floor": [0.9] + [0.2] * 23, "/tariff/cap": [1, 0.3] * 12},
            "/tariff/max_ramp",
            "floor of 0.9 at 00:00 to the cap of 0.3 at 01:00",
        ),
        ({"/tariff/min_spread": 0.1, "/tariff/peak_hours": [8]}, "/tariff/valley_hours", "needs"),
        (
            {"/tariff/min_spread": 0.9, "/tariff/peak_hours": [18], "/tariff/valley_hours": [3]},
            "/tariff/min_spread",
            "allow at most 0.8.",
        ),
        ({"/tariff/peak_hours": [True]}, "/tariff/peak_hours/0", "not true"),
        ({"/stations/0/storage/min_soc": 0.6}, "/stations/0/storage/initial_soc", "0.6 to 1"),
        ({"/network/loads/0/kw": 0.3, "/network/loads/1/kw": 0.3}, "/network/loads", "like MW"),
        (
            {"/stations/0/vehicles": 1e6, "/fleet/daily_distance_km": 2000},
            "/stations/0",
            "its demand peaks",
        ),
    ],
)
def test_fields_that_clash(changes, pointer, words):
    found = faults({"/tariff/max_ramp": 0.5} | changes)
    assert list(found) == [pointer]
    assert words in found[pointer]


def test_no_fault_hides_another():
    changes = {
        "/currency": "euro",
        "/network/lines/0/r_ohm": -1,
        "/network/colour": "red",
        "/stations/0/vehicles": "many",
        "/stations/0/bus": "99",
        "/stations/1/fixed_load_kw": 999,
        "/tariff/floor": [0.2] * 7,
        "/solver/ties": "none",
        TEMPERATURES: [280] * 72,
    }
    for more in ({}, {"/timezone": "Mars"}, {"/day": "soon"}):
        found = faults(changes | more | {"/network/lines/-": RING})
        [loop] = found.keys() - changes.keys() - more.keys()
        assert all(word in found[loop] for word in ("loop", "tie", "2-3", "2-4"))
        assert len(found) == len(changes) + len(more) + 1


def test_fault_in_a_station_does_not_hide_an_empty_ambiguity_set():
    changes = {"/stations/0/power_factor": 2, "/uncertainty/copula_radius": 0}
    assert faults(changes).keys() == changes.keys()


def test_fault_in_the_day_does_not_make_its_series_faulty():
    changes = {"/day": "2026-10-32", "/step_minutes": 15, "/tariff/floor": [0.2] * 100}
    assert list(faults(changes)) == ["/day"]


def test_long_list_of_bad_values_gives_a_short_answer():
    found = faults({TEMPERATURES: [float("inf")] * 72})
    assert len(found) == 5
    assert "67 later values" in found[f"{TEMPERATURES}/4"]


def test_a_flood_of_faults_is_counted():
    found = faults({f"/field{number}": 0 for number in range(1200)})
    assert (len(found), found[""]) == (1001, "200 more fields are at fault.")


def pointers(value, pointer=""):
    yield pointer
    children = list(enumerate(value))[:1] if isinstance(value, list) else []
    for key, child in value.items() if isinstance(value, dict) else children:
        yield from pointers(child, f"{pointer}/{key}")


ABSURD = [None, True, 0, -1, 1e-300, 9e9, 1e300, "", "\0\ud800", [], [[]], {"\ud800/": 1}]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("section", Request.model_fields)
def test_any_value_anywhere_gives_a_problem_or_printable_faults(section):
    request = small_request()
    request["stations"] = request["stations"][:1]
    text = Request.model_validate(request).model_dump_json()
    for pointer in pointers(json.loads(text)[section], f"/{section}"):
        for value in ABSURD:
            try:
                accepted, problem = read_request(changed({pointer: value}, json.loads(text)))
            except InputError as error:
                assert error.faults
                assert all(str(fault).isprintable() for fault in error.faults)
            else:
                assert accepted.model_dump_json()
                assert np.isfinite(problem.demand_kw).all()
                assert problem.tariff.allows(problem.tariff.feasible_steps)


@pytest.mark.parametrize("document", [None, [], "text", 3])
def test_request_must_be_an_object(document):
    with pytest.raises(InputError, match="The request must be an object"):
        read_request(document)


def test_numbers_as_ids_are_read_as_their_text():
    _, problem = read_request(changed({"/stations/0/id": 7, "/stations/0/bus": 3.0}))
    assert (problem.stations[0].id, problem.stations[0].bus) == ("7", "3")


def test_papers_penalties_under_another_currency_draw_a_warning():
    def warned(changes):
        return [text for text in read_request(changed(changes))[1].warnings if "CNY" in text]

    euro = {"/currency": "EUR", "/stations/0/curtailment_cost": 0.9}
    assert warned({}) == []
    assert "shedding_penalty and curtailment_cost (1 of 2 stations)" in warned(euro)[0]
    assert warned(euro | {"/stations/1/curtailment_cost": 1, "/costs/shedding_penalty": 1}) == []


def test_station_whose_limits_look_like_mw_draws_a_warning():
    _, problem = read_request(changed({"/stations/1/charger_limit_kw": 0.2}))
    assert any("market" in text and "in kW" in text for text in problem.warnings)


def test_overloaded_feeder_is_not_bad_input():
    _, problem = read_request(changed({"/network/loads/0/kw": 3000}))
    assert len(problem.dates) == 3


def test_bundled_example_is_clean():
    _, problem = read_request(example_request())
    assert (problem.demand_kw.shape, problem.warnings) == ((6, 30, 24), ())


def test_reading_a_request_loads_no_solver():
    code = (
        "import sys, app.example, models.problem.prepare;"
        "models.problem.prepare.read_request(app.example.example_request());"
        "print(list({'pyomo', 'highspy', 'scipy.optimize', 'scipy.stats'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"


def test_numpy_numbers_are_read_like_plain_ones():
    document = small_request(step_minutes=np.int64(60))
    document["stations"][0] |= {"bus": np.int64(3), "vehicles": np.int32(250)}
    document["tariff"] |= {"floor": np.full(24, 0.2), "cap": [np.int64(1)] * 24}
    request, _ = read_request(document)
    plain = small_request()
    plain["tariff"] |= {"floor": [0.2] * 24, "cap": [1] * 24}
    assert request.model_dump_json() == read_request(plain)[0].model_dump_json()


def test_the_base_load_is_blamed_by_the_clock_of_a_short_day():
    document = small_request(day="2027-03-28")
    document["network"]["profiles"]["homes"] = [0.4] * 17 + [2.0] * 4 + [0.4] * 3
    warnings = read_request(document)[1].warnings
    assert any("breaks a limit at 17:00–21:00: " in warning for warning in warnings)
