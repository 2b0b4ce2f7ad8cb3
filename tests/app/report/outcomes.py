"""Outcomes with made-up, known figures, so that a page can be checked whatever the solver finds."""

import datetime as dt
import random
from itertools import pairwise

from models.clock import build_clock
from models.schema import Request
from models.schema.details import Outcome
from tests.cases import small_request

PEAK = 18


def made_up(document=None, days=3):
    """A request, and a secure outcome for it as a dict that a test may edit.

    Prices are the floor of 0.2 but for period 18, where the tariff rules add 0.1 and the feeder
    adds 0.25 at the first priced bus. There the last bus sags to 0.96 pu, and would sag to 0.93
    with the feeder ignored and to 0.94 unpriced.
    """
    request = Request.model_validate(document or small_request())
    starts = build_clock(request.day, request.timezone, request.step_minutes).periods
    dates = [dt.date(2026, 1, 1) + dt.timedelta(days=day) for day in range(days)]
    network, stations = request.network, request.stations
    buses = [network.source_bus, *(line.to_bus for line in network.lines)]
    rated = next((line for line in network.lines if line.max_current_a), None)

    def series(usual, at_peak):
        return [at_peak if period == PEAK else usual for period in range(len(starts))]

    def level(value):
        return series(value, value)

    def prices(first_peak):
        priced = dict.fromkeys(station.bus for station in stations)
        return [
            {
                "bus": bus,
                "stations": [station.id for station in stations if station.bus == bus],
                "price": series(0.2, 0.3 if position else first_peak),
            }
            for position, bus in enumerate(priced)
        ]

    def envelope(lowest_pu, loading_percent):
        line = rated and (rated.id or f"{rated.from_bus}-{rated.to_bus}")
        return {
            "min_voltage_pu": series(0.99, lowest_pu),
            "min_voltage_bus": level(buses[-1]),
            "max_voltage_pu": level(1.0),
            "max_voltage_bus": level(buses[0]),
            "max_loading_percent": series(30, loading_percent) if rated else level(0),
            "max_loading_line": level(line),
        }

    result = {
        "periods": starts,
        "currency": request.currency,
        "prices": prices(0.55),
        "import_limits": [
            {"station": station.id, "import_limit_kw": series(200 + k, 90.25 + k)}
            for k, station in enumerate(stations)
        ],
        "cost": {"total": 1234.5, "purchase": 1100, "losses": 55, "shedding": 79.5}
        | {"shedding_rate": 0.02, "lower_bound": 1222.155, "gap": 0.01},
        "security": {"secure": True, "margin_held": True, "violations": []}
        | {"min_voltage_pu": 0.96, "max_voltage_pu": 1, "max_loading_percent": 70 if rated else 0},
        "ambiguity": {"method": "cwdro", "radius_kwh": 150, "copula_radius": 0.7},
        "scenarios": [
            {"date": date, "demand_kwh": 1000 + day, "cost": 1200 + day}
            | {"probability": float(date == dates[-1])}
            for day, date in enumerate(dates)
        ],
        "solver": {
            "status": "converged",
            "seconds": 2,
            "seconds_to_first_secure": 1,
            "versions": {"feederprice": "0"},
            "iterations": [
                {"iteration": 1, "seconds": 0.5, "lower_bound": 1200, "upper_bound": None}
                | {"cost": 1210, "insecure_days": 1, "added": ["day 2026-01-01"]},
                {"iteration": 2, "seconds": 1, "lower_bound": 1222.155, "upper_bound": 1234.5}
                | {"cost": 1234.5, "insecure_days": 0, "added": []},
            ],
        },
        "warnings": [],
    }
    cases = [(k, s.id, day, date) for k, s in enumerate(stations) for day, date in enumerate(dates)]
    return request, {
        "result": result,
        "costs": [
            {"date": date, "station": station, "purchase": 100, "losses": 5, "shedding": 0}
            | {"total": 105 + day, "demand_kwh": 500 + day, "shed_kwh": 0}
            for _, station, day, date in cases
        ],
        "voltages": [
            {"bus": bus, "max_voltage_pu": level(1.0)}
            | {"min_voltage_pu": series(0.99, 0.96 if bus == buses[-1] else 0.98)}
            for bus in buses
        ],
        "dispatch": [
            {"station": station, "date": date, "stored_kwh": level(20)}
            | dict.fromkeys(("charge_kw", "discharge_kw", "shed_kw"), level(0))
            | dict.fromkeys(
                ("demand_kw", "ev_kw", "grid_kw", "least_grid_kw", "most_grid_kw"),
                level(10 * (k + 1) + day),
            )
            for k, station, day, date in cases
        ],
        "comparison": {
            "priced": envelope(0.96, 70),
            "unpriced": envelope(0.94, 95),
            "cheapest": envelope(0.93, 99),
            "cheapest_prices": prices(0.3),
        },
    }


