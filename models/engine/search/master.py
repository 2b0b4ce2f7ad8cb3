"""The search as a master of the outer loop: how long it runs, and what it hands over."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Ints
from models.engine.assessment import Decision
from models.engine.context import Context
from models.engine.master import Deadline, MasterInput, Proposal
from models.engine.search.candidates import Bus, Demands
from models.engine.search.parameters import SearchParameters
from models.engine.search.section import Score, SectionSearch
from models.solvers.parallel import in_parallel
from models.station.follower import followers_of


class SearchMaster:
    """It stops on work done, never on the clock, so that a request has one answer."""

    def __init__(
        self,
        context: Context,
        start: Decision,
        shapes: Sequence[Ints],
        parameters: SearchParameters,
    ) -> None:
        """It changes the prices of `start`, and keeps its import limits. `shapes` are by bus."""
        problem, followers = context.problem, context.followers
        self._context, self._start, self._parameters = context, start, parameters
        if context.cooperative and start.limit_kw is None:
            followers = followers_of(problem, two_blocks=True)
        restarts = parameters.tolerant_restarts if problem.price_tolerance else 0
        self._runs: list[_SectionRun] = []
        for section in problem.feeder.sections:
            own = np.unique(context.station_bus[section[0]])
            buses = [Bus(problem, context.bus_stations[k], followers, start.limit_kw) for k in own]
            own_shapes = [shapes[k] for k in own]
            search = SectionSearch(
                problem, section, buses, own_shapes, start.steps[own], parameters
            )
            self._runs.append(_SectionRun(own, search, parameters, restarts))
        self._given: MasterInput | None = None
        self._rounds_to_check, self._cost = 0, np.inf

    def propose(self, given: MasterInput) -> Proposal:
        """It returns early and often at first, since a check may find days that matter more."""
        self._follow(given)
        in_parallel(lambda run: run.go_on(self._rounds_to_check, given.deadline), self._runs)
        self._rounds_to_check *= self._parameters.rounds_growth

        steps = self._start.steps.copy()
        for run in self._runs:
            steps[run.buses] = run.search.best_steps
        before, self._cost = self._cost, sum(run.search.score.cost for run in self._runs)
        hopeless = self._cost - given.most_cost > self._parameters.hope * (before - self._cost)
        return Proposal(
            Decision(steps, self._start.limit_kw),
            feasible=not (hopeless or any(run.search.score.overload_kw for run in self._runs)),
            final=hopeless or all(run.finished for run in self._runs),
        )

    def _follow(self, given: MasterInput) -> None:
        last, self._given = self._given, given
        if last and (last.days, len(last.distributions)) == (given.days, len(given.distributions)):
            return
        deviation = self._parameters.typical_deviation
        demands = Demands.of(self._context, given.days, given.distributions, deviation)
        is_new_task = last is None or not set(last.days) <= set(given.days)
        in_parallel(lambda run: run.play_on(demands, is_new_task), self._runs)
        self._rounds_to_check, self._cost = self._parameters.first_rounds, np.inf


class _SectionRun:
    """A section's search, and how long it has gone without progress."""

    def __init__(
        self, buses: Ints, search: SectionSearch, parameters: SearchParameters, restarts: int
    ) -> None:
        self.buses, self.search, self._parameters = buses, search, parameters
        self._milestone, self._stalled, self._rounds = Score(np.inf, np.inf), 0, 0
        self._stages_left = [search.restart, search.rejoin] * restarts

    def play_on(self, demands: Demands, is_new_task: bool) -> None:
        self.search.play_on(demands)
        self._milestone = self.search.score
        if is_new_task or self._milestone.overload_kw:
            self._stalled, self._rounds = 0, 0 if is_new_task else self._rounds // 2

    def go_on(self, rounds: int, deadline: Deadline) -> None:
        """For so many rounds once it is feasible."""
        search, progress = self.search, self._parameters.progress
        while rounds and not (self.finished or deadline.passed()):
            search.round()
            score, milestone = search.score, self._milestone
            rounds -= not score.overload_kw
            self._stalled, self._rounds = self._stalled + 1, self._rounds + (not score.overload_kw)
            saved = milestone.cost - score.cost > progress * (score.cost - search.cheapest_cost)
            relieved = score.overload_kw < (1 - progress) * milestone.overload_kw
            if relieved or (saved and not score.overload_kw):
                self._milestone, self._stalled = score, 0
            if self.finished and self._stages_left and not score.overload_kw:
                self._stages_left.pop(0)()
                self._milestone, self._stalled, self._rounds = search.score, 0, 0
            if not rounds or self.finished:
                search.verify()

    @property
    def finished(self) -> bool:
        parameters, (overload_kw, cost) = self._parameters, self.search.score
        if overload_kw:
            return self._stalled >= parameters.patience_until_feasible
        added = (cost - self.search.cheapest_cost) / max(abs(cost), 1e-9)
        patience = float(np.interp(added, *np.transpose(parameters.patience)))
        return self._stalled >= patience or self._rounds >= parameters.most_rounds * patience
