"""Import limits as a master of the outer loop. It keeps the prices that it is given."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models.arrays import Floats, Ints
from models.engine.assessment import Decision
from models.engine.bounds.costs import LimitValues
from models.engine.context import Context, TypicalDays
from models.engine.limits.benders import BendersParameters, SectionLimits
from models.engine.limits.cut_program import Aim, CutProgram
from models.engine.limits.subproblem import LimitSubproblem
from models.engine.master import MasterInput, Proposal
from models.grid.import_limits import secure_limits_kw
from models.problem import Problem
from models.solvers.parallel import in_parallel


def first_limits_kw(problem: Problem) -> Floats:
    """Secure at once: the fixed loads first, and then the demand as it arrives."""
    claims_kw = problem.fixed_load_kw, problem.unpriced_import_kw.max(axis=1)
    return secure_limits_kw(problem.feeder, claims_kw, problem.grid_limit_kw)


class LimitMaster:
    """Its limits are secure with every station drawing them, so it needs no days from its input."""

    def __init__(self, context: Context, start: Decision, parameters: BendersParameters) -> None:
        assert start.limit_kw is not None, "the limit master starts from secure limits"
        problem, self._parameters = context.problem, parameters
        self._context, self._steps, self._limit_kw = context, start.steps, start.limit_kw
        self._fixed_kw, grid_limit_kw = (
            np.minimum(problem.fixed_load_kw, start.limit_kw),
            problem.grid_limit_kw,
        )
        self._sections = [
            (own, SectionLimits(feeder, self._fixed_kw[own], grid_limit_kw[own], parameters))
            for own, feeder in problem.feeder.sections
        ]
        self._station_order = np.concatenate([own for own, _ in self._sections]).argsort()
        self._proposals: dict[tuple[int, bool], Proposal] = {}
        self.values: LimitValues | None = None

    def propose(self, given: MasterInput) -> Proposal:
        """The least worst-case cost; or, given a most cost, the least mean cost within that."""
        if (task := (len(given.distributions), given.most_cost < np.inf)) not in self._proposals:
            self._proposals[task] = self._optimised(given)
        return self._proposals[task]

    def _optimised(self, given: MasterInput) -> Proposal:
        context, problem, incumbent = self._context, self._context.problem, given.incumbent
        distributions, prices = np.array(given.distributions), problem.tariff.prices(self._steps)
        parameters, weightings = self._parameters, distributions
        if problem.demand_deviation > parameters.uneven_demand:
            mean = np.full(len(problem.dates), parameters.mean_weight / len(problem.dates))
            weightings = np.vstack([distributions, mean])
        count = context.days_worth_telling_apart(parameters.typical_deviation)
        typical = context.typical_days(weightings, max(count, parameters.least_days))
        demand_kw = typical.of(problem.demand_kw)
        allowances = np.full(len(problem.stations), -np.inf)
        if has_budget := given.most_cost < np.inf:
            costs = incumbent.costs.total @ incumbent.distribution
            budget = self._parameters.budget_used * (given.most_cost - incumbent.total)
            allowances = costs + budget * np.abs(costs) / (np.abs(costs).sum() or 1.0)

        def of_section(section: tuple[Ints, SectionLimits]) -> tuple[Floats, CutProgram | None]:
            own, limits = section
            if given.deadline.passed():
                return self._limit_kw[own], None
            stations = [
                LimitSubproblem(context, k, prices[context.station_bus[k]], demand_kw[k])
                for k in own
            ]
            aim = Aim(typical.weights, len(distributions), float(allowances[own].sum()))
            return limits.optimise(stations, self._limit_kw[own], aim, given.deadline)

        drawn_kw, programs = zip(*in_parallel(of_section, self._sections), strict=True)
        used_kw = np.vstack(drawn_kw)[self._station_order]
        # Typical days hide the peaks of real ones.
        claims_kw = (
            self._fixed_kw,
            used_kw,
            used_kw
            * (1 + 2 * problem.demand_deviation * (len(typical.shares) < len(problem.dates))),
        )
        self._limit_kw = secure_limits_kw(problem.feeder, claims_kw, problem.grid_limit_kw)
        proposal = Proposal(Decision(self._steps, self._limit_kw), feasible=True, final=True)
        if has_budget or given.deadline.passed():
            return proposal
        bound = self._proven(programs, distributions, typical)
        # Costs rise with the prices, so only a bound at the least prices holds at all others.
        at_floor = (self._steps == problem.tariff.floor_steps).all()
        return replace(proposal, lower_bound=bound) if at_floor else proposal

    def _proven(
        self, programs: Sequence[CutProgram], distributions: Floats, typical: TypicalDays
    ) -> float:
        """The least cost at these prices. Sections add up only under one distribution for all."""
        problem = self._context.problem
        mixture = np.mean(in_parallel(CutProgram.mixture, programs), axis=0)
        bounds, values, worths = zip(
            *in_parallel(lambda p: p.duals(mixture), programs), strict=True
        )
        distribution = mixture @ distributions
        per_kwh = np.where(distribution > 0, 1 / (problem.step_h * distribution + 1e-300), 0)
        by_typical_day = np.vstack(values)[self._station_order]
        price = np.einsum("sgt,gd,d->sdt", by_typical_day, typical.shares, per_kwh)
        self.values = LimitValues(distribution, price, sum(worths))
        return float(sum(bounds))
