"""The chosen feeder of a draft, written as a request's network."""

import math
from collections import Counter
from dataclasses import replace
from typing import Any

from app.formats.network.draft import Draft
from app.formats.network.elements import DatedSeries, DraftBus, Element, Remark, Source
from models.schema.base import Schema
from models.schema.network import Line, Load, Network, Shunt, Transformer

_MODELS: dict[str, type[Schema]] = {
    "lines": Line,
    "transformers": Transformer,
    "loads": Load,
    "shunts": Shunt,
}
_DEFAULTS = {
    table: {name: spec.default for name, spec in model.model_fields.items()}
    for table, model in _MODELS.items()
}


def network_data(
    draft: Draft, root: str, inside: set[str], elements: list[Element]
) -> dict[str, Any]:
    source = draft.sources.get(root, Source(voltage_pu=1.0))
    data: dict[str, Any] = {
        "nominal_kv": draft.buses[root].nominal_kv,
        "source_bus": root,
        "source_voltage_pu": source.voltage_pu,
    }
    if impedance_ohm := source.impedance_ohm:
        data |= {"source_r_ohm": impedance_ohm.real, "source_x_ohm": impedance_ohm.imag}
    buses = _with_usable_limits(draft, inside, root, source)
    several_levels = any(element.table == "transformers" for element in elements)
    stated: dict[str, dict[str, Any]] = {
        name: {"nominal_kv": bus.nominal_kv} if several_levels else {}
        for name, bus in buses.items()
    }
    # The commonest limit becomes the network's, so that a request can override it in one place.
    for side in ("min_voltage_pu", "max_voltage_pu"):
        limits = {name: getattr(bus, side) for name, bus in buses.items()}
        fed = Counter(limit for name, limit in limits.items() if name != root)
        commonest = fed.most_common(1)[0][0] if fed else None
        data[side] = Network.model_fields[side].default if commonest is None else commonest
        for name, limit in limits.items():
            if limit not in (None, data[side]):
                stated[name][side] = limit
    if listed := [_tidy({"id": name, **fields}) for name, fields in stated.items() if fields]:
        data["buses"] = listed
    data |= {"lines": [], "loads": []}
    for element in elements:
        defaults = _DEFAULTS[element.table]
        fields = {name: value for name, value in element.fields.items() if value != defaults[name]}
        data.setdefault(element.table, []).append(_tidy(fields))
    followed = dict.fromkeys(load["profile"] for load in data["loads"])
    if dated := {name: draft.dated[name] for name in followed if name in draft.dated}:
        data["dated_profiles"] = _by_time(dated)
    else:
        data["profiles"] = dict.fromkeys(followed, 1.0)
    return _tidy(data)


def _with_usable_limits(
    draft: Draft, inside: set[str], root: str, source: Source
) -> dict[str, DraftBus]:
    """The feeder's buses, without limits that leave no room between them."""
    buses = {name: bus for name, bus in draft.buses.items() if name in inside}
    for name, bus in buses.items():
        low, high = bus.min_voltage_pu, bus.max_voltage_pu
        if low and high and low >= high:
            buses[name] = replace(bus, min_voltage_pu=None, max_voltage_pu=None)
            # Files pin the source to its set voltage, which limits nothing.
            if not (name == root and low == high and math.isclose(low, source.voltage_pu)):
                text = "The lower voltage limit is not below the upper, so the network's apply"
                label = f"bus {name} ({low:g} to {high:g} pu)"
                draft.simplified.append(Remark(label, (name,), text))
    return buses


def _by_time(dated: dict[str, DatedSeries]) -> list[dict[str, Any]]:
    tables: list[dict[str, Any]] = []
    for name, series in dated.items():
        if not any(table["time"] == series.time for table in tables):
            tables.append({"time": series.time, "profiles": {}})
        next(x for x in tables if x["time"] == series.time)["profiles"][name] = series.values
    return tables


def _tidy(fields: dict[str, Any]) -> dict[str, Any]:
    """Drops the noise that unit conversions leave in the last digits."""
    return {
        name: float(f"{value:.12g}") + 0.0 if isinstance(value, float) else value
        for name, value in fields.items()
    }


def names_by_table(elements: list[Element]) -> dict[str, list[str]]:
    return {table: [e.name for e in elements if e.table == table] for table in _MODELS}
