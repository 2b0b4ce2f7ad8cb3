"""The AC power flow, for many snapshots of the stations' imports at once."""

from collections.abc import Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.grid.feeder import Feeder
from models.grid.limits import Limits
from models.grid.tree import Complexes
from models.grid.voltage_solver import VoltageSolver

# Snapshots × buses worked on at a time, which bounds the memory of intermediate arrays.
_CHUNK_CELLS = 250_000


@dataclass(frozen=True)
class Flow:
    """Figures are NaN for a snapshot that did not converge."""

    voltage_pu: Floats  # [snapshot, bus]
    loading_percent: Floats  # [snapshot, branch], at its worse end; 0 if unrated
    losses_kw: Floats  # [snapshot], in series impedances and shunts
    converged: Bools  # [snapshot]
    limits: Limits

    @property
    def excess(self) -> Floats:
        """[snapshot, limit]: pu, or share of rating, past the limit; +inf with no power flow."""
        excess = self.limits.values(self.voltage_pu, self.loading_percent)
        excess -= self.limits.bound
        excess *= self.limits.excess_per_unit
        excess[~self.converged] = np.inf
        return excess


@dataclass(frozen=True)
class Phasors:
    """A solution in the circuit's own per unit; meaningless where not converged."""

    voltage_size: Floats  # [snapshot, bus]
    voltage: Complexes  # [snapshot, bus]
    current: Complexes  # [snapshot, bus]: arriving through the bus's series impedance
    converged: Bools  # [snapshot]


def solve_flow(feeder: Feeder, import_kw: Floats, period: Ints) -> Flow:
    """Each snapshot is the base load of its period plus `import_kw[snapshot, station]`."""
    circuit, count = feeder.circuit, len(period)
    flow = Flow(
        voltage_pu=np.empty((count, len(feeder.bus_ids))),
        loading_percent=np.zeros((count, len(feeder.branch_ids))),
        losses_kw=np.empty(count),
        converged=np.empty(count, bool),
        limits=feeder.limits,
    )
    rated = np.flatnonzero(feeder.rated)
    for rows in chunks(count, len(feeder.bus_ids)):
        state = solve_phasors(feeder, import_kw[rows], period[rows])
        flow.converged[rows] = state.converged
        flow.voltage_pu[rows] = state.voltage_size * circuit.voltage_scale
        flow.loading_percent[rows, rated] = 100 * _loading(feeder, state, rated)
        current = state.current[:, 1:]
        # einsum, not @: BLAS may round differently with the number of threads.
        flow.losses_kw[rows] = np.einsum(
            "sb,b->s", current.real**2 + current.imag**2, circuit.impedance.real[1:]
        ) + np.einsum("sb,b->s", state.voltage_size**2, circuit.admittance.real)
    for figures in (flow.voltage_pu, flow.loading_percent, flow.losses_kw):
        figures[~flow.converged] = np.nan
    return flow


def solve_phasors(feeder: Feeder, import_kw: Floats, period: Ints) -> Phasors:
    if feeder not in _PREPARED:
        _PREPARED[feeder] = _Prepared(feeder)
    prepared, circuit = _PREPARED[feeder], feeder.circuit
    load_kva = prepared.load_kva(import_kw, period)
    # The library reads NaN as "leave this load as it was".
    finite = np.isfinite(load_kva).all(axis=1)
    load_kva[~finite] = 0
    loaded = load_kva[:, prepared.loaded_bus]
    size, angle, solved = prepared.solver.solve(loaded.real, loaded.imag)
    converged: Bools = solved & finite
    size[~converged], angle[~converged], load_kva[~converged] = 1, 0, 0
    voltage = np.empty(size.shape, complex)
    voltage.real, voltage.imag = size * np.cos(angle), size * np.sin(angle)
    # Summing what the buses draw also gives the current through a switch, which drops no voltage.
    drawn = (load_kva.conj() * size**-2 + circuit.admittance) * voltage
    return Phasors(size, voltage, circuit.tree.subtree_sums(drawn), converged)


def chunks(count: int, cells_each: int) -> Iterator[slice]:
    size = max(1, _CHUNK_CELLS // cells_each)
    return (slice(start, start + size) for start in range(0, count, size))


def _loading(feeder: Feeder, state: Phasors, branch: Ints) -> Floats:
    circuit, bus = feeder.circuit, feeder.branch_bus[branch]
    per_voltage = circuit.loading_per_voltage[:, np.newaxis, branch]
    per_current = circuit.loading_per_current[:, np.newaxis, branch]
    if not per_voltage.any():
        return np.asarray(np.abs(state.current[:, bus]) * np.abs(per_current).max(axis=0))
    ends = per_voltage * state.voltage[:, bus] + per_current * state.current[:, bus]
    return np.asarray(np.abs(ends).max(axis=0))


class _Prepared:
    """What is built once per feeder. It is kept apart so that a Feeder stays plain data."""

    def __init__(self, feeder: Feeder) -> None:
        self._base_load_kva = feeder.base_load_kva
        self._order = np.argsort(feeder.station_bus, kind="stable")
        self._kva_per_kw = 1 + 1j * feeder.station_kvar_per_kw[self._order]
        self._buses, self._first = np.unique(feeder.station_bus[self._order], return_index=True)
        loaded = np.asarray(feeder.base_load_kva.any(axis=0))
        loaded[self._buses] = True
        loaded[0] |= not loaded.any()  # a batch needs something to update
        self.loaded_bus = np.flatnonzero(loaded)
        self.solver = VoltageSolver(feeder.circuit, self.loaded_bus)

    def load_kva(self, import_kw: Floats, period: Ints) -> Complexes:
        total = self._base_load_kva[period]
        station_kva = import_kw[:, self._order] * self._kva_per_kw
        if len(self._buses) < len(self._order):
            station_kva = np.add.reduceat(station_kva, self._first, axis=1)
        total[:, self._buses] += station_kva
        return total


_PREPARED: "WeakKeyDictionary[Feeder, _Prepared]" = WeakKeyDictionary()
