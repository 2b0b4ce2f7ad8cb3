"""From a request's network to a feeder, or to every fault in it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from models.arrays import Floats
from models.faults import Fault, InputError
from models.grid.base_case import check_base_case
from models.grid.base_load import Expand, base_load, megawatt_faults
from models.grid.branches import two_ports
from models.grid.circuit import build_circuit
from models.grid.feeder import Feeder
from models.grid.topology import Topology, trace_topology
from models.schema.network import Network
from models.wording import name_some


class Connection(Protocol):
    """What the feeder needs to know of a station."""

    @property
    def bus(self) -> str: ...
    @property
    def power_factor(self) -> float: ...


def build_feeder(
    network: Network,
    stations: Sequence[Connection],
    expand: Expand,
    times: Sequence[str] = (),
    load_margin: float = 0.0,
) -> Feeder:
    """Raises InputError with every fault found.

    `expand` gives a series one value per period. Without `times`, periods split 24 hours evenly.
    """
    faults: list[Fault] = []
    ports = two_ports(network, faults)
    topology = trace_topology(network, ports, faults)
    faults += _place_faults(network, stations, topology)
    circuit = None
    if not faults:
        try:
            circuit = build_circuit(network, ports, topology)
        except InputError as error:
            faults += error.faults
    low, high = _voltage_limits(network, topology, faults)
    loads, peak_kw = base_load(network, topology, expand, load_margin, faults)
    if circuit:
        load_bus = [topology.position.get(load.bus, 0) for load in network.loads]
        faults += megawatt_faults(peak_kw, circuit.nominal_kv[load_bus])
    elif not network.transformers:
        faults += megawatt_faults(peak_kw, np.full(len(peak_kw), network.nominal_kv))
    if faults or not circuit:
        raise InputError(faults)

    feeder = Feeder(
        bus_ids=tuple(topology.position),
        min_voltage_pu=low,
        max_voltage_pu=high,
        circuit=circuit,
        base_load=loads,
        station_bus=np.array([topology.position[station.bus] for station in stations], np.int64),
        station_kvar_per_kw=np.array([math.tan(math.acos(s.power_factor)) for s in stations]),
        times=tuple(times) or _even_times(len(loads.expected_kva)),
    )
    warnings = (*network.notes, *_parallel_warnings(topology), *check_base_case(feeder))
    return replace(feeder, warnings=warnings)


def _even_times(periods: int) -> tuple[str, ...]:
    starts = (divmod(24 * 60 * period // periods, 60) for period in range(periods))
    return tuple(f"{hour:02}:{minute:02}" for hour, minute in starts)


def _place_faults(
    network: Network, stations: Sequence[Connection], topology: Topology
) -> list[Fault]:
    places = {f"/stations/{index}/bus": station.bus for index, station in enumerate(stations)}
    for index, shunt in enumerate(network.shunts):
        if shunt.in_service:
            places[f"/network/shunts/{index}/bus"] = shunt.bus
    reasons = {pointer: topology.why_unusable(bus) for pointer, bus in places.items()}
    return [Fault(pointer, reason) for pointer, reason in reasons.items() if reason]


def _voltage_limits(
    network: Network, topology: Topology, faults: list[Fault]
) -> tuple[Floats, Floats]:
    def check(low: float, high: float, pointer: str) -> None:
        if low >= high:
            detail = f"The min_voltage_pu of {low:g} is not below the max_voltage_pu of {high:g}."
            faults.append(Fault(pointer, detail))

    default = network.min_voltage_pu, network.max_voltage_pu
    check(*default, "/network/min_voltage_pu")
    limits = np.tile(np.array(default, float), (len(topology.position), 1))
    seen = set()
    for index, bus in enumerate(network.buses):
        pointer = f"/network/buses/{index}"
        low = default[0] if bus.min_voltage_pu is None else bus.min_voltage_pu
        high = default[1] if bus.max_voltage_pu is None else bus.max_voltage_pu
        if (low, high) != default:
            check(low, high, pointer)
        if bus.id in seen:
            faults.append(Fault(f"{pointer}/id", f"Bus {bus.id} is listed twice."))
        seen.add(bus.id)
        if bus.id in topology.position:
            limits[topology.position[bus.id]] = low, high
        elif bus.id not in topology.unreached:
            faults.append(Fault(f"{pointer}/id", str(topology.why_unusable(bus.id))))
    return limits[:, 0].copy(), limits[:, 1].copy()


def _parallel_warnings(topology: Topology) -> list[str]:
    groups = [" with ".join(p.id for p in ports) for ports in topology.feeding if len(ports) > 1]
    unchecked = "The ratings of couplers between parallel paths are not checked"
    named = {
        "Branches that join the same two buses or busbars run in parallel": groups,
        unchecked: topology.unchecked_couplers,
    }
    return [f"{text}: {name_some(names)}." for text, names in named.items() if names]
