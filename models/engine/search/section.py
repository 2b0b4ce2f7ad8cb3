"""The search on one section of the feeder.

It follows the edge of security: penalties rise until the limits hold, and then fall again.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.arrays import Bools, Floats, Ints
from models.engine.search.candidates import Bus, Candidates, Demands
from models.engine.search.descent import Descent
from models.engine.search.parameters import SearchParameters
from models.engine.search.selection import best_selection
from models.engine.search.visit import Surroundings, Visit
from models.grid.base_case import idle_excess
from models.grid.feeder import LEAST, MOST, Feeder
from models.grid.limits import EXCESS_TOLERANCE
from models.grid.power_flow import solve_flow
from models.grid.separation import broken_limits
from models.grid.tangents import Tangents
from models.problem import Problem
from models.solvers.parallel import in_parallel

_TANGENTS_PER_LIMIT = 2
_FINDS_CHECKED = 3
_VISITS_AT_ONCE = 2


class Score(NamedTuple):
    """Lower is better."""

    overload_kw: float
    cost: float


class SectionSearch:
    """A choice names one candidate in every bus's pool."""

    def __init__(
        self,
        problem: Problem,
        section: tuple[Ints, Feeder],
        buses: Sequence[Bus],
        shapes: Sequence[Ints],
        start: Ints,
        parameters: SearchParameters,
    ) -> None:
        stations, self._feeder = section
        self._problem, self._parameters, self._shapes = problem, parameters, shapes
        self._buses = buses
        self._bus_stations = [stations.searchsorted(bus.stations) for bus in buses]
        self._random = np.random.default_rng([problem.options.seed, int(stations[0])])
        self._at_risk = _periods_at_risk(self._feeder, problem.grid_limit_kw[stations])
        self._tangents = Tangents.none(len(stations))
        self._pools = [bus.unplayed(own[None]) for bus, own in zip(buses, start, strict=True)]
        self._best, self._current, self._cheapest = np.zeros((3, len(buses)), np.int64)
        mean_price = problem.tariff.resolution * (1 + np.abs(start).mean())
        self._first_penalty = parameters.first_penalty * mean_price
        self._penalty = np.full((*self._at_risk.shape, 1), self._first_penalty)
        self._set_aside: list[Ints] = []
        self._rounds = self._infeasible_rounds = 0
        self.score = Score(np.inf, np.inf)

    def play_on(self, demands: Demands) -> None:
        """Move to other days or distributions, on which the candidates are played again."""

        def replayed(bus: int) -> Candidates:
            return self._buses[bus].replayed(
                self._pools[bus], demands, self._at_risk, self._best[bus]
            )

        self._pools, days = in_parallel(replayed, range(len(self._buses))), len(demands.secured)
        self._penalty = np.repeat(self._penalty.sum(axis=2, keepdims=True) / days, days, axis=2)
        self.verify()

    def verify(self) -> None:
        """Check the best choice on all the secured days."""
        self.score = self._checked(self._best, every_day=True)

    @property
    def best_steps(self) -> Ints:
        return self._picked(self._best, "steps")

    @property
    def cheapest_cost(self) -> float:
        """With the feeder ignored."""
        return float(self._picked(self._cheapest, "costs").sum(axis=0).max())

    def round(self) -> None:
        """Try new prices at the buses, recombine the pools, and adapt the penalties."""
        self._rounds += 1
        self._infeasible_rounds = self._infeasible_rounds + 1 if self.score.overload_kw else 0
        if self._rounds % self._parameters.rounds_per_polish == 0 and not self.score.overload_kw:
            self._polish()
        self._visit_buses()
        finds, ranks = self._descend()
        if not any(map(self._consider, finds[:_FINDS_CHECKED])):
            self._consider(self._current)
        if self._rounds % self._parameters.rounds_per_selection == 0:
            self._select()
        self._prune(ranks)

    def restart(self) -> None:
        """Set the pools aside, the best candidates first, and start again from the cheapest."""
        named = zip(self._pools, self._best, strict=True)
        self._set_aside = [np.vstack([pool.steps[best], pool.steps]) for pool, best in named]
        self._pools = [pool[[k]] for pool, k in zip(self._pools, self._cheapest, strict=True)]
        self._best, self._current, self._cheapest = np.zeros((3, len(self._buses)), np.int64)
        self._penalty = np.full_like(self._penalty, self._first_penalty)
        self.verify()

    def rejoin(self) -> None:
        """Take back what was set aside."""
        earlier_best = np.array([len(pool) for pool in self._pools])
        for position, (bus, steps) in enumerate(zip(self._buses, self._set_aside, strict=True)):
            room_kw = self._pools[position].import_kw[self._best[position], MOST]
            import_kw = bus.import_kw(steps, np.arange(room_kw.shape[1]), self._at_risk, room_kw)
            self._pools[position] += Candidates(steps, bus.costs(steps), import_kw)
        self._consider(earlier_best)
        self._select()

    def _select(self) -> None:
        if not self.score.overload_kw:
            shortlist = self._parameters.shortlist
            self._consider(best_selection(self._descent(self._best), self._best, shortlist))

    def _polish(self) -> None:
        """A round at the best choice, with penalties so high that it stays feasible."""
        wandering = self._current, self._penalty
        strict = self._parameters.widest_penalty_ratio**2 * self._penalty.max()
        self._current, self._penalty = self._best, np.full_like(self._penalty, strict)
        self._visit_buses()
        any(map(self._consider, self._descend()[0][:_FINDS_CHECKED]))
        self._current, self._penalty = wandering

    def _visit_buses(self) -> None:
        best, current, cheapest = (
            self._picked(choice, "costs").max(axis=1)
            for choice in (self._best, self._current, self._cheapest)
        )
        parameters = self._parameters
        descent, added = self._descent(self._current), self.score.cost - self.cheapest_cost
        around = Surroundings(
            self._problem,
            parameters,
            descent,
            self._at_risk,
            descent.limited * self._penalty.sum(axis=2),
            self._shapes,
            self._picked(self._current, "steps"),
            cheapest + (np.inf if self.score.overload_kw else added),
            parameters.auction_share
            * (self._infeasible_rounds > parameters.rounds_before_auctions),
        )
        # Buses that pay more for security get more of the visits.
        claim, focus = (
            np.sqrt((best + current - 2 * cheapest).clip(min=1e-9)),
            self._parameters.focus,
        )
        visits = 1 - focus + focus * claim / claim.mean() + self._random.random(len(claim))
        waiting = self._random.permutation(np.repeat(np.arange(len(claim)), visits.astype(int)))

        def visited(turn: tuple[int, np.random.Generator]) -> Candidates:
            bus, random = turn
            return Visit(around, bus, self._buses[bus], self._pools[bus], random).new_candidates()

        # Two buses are visited at a time, on any number of cores, and answer before the next two.
        for start in range(0, len(waiting), _VISITS_AT_ONCE):
            buses = np.unique(waiting[start : start + _VISITS_AT_ONCE]).tolist()
            turns = list(zip(buses, self._random.spawn(len(buses)), strict=True))
            for bus, new in zip(buses, in_parallel(visited, turns), strict=True):
                self._pools[bus] += new
                descent.extend(bus, new)
                descent.improve(bus)
        self._current = descent.chosen
        self._cheapest = np.array([pool.costs.max(axis=1).argmin() for pool in self._pools])

    def _descend(self) -> tuple[list[Ints], list[Ints]]:
        """The choices that seem to beat the best, cheapest first, and each pool's ranking."""
        descent, penalty, finds = self._descent(self._current), self._penalty, list[Ints]()
        to_beat = np.inf if self.score.overload_kw else self.score.cost
        for sweep in range(self._parameters.sweeps):
            descent.charge(penalty * self._problem.step_h)
            for bus in self._random.permutation(len(self._buses)):
                if descent.improve(bus) and descent.cost < to_beat - 1e-9 and descent.feasible:
                    to_beat, finds = descent.cost, [descent.chosen.copy(), *finds]
            penalty = self._adapted(penalty, descent, to_beat)
            # The further sweeps only look around; the search itself moves one step a round.
            if sweep == 0:
                self._current, self._penalty = descent.chosen.copy(), penalty
                ranks = [self._ranking(descent, bus) for bus in range(len(self._buses))]
        return finds, ranks

    def _ranking(self, descent: Descent, bus: int) -> Ints:
        """The bus's candidates by their best rank at any strictness."""
        scales = set(self._parameters.strictness)
        ranks = [descent.scores(bus, None, s).argsort(kind="stable").argsort() for s in scales]
        ranking: Ints = np.min(ranks, axis=0).argsort(kind="stable")
        return ranking

    def _adapted(self, penalty: Floats, descent: Descent, to_beat: float) -> Floats:
        """Raise the penalties on broken limits while the choice undercuts the best, else relent."""
        parameters, broken = self._parameters, descent.overload_kw > 0
        beside_rise, when_dearer, when_feasible = parameters.penalty_falls
        if broken.any() and descent.cost < to_beat:
            change = np.where(broken, parameters.penalty_rise, 1 / beside_rise)
        else:
            change = np.where(broken, 1, 1 / (when_dearer if broken.any() else when_feasible))
        penalty, resolution = penalty * change, self._problem.tariff.resolution
        least = max(0.3 * resolution, penalty.max() / parameters.widest_penalty_ratio)
        return penalty.clip(least, 1e10 * resolution)

    def _consider(self, choice: Ints) -> bool:
        """Keep the choice if an AC power flow bears out that it beats the best."""
        score = self._checked(choice, every_day=False)
        if is_better := score < self.score:
            self._best, self.score = choice.copy(), score
        return is_better

    def _checked(self, choice: Ints, every_day: bool) -> Score:
        """By an AC power flow, whose findings become tangents."""
        picks = [pool[[k]] for pool, k in zip(self._pools, choice, strict=True)]
        descent = self._descent(np.zeros_like(choice), picks)
        foreseen = Score(float(descent.overload_kw.sum()), descent.cost)
        if not every_day and foreseen >= self.score:
            return foreseen
        import_kw = np.concatenate([pick.import_kw[0] for pick in picks], axis=3)
        import_kw = import_kw[..., np.concatenate(self._bus_stations).argsort()]
        if not every_day:
            # In each period the tightest day stands for all, or failing tangents that of most load.
            load_kw = import_kw.sum(axis=3) * np.array([1, -1])[:, None, None]
            day = np.where(descent.limited[..., None], descent.over_kw, load_kw).argmax(axis=2)
            import_kw = np.take_along_axis(import_kw, day[..., None, None], axis=2)
        sides = 1 + self._at_risk[LEAST].any()
        broken = broken_limits(self._feeder, import_kw.transpose(0, 3, 2, 1)[:sides])
        if not len(broken):
            return Score(0.0, descent.cost)
        self._tangents = (self._tangents + broken).latest(_TANGENTS_PER_LIMIT)
        return Score(float(self._descent(descent.chosen, picks).overload_kw.sum()), descent.cost)

    def _descent(self, choice: Ints, pools: Sequence[Candidates] = ()) -> Descent:
        mean_limit_kw = float(np.mean([bus.grid_limit_kw for bus in self._buses]))
        least_kw = self._parameters.least_overload * mean_limit_kw
        descent = Descent(
            pools or self._pools, self._bus_stations, self._tangents, least_kw, choice
        )
        descent.charge(self._penalty * self._problem.step_h)
        return descent

    def _picked(self, choice: Ints, field: str) -> NDArray[Any]:
        return np.array(
            [getattr(pool, field)[k] for pool, k in zip(self._pools, choice, strict=True)]
        )

    def _prune(self, ranks: Sequence[Ints]) -> None:
        named = np.array([self._best, self._current, self._cheapest])
        for bus, rank in enumerate(ranks):
            kept = np.union1d(named[:, bus], rank[: self._parameters.pool_size])
            self._pools[bus], named[:, bus] = (
                self._pools[bus][kept],
                kept.searchsorted(named[:, bus]),
            )
        self._best, self._current, self._cheapest = named


def _periods_at_risk(feeder: Feeder, grid_limit_kw: Floats) -> Bools:
    """[side, period]: where all stations at their grid limits, or all idle, break a limit."""
    heaviest, lightest = feeder.by_side
    periods = np.arange(len(feeder.times))
    at_most = solve_flow(heaviest, np.tile(grid_limit_kw, (len(periods), 1)), periods).excess
    at_least = idle_excess(lightest)[:, feeder.limits.low_voltage.stop :]
    return np.array([at_most.max(axis=1), at_least.max(axis=1)]) > EXCESS_TOLERANCE
