"""Seeded request documents on generated feeders, whose limits are fitted to their stations."""

import math
from typing import Any

import numpy as np

from app.example import example_request
from models.arrays import Floats, Ints
from models.grid.feeder import Feeder
from models.grid.power_flow import Flow, solve_flow
from models.problem.prepare import read_request

Document = dict[str, Any]

_STATIONS_PER_LATERAL = 15
# A rating that no flow reaches, so that each line's loading gives its current.
_PROBE_A = 1e4
_FIRST_OHM = 1e-3
_FITTING_ROUNDS = 5
_SUNSHINE = [round(max(0.0, math.cos((hour - 12.5) * math.pi / 9)), 3) for hour in range(8, 18)]


def scaled_request(stations: int, buses: int, seed: int = 0) -> Document:
    """The bundled example's weather and tariff rules, on laterals of about 15 stations each."""
    rng = np.random.default_rng(seed)
    request = example_request()
    lateral_count = max(1, round(stations / _STATIONS_PER_LATERAL))
    network, lateral = _network(rng, buses, lateral_count, request["network"]["profiles"])
    places = [
        bus
        for index, share in enumerate(np.array_split(np.arange(stations), lateral_count))
        for bus in rng.choice(np.flatnonzero(lateral == index), len(share), replace=False)
    ]
    request["network"] = network | {"nominal_kv": 20, "source_voltage_pu": 1.03}
    request["stations"] = [_station(rng, index, bus) for index, bus in enumerate(places)]
    _fit_limits(request, lateral, room=0.4, rated=np.arange(lateral_count))
    return request


def random_request(seed: int) -> Document:
    """A small case of varied shape. Its limits mostly bind and can mostly be met."""
    rng = np.random.default_rng(seed)
    request = example_request()
    buses, stations = int(rng.integers(4, 16)), int(rng.integers(1, 5))
    network, lateral = _network(rng, buses, 1, request["network"]["profiles"])
    places = rng.choice(np.arange(1, buses), stations)
    if rng.random() < 0.3:
        places[-1] = places[0]
    request |= {
        "step_minutes": _pick(rng, 60, 60, 60, 60, 30),
        "network": network | {"nominal_kv": 10, "source_voltage_pu": 1.0},
        "stations": [_odd_station(rng, index, bus) for index, bus in enumerate(places)],
        "tariff": _tariff(rng, request["tariff"]),
        "uncertainty": {
            "method": _pick(rng, "so", "ro", "wdro", "cwdro"),
            "demand_margin": _pick(rng, 0, 0, 0.1),
        },
    }
    _keep_days(request, rng.permutation(30)[: _pick(rng, 1, 3, 3, 6)])
    rated = np.flatnonzero(rng.random(buses - 1) < 0.3)
    _fit_limits(request, lateral, room=rng.uniform(0.22, 0.6), rated=rated)
    if rng.random() < 0.25:
        _add_solar(request, rng)
    return request


def _pick(rng: np.random.Generator, *options: Any) -> Any:
    return options[rng.integers(len(options))]


