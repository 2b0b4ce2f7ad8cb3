"""The search as a master of the outer loop: how long it runs, and what it hands over."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Floats, Ints
from models.engine.assessment import Decision
from models.engine.context import Context, Day
from models.engine.master import Deadline, MasterInput, Proposal
from models.engine.search.candidates import Bus, Demands
from models.engine.search.parameters import SearchParameters
from models.engine.search.section import Score, SectionSearch
from models.engine.search.shapes import cheapest_shapes
from models.solvers.parallel import in_parallel
from models.station.follower import followers_of


def cheapest_prices(
    context: Context, parameters: SearchParameters, deadline: Deadline
) -> tuple[Ints, Ints]:
    """With the feeder ignored: cheap shapes [shape, period], and the cheapest [bus, period]."""
    problem = context.problem
    limit_kw = None if problem.tariff.excess_price is None else problem.unlimited_kw
    if not problem.tariff.spread_binds:
        floor = problem.tariff.floor_steps
        return floor[None], np.tile(floor, (len(context.bus_stations), 1))
    buses = [Bus(problem, own, context.followers, limit_kw) for own in context.bus_stations]
    distribution = problem.ambiguity.worst_distribution(problem.demand_kwh)
    demands = _demands(context, [], [distribution], np.inf)
    for bus in buses:
        bus.play_on(demands)
    seed = problem.options.seed
    return cheapest_shapes(buses, problem.tariff, parameters.spread_starts, seed, deadline)


class SearchMaster:
    """It stops on work done, never on the clock, so that a request has one answer."""

    def __init__(
        self, context: Context, start: Decision, shapes: Ints, parameters: SearchParameters
    ) -> None:
        """It changes the prices of `start`, and keeps its import limits."""
        problem, self._start = context.problem, start
        self._context, self._parameters = context, parameters
        followers = context.followers
        if context.cooperative and start.limit_kw is None:
            followers = followers_of(problem, two_blocks=True)
        self._sections: list[tuple[Ints, _Progress]] = []
        for section in problem.feeder.sections:
            own = np.unique(context.station_bus[section[0]])
            buses = [Bus(problem, context.bus_stations[k], followers, start.limit_kw) for k in own]
            search = SectionSearch(problem, section, buses, shapes, start.steps[own], parameters)
            self._sections.append((own, _Progress(search, parameters)))
        self._given: MasterInput | None = None
        self._rounds_to_check, self._cost = 1, np.inf

    def propose(self, given: MasterInput) -> Proposal:
        """It returns early and often at first, since a check may find days that matter more."""
        sections, last, self._given = [section for _, section in self._sections], self._given, given
        self._rounds_to_check *= 3
        if last is None or (last.days, len(last.distributions)) != (
            given.days,
            len(given.distributions),
        ):
            typical = self._parameters.typical_deviation
            demands = _demands(self._context, given.days, given.distributions, typical)
            afresh = last is None or not set(last.days) <= set(given.days)
            in_parallel(lambda section: section.play_on(demands, afresh), sections)
            self._rounds_to_check, self._cost = self._parameters.first_rounds, np.inf
        in_parallel(lambda section: section.run(self._rounds_to_check, given.deadline), sections)

        # Where a cost must be undercut, it gives up once its latest saving is small beside the rest.
        before, self._cost = self._cost, sum(section.search.score.cost for section in sections)
        hopeless = self._cost - given.most_cost > self._parameters.hope * (before - self._cost)
        steps = self._start.steps.copy()
        for buses, section in self._sections:
            steps[buses] = section.search.best_steps
        return Proposal(
            Decision(steps, self._start.limit_kw),
            feasible=not (hopeless or any(section.search.score.overload_kw for section in sections)),
            final=hopeless or all(section.finished for section in sections),
        )


class _Progress:
    """A section's search, and how long it has gone without progress."""

    def __init__(self, search: SectionSearch, parameters: SearchParameters) -> None:
        self.search, self._parameters = search, parameters
        self._milestone, self._stalled, self._rounds = Score(np.inf, np.inf), 0, 0

    def play_on(self, demands: Demands, afresh: bool) -> None:
        self.search.play_on(demands)
        self._milestone = self.search.score
        if afresh or self._milestone.overload_kw:
            self._stalled = 0
        if afresh:
            self._rounds = 0

    def run(self, rounds: int, deadline: Deadline) -> None:
        """For so many rounds once it is feasible."""
        search, progress = self.search, self._parameters.progress
        while rounds and not (self.finished or deadline.passed()):
            search.round()
            score, milestone = search.score, self._milestone
            rounds -= not score.overload_kw
            self._stalled, self._rounds = self._stalled + 1, self._rounds + 1
            saved = milestone.cost - score.cost > progress * (score.cost - search.cheapest_cost)
            relieved = score.overload_kw < (1 - progress) * milestone.overload_kw
            if relieved or (saved and not score.overload_kw):
                self._milestone, self._stalled = score, 0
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


def _demands(
    context: Context, days: Sequence[Day], distributions: Sequence[Floats], typical_deviation: float
) -> Demands:
    demand_kw = context.problem.demand_kw
    deviation_kw = np.abs(demand_kw - demand_kw.mean(axis=1, keepdims=True)).mean()
    count = 1 + int((deviation_kw / (typical_deviation * demand_kw.mean() + 1e-9)) ** 2)
    shares, weights = zip(*(context.typical_days(p, count) for p in distributions), strict=True)
    distinct, alike = np.unique(np.vstack(shares), axis=0, return_inverse=True)
    by_distribution = np.zeros((len(weights), len(distinct)))
    owner = np.repeat(np.arange(len(weights)), [len(own) for own in weights])
    by_distribution[owner, alike.ravel()] = np.concatenate(weights)
    return Demands(
        typical_kw=np.einsum("gd,sdt->sgt", np.vstack([distributions[-1], distinct]), demand_kw),
        weights=by_distribution,
        secured=days,
        secured_kw=context.demand_kw(days),
    )
