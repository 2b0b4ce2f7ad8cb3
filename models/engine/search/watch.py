"""A trial plays only the days and ties that have been seen to matter. An audit plays all."""

from typing import NamedTuple

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.engine.search.overloads import Overloads, penalty_of
from models.solvers.compiled import callee, merged

_DAYS_PER_AUDIT = 2


class Watch(NamedTuple):
    days: Ints  # the secured days: the watched ones first, and of those the latest to refuse
    watched: Ints  # [1]: how many are
    ties: Bools  # [day, side, period]: it is watched
    limited: Bools  # [side, period]: it has a tangent
    audited: Bools  # [bus]: its imports are exact on all days
    day_penalty: Floats  # [day]: room to work in


def blank_watch(buses: int, typical_days: int, days: int, periods: int) -> Watch:
    return Watch(
        np.arange(typical_days, days),
        np.zeros(1, np.int64),
        np.zeros((days, 2, periods), bool),
        np.zeros((2, periods), bool),
        np.zeros(buses, bool),
        np.zeros(days),
    )


@merged
def watched_days(watch: Watch) -> Ints:
    return watch.days[: watch.watched[0]]


@callee
def to_front(days: Ints, day: int) -> None:
    """The day that refused the last trial is the likeliest to refuse the next."""
    carried = day
    for place, found in enumerate(days):
        days[place], carried = carried, found
        if found == day:
            return


@callee
def watch_more(watch: Watch, overloads: Overloads, near_kw: float) -> None:
    """The ties of periods with less room than that, and the few days of most overload."""
    for day in watch.days:
        for k, kw in enumerate(overloads.over_kw[day]):
            if kw > -near_kw:
                watch.ties[day, overloads.side[k], overloads.period[k]] = True
    for _ in range(_DAYS_PER_AUDIT):
        worst, most = -1, 0.0
        for day in watch.days[watch.watched[0] :]:
            penalty = penalty_of(overloads, overloads.over_kw[day])
            if penalty > most:
                worst, most = day, penalty
        if worst >= 0:
            to_front(watch.days, worst)
            watch.watched[0] += 1
