"""The KKT model as a master of the outer loop.

Two versions of it are solved. The relaxed one holds only what every rival of the incumbent obeys,
so its bound is proven. The restricted one adds the rest, and is solved only where that is needed.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from models.arrays import Floats
from models.engine.assessment import Assessment, Decision
from models.engine.context import Context, Day
from models.engine.kkt.model import Scope
from models.engine.kkt.solver import MOST_BINARIES, Answer, solve_scope
from models.engine.master import Deadline, MasterInput, Proposal
from models.grid.separation import broken_limits
from models.grid.tangents import CLEARANCE_KW
from models.station.program import TIE_PER_KWH

_MOST_ROUNDS = 30
_SAME_COST = 2e-5


class KktMaster:
    """The incumbent's prices are its warm start."""

    def __init__(self, context: Context) -> None:
        problem, self._cooperative = context.problem, context.cooperative
        options = problem.options.model_copy(update={"ties": "cooperative"})
        self._context = replace(context, problem=replace(problem, options=options))
        self._tangents = broken_limits(problem.feeder, [problem.unlimited_kw[:, None]])
        self._distributions: list[Floats] = []

    def propose(self, given: MasterInput) -> Proposal:
        best, self._distributions = given.incumbent, list(given.distributions)
        # A bound may count on the demand margin only once that is known to be held.
        owed = given.days if best.holds(margins=1) else tuple(Day(d.scenario) for d in given.days)
        leaves_out = self._cooperative and (owed != given.days or len(self._context.sides) > 1)
        deadline = Deadline(given.deadline.at_s - leaves_out * given.deadline.remaining_s / 2)
        relaxed, confirmed = self._refine(
            replace(given, days=owed, deadline=deadline), relaxed=True
        )

        chosen, settled = relaxed, confirmed and owed == given.days
        hopeless = relaxed.ending == "infeasible" or (
            relaxed.ending == "time_limit" and not leaves_out
        )
        if self._cooperative and not (settled or hopeless):
            chosen, _ = self._refine(given, relaxed=False)

        steps, rules = chosen.steps, self._context.problem.tariff
        found = Decision(steps) if steps is not None and rules.allows(steps).all() else None
        bound = min(relaxed.bound, best.total) if best.secure else relaxed.bound
        return Proposal(
            found or best.decision,
            feasible=found is not None,
            final=True,
            lower_bound=-np.inf if _is_refuted(relaxed, best) else bound,
            distributions=tuple(self._distributions[len(given.distributions) :]),
            warnings=tuple(self._warnings(relaxed, chosen, best)),
            out_of_time="time_limit" in (relaxed.ending, chosen.ending),
        )

    def _refine(self, given: MasterInput, relaxed: bool) -> tuple[Answer, bool]:
        """Add cuts until the stations' true answers bear the model out, and say if they do."""
        context, known = self._context, Answer("failed")
        for _ in range(_MOST_ROUNDS):
            scope = self._scope(given, relaxed)
            answer = solve_scope(context, scope, given.deadline, given.incumbent)
            is_news = answer.steps is not None or answer.ending == "infeasible"
            steps = answer.steps if is_news else known.steps
            known = Answer(answer.ending, max(known.bound, answer.bound), steps)
            if answer.ending != "optimal" or answer.steps is None or answer.import_kw is None:
                break
            # Tolerances and presolve can mislead a big-M model, so its word is never taken.
            truth = Assessment(context, Decision(answer.steps))
            if not any(truth.harm(day.margins)[day.scenario] for day in scope.days):
                if not _exceeds(truth.total, answer.bound):
                    return known, True
                # The outer loop passes over small gains, but an exact answer needs them.
                if _exceeds(truth.total, np.dot(self._distributions, truth.day_costs).max()):
                    self._distributions.append(truth.distribution)
                    continue
            broken = broken_limits(context.problem.feeder, [answer.import_kw] * len(context.sides))
            self._tangents += broken
            if not (broken.proven.any() if relaxed else len(broken)):
                break
        return known, False

    def _scope(self, given: MasterInput, relaxed: bool) -> Scope:
        """Relaxed, it has no unproven tangents and no clearance, and near ties count as ties."""
        tangents, distributions = self._tangents, tuple(self._distributions)
        if relaxed:
            tie_per_kwh = TIE_PER_KWH if self._cooperative else 0.0
            return Scope(given.days, distributions, tangents[tangents.proven], tie_per_kwh)
        tangents = tangents.latest(per_limit=len(tangents))
        cleared = replace(tangents, bound_kw=tangents.bound_kw - CLEARANCE_KW)
        return Scope(given.days, distributions, cleared)

    def _warnings(self, relaxed: Answer, chosen: Answer, best: Assessment) -> Iterator[str]:
        if "too_large" in (relaxed.ending, chosen.ending):
            yield (
                f"The KKT model would have more than the {MOST_BINARIES:,} binary variables that "
                "it is built for, so it was not solved."
            )
        elif not self._cooperative:
            yield (
                'The KKT master assumes cooperative ties. Under "worst_case" its optimum is a '
                "lower bound, and its prices are used only if they prove secure and cheaper."
            )
        if _is_refuted(relaxed, best):
            yield "HiGHS did not solve the KKT model reliably, so its bound is not used."
        elif relaxed.ending == "infeasible":
            yield "The KKT model proves that no prices within the tariff rules are secure."


def _is_refuted(relaxed: Answer, best: Assessment) -> bool:
    """By HiGHS's own account, or by prices that are known to be secure."""
    too_high = relaxed.ending == "infeasible" or _exceeds(relaxed.bound, best.total)
    return relaxed.ending == "failed" or (best.secure and too_high)


def _exceeds(cost: float, other: float) -> bool:
    return cost - other > _SAME_COST * (1 + abs(cost))
