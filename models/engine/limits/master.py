"""Import limits as a master of the outer loop. It keeps the prices that it is given."""

import numpy as np

from models.arrays import Floats, Ints
from models.engine.assessment import Decision
from models.engine.context import Context
from models.engine.limits.benders import BendersParameters, CutProgram, LimitValues, SectionLimits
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
    """Its limits are secure with every station drawing them, so it needs none of the input's days."""

    def __init__(self, context: Context, start: Decision, parameters: BendersParameters) -> None:
        assert start.limit_kw is not None, "the limit master starts from secure limits"
        problem = context.problem
        self._context, self._steps, self._limit_kw = context, start.steps, start.limit_kw
        self._fixed_kw = np.minimum(problem.fixed_load_kw, start.limit_kw)
        self._sections = [
            (
                own,
                SectionLimits(feeder, self._fixed_kw[own], problem.grid_limit_kw[own], parameters),
            )
            for own, feeder in problem.feeder.sections
        ]
        self._answered: tuple[int, Proposal] | None = None
        self.values: LimitValues | None = None

    def propose(self, given: MasterInput) -> Proposal:
        if self._answered and self._answered[0] == len(given.distributions):
            return self._answered[1]
        context, problem = self._context, self._context.problem
        days = np.flatnonzero(np.any(given.distributions, axis=0))
        distributions, prices = (
            np.array(given.distributions)[:, days],
            problem.tariff.prices(self._steps),
        )

        def optimised(section: tuple[Ints, SectionLimits]) -> tuple[Floats, CutProgram]:
            own, limits = section
            stations = [
                LimitSubproblem(context, k, prices[context.station_bus[k]], days) for k in own
            ]
            return limits.optimise(stations, self._limit_kw[own], distributions, given.deadline)

        drawn_kw, programs = zip(*in_parallel(optimised, self._sections), strict=True)
        order = np.concatenate([own for own, _ in self._sections]).argsort()
        claims_kw = self._fixed_kw, np.vstack(drawn_kw)[order]
        self._limit_kw = secure_limits_kw(problem.feeder, claims_kw, problem.grid_limit_kw)

        bound = -np.inf
        if not given.deadline.passed():
            # The sections' bounds add up only under one distribution for all.
            mixture = np.mean([program.mixture for program in programs], axis=0)
            proofs = in_parallel(lambda program: program.prove(mixture), programs)
            bounds, values, worths = zip(*proofs, strict=True)
            distribution, price = (
                mixture @ np.array(given.distributions),
                np.zeros_like(problem.demand_kw),
            )
            hours = (distribution[days] * problem.step_h).clip(min=1e-300)[:, None]
            price[:, days] = np.vstack(values)[order] / hours * (distribution[days, None] > 0)
            self.values = LimitValues(distribution, price, sum(worths))
            # Costs rise with the prices, so a bound at the least prices holds at all others.
            if (self._steps == problem.tariff.floor_steps).all():
                bound = sum(bounds)
        proposal = Proposal(Decision(self._steps, self._limit_kw), True, True, bound)
        self._answered = len(given.distributions), proposal
        return proposal
