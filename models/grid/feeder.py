"""A checked, radial feeder with its base load and its stations' places."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.clock import time_spans
from models.grid.base_load import BaseLoad
from models.grid.circuit import Circuit
from models.grid.limits import Limits
from models.grid.tree import Complexes, Tree
from models.wording import name_some

# Arrays by side hold the most import first, which sags voltages, and the least second.
MOST, LEAST = 0, 1


@dataclass(frozen=True, eq=False)
class Feeder:
    """Buses run depth first from the source; branches are the closed ones, in request order."""

    bus_ids: tuple[str, ...]
    min_voltage_pu: Floats  # [bus]
    max_voltage_pu: Floats  # [bus]
    circuit: Circuit
    base_load: BaseLoad
    station_bus: Ints  # [station]
    station_kvar_per_kw: Floats  # [station]
    times: tuple[str, ...]  # [period], the clock time at which each starts
    warnings: tuple[str, ...] = ()

    @property
    def base_load_kva(self) -> Complexes:
        """[period, bus]: what a power flow on this feeder takes."""
        return self.base_load.expected_kva

    @property
    def parent_bus(self) -> Ints:
        """Per bus, the one that feeds it: always an earlier one, and -1 at the source."""
        return self.circuit.tree.parent

    @property
    def branch_ids(self) -> tuple[str, ...]:
        return self.circuit.branch_ids

    @property
    def branch_bus(self) -> Ints:
        """Per branch, the bus at its far end from the source."""
        return self.circuit.branch_bus

    @cached_property
    def rated(self) -> Bools:
        circuit = self.circuit
        terms = np.abs(circuit.loading_per_current) + np.abs(circuit.loading_per_voltage)
        return np.asarray(terms.any(axis=0))

    @cached_property
    def limits(self) -> Limits:
        return Limits.of(self.circuit, self.bus_ids, self.min_voltage_pu, self.max_voltage_pu)

    @cached_property
    def by_side(self) -> tuple["Feeder", "Feeder"]:
        """Under its heaviest base load, for the most import, and its lightest, for the least."""
        return self.under(self.base_load.heaviest_kva), self.under(self.base_load.lightest_kva)

    def under(self, load_kva: Complexes) -> "Feeder":
        """The same feeder with a base load that is known exactly."""
        known = BaseLoad(load_kva, load_kva, load_kva, self.base_load.gross_kva)
        is_same = self.base_load.is_certain and np.array_equal(load_kva, self.base_load_kva)
        return self if is_same else replace(self, base_load=known)

    @cached_property
    def sections(self) -> list[tuple[Ints, "Feeder"]]:
        """Groups of stations that cannot affect one another's limits, each with its own feeder.

        Behind a source with no impedance, the branches that leave it are such groups.
        """
        heads = np.flatnonzero(self.parent_bus == 0)
        if self.circuit.impedance[0] or len(heads) < 2:
            return [(np.arange(len(self.station_bus)), self)]
        head_of = heads[(heads.searchsorted(self.station_bus, "right") - 1).clip(min=0)]
        groups = {int(head): np.flatnonzero(head_of == head) for head in np.unique(head_of)}
        return [(stations, self._behind(head, stations)) for head, stations in groups.items()]

    def _behind(self, head: int, stations: Ints) -> "Feeder":
        circuit = self.circuit
        buses = np.r_[0, head : circuit.tree.subtree_end[head]]
        branches = np.flatnonzero(np.isin(circuit.branch_bus, buses))
        part = replace(
            circuit,
            tree=Tree(np.r_[-1, buses.searchsorted(self.parent_bus[buses[1:]])]),
            nominal_kv=circuit.nominal_kv[buses],
            voltage_scale=circuit.voltage_scale[buses],
            impedance=circuit.impedance[buses],
            admittance=circuit.admittance[buses],
            branch_ids=tuple(circuit.branch_ids[branch] for branch in branches),
            branch_bus=buses.searchsorted(circuit.branch_bus[branches]),
            loading_per_voltage=circuit.loading_per_voltage[:, branches],
            loading_per_current=circuit.loading_per_current[:, branches],
        )
        return Feeder(
            tuple(self.bus_ids[bus] for bus in buses),
            self.min_voltage_pu[buses],
            self.max_voltage_pu[buses],
            part,
            BaseLoad(*(getattr(self.base_load, f.name)[:, buses] for f in fields(BaseLoad))),
            buses.searchsorted(self.station_bus[stations]),
            self.station_kvar_per_kw[stations],
            self.times,
        )

    def name_periods(self, chosen: Bools) -> str:
        """As in "at 02:00–03:00, 16:00–20:00"."""
        if chosen.all():
            return "all day"
        return f"at {name_some(time_spans(self.times, np.flatnonzero(chosen).tolist()))}"
