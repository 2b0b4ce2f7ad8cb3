"""Run the AC power flow on some imports, and take tangents to the limits that they break."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Bools, Floats
from models.grid.feeder import Feeder
from models.grid.limits import EXCESS_TOLERANCE
from models.grid.linearisation import tangents_at
from models.grid.power_flow import solve_flow
from models.grid.tangents import Tangents

_LEAST_PLACES_PER_PERIOD = 12


def broken_limits(feeder: Feeder, import_kw: Sequence[Floats] | Floats) -> Tangents:
    """For imports by [side, station, day, period]; the side of the least may be left out.

    A limit that no station can mend gets no tangent.
    """
    found = Tangents.none(len(feeder.station_bus))
    for side, side_kw in enumerate(import_kw):
        tangents = _broken_under(feeder.by_side[side], side_kw)
        # What the one side breaks the wrong way round, the other breaks further.
        found += tangents[tangents.weights.any(axis=1) & (tangents.side == side)]
    return found


def _broken_under(feeder: Feeder, import_kw: Floats) -> Tangents:
    stations, days, periods = import_kw.shape
    snapshots_kw = import_kw.reshape(stations, -1).T
    flow = solve_flow(feeder, snapshots_kw, np.tile(np.arange(periods), days))
    excess = flow.excess
    # Where the voltage collapses any one limit will do: tangents_at finds the right one.
    excess[~flow.converged, 1:] = -np.inf
    # A tangent serves every day, so each limit needs one only, on its worst day.
    by_day = excess.reshape(days, periods, -1)
    period, limit = np.nonzero(_worst_places(feeder, by_day.max(axis=0)))
    snapshot = by_day[:, period, limit].argmax(axis=0) * periods + period
    return tangents_at(feeder, snapshots_kw[snapshot], period, limit)


def _worst_places(feeder: Feeder, excess: Floats) -> Bools:
    """[period, limit]: broken limits, but no voltage whose neighbour is further out."""
    child = np.flatnonzero(feeder.parent_bus >= 0)
    parent = feeder.parent_bus[child]
    chosen = excess > EXCESS_TOLERANCE
    for span in (feeder.limits.low_voltage, feeder.limits.high_voltage):
        out, broken = excess[:, span], chosen[:, span]
        period, edge = np.nonzero(broken[:, child] & broken[:, parent])
        child_is_worse = out[period, child[edge]] > out[period, parent[edge]]
        broken[period, np.where(child_is_worse, parent[edge], child[edge])] = False
    most = max(_LEAST_PLACES_PER_PERIOD, len(feeder.station_bus) // 4)
    for row in np.flatnonzero(chosen.sum(axis=1) > most):
        ranked = np.argsort(np.where(chosen[row], -excess[row], np.inf), kind="stable")
        chosen[row, ranked[most:]] = False
    return chosen
