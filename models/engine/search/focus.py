"""Where the next move is made, and which."""

from random import random
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.engine.search.buses import Buses
from models.engine.search.draws import weighted
from models.engine.search.moves import BID, SHIFT
from models.engine.search.overloads import Overloads
from models.engine.search.parameters import SearchParameters
from models.engine.search.position import Position
from models.engine.search.trial import NO_DAY
from models.grid.feeder import MOST
from models.solvers.compiled import merged

_SAME_KW = 1e-6
_LEAST_WEIGHT = 1e-9


class Focus(NamedTuple):
    move: int
    station: int
    side: int  # MOST if the period is to draw less, LEAST if more
    period: int
    day: int  # of the overload, or NO_DAY
    over_kw: float  # in the station's own import


@merged
def on_overload(
    buses: Buses,
    overloads: Overloads,
    now: Position,
    last_station: int,
    parameters: SearchParameters,
    odds: Floats,
) -> Focus:
    """A broken tangent by its penalty, and a station by how far it could relieve that."""
    for k, kw in enumerate(overloads.worst_kw):
        odds[k] = (kw > 0) * overloads.penalty[overloads.side[k], overloads.period[k]]
    k = weighted(odds[: len(overloads.side)])
    side, period, day = overloads.side[k], overloads.period[k], overloads.worst_day[k]
    for station, limit_kw in enumerate(buses.grid_limit_kw):
        drawn_kw = now.import_kw[station, day, side, period]
        movable_kw = max(drawn_kw if side == MOST else limit_kw - drawn_kw, 0.0)
        odds[station] = abs(overloads.weights[station, k]) * movable_kw
    odds[last_station] *= parameters.same_station * len(now.cost)
    station = weighted(odds[: len(buses.stations)])
    over_kw = overloads.worst_kw[k] / max(abs(overloads.weights[station, k]), _LEAST_WEIGHT)
    return Focus(weighted(parameters.mending_moves), station, side, period, day, over_kw)


@merged
def on_surcharge(
    buses: Buses,
    least_cost: Floats,
    now: Position,
    last_station: int,
    parameters: SearchParameters,
    odds: Floats,
) -> Focus:
    """A station by what its bus costs above `least_cost`, and a period by its surcharge."""
    for station, bus in enumerate(buses.station_bus):
        odds[station] = np.sqrt(max(now.cost[bus] - least_cost[bus], _LEAST_WEIGHT))
    odds[last_station] *= parameters.same_station * len(now.cost)
    station = weighted(odds[: len(buses.stations)])
    surcharged = now.steps[buses.station_bus[station]]
    for t, floor in enumerate(buses.rules.floor):
        odds[t] = (surcharged[t] - floor) ** 0.3 + 0.05
    period = weighted(odds[: len(surcharged)])
    return Focus(weighted(parameters.saving_moves), station, MOST, period, NO_DAY, 0.0)


@merged
def on_refusal(
    overloads: Overloads, station: int, day: int, parameters: SearchParameters, odds: Floats
) -> Focus:
    """A tangent that the last trial made worse on that day. If none, the focus has no day."""
    for k, kw in enumerate(overloads.trial_over_kw[day]):
        odds[k] = max(kw - max(overloads.over_kw[day, k], 0.0) - _SAME_KW, 0.0)
    k = weighted(odds[: len(overloads.side)])
    return Focus(
        BID if random() < parameters.follow_up_bids else SHIFT,
        station,
        overloads.side[k],
        overloads.period[k],
        day if odds[k] else NO_DAY,
        overloads.trial_over_kw[day, k] / max(abs(overloads.weights[station, k]), _LEAST_WEIGHT),
    )
