"""Feeders for tests."""

from types import SimpleNamespace

import numpy as np

from app.example import example_request
from models.grid.builder import build_feeder
from models.grid.power_flow import solve_flow
from models.schema.network import Network


def feeder_of(network, station_buses=(), periods=1, power_factor=0.98):
    def expand(series):
        if np.ndim(series) and len(series) != periods:
            raise ValueError(f"It has {len(series)} values where {periods} are needed.")
        return np.broadcast_to(np.asarray(series, float), periods)

    stations = [SimpleNamespace(bus=str(bus), power_factor=power_factor) for bus in station_buses]
    return build_feeder(Network.model_validate(network), stations, expand)


def excess_at(feeder, import_kw, period=None):
    import_kw = np.atleast_2d(np.asarray(import_kw, float))
    period = np.zeros(len(import_kw), int) if period is None else period
    return solve_flow(feeder, import_kw, period).excess


def name_limit(feeder, limit):
    return feeder.limits.kind(limit), feeder.limits.place[limit]


def line(start, end, r_ohm=1.0, x_ohm=1.0, **more):
    return {"from_bus": start, "to_bus": end, "r_ohm": r_ohm, "x_ohm": x_ohm, **more}


def transformer(hv_bus, lv_bus, **more):
    nameplate = {"hv_kv": 10, "lv_kv": 0.4, "rated_kva": 400, "r_percent": 1, "x_percent": 4}
    return {"hv_bus": hv_bus, "lv_bus": lv_bus, **nameplate, **more}


def network_of(*lines, **more):
    return {"nominal_kv": 10, "source_bus": 0, "lines": list(lines), **more}


def baran_wu(load_share=1.0, **more):
    """The 33-bus feeder of Baran and Wu (1989), at a share of its published load."""
    network = example_request()["network"]
    loads = [
        {"bus": x["bus"], "kw": x["kw"], "kvar": x["kvar"], "profile": "share"}
        for x in network["loads"]
    ]
    profiles = {"share": load_share}
    return {**network, "loads": loads, "profiles": profiles, "source_voltage_pu": 1.0, **more}


def random_network(seed, buses=12):
    """Cables, switches, parallels, generation, a capacitor and two unlike transformers."""
    rng = np.random.default_rng(seed)
    lines = [
        line(
            int(rng.integers(max(0, bus - 3), bus)),
            bus,
            *rng.uniform(0.1, 1.2, 2) * (rng.random() > 0.15),
            max_current_a=rng.uniform(40, 160),
            b_microsiemens=rng.uniform(0, 300),
            g_microsiemens=rng.uniform(0, 3),
        )
        for bus in range(1, buses)
    ]
    lines.append({**lines[2], "r_ohm": 0.9, "x_ohm": 0.2})
    core = {"no_load_kw": 1, "no_load_kvar": 3}
    return network_of(
        *lines,
        source_voltage_pu=1.03,
        source_r_ohm=0.02,
        source_x_ohm=0.2,
        transformers=[
            transformer(buses - 1, "lv", hv_tap_pu=0.975, **core),
            transformer(buses - 1, "lv", rated_kva=250, lv_tap_pu=1.01, **core),
        ],
        loads=[
            {"bus": bus, "kw": rng.uniform(-80, 160), "kvar": rng.uniform(0, 60)}
            for bus in [*range(1, buses), "lv"]
        ],
        shunts=[{"bus": 4, "kvar": -100}],
    )
