"""From a problem to its tariff: the whole solve, step by step."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from models.arrays import Ints
from models.engine.assessment import Decision
from models.engine.bounds.costs import LimitValues
from models.engine.bounds.proof import best_bound, bound_at_least_prices
from models.engine.context import Context
from models.engine.limits.benders import BendersParameters
from models.engine.limits.master import LimitMaster, first_limits_kw
from models.engine.limits.repricing import repriced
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
    repriced_shares: tuple[float, ...] = (0.3, 0.2, 0.1, 0.1)
    """Under import limits and a spread rule, the share of buses that change prices at each turn."""
    gap_worth_repricing: float = 1e-3
    """There is no turn once the proven gap is this small."""
    few_buses: int = 60
    """With more priced buses than this, there is one turn only."""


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
    _prove(loop, values, parameters)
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
    problem, rules = context.problem, context.problem.tariff
    limits = best = _choose_limits(loop, context, loop.state.incumbent.decision, parameters)
    if rules.leave_a_choice and not loop.state.incumbent.holds(margins=1):
        # Stations pay to pass their limits, or must draw more. Only prices can mend either.
        start = loop.state.incumbent.decision
        _secure(loop, SearchMaster(context, start, shapes, parameters.search))
        best = _choose_limits(loop, context, loop.state.incumbent.decision, parameters)
    elif rules.spread_binds:
        _prove(loop, limits.values, parameters)
        is_small = len(context.bus_stations) <= parameters.few_buses
        latest = loop.state.incumbent.decision
        for share in parameters.repriced_shares[: None if is_small else 1]:
            before = loop.state.incumbent
            is_close = loop.state.is_within(parameters.gap_worth_repricing)
            if is_close or limits.values is None or loop.deadline().passed():
                break
            steps = repriced(context, latest.steps, shapes, limits.values, share)
            if (steps == latest.steps).all():
                break
            latest = replace(before.decision, steps=steps)
            limits = _choose_limits(loop, context, latest, parameters)
            best = best if loop.state.incumbent is before else limits
    loop.check_double_margin()
    is_uneven = problem.demand_deviation > parameters.limits.uneven_demand
    if is_uneven and problem.limit_budget and loop.state.incumbent.holds(margins=2):
        loop.run(best, margins=2)
    return best.values


def _choose_limits(
    loop: OuterLoop, context: Context, start: Decision, parameters: Parameters
) -> LimitMaster:
    master = LimitMaster(context, start, parameters.limits)
    loop.run(master, margins=1)
    return master


def _prove(loop: OuterLoop, values: LimitValues | None, parameters: Parameters) -> None:
    solves = parameters.bound_solves
    loop.prove(lambda best, known, deadline: best_bound(best, known, values, solves, deadline))


def _secure(loop: OuterLoop, master: Master) -> None:
    loop.run(master, margins=1)
    best = loop.state.incumbent
    if best.context.problem.demand_margin and not best.holds(margins=1):
        # The margin cannot be had, so the scenario days alone decide from here on.
        loop.run(master, margins=0)