def made_up_result(document=None, *edits):
    _, outcome = made_up(document)
    for edit in edits:
        edit(outcome)
    return Outcome.model_validate(outcome).result


def add_excess_price(outcome):
    """1.0, and 1.5 at the peak. There the last station's limit costs most: 0.3 per kW."""
    result = outcome["result"]
    at_peak = [float(period == PEAK) for period in range(len(result["periods"]))]
    result["excess_price"] = [1 + share / 2 for share in at_peak]
    for k, limit in enumerate(result["import_limits"], 1):
        saving = 0.3 * k / len(result["import_limits"])
        limit["marginal_cost_per_kw"] = [saving * share for share in at_peak]


def add_stress_tests(outcome):
    """One that holds, one that breaks a limit and one with no power flow; and what is covered."""
    names = ("difference", "holds", "min_voltage_pu", "max_voltage_pu", "max_loading_percent")
    tests = [
        ("battery wear", True, 0.96, 1, 70),
        ("base load 5% higher", False, 0.9412, 1, 104.25),
        ("stations that ignore prices", False, None, None, None),
    ]
    outcome["result"]["security"] |= {
        "stress": [dict(zip(names, test, strict=True)) for test in tests],
        "covers": ["Any way of breaking a tie."],
        "does_not_cover": ["A base load that differs.", "Stations that misread a price."],
    }


def make_insecure(outcome, *violations):
    """Each violation overrides an overload of line 2-3 on the first day, in period 18."""
    result = outcome["result"]
    usual = {"date": result["scenarios"][0]["date"], "period": result["periods"][PEAK]}
    usual |= {"kind": "loading", "line": "2-3", "value": 104, "limit": 100, "cause": "stations"}
    found = [usual | violation for violation in violations or [{}]]
    result["security"] |= {"secure": False, "margin_held": False, "violations": found}
    result["cost"]["gap"] = None


def named_request(stations):
    """The small request with a station for each (id, bus); its buses hang in a chain."""
    buses = list(dict.fromkeys(["source", *(bus for _, bus in stations)]))
    lines = [
        {"from_bus": above, "to_bus": bus, "r_ohm": 0.1, "x_ohm": 0.1}
        for above, bus in pairwise(buses)
    ]
    model = small_request()["stations"][0]
    return small_request(
        network={"nominal_kv": 10, "source_bus": "source", "lines": lines},
        stations=[model | {"id": name, "bus": bus} for name, bus in stations],
    )


def large_request(buses=1000, stations=300):
    """On a day of 25 hours, in quarter-hours."""
    choose = random.Random(0)
    lines = [
        {"from_bus": choose.randrange(max(0, bus - 30), bus), "to_bus": bus}
        | {"r_ohm": 0.01, "x_ohm": 0.01, "max_current_a": 400}
        for bus in range(1, buses)
    ]
    model = small_request()["stations"][0]
    places = choose.sample(range(1, buses), stations)
    return small_request(
        day="2026-10-25",
        step_minutes=15,
        network={"nominal_kv": 20, "source_bus": 0, "lines": lines},
        stations=[model | {"id": f"CS{k}", "bus": bus} for k, bus in enumerate(places)],
    )
