"""The outer loop: column-and-constraint generation.

A master proposes prices for the days and distributions found so far. The subproblem plays them
out on all days, and adds each worst distribution and the days that break a limit.
"""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from models.arrays import Floats
from models.engine.agenda import Agenda, Deadline, Master, Proposal
from models.engine.assessment import Assessment, assess
from models.engine.bounds import LowerBound
from models.engine.context import Context
from models.engine.opening import first_days, first_distribution
from models.grid.tangents import Tangents
from models.schema.result import Iteration, Progress

OPTIMAL_GAP = 1e-4
_NEW_DISTRIBUTION_GAIN = 1e-3
_DAYS_PER_ITERATION = 3
_MOST_ITERATIONS = 40
_BOUND_GRACE_S = 0.5
_OVERRUN_S = 0.5
# Finishing takes one more check and the result, which looks at the smallest imports as well.
_CHECKS_TO_FINISH = 2.3
_CHECKS_TO_REPORT = 1.3
# Before the first check: its time over that of one solve for each station and day.
_SOLVES_PER_CHECK = 5


def days_to_add(harm: Floats, known: list[int]) -> list[int]:
    """The few days of most harm."""
    broken = [int(day) for day in np.argsort(-harm, kind="stable") if harm[day] > 0]
    # If the master misjudged a day that it has, mending that one usually mends the others.
    return [] if set(broken) & set(known) else broken[:_DAYS_PER_ITERATION]


class OuterLoop:
    def __init__(
        self, context: Context, started_s: float, on_progress: Callable[[Progress], None]
    ) -> None:
        problem = context.problem
        self._context, self._started_s, self._on_progress = context, started_s, on_progress
        _ = context.programs  # compiled now, so that the time below is that of solves alone
        began_s = time.monotonic()
        self.agenda = Agenda(
            days=first_days(context),
            distributions=[first_distribution(context)],
            tangents=Tangents(problem.feeder, len(problem.stations)),
            deadline=Deadline(started_s + problem.options.time_limit_s),
        )
        self._reserve(_CHECKS_TO_FINISH * _SOLVES_PER_CHECK * (time.monotonic() - began_s))
        self._seeks_margin = problem.demand_margin > 0
        self._bound = LowerBound(context)
        self.lower_bound = -np.inf
        self.iterations: list[Iteration] = []
        self.seconds_to_first_secure: float | None = None

    @property
    def best(self) -> Assessment:
        assert self.agenda.best is not None, "no master has run"
        return self.agenda.best

    def proves_optimal(self, assessment: Assessment) -> bool:
        total = assessment.total
        return assessment.secure and total - self.lower_bound <= OPTIMAL_GAP * abs(total)

    def run(self, master: Master) -> None:
        """Until nothing is added and the master is done, the gap closes, or time is up."""
        for remaining in reversed(range(_MOST_ITERATIONS)):
            self.report("searching prices")
            proposal = master.propose(self.agenda)
            self.report("checking every day")
            assessment = self._check(proposal)
            added = self._add_days(proposal, assessment)
            if proposal.final:
                added += self._add_distribution(assessment)
            settled = self._passes(assessment) or not proposal.fits
            done = (proposal.final and settled and not added) or remaining == 0
            done = done or self.agenda.deadline.passed()
            if done or not self.iterations:
                self._prove(thorough=done)
            self._record(assessment, added)
            if done or (self.proves_optimal(self.best) and self._passes(self.best)):
                return

    def report(self, stage: str) -> None:
        last = self.iterations[-1] if self.iterations else None
        self._on_progress(
            Progress(
                stage=stage,
                iteration=len(self.iterations),
                seconds=self.seconds,
                lower_bound=last.lower_bound if last else None,
                upper_bound=last.upper_bound if last else None,
            )
        )

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started_s

    def _passes(self, assessment: Assessment) -> bool:
        return assessment.margin_held if self._seeks_margin else assessment.secure

    def _check(self, proposal: Proposal) -> Assessment:
        agenda, began_s = self.agenda, time.monotonic()
        prices = self._context.problem.tariff.prices(proposal.steps)
        agenda.latest = assessment = assess(self._context, prices, agenda.latest)
        if agenda.best is None:
            agenda.best = assessment
        agenda.best = min(agenda.best, assessment, key=lambda candidate: candidate.rank)
        self._reserve(_CHECKS_TO_FINISH * (time.monotonic() - began_s))
        if assessment.secure and self.seconds_to_first_secure is None:
            self.seconds_to_first_secure = self.seconds
        self.lower_bound = max(self.lower_bound, proposal.lower_bound)
        return assessment

    def _prove(self, thorough: bool) -> None:
        self.report("proving the lower bound")
        agenda, deadline = self.agenda, self.agenda.deadline
        if thorough:
            # No check follows, so the bound gets its time, and a moment in any case.
            reserve_s = deadline.reserve_s * _CHECKS_TO_REPORT / _CHECKS_TO_FINISH
            at_s = max(deadline.at_s - reserve_s, time.monotonic() + _BOUND_GRACE_S)
            agenda = replace(agenda, deadline=Deadline(at_s))
        self.lower_bound = max(self.lower_bound, self._bound.prove(agenda, thorough))
        deadline.was_hit = deadline.was_hit or agenda.deadline.was_hit

    def _reserve(self, seconds: float) -> None:
        """Keep back the time to finish, less what the time limit may be overrun by."""
        deadline = self.agenda.deadline
        deadline.reserve_s = max(deadline.reserve_s, seconds - _OVERRUN_S)

    def _add_days(self, proposal: Proposal, assessment: Assessment) -> list[str]:
        agenda, context = self.agenda, self._context
        if not proposal.fits:
            if not (proposal.final and self._seeks_margin):
                return []
            # The margin cannot be had, so the scenario days alone decide from here on.
            self._seeks_margin = False
            agenda.days = list(dict.fromkeys(day % context.scenario_count for day in agenda.days))
            return [context.describe_day(day) for day in agenda.days]
        harm = assessment.harm[: None if self._seeks_margin else context.scenario_count]
        days = days_to_add(harm, agenda.days)
        agenda.days = agenda.days + days
        return [context.describe_day(day) for day in days]

    def _add_distribution(self, assessment: Assessment) -> list[str]:
        known = self.agenda.distributions
        foreseen = max(distribution @ assessment.day_costs for distribution in known)
        if assessment.total - foreseen <= _NEW_DISTRIBUTION_GAIN * abs(assessment.total):
            return []
        known.append(assessment.distribution)
        return [f"distribution {len(known)}"]

    def _record(self, assessment: Assessment, added: list[str]) -> None:
        broken = assessment.harm[: self._context.scenario_count] > 0
        self.iterations.append(
            Iteration(
                iteration=len(self.iterations) + 1,
                seconds=self.seconds,
                lower_bound=self.lower_bound,
                upper_bound=self.best.total if self.best.secure else None,
                cost=assessment.total,
                insecure_days=int(broken.sum()),
                added=added,
            )
        )
