"""The feeder as one series impedance and one shunt per bus.

Per unit on 1 kVA, so that powers are plain kW and kvar. In a tree, each bus can take as its base
voltage the source's nominal one carried through the transformers' ratios. Every ratio is then 1,
and a transformer is an impedance like any other.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models.arrays import Floats, Ints
from models.faults import Fault, InputError
from models.grid.branches import TwoPort
from models.grid.topology import Topology
from models.grid.tree import Complexes, Tree
from models.schema.network import Network

# How far ratios may carry a bus's no-load voltage from its nominal one, either way.
_WIDEST_RATIO = 1.6


@dataclass(frozen=True, eq=False)
class Circuit:
    tree: Tree
    source_voltage_pu: float
    nominal_kv: Floats  # [bus]
    voltage_scale: Floats  # [bus]: turns a voltage here into pu of the bus's nominal_kv
    impedance: Complexes  # [bus]: between it and its parent; at the source, the grid's own
    admittance: Complexes  # [bus]: to earth
    branch_ids: tuple[str, ...]
    branch_bus: Ints  # [branch]: the bus that it feeds
    # With V that bus's voltage and J all the current that arrives there in series, the current
    # at an end of a branch, as a share of its rating, is |per_voltage·V + per_current·J|.
    loading_per_voltage: Complexes  # [end, branch]
    loading_per_current: Complexes  # [end, branch]


def build_circuit(network: Network, ports: Sequence[TwoPort], topology: Topology) -> Circuit:
    """Raises InputError where voltage levels do not fit together."""
    buses = list(topology.position)
    base_kv, nominal_kv = _voltage_levels(network, topology)
    impedance = [0j] * len(buses)
    impedance[0] = complex(network.source_r_ohm, network.source_x_ohm) / base_kv[0] ** 2 / 1000
    admittance = _standing_admittance(network, ports, topology, base_kv, nominal_kv)
    branches = {}
    for bus in range(1, len(buses)):
        parent, members = topology.parent[bus], topology.feeding[bus]
        sections = [_Section(port, buses[bus], base_kv[parent], base_kv[bus]) for port in members]
        impedance[bus], shares = _in_parallel(sections, members)
        for port, section, share in zip(members, sections, shares, strict=True):
            admittance[parent] += section.upper_admittance
            admittance[bus] += section.lower_admittance
            branches[port.id] = (bus, section.loading_terms(share, impedance[bus]))
    ids = tuple(port.id for port in ports if port.id in branches)
    terms = np.array([branches[name][1] for name in ids], complex).reshape(-1, 4).T
    return Circuit(
        tree=Tree(np.array(topology.parent)),
        source_voltage_pu=network.source_voltage_pu,
        nominal_kv=np.array(nominal_kv),
        voltage_scale=np.array(base_kv) / nominal_kv,
        impedance=np.array(impedance),
        admittance=np.array(admittance),
        branch_ids=ids,
        branch_bus=np.array([branches[name][0] for name in ids], np.int64),
        loading_per_voltage=terms[:2].copy(),
        loading_per_current=terms[2:].copy(),
    )


class _Section:
    """One branch as a per-unit π; "upper" is its end towards the source."""

    def __init__(self, port: TwoPort, lower_bus: str, upper_kv: float, lower_kv: float) -> None:
        lower = port.buses.index(lower_bus)
        upper_turns = upper_kv / port.winding_kv[1 - lower]
        lower_turns = lower_kv / port.winding_kv[lower]
        self.impedance = port.series_ohm / (1000 * upper_turns * lower_turns)
        self.upper_admittance = 1000 * upper_turns**2 * port.end_siemens
        self.lower_admittance = 1000 * lower_turns**2 * port.end_siemens
        # Only beside a unit on another tap is any ratio left; it drives a circulating current.
        if not math.isclose(upper_turns, lower_turns, rel_tol=1e-13):
            self.upper_admittance += (upper_turns / lower_turns - 1) / self.impedance
            self.lower_admittance += (lower_turns / upper_turns - 1) / self.impedance
        self._per_upper_rating = 1 / (math.sqrt(3) * upper_kv * port.max_current_a[1 - lower])
        self._per_lower_rating = 1 / (math.sqrt(3) * lower_kv * port.max_current_a[lower])

    def loading_terms(self, share: complex, joint_impedance: complex) -> list[complex]:
        """Per voltage at the upper and lower end, then per current at each."""
        return [
            self._per_upper_rating * self.upper_admittance,
            -self._per_lower_rating * self.lower_admittance,
            self._per_upper_rating * (share + self.upper_admittance * joint_impedance),
            self._per_lower_rating * share,
        ]


def _in_parallel(sections: list[_Section], ports: list[TwoPort]) -> tuple[complex, list[complex]]:
    """The joint impedance, and each section's share of the series current."""
    if len(sections) == 1:
        return sections[0].impedance, [1]
    if switches := sum(not section.impedance for section in sections):
        return 0j, [0 if section.impedance else 1 / switches for section in sections]
    admittances = [1 / section.impedance for section in sections]
    total = sum(admittances)
    if abs(total) < 1e-9 * abs(admittances[0]):
        detail = f"The reactances of {ports[0].id} and {ports[1].id}, in parallel, cancel out."
        raise InputError.single(detail, ports[1].pointer)
    return 1 / total, [admittance / total for admittance in admittances]


