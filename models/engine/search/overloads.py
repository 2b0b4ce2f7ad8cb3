"""How far a position passes each tangent, and the penalties on that."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats, Ints
from models.grid.feeder import LEAST, MOST
from models.grid.tangents import CLEARANCE_KW, Tangents
from models.solvers.compiled import callee, inlined

# A penalty that grew without end would drown the cost in rounding.
_PENALTY_RANGE = 1e8


class Overloads(NamedTuple):
    side: Ints  # [tangent]
    period: Ints
    weights: Floats  # [station, tangent]
    over_kw: Floats  # [day, tangent]: use less bound
    trial_over_kw: Floats  # the same at the prices on trial
    worst_day: Ints  # [tangent], as find_worst left them
    worst_kw: Floats
    penalty: Floats  # [side, period]: per kW of overload on one day
    least_kw: float  # is added to every overload, or slivers would never be mended
    room_kw: Floats  # [side, period]: room to work in


def over_kw_of(tangents: Tangents, import_kw: Floats) -> Floats:
    """[day, tangent], for imports as in Position."""
    drawn_kw = import_kw[:, :, tangents.side, tangents.period]
    over_kw: Floats = np.einsum("sdk,ks->dk", drawn_kw, tangents.weights) - tangents.bound_kw
    return np.ascontiguousarray(over_kw + CLEARANCE_KW / 2)


def overloads_of(
    tangents: Tangents, import_kw: Floats, penalty: Floats, least_kw: float
) -> Overloads:
    over_kw = over_kw_of(tangents, import_kw)
    return Overloads(
        tangents.side,
        tangents.period,
        np.ascontiguousarray(tangents.weights.T),
        over_kw,
        over_kw.copy(),
        np.zeros(len(tangents), np.int64),
        np.zeros(len(tangents)),
        penalty,
        least_kw,
        np.zeros_like(penalty),
    )


@inlined
def penalty_of(overloads: Overloads, over_kw: Floats) -> float:
    """For one day's row of over_kw."""
    whole = 0.0
    for k, kw in enumerate(over_kw):
        if kw > 0:
            per_kw = overloads.penalty[overloads.side[k], overloads.period[k]]
            whole += per_kw * (kw + overloads.least_kw)
    return whole


@callee
def find_worst(overloads: Overloads, days: Ints) -> float:
    """Notes each tangent's worst of these days, and returns their whole overload."""
    overloads.worst_kw.fill(-np.inf)
    overload_kw = 0.0
    for day in days:
        for k, kw in enumerate(overloads.over_kw[day]):
            overload_kw += max(kw, 0.0)
            if kw > overloads.worst_kw[k]:
                overloads.worst_kw[k], overloads.worst_day[k] = kw, day
    return overload_kw


@callee
def adapt_penalties(overloads: Overloads, rise: float, fall: float, least: float) -> None:
    """Those of overloaded periods rise by one factor, and the others fall by the other."""
    factor, penalty = overloads.room_kw, overloads.penalty
    factor.fill(1 / fall)
    for k, kw in enumerate(overloads.worst_kw):
        if kw > 0:
            factor[overloads.side[k], overloads.period[k]] = rise
    for place, own in enumerate(factor.flat):
        penalty.flat[place] = min(max(penalty.flat[place] * own, least), _PENALTY_RANGE * least)


@callee
def narrow_room(overloads: Overloads, station: int, over_kw: Floats) -> None:
    """Lowers room_kw[side, period] to how much more, or less, the station could draw."""
    room_kw = overloads.room_kw
    for k, weight in enumerate(overloads.weights[station]):
        side, period = overloads.side[k], overloads.period[k]
        if weight > 0 if side == MOST else weight < 0:
            room_kw[side, period] = min(room_kw[side, period], -over_kw[k] / abs(weight))


@inlined
def fitting_imports(
    overloads: Overloads, station: int, over_kw: Floats, import_kw: Floats, may_pass_on: bool
) -> None:
    """Fills room_kw[side, period] with the most and the least that the station may draw.

    If it may pass an overload on to other periods, another station's ties can take it from there.
    """
    room_kw = overloads.room_kw
    room_kw.fill(np.inf)
    narrow_room(overloads, station, over_kw)
    passed_on_kw = 0.0
    for kw in room_kw.flat:
        passed_on_kw = max(passed_on_kw, -kw) if may_pass_on else 0.0
    for place, kw in enumerate(room_kw.flat):
        room_kw.flat[place] += passed_on_kw * (kw >= 0)
    for t in range(room_kw.shape[1]):
        room_kw[MOST, t] = import_kw[MOST, t] + (room_kw[MOST, t] - CLEARANCE_KW / 2)
        room_kw[LEAST, t] = import_kw[LEAST, t] - (room_kw[LEAST, t] - CLEARANCE_KW / 2)
