"""Checks and describes a network in request form, as every reader's output is."""

from typing import Any, TypeGuard

import numpy as np
from pydantic import ValidationError

from app.formats.source import Converted
from models.arrays import Floats
from models.faults import Fault, InputError
from models.grid.feeder import build_feeder
from models.schema.base import Series
from models.schema.errors import schema_faults
from models.schema.network import Network

_MOST_FAULTS = 25


def is_request_form(document: object) -> TypeGuard[dict[str, Any]]:
    return isinstance(document, dict) and "nominal_kv" in document and "source_bus" in document


def convert_request_form(document: dict[str, Any], source_bus: str | None) -> Converted:
    """What `convert network` printed, perhaps edited since, is a network file too."""
    data = document if source_bus is None else document | {"source_bus": source_bus}
    network, warnings = check_network(data)
    summary = {"format": "Feederprice network JSON", "units": "kV, kW, kvar and ohms"}
    return Converted(data, summary | summarise(network), warnings)


def check_network(
    data: dict[str, Any], names: dict[str, list[str]] | None = None
) -> tuple[Network, list[str]]:
    """Refuses now what a request would refuse later; `names` are the elements' in the file."""
    try:
        network = Network.model_validate(data)
        feeder = build_feeder(network, [], _mean_multiplier)
    except ValidationError as error:
        faults = schema_faults(error, Network, data)
    except InputError as error:
        faults = [Fault(f.pointer.removeprefix("/network"), f.detail) for f in error.faults]
    else:
        constant = not any(isinstance(series, list) for series in network.profiles.values())
        warnings = list(feeder.warnings) if constant else []
        if not feeder.rated.any():
            warnings.append("No branch has a rating, so only voltage limits will be kept.")
        return network, warnings
    if names is not None:
        faults = [Fault("", _in_file_terms(fault, names)) for fault in faults[:_MOST_FAULTS]]
    raise InputError(faults)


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


def summarise(network: Network) -> dict[str, Any]:
    branches = [*network.lines, *network.transformers]
    buses = {network.source_bus}
    buses.update(bus for x in network.lines if x.closed for bus in (x.from_bus, x.to_bus))
    buses.update(bus for x in network.transformers if x.closed for bus in (x.hv_bus, x.lv_bus))
    levels = {network.nominal_kv, *(bus.nominal_kv for bus in network.buses if bus.nominal_kv)}
    ratings = [x.max_current_a for x in network.lines if x.closed]
    ratings += [x.max_loading_percent for x in network.transformers if x.closed]
    loads = [load for load in network.loads if load.in_service]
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
        "rated_branches": sum(rating is not None for rating in ratings),
        "shunts": sum(shunt.in_service for shunt in network.shunts),
        "loads": len(loads),
        "loads_out_of_service": len(network.loads) - len(loads),
        "load_kw": round(sum(max(load.kw, 0.0) for load in loads), 3),
        "generation_kw": round(sum(max(0.0, -load.kw) for load in loads), 3),
        "profiles": list(network.profiles),
    }