def _voltage_levels(network: Network, topology: Topology) -> tuple[list[float], list[float]]:
    """Each bus's base voltage and nominal voltage, in kV."""
    stated = {bus.id: bus.nominal_kv for bus in network.buses if bus.nominal_kv}
    buses = list(topology.position)
    base_kv, nominal_kv = [network.nominal_kv], [network.nominal_kv]
    if not math.isclose(stated.get(buses[0], network.nominal_kv), network.nominal_kv):
        detail = f"The source bus has {stated[buses[0]]:g} kV in buses, which is not nominal_kv."
        raise InputError.single(detail, "/network/nominal_kv")
    for index, bus in enumerate(buses[1:], 1):
        parent = topology.parent[index]
        # A switch allows no difference in voltage, so it sets the ratio for all beside it.
        leading, *others = sorted(topology.feeding[index], key=lambda port: bool(port.series_ohm))
        inherited = nominal_kv[parent]
        if leading.rated_kv:
            inherited = leading.rated_kv[leading.buses.index(bus)]
        base_kv.append(base_kv[parent] * _ratio(leading, bus))
        nominal_kv.append(stated.get(bus, inherited))
        for port in (leading, *others):
            no_load_kv = base_kv[parent] * _ratio(port, bus)
            if not 1 / _WIDEST_RATIO < no_load_kv / nominal_kv[index] < _WIDEST_RATIO:
                fix = "check its rated voltages and which bus is hv_bus."
                detail = (
                    f"Branch {port.id} would put {no_load_kv:.4g} kV on bus {bus}, whose nominal "
                    f"voltage is {nominal_kv[index]:g} kV; "
                    + (fix if port.is_transformer else "join voltage levels with a transformer.")
                )
                raise InputError([Fault(port.pointer, detail)])
    return base_kv, nominal_kv


def _ratio(port: TwoPort, lower_bus: str) -> float:
    lower = port.buses.index(lower_bus)
    return port.winding_kv[lower] / port.winding_kv[1 - lower]


def _standing_admittance(
    network: Network,
    ports: Sequence[TwoPort],
    topology: Topology,
    base_kv: list[float],
    nominal_kv: list[float],
) -> list[complex]:
    """Per bus, that of its shunts and of the open branches that it keeps energized."""
    admittance = [0j] * len(base_kv)
    for shunt in network.shunts:
        if shunt.in_service:
            bus = topology.position[shunt.bus]
            admittance[bus] += (
                complex(shunt.kw, -shunt.kvar) * (base_kv[bus] / nominal_kv[bus]) ** 2
            )
    for port in ports:
        if not port.closed and port.energized_from in topology.position:
            bus = topology.position[port.energized_from]
            turns = base_kv[bus] / port.winding_kv[port.buses.index(port.energized_from)]
            admittance[bus] += 1000 * turns**2 * port.open_siemens()
    return admittance
