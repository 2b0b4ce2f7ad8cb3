"""From a problem to its prices."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version

import numpy as np

from models.arrays import Floats
from models.engine.assessment import Assessment, assess
from models.engine.ccg import OuterLoop
from models.engine.context import Context
from models.engine.headroom import Headroom, as_it_stands, can_widen, widened
from models.engine.search.master import SearchMaster
from models.grid.extremes import extremes_of
from models.grid.import_limits import import_limits
from models.problem import Problem
from models.results import figures, tables
from models.results.warnings import warnings_of
from models.schema.details import Comparison, Outcome
from models.schema.result import (
    Ambiguity,
    ImportLimit,
    Progress,
    Result,
    SolverReport,
    SolverStatus,
)

_VERSIONED = ("feederprice", "highspy", "numpy", "power-grid-model", "pyomo", "scipy")


@dataclass(frozen=True)
class Solution:
    result: Result
    assessment: Assessment  # of the published prices
    cheapest_prices: Floats  # [bus, period], with the feeder ignored

    def outcome(self) -> Outcome:
        context = self.assessment.context
        problem, feeder = context.problem, context.problem.feeder
        cheapest = assess(context, self.cheapest_prices, self.assessment)
        unpriced = extremes_of(feeder, tables.unpriced_import_kw(problem))
        return Outcome(
            result=self.result,
            costs=tables.station_costs(self.assessment),
            voltages=tables.bus_voltages(feeder, self.assessment.stress),
            dispatch=tables.dispatches(self.assessment),
            comparison=Comparison(
                priced=tables.envelope(feeder, self.assessment.stress),
                unpriced=tables.envelope(feeder, unpriced),
                cheapest=tables.envelope(feeder, cheapest.stress),
                cheapest_prices=figures.bus_prices(problem, self.cheapest_prices),
            ),
        )


def solve(
    problem: Problem,
    on_progress: Callable[[Progress], None] | None = None,
    on_secure: Callable[[Solution], None] | None = None,
) -> Solution:
    """`on_secure` is handed checked, secure prices that are worth keeping in case of a crash."""
    context = Context(problem)
    loop = OuterLoop(context, time.monotonic(), on_progress or (lambda progress: None))
    search = SearchMaster(context, loop.agenda)
    loop.run(search)
    if problem.options.master == "kkt":
        # Loaded only here, since the default path is timed by the second.
        from models.engine.kkt import KktMaster

        loop.run(KktMaster(context))
    chosen = as_it_stands(loop.best)
    if on_secure and loop.best.secure:
        on_secure(Solution(_result(loop, chosen), loop.best, loop.best.prices))
    if problem.options.master == "search" and can_widen(loop.best):
        loop.report("widening the margin")
        chosen = widened(loop.best, loop.agenda, search)
    loop.report("writing the result")
    cheapest = problem.tariff.prices(search.cheapest_steps)
    return Solution(_result(loop, chosen), chosen.assessment, cheapest)


def _result(loop: OuterLoop, chosen: Headroom) -> Result:
    best = chosen.assessment
    problem = best.context.problem
    security = figures.security_of(best, chosen.margin)
    limits = import_limits(
        problem.feeder,
        best.most_kw[:, : len(problem.dates)].max(axis=1),
        np.array([station.grid_limit_kw for station in problem.stations]),
        [station.id for station in problem.stations],
    )
    status: SolverStatus = "time_limit" if loop.agenda.deadline.was_hit else "converged"
    return Result(
        periods=list(problem.periods),
        currency=problem.currency,
        prices=figures.bus_prices(problem, best.prices),
        import_limits=[
            ImportLimit(station=station.id, import_limit_kw=limit_kw.tolist())
            for station, limit_kw in zip(problem.stations, limits.limit_kw, strict=True)
        ],
        cost=figures.cost_of(best, loop.lower_bound, chosen.premium),
        security=security,
        ambiguity=Ambiguity(
            method=problem.ambiguity.method,
            radius_kwh=problem.ambiguity.radius_kwh,
            copula_radius=problem.ambiguity.copula_radius,
        ),
        scenarios=figures.scenarios_of(best),
        warnings=[
            *warnings_of(best, security),
            *problem.warnings,
            *loop.agenda.notes,
            *limits.warnings,
        ],
        solver=SolverReport(
            status="optimal" if loop.proves_optimal(best) else status,
            seconds=loop.seconds,
            seconds_to_first_secure=loop.seconds_to_first_secure,
            iterations=loop.iterations,
            versions={name: version(name) for name in _VERSIONED},
        ),
    )