def _network(
    rng: np.random.Generator, buses: int, laterals: int, profiles: Document
) -> tuple[Document, Ints]:
    """A random tree fed at bus 0, and each bus's lateral (−1 at the source).

    Line k feeds bus k + 1, so the first lines are the heads of the laterals.
    """
    lines, loads = [], []
    for bus in range(1, buses):
        # Mostly the lateral's latest bus, which makes long runs with short spurs.
        back = 1 if rng.random() < 0.7 else int(rng.integers(1, 12))
        parent = 0 if bus <= laterals else bus - laterals * min(back, (bus - 1) // laterals)
        r_ohm = _FIRST_OHM * rng.uniform(0.5, 1.5)
        ends = {"from_bus": str(parent), "to_bus": str(bus)}
        lines.append(ends | {"r_ohm": r_ohm, "x_ohm": r_ohm * rng.uniform(0.4, 1.0)})
        kw = int(rng.integers(30, 130))
        loads.append({"bus": str(bus), "kw": kw, "kvar": kw // 3, "profile": next(iter(profiles))})
    network = {"source_bus": "0", "lines": lines, "loads": loads, "profiles": profiles}
    return network | {"min_voltage_pu": 0.95}, np.r_[-1, np.arange(buses - 1) % laterals]


def _station(rng: np.random.Generator, index: int, bus: int) -> Document:
    vehicles = 10 * int(rng.integers(20, 41))
    charger_kw, power_kw = round(vehicles * rng.uniform(1.05, 1.3)), vehicles * _pick(rng, 2, 3, 4)
    return {
        "id": f"CS{index + 1}",
        "bus": str(bus),
        "vehicles": vehicles,
        "shift_hours": int(rng.integers(-5, 6)) / 2,
        "flexibility_hours": _pick(rng, 0, 0, 2, 3, 4, 8),
        "charger_limit_kw": charger_kw,
        "grid_limit_kw": charger_kw + 40,
        "fixed_load_kw": 8,
        "storage": {"capacity_kwh": power_kw // 5, "power_kw": power_kw // 10},
    }


def _odd_station(rng: np.random.Generator, index: int, bus: int) -> Document:
    station = _station(rng, index, bus)
    battery = station["storage"]
    lossless = battery | {"charge_efficiency": 1, "discharge_efficiency": 1}
    worn = battery | {"min_soc": 0.2, "max_soc": 0.9, "charge_efficiency": 0.85}
    return station | {
        "storage": _pick(rng, battery, battery, lossless, worn, None),
        "flexibility_hours": _pick(rng, 0, 0, 1, 3, 6, 24),
        "curtailment_cost": _pick(rng, 0.6, 0.6, 0.8, 1.5),
        "power_factor": _pick(rng, 0.98, 0.9, 1),
    }


def _tariff(rng: np.random.Generator, paper: Document) -> Document:
    swing = np.cos((np.arange(24) - 19) * np.pi / 6) + rng.normal(0, 0.3, 24)
    wholesale = (_pick(rng, 0.05, 0.2) + 0.08 * swing).round(2)
    fixed_at_night = np.where(np.arange(24) < 3, wholesale, 1.0)
    shape: Document = _pick(
        rng,
        paper,
        {"floor": 0.2, "cap": 1.0},
        {"floor": 0.2, "cap": 0.5, "max_ramp": 0.1},
        {"floor": wholesale.tolist(), "cap": 1.0},
        {"floor": wholesale.tolist(), "cap": fixed_at_night.tolist()},
    )
    return shape | {"resolution": _pick(rng, 0.0001, 0.001, 0.01)}


def _keep_days(request: Document, days: Ints) -> None:
    history = request["weather"]["history"]
    hours = (24 * np.sort(days)[:, None] + np.arange(24)).ravel()
    for name, values in history.items():
        history[name] = [values[hour] for hour in hours]


def _fit_limits(request: Document, lateral: Ints, room: float, rated: Ints) -> None:
    """Size the lines so that the stations just fit when all draw more than on arrival.

    `room` is the share of the way from there to their grid limits. Every lateral then reaches its
    voltage limit, and every `rated` line its rating.
    """
    network = request["network"]
    lines = network["lines"]
    for line in lines:
        line["max_current_a"] = _PROBE_A
    for _ in range(_FITTING_ROUNDS):
        problem = read_request(request)[1]
        arrival_kw = problem.unpriced_import_kw.max(axis=1)
        limit_kw = np.array([[station.grid_limit_kw] for station in problem.stations])
        flow = _flow(problem.feeder, arrival_kw + room * (limit_kw - arrival_kw))
        lowest_pu = np.ones(lateral.max() + 1) * network["source_voltage_pu"]
        buses = np.array(problem.feeder.bus_ids, int)
        np.minimum.at(lowest_pu, lateral[buses], flow.voltage_pu.min(axis=0))
        # Squared voltage falls about in step with impedance.
        source = network["source_voltage_pu"] ** 2
        scale = (source - network["min_voltage_pu"] ** 2) / (source - lowest_pu**2)
        for line, index in zip(lines, lateral[1:], strict=True):
            line |= {key: round(float(line[key] * scale[index]), 6) for key in ("r_ohm", "x_ohm")}
    current_a = flow.loading_percent.max(axis=0) * _PROBE_A / 100
    for index, line in enumerate(lines):
        line["max_current_a"] = math.ceil(10 * current_a[index]) / 10 if index in rated else None


def _add_solar(request: Document, rng: np.random.Generator) -> None:
    """A plant beside the first station, which has to draw at noon to keep the voltage down."""
    network = request["network"]
    load_kw = sum(load["kw"] for load in network["loads"])
    plant_kw = round(0.6 * load_kw + request["stations"][0]["vehicles"] * rng.uniform(0.5, 0.9))
    network["profiles"] = network["profiles"] | {"sun": [0] * 8 + _SUNSHINE + [0] * 6}
    network["loads"].append(
        {"bus": request["stations"][0]["bus"], "kw": -plant_kw, "profile": "sun"}
    )
    for line in network["lines"]:
        line["max_current_a"] = None
    problem = read_request(request)[1]
    flow = _flow(problem.feeder, rng.uniform(0.2, 0.7) * problem.unpriced_import_kw.min(axis=1))
    network["max_voltage_pu"] = math.ceil(1e5 * flow.voltage_pu.max()) / 1e5


def _flow(feeder: Feeder, import_kw: Floats) -> Flow:
    return solve_flow(feeder, import_kw.T, np.arange(import_kw.shape[1]))
