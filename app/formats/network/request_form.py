"""Checks and describes a network in request form, as every reader's output is."""

from typing import Any, TypeGuard

import numpy as np
from pydantic import ValidationError

from app.dated_profiles import cut_network
from app.formats.network.elements import KVAR_PART
from app.formats.source import Converted
from models.arrays import Floats
from models.faults import Fault, InputError
from models.grid.builder import build_feeder
from models.schema.base import Series
from models.schema.errors import schema_faults
from models.schema.network import Network

_MOST_FAULTS = 25
# A feeder that cannot carry even this share of its saved load has a wrong unit, not a peak load.
_LEAST_LOAD_SHARE = 0.25


def is_request_form(document: object) -> TypeGuard[dict[str, Any]]:
    return isinstance(document, dict) and "nominal_kv" in document and "source_bus" in document


def convert_request_form(document: dict[str, Any], source_bus: str | None) -> Converted:
    """What `convert network` printed, perhaps edited since, is a network file too."""
    data = document if source_bus is None else document | {"source_bus": source_bus}
    network, warnings = check_network(data)
    warnings += [warning for warning in rating_warnings(network) if warning not in network.notes]
    summary = {"format": "Feederprice network JSON", "units": "kV, kW, kvar and ohms"}
    return Converted(data, summary | summarise(network, data), warnings)


def check_network(
    data: dict[str, Any], names: dict[str, list[str]] | None = None
) -> tuple[Network, list[str]]:
    """Refuses now what any request would refuse later; `names` are the elements' in the file.

    The warnings are those that a request works out again, with its own profiles.
    """
    dated = "dated_profiles" in data
    data = cut_network(data, clock=None) if dated else data
    try:
        network = Network.model_validate(data)
        constant = not dated and all(isinstance(x, float) for x in network.profiles.values())
        warnings = _feeder_warnings(network)
        return network, warnings if constant else list(network.notes)
    except ValidationError as error:
        faults = schema_faults(error, Network, data)
    except InputError as error:
        faults = [Fault(f.pointer.removeprefix("/network"), f.detail) for f in error.faults]
    if names is not None:
        faults = [Fault("", _in_file_terms(fault, names)) for fault in faults[:_MOST_FAULTS]]
    raise InputError(faults)


def _feeder_warnings(network: Network) -> list[str]:
    try:
        return list(build_feeder(network, [], _mean_multiplier).warnings)
    except InputError as error:
        try:
            build_feeder(network, [], lambda series: _LEAST_LOAD_SHARE * _mean_multiplier(series))
        except InputError:
            raise error from None
        diverges = (f"{fault.detail} Or lower the load with profiles." for fault in error.faults)
        return [*network.notes, *diverges]


def rating_warnings(network: Network) -> list[str]:
    if _rated_branches(network):
        return []
    return ["No branch has a rating, so only voltage limits will be kept."]


def _rated_branches(network: Network) -> int:
    lines = (x.closed and (x.max_current_a or x.switch_ratings_a) for x in network.lines)
    units = (
        x.closed and (x.max_loading_percent or x.switch_ratings_a) for x in network.transformers
    )
    return sum(map(bool, (*lines, *units)))


def _mean_multiplier(series: Series) -> Floats:
    """With no day in view, one period at the mean stands for a profile."""
    if series == []:
        raise ValueError("It has no values.")
    return np.array([np.mean(series)], float)


def _in_file_terms(fault: Fault, names: dict[str, list[str]]) -> str:
    """A pointer into the converted network would mean nothing to the file's author."""
    table, position, *_ = *fault.pointer.split("/")[1:], "", ""
    detail = fault.detail.replace('with "closed": false', "in the file")
    name = names[table][int(position)] if position.isdigit() and table in names else ""
    return detail if name.lower() in detail.lower() else f"{name}: {detail}"


def summarise(network: Network, data: dict[str, Any]) -> dict[str, Any]:
    branches = [*network.lines, *network.transformers]
    buses = {network.source_bus}
    buses.update(bus for x in network.lines if x.closed for bus in (x.from_bus, x.to_bus))
    buses.update(bus for x in network.transformers if x.closed for bus in (x.hv_bus, x.lv_bus))
    levels = {network.nominal_kv, *(bus.nominal_kv for bus in network.buses if bus.nominal_kv)}
    times = [time for table in data.get("dated_profiles", ()) for time in table["time"]]
    whole = [load for load in network.loads if load.kw or not str(load.id).endswith(KVAR_PART)]
    loads = [load for load in whole if load.in_service]
    return {
        "source_bus": network.source_bus,
        "source_voltage_pu": network.source_voltage_pu,
        "min_voltage_pu": network.min_voltage_pu,
        "max_voltage_pu": network.max_voltage_pu,
        "voltage_levels_kv": sorted(levels, reverse=True),
        "buses": len(buses),
        "lines": len(network.lines),
        "transformers": len(network.transformers),
        "open_branches": sum(not branch.closed for branch in branches),
        "rated_branches": _rated_branches(network),
        "shunts": sum(shunt.in_service for shunt in network.shunts),
        "loads": len(loads),
        "loads_out_of_service": len(whole) - len(loads),
        "load_kw": round(sum(max(load.kw, 0.0) for load in loads), 3),
        "generation_kw": round(sum(max(0.0, -load.kw) for load in loads), 3),
        "profiles": list(network.profiles),
    } | ({"profile_days": f"{min(times)[:10]} to {max(times)[:10]}"} if times else {})
