"""The bounds that see the feeder under prices alone, and how much work each is given."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models.arrays import Floats, Ints
from models.clock import HOURS
from models.engine.assessment import Assessment
from models.engine.bounds.costs import BusBound
from models.engine.bounds.dispatch import dispatch_bound
from models.engine.bounds.response_curves import BusResponses
from models.engine.bounds.surcharges import BranchAndBound
from models.engine.context import Day
from models.engine.master import Deadline
from models.grid.feeder import MOST, Feeder
from models.grid.import_limits import secure_limits_kw
from models.grid.separation import broken_limits
from models.grid.tangents import Tangents
from models.problem.tariff import TariffRules
from models.solvers.parallel import in_parallel

_MOST_DAYS = 8
# The AC check lets a limit be passed by a hair, so its tangent has to be given as much.
_ALLOWANCE_KW = 0.01
_ALLOWANCE_SHARE = 1e-4
_JUST_OUTSIDE = 1.02


def feeder_bound(
    best: Assessment,
    rules: TariffRules,
    costs: Sequence[BusBound],
    gap: float,
    solves: int,
    deadline: Deadline,
) -> float:
    """`rules` carries the least prices as its floor. The work stops within `gap` of the best."""
    context, problem = best.context, best.context.problem
    margins = int(problem.demand_margin > 0 and best.holds(margins=1))
    most_kw = best.import_kw(MOST, margins)
    edge_kw = _JUST_OUTSIDE * secure_limits_kw(
        problem.feeder, [most_kw.max(axis=1)], problem.grid_limit_kw
    )
    calls = solves * HOURS // len(problem.periods) // len(problem.feeder.sections)

    def of_section(section: tuple[Ints, Feeder]) -> float:
        stations, feeder = section
        points_kw = [
            edge_kw[stations, None],
            best.import_kw(context.sides[-1])[stations] / _JUST_OUTSIDE,
        ]
        tangents = _proven(
            broken_limits(feeder, points_kw[: len(context.sides)]), problem.grid_limit_kw[stations]
        )
        caps = tangents[tangents.side == MOST]
        days = _tightest_days(caps, np.maximum(most_kw, problem.unpriced_import_kw)[stations])
        demand_kw = context.demand_kw([Day(day, margins) for day in days])
        buses = np.unique(context.station_bus[stations])
        search = BranchAndBound(
            rules,
            [BusResponses(context, context.bus_stations[k], demand_kw, costs[k]) for k in buses],
            [stations.searchsorted(context.bus_stations[k]) for k in buses],
            caps,
            deadline,
        )
        cost = float(best.costs.total[stations].sum(axis=0) @ best.distribution)
        surcharged = search.prove(calls, enough=cost - gap * abs(cost))
        least_price = rules.prices(rules.floor_steps)
        dispatched = dispatch_bound(
            context, stations, best.distribution, least_price, tangents, deadline
        )
        return max(surcharged, dispatched)

    bound = sum(in_parallel(of_section, problem.feeder.sections))
    # An infinite bound says that nothing is secure, which is not for a bound to report.
    return bound if np.isfinite(bound) else -np.inf


def _tightest_days(caps: Tangents, import_kw: Floats) -> list[int]:
    """Those on which import_kw[station, day, period] comes nearest to the tangents, in order."""
    over_kw = caps.use_kw(import_kw) - caps.bound_kw[:, None]
    days = over_kw.argmax(axis=1)[np.argsort(-over_kw.max(axis=1), kind="stable")]
    return list(dict.fromkeys(days.tolist()))[:_MOST_DAYS] or [0]


def _proven(tangents: Tangents, grid_limit_kw: Floats) -> Tangents:
    """Security is checked at all the largest imports and at all the smallest.

    That covers the plans in between only for weights of one sign, so the odd ones are taken out.
    """
    tangents = tangents[tangents.proven]
    is_cap, weights = tangents.side == MOST, tangents.weights
    bound_kw = tangents.bound_kw - is_cap * (weights.clip(max=0) @ grid_limit_kw)
    return replace(
        tangents,
        weights=np.where(is_cap[:, None], weights.clip(min=0), weights.clip(max=0)),
        bound_kw=bound_kw + _ALLOWANCE_KW + _ALLOWANCE_SHARE * np.abs(bound_kw),
    )
