"""The largest of the bounds that are worth their time."""

import numpy as np

from models.arrays import Floats
from models.engine.assessment import Assessment
from models.engine.bounds.costs import LimitValues, StationBound, bus_bound
from models.engine.bounds.feeder import feeder_bound
from models.engine.bounds.least_prices import with_implied_floor
from models.engine.bounds.spread import spread_cost
from models.engine.bounds.vertices import vertices_of
from models.engine.context import Context
from models.engine.master import Deadline
from models.problem.tariff import TariffRules
from models.solvers.parallel import in_parallel

_MOST_CORNERS = 300
_MOST_TRIALS = 60
# A gap, as a share of the cost, that is not worth more work.
_CLOSED_GAP = 1e-3
_GAP_WORTH_VALUING_LIMITS = 5e-3


def bound_at_least_prices(best: Assessment) -> float:
    """Always finite. Any distribution of the set gives a bound, so the incumbent's is used."""
    context, rules = best.context, best.context.problem.tariff
    if not rules.leave_a_choice and rules.excess_price is None:
        return best.total
    # Real days are tighter than typical ones, which matters where these prices may be the answer.
    days = 1 if rules.spread_binds else len(best.distribution)

    def least(station: int) -> float:
        bound = StationBound(context, station, best.distribution, days)
        # What a station is paid for export falls as prices rise, which the proofs leave out.
        program = context.followers[station].program
        exports_kw = program.constant_bounds[program.priced].clip(max=0)
        paid = (
            rules.prices(rules.cap_steps - rules.floor_steps) @ exports_kw * context.problem.step_h
        )
        return float(
            bound.at(rules.floor_steps[None])[0] + (1 + context.problem.loss_factor) * paid
        )

    return sum(in_parallel(least, range(len(context.followers))))


def best_bound(
    best: Assessment, known: float, values: LimitValues | None, solves: int, deadline: Deadline
) -> float:
    """At least `known`. `values` are the limit master's, where the tariff has import limits."""
    context, size = best.context, abs(best.total)
    if any(follower.program.can_export for follower in context.followers):
        return known
    rules = with_implied_floor(context.problem.tariff)
    bound = known
    if rules.spread_binds:
        bound = max(bound, _over_all_prices(context, rules, best.distribution, None, deadline))
    gap = best.total - bound
    if not best.secure or gap <= _CLOSED_GAP * size or deadline.passed():
        return bound
    if values is None and rules.excess_price is None:
        # The feeder's bounds leave the spread rule out, so they have its worth to make up first.
        if solves and gap > bound - known:
            costs = [
                bus_bound(context, bus, best.distribution, None)
                for bus in range(len(context.bus_stations))
            ]
            bound = max(bound, feeder_bound(best, rules, costs, _CLOSED_GAP, solves, deadline))
    elif values and rules.spread_binds and gap > _GAP_WORTH_VALUING_LIMITS * size:
        tolerance = context.problem.price_tolerance
        if all(follower.keeps_to_limits(tolerance).all() for follower in context.followers):
            priced = _over_all_prices(context, rules, values.distribution, values.price, deadline)
            bound = max(bound, priced - values.worth)
    return bound


def _over_all_prices(
    context: Context,
    rules: TariffRules,
    distribution: Floats,
    added_price: Floats | None,
    deadline: Deadline,
) -> float:
    """With the feeder left out, each bus meets the spread rule for itself."""
    vertices, floor = vertices_of(rules, _MOST_CORNERS), rules.floor_steps.astype(float)

    def least(bus: int) -> float:
        if deadline.passed():
            return -np.inf
        cost = bus_bound(context, bus, distribution, added_price)
        added = spread_cost(cost, floor, vertices, _MOST_TRIALS) if vertices.blocks else 0.0
        return float(cost.at(floor[None])[0]) + added

    return sum(in_parallel(least, range(len(context.bus_stations))))
