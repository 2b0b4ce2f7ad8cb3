"""Tangents to the feeder's limits, as linear constraints on the stations' imports.

Each limit is written as g(v, S) ≤ 0 with g convex, in the variables of `adjoint`. The only
equations that are not linear, l = |S|²/v, have a convex right side, which lies above its tangent.
So g at any AC operating point is at least its linearisation plus Σ l̂·(l − tangent), and where
every l̂ ≥ 0 the tangent holds wherever the limit does, however far from the point it was taken at.
"""

import numpy as np

from models.arrays import Floats, Ints
from models.grid.adjoint import load_sensitivity
from models.grid.feeder import Feeder
from models.grid.limits import EXCESS_TOLERANCE
from models.grid.power_flow import chunks, solve_flow, solve_phasors
from models.grid.tangents import Tangents
from models.grid.tree import Complexes

# Per kW; a million kW would not move a limit measurably.
_NO_EFFECT = 1e-18
_FALLBACK_SHRINK = 0.25
_FALLBACK_ROUNDS = 20
_FALLBACK_BISECTIONS = 5


def tangents_at(feeder: Feeder, import_kw: Floats, period: Ints, limit: Ints) -> Tangents:
    """The tangent of `limit[k]` at `import_kw[k, station]` in `period[k]`.

    Where that has no power flow, the tangent is taken at about the largest share of the import
    that has one. If the limit asked for holds there, the most broken one stands in for it.
    """
    import_kw = np.asarray(import_kw, float)
    period, limit = np.asarray(period, np.int64), np.asarray(limit, np.int64)
    parts = chunks(len(limit), len(feeder.bus_ids))
    return sum(
        (_tangents(feeder, import_kw[rows], period[rows], limit[rows]) for rows in parts),
        Tangents.none(len(feeder.station_bus)),
    )


def _tangents(feeder: Feeder, import_kw: Floats, period: Ints, limit: Ints) -> Tangents:
    first, point = _distinct_points(import_kw, period)
    state = solve_phasors(feeder, import_kw[first], period[first])
    if not state.converged.all():
        point_kw, failed = import_kw[first], ~state.converged
        point_kw[failed] = _solvable_import(feeder, point_kw[failed], period[first][failed])
        excess = solve_flow(feeder, point_kw, period[first]).excess
        stand_in = failed[point] & (excess[point, limit] <= EXCESS_TOLERANCE)
        limit = np.where(stand_in, excess.argmax(axis=1)[point], limit)
        state, import_kw = solve_phasors(feeder, point_kw, period[first]), point_kw[point]

    bus = feeder.limits.bus[limit]
    squared_voltage, power_kva = state.voltage_size**2, state.voltage * state.current.conj()
    value, by_voltage, by_power = _convex_form(
        feeder, limit, bus, squared_voltage[point, bus], power_kva[point, bus]
    )
    by_load, proven = load_sensitivity(
        feeder.circuit, squared_voltage, power_kva, point, bus, by_voltage, by_power
    )
    at_stations = by_load[:, feeder.station_bus]
    slope = at_stations.real + at_stations.imag * feeder.station_kvar_per_kw
    largest = np.abs(slope).max(axis=1, initial=0)
    movable = largest > _NO_EFFECT
    scale = np.divide(1, largest, out=np.zeros(len(limit)), where=movable)
    weights = slope * scale[:, np.newaxis]
    tangent_kw = (weights * import_kw).sum(axis=1) - value * scale
    holds = value <= 2 * EXCESS_TOLERANCE  # squared voltage moves twice as fast as voltage
    bound_kw = np.where(movable, tangent_kw, np.where(holds, 1.0, -1.0))
    return Tangents(period, limit, weights, bound_kw, proven | (holds & ~movable))


def _distinct_points(import_kw: Floats, period: Ints) -> tuple[Ints, Ints]:
    """The first row of each distinct operating point, and each row's point."""
    numbers: dict[bytes, int] = {}
    rows = np.column_stack([import_kw, period])
    point = np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in rows], np.int64)
    return np.unique(point, return_index=True)[1], point


def _convex_form(
    feeder: Feeder, limit: Ints, bus: Ints, squared_voltage: Floats, power_kva: Complexes
) -> tuple[Floats, Floats, Complexes]:
    """g, ∂g/∂v and ∂g/∂S for each limit.

    Voltage: g = min² − v, or v − max². Loading, from |a·V + b·J| ≤ 1: g = |a·v + b·conj(S)| − √v.
    """
    circuit, limits = feeder.circuit, feeder.limits
    sign, bound_pu = np.sign(limits.excess_per_unit[limit]), limits.bound[limit]
    by_voltage = sign * circuit.voltage_scale[bus] ** 2
    value = by_voltage * squared_voltage - sign * bound_pu**2
    by_power = np.zeros(len(limit), complex)

    rows = np.flatnonzero(limit >= limits.loading.start)
    if len(rows):
        branch, v = limit[rows] - limits.loading.start, squared_voltage[rows]
        a, b = circuit.loading_per_voltage[:, branch], circuit.loading_per_current[:, branch]
        ends = a * v + b * power_kva[rows].conj()
        worse = np.abs(ends).argmax(axis=0), np.arange(len(rows))
        unturn = np.exp(-1j * np.angle(ends[worse]))
        value[rows] = np.abs(ends[worse]) - np.sqrt(v)
        by_voltage[rows] = (unturn * a[worse]).real - feeder.rated[branch] / (2 * np.sqrt(v))
        by_power[rows] = unturn * b[worse]
    return value, by_voltage, by_power


def _solvable_import(feeder: Feeder, import_kw: Floats, period: Ints) -> Floats:
    """Imports that have no power flow, scaled down until they just have one."""
    import_kw = np.nan_to_num(import_kw, posinf=0, neginf=0)
    # A share of 0 is the base load, which was solved when the feeder was built.
    works, fails = np.zeros(len(period)), np.ones(len(period))

    def attempt(rows: Ints, share: Floats) -> None:
        scaled = import_kw[rows] * share[:, np.newaxis]
        solved = solve_flow(feeder, scaled, period[rows]).converged
        works[rows[solved]], fails[rows[~solved]] = share[solved], share[~solved]

    for _ in range(_FALLBACK_ROUNDS):
        rows = np.flatnonzero(works == 0)
        attempt(rows, fails[rows] * _FALLBACK_SHRINK)
    for _ in range(_FALLBACK_BISECTIONS):
        attempt(np.arange(len(period)), (works + fails) / 2)
    return import_kw * works[:, np.newaxis]
