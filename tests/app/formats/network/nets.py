"""Small pandapower files, written without pandapower, which takes seconds to make a net."""

import datetime as dt
import json


def frame(*rows, index=None, dtype=None):
    columns = list(dict.fromkeys(column for row in rows for column in row))
    table = {
        "columns": columns,
        "index": index or list(range(len(rows))),
        "data": [[row.get(column) for column in columns] for row in rows],
    }
    return {"_class": "DataFrame", "_object": json.dumps(table), "dtype": dtype or {}}


def net_of(buses, **entries):
    """A bus is its kV or its row. Lists become tables, and the source is at bus 0."""
    buses = [bus if isinstance(bus, dict) else {"vn_kv": bus} for bus in buses]
    entries = {"bus": buses, "ext_grid": [{"bus": 0, "vm_pu": 1.0}], "f_hz": 50} | entries
    tables = {name: frame(*x) if isinstance(x, list) else x for name, x in entries.items()}
    return {"_class": "pandapowerNet", "_object": tables}


def cable(start, end, **more):
    figures = {"length_km": 1, "r_ohm_per_km": 0.1, "x_ohm_per_km": 0.1, "max_i_ka": 0.4}
    return {"from_bus": start, "to_bus": end, **figures, **more}


def trafo(high, low, **more):
    figures = {"sn_mva": 0.4, "vn_hv_kv": 10, "vn_lv_kv": 0.4, "vk_percent": 4, "vkr_percent": 1}
    return {"hv_bus": high, "lv_bus": low, **figures, **more}


def switch(bus, element, kind, **more):
    return {"bus": bus, "element": element, "et": kind, "closed": True, **more}


def power(bus, p_mw, q_mvar=0.0, **more):
    return {"bus": bus, "p_mw": p_mw, "q_mvar": q_mvar, **more}


def quarter_hours(*days):
    starts = map(dt.datetime.fromisoformat, days)
    return [start + dt.timedelta(minutes=15 * step) for start in starts for step in range(96)]


def profile_table(times, written="{:%d.%m.%Y %H:%M}".format, **shapes):
    """Each shape is a function of the time."""
    rows = ({"time": written(t)} | {name: f(t) for name, f in shapes.items()} for t in times)
    return frame(*rows)


def simbench_net(times=None, **entries):
    """At 18:00 the house draws 1 MW and no sun shines; as saved, the sun cancels it."""
    times = times or quarter_hours("2016-01-13", "2016-01-14")
    house = {"H0_pload": lambda t: 1 if t.hour == 18 else 0.1, "H0_qload": lambda t: t.hour / 100}
    profiles = {
        "load": profile_table(times, **house),
        "renewables": profile_table(times, PV=lambda t: (t.hour == 12) * t.minute / 100),
        "storage": profile_table(times, PV=lambda t: t.day / 100 * (t.hour == 3)),
        "powerplants": frame(),
    }
    tables = {
        "line": [cable(0, 1, max_i_ka=0.05)],
        "load": [power(1, 1, 0.1, profile="H0")],
        "sgen": [power(1, 1, profile="PV")],
        "storage": [power(1, -0.1, profile="PV")],
        "profiles": profiles,
    }
    return net_of([10, 10], **tables | entries)
