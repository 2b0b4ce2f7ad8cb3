"""The search on one section of the feeder. It follows the edge of security: penalties rise until
the limits hold, and then fall again."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.engine.search.candidates import Bus, Candidates, Demands
from models.engine.search.descent import Descent
from models.engine.search.moves import Neighbourhood, neighbours
from models.engine.search.orderings import comparisons_of, least_prices
from models.engine.search.parameters import SearchParameters
from models.engine.search.selection import best_selection
from models.grid.base_case import idle_excess
from models.grid.feeder import LEAST, MOST, Feeder
from models.grid.limits import EXCESS_TOLERANCE
from models.grid.power_flow import solve_flow
from models.grid.separation import broken_limits
from models.grid.tangents import Tangents
from models.problem import Problem
from models.solvers.parallel import in_parallel

_TANGENTS_PER_LIMIT = 2
_RIVALS = 12


class Score(NamedTuple):
    """Lower is better."""

    overload_kw: float
    cost: float


class SectionSearch:
    """`best`, `current` and `cheapest` each name one candidate in every bus's pool."""

    def __init__(
        self,
        problem: Problem,
        section: tuple[Ints, Feeder],
        buses: Sequence[Bus],
        shapes: Ints,
        start: Ints,
        parameters: SearchParameters,
    ) -> None:
        stations, self._feeder = section
        self._problem, self._parameters, self._shapes = problem, parameters, shapes
        self.buses = buses
        self._bus_stations = [stations.searchsorted(bus.stations).tolist() for bus in buses]
        self._random = np.random.default_rng([problem.options.seed, int(stations[0])])
        grid_limit_kw = np.array([problem.stations[k].grid_limit_kw for k in stations])
        self._at_risk = _periods_at_risk(self._feeder, grid_limit_kw)
        self._tangents = Tangents.none(len(stations))
        self._steps = [np.vstack([own, problem.tariff.cap_steps]) for own in start]
        self._steps = [own[problem.tariff.allows(own)] for own in self._steps]
        self._room_kw = [
            grid_limit_kw[own] * np.ones((len(start[0]), 1, 1)) for own in self._bus_stations
        ]
        self.best, self._current, self._cheapest = np.zeros((3, len(buses)), np.int64)
        mean_price = problem.tariff.resolution * (1 + np.abs(start).mean())
        self._penalty = np.full((*self._at_risk.shape, 1), parameters.first_penalty * mean_price)
        self._pools: list[Candidates] = []
        self.rounds = 0

    def play_on(self, demands: Demands) -> None:
        """Move to other days or distributions, on which every candidate is played again."""
        days = demands.secured_kw.shape[1]
        if self._pools:
            self._steps = [pool.steps for pool in self._pools]
            self._room_kw = [
                pool.import_kw[k, MOST].max(axis=1, keepdims=True)
                for pool, k in zip(self._pools, self.best, strict=True)
            ]

        def evaluated(bus: int) -> Candidates:
            self.buses[bus].play_on(demands)
            room_kw = np.repeat(self._room_kw[bus], days, axis=1)
            return self.buses[bus].evaluate(self._steps[bus], self._at_risk, room_kw)

        self._pools = in_parallel(evaluated, range(len(self.buses)))
        self._penalty = np.repeat(self._penalty.sum(axis=2, keepdims=True) / days, days, axis=2)
        self.score = self._verified(self.best)

    @property
    def best_steps(self) -> Ints:
        return np.array([pool.steps[k] for pool, k in zip(self._pools, self.best, strict=True)])

    def costs(self, chosen: Ints) -> Floats:
        """[bus, distribution]."""
        return np.array([pool.costs[k] for pool, k in zip(self._pools, chosen, strict=True)])

    @property
    def cheapest_cost(self) -> float:
        """With the feeder ignored."""
        return float(self.costs(self._cheapest).sum(axis=0).max())

    def round(self) -> None:
        """Try new prices at the buses, recombine the pools, and adapt the penalties."""
        parameters, self.rounds = self._parameters, self.rounds + 1
        descent = self._descent(self._current)
        visits = zip(self._visits(), self._random.spawn(len(self.buses)), strict=True)
        work = [(bus, count, random) for bus, (count, random) in enumerate(visits)]
        self._pools = in_parallel(lambda job: self._visited(descent, *job), work)
        self._cheapest = np.array([pool.costs.max(axis=1).argmin() for pool in self._pools])

        descent, finds = self._descent(self._current), []
        penalty, to_beat = self._penalty, self.score.cost if not self.score.overload_kw else np.inf
        for sweep in range(parameters.sweeps):
            descent.charge(penalty * self._problem.step_h)
            for bus in self._random.permutation(len(self.buses)):
                if descent.improve(bus) and descent.cost < to_beat - 1e-9 and descent.feasible:
                    to_beat, finds = descent.cost, [descent.chosen.copy(), *finds]
            penalty = self._adapted(penalty, descent, to_beat)
            if sweep == 0:
                # The further sweeps only look around; the search itself moves one step a round.
                self._current, self._penalty = descent.chosen.copy(), penalty
                ranks = [
                    descent.scores(bus).argsort(kind="stable") for bus in range(len(self.buses))
                ]
        if self.score.overload_kw:
            finds.append(self._current)
        if not any(self._consider(chosen) for chosen in finds[:3]) and self.rounds % 4 == 0:
            self._consider(self._current)
        if self.rounds % parameters.rounds_per_selection == 0:
            self.select()
        self._prune(ranks)

    def select(self) -> None:
        if not self.score.overload_kw:
            chosen = best_selection(self._descent(self.best), self.best, self._parameters.shortlist)
            if (chosen != self.best).any():
                self._consider(chosen)

    def _descent(self, chosen: Ints, pools: Sequence[Candidates] = ()) -> Descent:
        least_kw = self._parameters.least_overload * np.mean([b.grid_limit_kw for b in self.buses])
        descent = Descent(pools or self._pools, self._bus_stations, self._tangents, float(least_kw))
        descent.start_at(chosen)
        descent.charge(self._penalty * self._problem.step_h)
        return descent

    def _visits(self) -> Ints:
        """Per bus. Those that pay more for security get more."""
        best, current, cheapest = (
            self.costs(chosen).max(axis=1) for chosen in (self.best, self._current, self._cheapest)
        )
        claim, focus = (
            np.sqrt((best + current - 2 * cheapest).clip(min=1e-9)),
            self._parameters.focus,
        )
        visits = 1 - focus + focus * claim / claim.mean() + self._random.random(len(claim))
        return visits.astype(np.int64)

    def _visited(
        self, descent: Descent, position: int, visits: int, random: np.random.Generator
    ) -> Candidates:
        """The bus's pool, with the best neighbours of some of its candidates."""
        problem, parameters = self._problem, self._parameters
        bus, pool, rules = self.buses[position], self._pools[position], problem.tariff
        scores = descent.scores(position)
        ranking, known = scores.argsort(kind="stable"), pool
        lenders = [
            self._pools[other].steps[self._current[other]]
            for other in random.integers(len(self.buses), size=3)
        ]
        for _ in range(visits):
            rank = random.geometric(0.3) if random.random() < parameters.rival_share else 0
            parent = ranking[min(rank, len(ranking) - 1)]
            slack_kw, import_kw = descent.slack_kw(position, parent), known.import_kw[parent]
            total_kw = import_kw.sum(axis=3)
            movable_kw = [
                total_kw[MOST].max(axis=1),
                bus.grid_limit_kw - total_kw[LEAST].min(axis=1),
            ]
            spec = bus.followers[random.integers(len(bus.followers))].spec
            near = Neighbourhood(
                steps=known.steps[parent].astype(float),
                spare=(slack_kw.min(axis=2) / bus.grid_limit_kw).clip(-1, 1),
                movable=np.clip(movable_kw, 0, None) / bus.grid_limit_kw,
                penalty_steps=descent.limited * self._penalty.sum(axis=2) / rules.resolution,
                rivals=np.vstack([known.steps[ranking[:_RIVALS]], *lenders]),
                shapes=self._shapes,
                comparisons=comparisons_of(
                    spec, rules.resolution, problem.price_tolerance, bus.cooperative
                ),
                rules=rules,
                step_h=problem.step_h,
                near_h=parameters.near_h,
                random=random,
            )
            steps = least_prices(neighbours(near, parameters), near.comparisons, rules)
            steps = steps[rules.allows(steps)]
            # The stations of the bus share its slack in proportion to their imports.
            share = (import_kw[MOST] + 1) / (import_kw[MOST] + 1).sum(axis=2, keepdims=True)
            room_kw = import_kw[MOST] + share * slack_kw[MOST, ..., None].clip(
                max=bus.grid_limit_kw
            )
            if bus.cooperative:
                steps = np.vstack([known.steps[parent], steps])
            steps = _distinct(steps, [] if bus.cooperative else pool.steps)
            if not len(steps):
                continue
            new = bus.evaluate(steps, self._at_risk, room_kw)
            new_scores = descent.scores(position, new)
            best = new_scores.argsort(kind="stable")
            pool += new[best[: parameters.admitted]]
            better = best[new_scores[best] < scores[parent]]
            if len(better) > 1 and parameters.merge:
                # Gains in separate periods often add up.
                merged, rows = new.steps[better[0]].copy(), []
                for other in new.steps[better[1:]]:
                    differs = other != known.steps[parent]
                    if not (differs & (merged != known.steps[parent])).any():
                        merged[differs] = other[differs]
                        rows.append(merged.copy())
                if rows and len(
                    rows := np.array(rows)[rules.allows(np.array(rows))][: parameters.merge]
                ):
                    pool += bus.evaluate(rows, self._at_risk, room_kw)
        return pool

    def _adapted(self, penalty: Floats, descent: Descent, to_beat: float) -> Floats:
        """Raise the penalties on broken limits while this choice undercuts the best; else relent."""
        parameters, broken = self._parameters, descent.overload_kw > 0
        if broken.any() and descent.cost < to_beat:
            penalty = penalty * np.where(
                broken, parameters.penalty_rise, parameters.penalty_fall**-0.4
            )
        else:
            penalty = penalty * np.where(broken, 1, 1 / parameters.penalty_fall)
        resolution = self._problem.tariff.resolution
        least = max(0.3 * resolution, penalty.max() / parameters.widest_penalty_ratio)
        return penalty.clip(least, 1e10 * resolution)

    def _consider(self, chosen: Ints) -> bool:
        """Keep the choice if an AC power flow bears out that it beats the best."""
        score = self._verified(chosen)
        if is_better := score < self.score:
            self.best, self.score = chosen, score
        return is_better

    def _verified(self, chosen: Ints) -> Score:
        """By an AC power flow on the secured days, whose findings become tangents."""
        picks = [pool[[k]] for pool, k in zip(self._pools, chosen, strict=True)]
        import_kw = np.concatenate([pick.import_kw[0] for pick in picks], axis=3)
        import_kw = import_kw[..., np.concatenate(self._bus_stations).argsort()].transpose(
            0, 3, 2, 1
        )
        broken = broken_limits(self._feeder, import_kw[: 1 + self._at_risk[LEAST].any()])
        self._tangents = (self._tangents + broken).latest(_TANGENTS_PER_LIMIT)
        alone = self._descent(np.zeros_like(chosen), picks)
        return Score(float(alone.overload_kw.sum()) if len(broken) else 0.0, alone.cost)

    def _prune(self, ranks: Sequence[Ints]) -> None:
        for bus, rank in enumerate(ranks):
            named = [chosen[bus] for chosen in (self.best, self._current, self._cheapest)]
            kept = np.union1d(named, rank[: self._parameters.pool_size])
            self._pools[bus] = self._pools[bus][kept]
            self.best, self._current, self._cheapest = (
                self.best.copy(),
                self._current.copy(),
                self._cheapest,
            )
            self.best[bus], self._current[bus], self._cheapest[bus] = kept.searchsorted(named)


def _periods_at_risk(feeder: Feeder, grid_limit_kw: Floats) -> Bools:
    """[side, period]: where all stations at their grid limits, or all idle, break a limit."""
    heaviest, lightest = feeder.by_side
    periods = np.arange(len(feeder.times))
    at_most = solve_flow(heaviest, np.tile(grid_limit_kw, (len(periods), 1)), periods).excess
    at_least = idle_excess(lightest)[:, feeder.limits.low_voltage.stop :]
    return np.array([at_most.max(axis=1), at_least.max(axis=1)]) > EXCESS_TOLERANCE


def _distinct(steps: Ints, known: Sequence[Ints] | Ints) -> Ints:
    seen = {row.tobytes() for row in known}
    fresh = {row.tobytes(): position for position, row in enumerate(steps)}
    return steps[[position for key, position in fresh.items() if key not in seen]]
