"""The search on one section of the feeder: its chains, its tangents and its best prices."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from models.arrays import Floats, Ints
from models.engine.assessment import Decision
from models.engine.context import Context
from models.engine.search.annealing import Epoch
from models.engine.search.buses import buses_of
from models.engine.search.chain import Chain
from models.engine.search.days import Demands
from models.engine.search.overloads import over_kw_of
from models.engine.search.parameters import SearchParameters
from models.engine.search.position import Position, Score
from models.engine.search.stations import stations_of
from models.grid.feeder import Feeder
from models.grid.separation import broken_limits
from models.grid.tangents import Tangents
from models.solvers.parallel import in_parallel

_TANGENTS_PER_LIMIT = 2
# A chain's imports are raised by this factor to find the limits that it is about to meet.
_LOOK_AHEAD = 1.02
_LEAST_ADDED_SHARE = 1e-4


class SectionSearch:
    def __init__(
        self,
        context: Context,
        section: tuple[Ints, Feeder],
        start: Decision,
        shapes: Sequence[Ints],
        parameters: SearchParameters,
    ) -> None:
        problem, (members, self._feeder) = context.problem, section
        self.periods_per_hour = max(1 / problem.step_h, 1.0)
        parameters = parameters.for_shorter_periods(self.periods_per_hour)
        self._parameters, self._sides = parameters, len(context.sides)
        # Under import limits no tie is taken to be shared out, which errs on the safe side.
        cooperative = context.cooperative and start.limit_kw is None
        self._stations_on = partial(stations_of, context, members, start.limit_kw, cooperative)
        self.buses = buses_of(context, members, shapes, cooperative)
        self.steps: Floats = start.steps[self.buses.positions].astype(float)
        self.score = Score(np.inf, np.inf)
        self._random = np.random.default_rng([problem.options.seed, int(members[0])])
        full_kw = np.tile(self.buses.grid_limit_kw[:, None, None], len(problem.periods))
        first = broken_limits(self._feeder, [full_kw, 0 * full_kw][: self._sides])
        self._tangents: Tangents = first[first.proven]
        self.section_count = len(problem.feeder.sections)
        # Two cores are kept busy either way, and the answer does not depend on having them.
        self.chain_count = 2 if self.section_count == 1 else 1
        first_penalty = parameters.first_penalty * self.buses.cost_per_kw
        self._penalties = np.full((self.chain_count, 2, len(problem.periods)), first_penalty)
        self._epochs = 0

    def play_on(self, demands: Demands) -> None:
        """Start from the best prices so far, on other days. It comes before any epoch."""
        self._typical_days, stations = len(demands.weights), partial(self._stations_on, demands)
        self._chains: list[Chain] = []  # frees the old tableaus first

        def started(penalty: Floats) -> tuple[Chain, Floats, Position]:
            chain = Chain(self.buses, stations, penalty, self._parameters)
            cheapest = chain.played(self.buses.shapes[:, 0], self._tangents)
            return chain, cheapest.cost, chain.played(self.steps, self._tangents)

        chains, least_costs, starts = zip(*in_parallel(started, list(self._penalties)), strict=True)
        self._chains, self._least_cost, self._best = list(chains), least_costs[0], starts[0]
        self._separate(self._best)
        self.score = self._score(self._best)

    @property
    def added_cost(self) -> float:
        """What the feeder's limits add to the cost."""
        least = _LEAST_ADDED_SHARE * abs(self.score.cost) + np.finfo(float).tiny
        return float(max(self.score.cost - self._least_cost.sum(), least))

    def run_epoch(self, progress: float, most_cost: float) -> None:
        """`progress` runs from 0 to 1, and sets the temperature."""
        parameters, score = self._parameters, self.score
        cooling = (parameters.last_temperature / parameters.first_temperature) ** progress
        temperature = parameters.first_temperature * cooling * self.added_cost / len(self.steps)
        is_ambitious = progress < parameters.ambitious_until and not score.overload_kw

        def run(numbered: tuple[int, int]) -> Position | None:
            cut = parameters.ambition * numbered[0] * is_ambitious
            to_beat = Score(score.overload_kw, score.cost - cut * self.added_cost)
            pivots = parameters.pivots_per_epoch
            epoch = Epoch(numbered[1], pivots, temperature * (1 - cut), to_beat, float(most_cost))
            chain = self._chains[numbered[0]]
            return chain.run(epoch, self._tangents, self._best, self._least_cost)

        seeds = self._random.integers(2**31, size=self.chain_count).tolist()
        finds = [find for find in in_parallel(run, list(enumerate(seeds))) if find]
        for find in sorted(finds, key=self._score):
            self._consider(find)
        turn, rest = divmod(self._epochs, parameters.epochs_per_look_ahead)
        if not rest:
            self._separate(self._chains[turn % self.chain_count].now, _LOOK_AHEAD)
        self._epochs += 1

    def _consider(self, find: Position) -> None:
        """Only the AC power flow can tell whether it is as good as the tangents say."""
        if self._score(find) < self.score:
            self._separate(find)
            self._best = min(self._best, find, key=self._score)
            self.steps, self.score = self._best.steps, self._score(self._best)

    def _separate(self, position: Position, factor: float = 1.0) -> None:
        """Add tangents to the limits that are broken on each period's tightest day."""
        import_kw, tangents = position.import_kw[:, self._typical_days :], self._tangents
        # Any tangent says more than the total import does, which decides where there is none.
        tightness = import_kw.sum(axis=0).transpose(1, 2, 0) * [[[1]], [[-1]]] - 1e9
        np.maximum.at(
            tightness, (tangents.side, tangents.period), over_kw_of(tangents, import_kw).T
        )
        tightest_kw = np.take_along_axis(import_kw, tightness.argmax(axis=2)[None, None], axis=1)
        by_side_kw = factor * tightest_kw.transpose(2, 0, 1, 3)[: self._sides]
        if len(broken := broken_limits(self._feeder, by_side_kw)):
            self._tangents = (tangents + broken).latest(_TANGENTS_PER_LIMIT)
            self.score = self._score(self._best)

    def _score(self, position: Position) -> Score:
        over_kw = over_kw_of(self._tangents, position.import_kw[:, self._typical_days :])
        return Score(float(over_kw.clip(min=0).sum()), float(position.cost.sum()))
