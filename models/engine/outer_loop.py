"""The outer loop: column-and-constraint generation.

A master proposes a tariff for the days and distributions found so far. The subproblem plays it out
on all days, and adds the days that break a limit and the worst distribution.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from models.arrays import Floats
from models.engine.assessment import Assessment, Decision
from models.engine.context import Context, Day
from models.engine.master import Deadline, Master, MasterInput, Proposal
from models.grid.feeder import LEAST
from models.schema.result import Iteration, Progress, SolverStatus

OPTIMAL_GAP = 1e-4
_NEW_DISTRIBUTION_GAIN = 1e-3
_DAYS_PER_ITERATION = 5
_MOST_ITERATIONS = 60
_COVERED_SHARE = 0.005
# Finishing takes one more check, and then the result, which takes less than another.
_CHECKS_TO_FINISH = 2.0
_LEAST_PROOF_S = 0.5


@dataclass(frozen=True)
class State:
    """How far a solve has come."""

    incumbent: Assessment  # the best by rank
    lower_bound: float
    doubly_held: Assessment | None = None  # one that holds twice the demand margin, within budget
    iterations: tuple[Iteration, ...] = ()
    warnings: tuple[str, ...] = ()
    seconds_to_first_secure: float | None = None
    out_of_time: bool = False

    @property
    def most_cost(self) -> float:
        """What may be paid for a tariff that stands up better to other days."""
        problem, has_limits = (
            self.incumbent.context.problem,
            self.incumbent.decision.limit_kw is not None,
        )
        budget = problem.limit_budget if has_limits else problem.headroom_budget
        return self.incumbent.total + budget * abs(self.incumbent.total)

    @property
    def published(self) -> Assessment:
        wide = self.doubly_held
        return wide if wide and wide.total <= self.most_cost else self.incumbent

    def is_within(self, gap: float) -> bool:
        best = self.published
        return best.secure and best.total - self.lower_bound <= gap * abs(best.total)

    @property
    def status(self) -> SolverStatus:
        if self.is_within(OPTIMAL_GAP):
            return "optimal"
        return "time_limit" if self.out_of_time else "converged"


class OuterLoop:
    def __init__(
        self,
        context: Context,
        started_s: float,
        on_progress: Callable[[Progress], None],
        on_iteration: Callable[[State], None],
    ) -> None:
        self._context, self._started_s = context, started_s
        self._on_progress, self._on_iteration = on_progress, on_iteration
        self._check_s = 0.0
        self._days: list[Day] = []
        self._distributions: list[Floats] = []
        self._iterations: tuple[Iteration, ...] = ()
        self._proven_for: Assessment | None = None
        self.state: State

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started_s

    def deadline(self, checks_left: float = _CHECKS_TO_FINISH) -> Deadline:
        """The time limit, less the time that the remaining checks will take."""
        limit_s = self._context.problem.options.time_limit_s
        return Deadline(self._started_s + limit_s - checks_left * self._check_s)

    def start(self, decision: Decision, lower_bound: Callable[[Assessment], float]) -> None:
        """The first tariff is always checked, so that there is an answer however short the time."""
        assessment = Assessment(self._context, decision)
        self.state = State(assessment, -np.inf)
        self._check(assessment, margins=1)
        self.state = replace(self.state, lower_bound=lower_bound(assessment))
        self._distributions.append(assessment.distribution)
        self._record(assessment, [])

    def run(self, master: Master, margins: int) -> None:
        """Seek the cheapest tariff that holds so many demand margins, until nothing is added."""
        context, assessment = self._context, self.state.incumbent
        self._days = self._first_days(margins if context.problem.demand_margin else 0)
        for _ in range(_MOST_ITERATIONS):
            incumbent = self.state.incumbent
            if margins < 2 and self.state.status == "optimal" and incumbent.holds(margins):
                return
            if self._note_time(deadline := self.deadline()):
                return
            self.report("searching prices")
            known = tuple(self._days), tuple(self._distributions)
            most_cost = self.state.most_cost if margins == 2 else np.inf
            proposal = master.propose(MasterInput(*known, incumbent, deadline, most_cost))
            self._note_time(deadline)
            self._learn(proposal)
            if not proposal.decision.same_as(assessment.decision):
                assessment = Assessment(context, proposal.decision)
            self._check(assessment, margins)
            added = self._add_days(assessment, margins) if proposal.feasible else []
            if proposal.feasible or not margins:
                added += self._add_distribution(assessment)
            self._record(assessment, added)
            if proposal.final and not added:
                return

    def consider(self, decision: Decision) -> None:
        """Check a tariff that no master proposed."""
        if not self._note_time(self.deadline(_CHECKS_TO_FINISH - 1)):
            self._check(assessment := Assessment(self._context, decision), margins=1)
            self._record(assessment, [])

    def check_double_margin(self) -> bool:
        """Try the incumbent at twice the demand margin; say whether that ends the quest for it."""
        incumbent, problem = self.state.incumbent, self._context.problem
        if not (problem.demand_margin and problem.headroom_budget and incumbent.holds(margins=1)):
            return True
        if not self._note_time(self.deadline()):
            self._check(incumbent, margins=2)
        return self.state.out_of_time or self.state.doubly_held is incumbent

    def prove(self, bound: Callable[[Assessment, float, Deadline], float]) -> None:
        """`bound` is given the incumbent and the bound so far, and the time of one check more."""
        if self.state.status == "optimal" or self._proven_for is self.state.incumbent:
            return
        self._proven_for = self.state.incumbent
        self.report("proving the lower bound")
        deadline = self.deadline(_CHECKS_TO_FINISH - 1)
        deadline = Deadline(max(deadline.at_s, time.monotonic() + _LEAST_PROOF_S))
        proven = bound(self.state.incumbent, self.state.lower_bound, deadline)
        self._note_time(deadline)
        *earlier, last = self._iterations
        self._iterations = (*earlier, last.model_copy(update={"lower_bound": proven}))
        self.state = replace(self.state, lower_bound=proven, iterations=self._iterations)

    def _note_time(self, deadline: Deadline) -> bool:
        """Say whether the deadline has passed, and remember that it cut the work short."""
        if passed := deadline.passed():
            self.state = replace(self.state, out_of_time=True)
        return passed

    def report(self, stage: str) -> None:
        last = self._iterations[-1] if self._iterations else None
        self._on_progress(
            Progress(
                stage=stage,
                iteration=len(self._iterations),
                seconds=self.seconds,
                lower_bound=last.lower_bound if last else None,
                upper_bound=last.upper_bound if last else None,
            )
        )

    def _learn(self, proposal: Proposal) -> None:
        state = self.state
        self._distributions += proposal.distributions
        self.state = replace(
            state,
            lower_bound=max(state.lower_bound, proposal.lower_bound),
            warnings=tuple(dict.fromkeys(state.warnings + proposal.warnings)),
            out_of_time=state.out_of_time or proposal.out_of_time,
        )

    def _check(self, assessment: Assessment, margins: int) -> None:
        self.report("checking every day")
        began_s, state = time.monotonic(), self.state
        state = replace(state, incumbent=min(state.incumbent, assessment, key=lambda a: a.rank))
        # A master that spends the budget has its reasons, so its latest tariff within it stands.
        if margins == 2 and assessment.total <= state.most_cost and assessment.holds(margins):
            state = replace(state, doubly_held=assessment)
        if assessment.secure and state.seconds_to_first_secure is None:
            state = replace(state, seconds_to_first_secure=self.seconds)
        self.state, self._check_s = state, max(self._check_s, time.monotonic() - began_s)

    def _first_days(self, margins: int) -> list[Day]:
        """The few of highest demand in each period, those of lowest, and those found before."""
        total_kw = self._context.problem.demand_kw.sum(axis=0)
        highest = max((day.margins for day in self._days), default=0)
        days = [Day(scenario, margins) for scenario in _covering_days(total_kw)]
        days += [Day(day.scenario, margins) for day in self._days if day.margins == highest]
        if LEAST in self._context.sides:
            days += [Day(scenario) for scenario in _covering_days(-total_kw)]
        return list(dict.fromkeys(days))

    def _add_days(self, assessment: Assessment, margins: int) -> list[str]:
        """The few of most harm, at the widest margin that breaks."""
        for count in range(margins if self._context.problem.demand_margin else 0, -1, -1):
            harm = assessment.harm(count)
            broken = [Day(int(day), count) for day in np.argsort(-harm, kind="stable") if harm[day]]
            if new := [day for day in broken if day not in self._days][:_DAYS_PER_ITERATION]:
                self._days += new
                return [self._context.describe(day) for day in new]
        return []

    def _add_distribution(self, assessment: Assessment) -> list[str]:
        foreseen = max(known @ assessment.day_costs for known in self._distributions)
        if assessment.total - foreseen <= _NEW_DISTRIBUTION_GAIN * abs(assessment.total):
            return []
        self._distributions.append(assessment.distribution)
        return [f"distribution {len(self._distributions)}"]

    def _record(self, assessment: Assessment, added: list[str]) -> None:
        incumbent = self.state.incumbent
        row = Iteration(
            iteration=len(self._iterations) + 1,
            seconds=self.seconds,
            lower_bound=self.state.lower_bound,
            upper_bound=incumbent.total if incumbent.secure else None,
            cost=assessment.total,
            insecure_days=int(np.count_nonzero(assessment.harm())),
            added=added,
        )
        self._iterations += (row,)
        self.state = replace(self.state, iterations=self._iterations)
        self._on_iteration(self.state)


def _covering_days(level_kw: Floats) -> list[int]:
    """The few days that together come nearest to the highest level of every period."""
    highest_kw, covered_kw = level_kw.max(axis=0), level_kw.min(axis=0)
    days: list[int] = []
    for _ in range(_DAYS_PER_ITERATION):
        days.append(int(np.maximum(level_kw, covered_kw).sum(axis=1).argmax()))
        covered_kw = np.maximum(covered_kw, level_kw[days[-1]])
        if (highest_kw - covered_kw).max() <= _COVERED_SHARE * np.abs(highest_kw).max():
            break
    return days
