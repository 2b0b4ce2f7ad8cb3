"""A solve's answer: the result, and the tables behind it. Each is worked out when first needed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version

from models.arrays import Ints
from models.engine.assessment import Assessment, Decision
from models.engine.outer_loop import State
from models.grid.extremes import extremes_of
from models.grid.feeder import MOST
from models.grid.import_limits import secure_limits_kw
from models.results import figures, tables
from models.results.shedding import shedding_warnings
from models.results.stress import stress_warning
from models.results.warnings import limit_warnings, security_warnings
from models.schema.details import Comparison, Outcome
from models.schema.result import Ambiguity, Result, SolverReport

_VERSIONED = ("feederprice", "highspy", "numba", "numpy", "power-grid-model", "pyomo", "scipy")


@dataclass(frozen=True)
class Solution:
    state: State
    cheapest_steps: Ints  # [bus, period], with the feeder ignored
    clock: Callable[[], float]  # seconds since the solve began

    @property
    def assessment(self) -> Assessment:
        """Of the published tariff."""
        return self.state.published

    @cached_property
    def result(self) -> Result:
        state, best = self.state, self.assessment
        problem, excess_price = best.context.problem, best.context.problem.tariff.excess_price
        security = figures.security_of(best, margins=2 if best is state.doubly_held else 1)
        limit_kw, planned_kw = best.decision.limit_kw, best.import_kw(MOST).max(axis=1)
        if limit_kw is None:
            limit_kw = secure_limits_kw(problem.feeder, [planned_kw], problem.grid_limit_kw)
        return Result(
            periods=list(problem.periods),
            currency=problem.currency,
            prices=figures.bus_prices(problem, best.prices),
            import_limits=figures.import_limits(best, limit_kw),
            excess_price=None if excess_price is None else excess_price.tolist(),
            cost=figures.cost_of(best, state.lower_bound, best.total - state.incumbent.total),
            security=security,
            ambiguity=Ambiguity(
                method=problem.ambiguity.method,
                radius_kwh=problem.ambiguity.radius_kwh,
                copula_radius=problem.ambiguity.copula_radius,
            ),
            scenarios=figures.scenarios_of(best),
            warnings=[
                *security_warnings(best, security),
                *shedding_warnings(best, problem.tariff.prices(self.cheapest_steps)),
                *problem.warnings,
                *state.warnings,
                *limit_warnings(problem, limit_kw, planned_kw),
                *(stress_warning(best, security.stress) if security.secure else ()),
            ],
            solver=SolverReport(
                status=state.status,
                seconds=self.clock(),
                seconds_to_first_secure=state.seconds_to_first_secure,
                iterations=list(state.iterations),
                versions={name: version(name) for name in _VERSIONED},
            ),
        )

    def outcome(self) -> Outcome:
        best, context = self.assessment, self.assessment.context
        problem, feeder = context.problem, context.problem.feeder
        unlimited_kw = None if best.decision.limit_kw is None else problem.unlimited_kw
        decision = Decision(self.cheapest_steps, unlimited_kw)
        cheapest = best if decision.same_as(best.decision) else Assessment(context, decision)
        return Outcome(
            result=self.result,
            costs=tables.station_costs(best),
            voltages=tables.bus_voltages(feeder, best.extremes),
            dispatch=tables.dispatches(best),
            comparison=Comparison(
                priced=tables.envelope(feeder, best.extremes),
                unpriced=tables.envelope(
                    feeder, extremes_of(feeder, [problem.unpriced_import_kw] * 2)
                ),
                cheapest=tables.envelope(feeder, cheapest.extremes),
                cheapest_prices=figures.bus_prices(problem, cheapest.prices),
            ),
        )
