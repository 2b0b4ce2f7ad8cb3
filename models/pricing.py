"""From a problem to its tariff: the whole solve, step by step."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from models.arrays import Ints
from models.engine.assessment import Decision
from models.engine.bounds.proof import best_bound, bound_at_least_prices
from models.engine.context import Context
from models.engine.limits.benders import BendersParameters
from models.engine.limits.master import LimitMaster, LimitValues, first_limits_kw
from models.engine.master import Master
from models.engine.outer_loop import OuterLoop, State
from models.engine.search.master import SearchMaster
from models.engine.search.parameters import SearchParameters
from models.engine.search.shapes import cheapest_shapes
from models.problem import Problem
from models.results.solution import Solution
from models.schema.result import Progress

__all__ = ["Parameters", "Solution", "solve"]

# Writing out a solution takes as long as two checks, so it is not done after each.
_LEAST_INTERVAL_S = 10.0


@dataclass(frozen=True)
class Parameters:
    search: SearchParameters = field(default_factory=SearchParameters)
    limits: BendersParameters = field(default_factory=BendersParameters)
    bound_solves: int = 1000
    """What branch and bound may spend on the lower bound of an hourly day."""
    alternations: int = 3
    """The most turns of prices and limits, with up to `few_buses`. With more, one short turn."""
    few_buses: int = 20


def solve(
    problem: Problem,
    on_progress: Callable[[Progress], None] | None = None,
    on_secure: Callable[[Solution], None] | None = None,
    parameters: Parameters | None = None,
) -> Solution:
    """`on_secure` is handed the first secure tariff, and better ones at growing intervals."""
    started_s, parameters = time.monotonic(), parameters or Parameters()
    context, handed_over, due_s = Context.of(problem), None, 0.0

    def hand_over(state: State) -> None:
        nonlocal handed_over, due_s
        is_news = state.published.secure and state.published is not handed_over
        if on_secure and is_news and state.status != "optimal" and loop.seconds >= due_s:
            on_secure(Solution(state, cheapest, lambda: loop.seconds))
            handed_over, due_s = state.published, 2 * loop.seconds + _LEAST_INTERVAL_S

    loop = OuterLoop(context, started_s, on_progress or (lambda progress: None), hand_over)
    shapes = cheapest_shapes(context, parameters.search, loop.deadline())
    cheapest = np.array([own[0] for own in shapes])
    values = None
    if problem.tariff.excess_price is None:
        loop.start(Decision(cheapest), bound_at_least_prices)
        _choose_prices(loop, context, shapes, parameters.search)
    else:
        loop.start(Decision(cheapest, first_limits_kw(problem)), bound_at_least_prices)
        values = _choose_prices_and_limits(loop, context, shapes, parameters)
    loop.prove(
        lambda best, known, deadline: best_bound(
            best, known, values, parameters.bound_solves, deadline
        )
    )
    loop.report("writing the result")
    return Solution(loop.state, cheapest, lambda: loop.seconds)


def _choose_prices(
    loop: OuterLoop, context: Context, shapes: Sequence[Ints], parameters: SearchParameters
) -> None:
    """Hold the demand margin if it can be held, and twice the margin if the budget allows."""
    problem = context.problem
    if not problem.tariff.leave_a_choice:
        loop.check_double_margin()
        return
    search = SearchMaster(context, loop.state.incumbent.decision, shapes, parameters)
    # With no spread rule to meet, the least prices are the answer wherever they hold.
    if problem.tariff.spread_binds or not loop.state.incumbent.holds(margins=1):
        _secure(loop, search)
    if not loop.state.incumbent.secure and problem.tariff.allows(problem.tariff.cap_steps):
        # At the cap stations shed all that they ever will, which may be the only way in.
        loop.consider(Decision(np.tile(problem.tariff.cap_steps, (len(context.bus_stations), 1))))
    if problem.options.master == "kkt":
        # Loaded only here, since the default path is timed by the second.
        from models.engine.kkt.master import KktMaster

        _secure(loop, KktMaster(context))
    if not loop.check_double_margin() and problem.options.master == "search":
        loop.run(search, margins=2)


def _choose_prices_and_limits(
    loop: OuterLoop, context: Context, shapes: Sequence[Ints], parameters: Parameters
) -> LimitValues | None:
    """Limits at the cheapest prices; then, where that could help, prices and limits in turn."""
    problem, rules, first = context.problem, context.problem.tariff, parameters.limits
    if rules.spread_binds and rules.leave_a_choice:
        first = replace(first, gap=first.first_gap)
    limits = LimitMaster(context, loop.state.incumbent.decision, first)
    loop.run(limits, margins=1)
    is_small = len(context.bus_stations) <= parameters.few_buses
    for _ in range(parameters.alternations if is_small else 1):
        before, search = loop.state.incumbent, parameters.search
        if before.holds(margins=1):
            # Under secure limits each bus only seeks its own cheapest prices, which is soon done.
            rounds = search.first_rounds * (search.rounds_growth if is_small else 1)
            search = replace(search, first_rounds=rounds, patience=((0, rounds),), most_rounds=1)
        if not rules.leave_a_choice or (before.holds(margins=1) and not rules.spread_binds):
            break
        _secure(loop, SearchMaster(context, before.decision, shapes, search))
        limits = LimitMaster(context, loop.state.incumbent.decision, parameters.limits)
        loop.run(limits, margins=1)
        if before.total - loop.state.incumbent.total < parameters.limits.gap * abs(before.total):
            break
    loop.check_double_margin()
    is_uneven = problem.demand_deviation > parameters.limits.uneven_demand
    if is_uneven and problem.limit_budget and loop.state.incumbent.holds(margins=2):
        loop.run(limits, margins=2)
    return limits.values


def _secure(loop: OuterLoop, master: Master) -> None:
    loop.run(master, margins=1)
    best = loop.state.incumbent
    if best.context.problem.demand_margin and not best.holds(margins=1):
        # The margin cannot be had, so the scenario days alone decide from here on.
        loop.run(master, margins=0)
