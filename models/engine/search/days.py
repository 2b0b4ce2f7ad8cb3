"""The days on which the search plays its prices."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.engine.context import Context, Day
from models.engine.search.parameters import SearchParameters


class Demands(NamedTuple):
    """Typical days carry the cost. The limits must hold on the days that follow them."""

    demand_kw: Floats  # [station, day, period]
    weights: Floats  # [typical day]


def demands_of(
    context: Context,
    days: Sequence[Day],
    distributions: Sequence[Floats],
    parameters: SearchParameters,
) -> Demands:
    count = context.days_worth_telling_apart(parameters.typical_deviation)
    distribution = np.mean(distributions, axis=0)
    distribution += parameters.mean_share * (1 / len(distribution) - distribution)
    typical = context.typical_days([distribution], min(count, parameters.typical_days))
    secured = [*days, *_days_of_most_demand(context, days, parameters.secured_days)]
    parts = typical.of(context.problem.demand_kw), context.demand_kw(secured)
    return Demands(np.concatenate(parts, axis=1), np.ascontiguousarray(typical.weights[0]))


def _days_of_most_demand(context: Context, known: Sequence[Day], most: int) -> list[Day]:
    """Further days on which some station asks for more in some period than on any so far.

    The outer loop would come to them too, but only after a search that was blind to them.
    """
    days = context.every_day(max(day.margins for day in known))
    demand_kw, covered_kw = context.demand_kw(days), context.demand_kw(known).max(axis=1)
    added: list[Day] = []
    while len(known) + len(added) < most:
        beyond_kw = (demand_kw - covered_kw[:, None]).clip(min=0).sum(axis=(0, 2))
        if not beyond_kw.any():
            break
        added.append(days[beyond_kw.argmax()])
        covered_kw = np.maximum(covered_kw, demand_kw[:, beyond_kw.argmax()])
    return added
