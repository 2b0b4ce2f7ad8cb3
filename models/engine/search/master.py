"""The search as a master of the outer loop."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Ints
from models.engine.assessment import Decision
from models.engine.context import Context
from models.engine.master import MasterInput, Proposal
from models.engine.search.days import demands_of
from models.engine.search.parameters import SearchParameters
from models.engine.search.schedule import Schedule
from models.engine.search.section import SectionSearch
from models.solvers.parallel import in_parallel


class SearchMaster:
    """It hands its prices over once early, so that the days that break them are found in time."""

    def __init__(
        self,
        context: Context,
        start: Decision,
        shapes: Sequence[Ints],
        parameters: SearchParameters,
    ) -> None:
        self._context, self._start, self._parameters = context, start, parameters
        self._schedules = [
            Schedule(SectionSearch(context, section, start, shapes, parameters), parameters)
            for section in context.problem.feeder.sections
        ]
        self._given: MasterInput | None = None

    def propose(self, given: MasterInput) -> Proposal:
        is_early = self._follow(given) and given.most_cost == np.inf
        until = self._parameters.first_check if is_early else np.inf
        while not given.deadline.passed():
            due = [own for own in self._schedules if not own.finished and own.progress < until]
            if not due:
                break
            in_parallel(Schedule.run_epoch, due)
        steps, searches = self._start.steps.copy(), [own.search for own in self._schedules]
        for search in searches:
            steps[search.buses.positions] = search.steps
        return Proposal(
            Decision(steps, self._start.limit_kw),
            feasible=not any(search.score.overload_kw for search in searches),
            final=all(own.finished for own in self._schedules),
        )

    def _follow(self, given: MasterInput) -> bool:
        """Take up the input's days and distributions, and say whether they are a new task."""
        last, self._given = self._given, given
        if last and (last.days, len(last.distributions)) == (given.days, len(given.distributions)):
            return False
        demands = demands_of(self._context, given.days, given.distributions, self._parameters)
        if last and set(last.days) <= set(given.days):
            in_parallel(lambda own: own.resume(demands), self._schedules)
            return False
        budget = given.most_cost - given.incumbent.total
        in_parallel(lambda own: own.start(demands, budget), self._schedules)
        return True
