"""Play one bus's new prices day by day, and stop as soon as they cannot be accepted."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats, Ints
from models.engine.search.overloads import Overloads, fitting_imports, penalty_of
from models.engine.search.stations import Stations, cost_per_hour, read_imports, solved
from models.engine.search.watch import Watch, to_front, watched_days
from models.solvers.compiled import callee, copy

NO_DAY = -1


class Terms(NamedTuple):
    """On which new prices are accepted."""

    most_cost: float
    most_with_penalty: float  # the cost plus the rise in penalty
    hope: float  # the share of their penalty that the days not yet played are expected to lose
    may_pass_on: bool  # a cooperative station's ties may move an overload to another period
    is_audit: bool


AUDIT = Terms(np.inf, np.inf, 1.0, False, True)


@callee
def play(
    stations: Stations,
    overloads: Overloads,
    watch: Watch,
    members: Ints,
    steps: Floats,
    terms: Terms,
    import_kw: Floats,
    trial_kw: Floats,
) -> tuple[float, int]:
    """The cost if the prices are accepted; else infinity, and the day that refused them if any.

    Only if they are accepted do `import_kw` and the overloads change.
    """
    days = watch.days if terms.is_audit else watched_days(watch)
    cost, rise, pending = 0.0, 0.0, 0.0
    for day in days:
        watch.day_penalty[day] = penalty_of(overloads, overloads.over_kw[day])
        pending += watch.day_penalty[day]
    for day, hours in enumerate(stations.hours):
        for station in members:
            plan = solved(stations, station, day, steps).value
            cost += hours * cost_per_hour(stations, station, plan, steps)
    if cost > min(terms.most_cost, terms.most_with_penalty + pending):
        return np.inf, NO_DAY
    for day in days:
        over_kw = overloads.trial_over_kw[day]
        copy(overloads.over_kw[day], over_kw)
        tied = watch.limited if terms.is_audit else watch.ties[day]
        for station in members:
            before_kw, after_kw = import_kw[station, day], trial_kw[station, day]
            if stations.cooperative:
                fitting_imports(overloads, station, over_kw, before_kw, terms.may_pass_on)
            tableau = solved(stations, station, day, steps)
            read_imports(stations, station, tableau, tied, overloads.room_kw, after_kw)
            for k, weight in enumerate(overloads.weights[station]):
                side, period = overloads.side[k], overloads.period[k]
                over_kw[k] += weight * (after_kw[side, period] - before_kw[side, period])
        rise += penalty_of(overloads, over_kw) - watch.day_penalty[day]
        pending -= watch.day_penalty[day]
        if cost + rise - terms.hope * pending > terms.most_with_penalty:
            to_front(watch.days, day)
            return np.inf, day
    for day in days:
        copy(overloads.trial_over_kw[day], overloads.over_kw[day])
        for station in members:
            copy(trial_kw[station, day], import_kw[station, day])
    return cost, NO_DAY
