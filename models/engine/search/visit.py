"""One visit to a bus: try the neighbours of one of its candidates, and keep the best of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.engine.search.auction import auctioned
from models.engine.search.candidates import Bus, Candidates
from models.engine.search.descent import Descent
from models.engine.search.moves import Neighbourhood, neighbours
from models.engine.search.orderings import comparisons_of, least_prices
from models.engine.search.parameters import SearchParameters
from models.grid.feeder import LEAST, MOST
from models.problem import Problem

_RIVALS = 12
# A period counts as tight where its slack is about this share of the grid limit, or less.
_TIGHT_SHARE = 0.05


@dataclass(frozen=True)
class Surroundings:
    """What the buses of a section share during one round. No visit changes it."""

    problem: Problem
    parameters: SearchParameters
    descent: Descent
    at_risk: Bools  # [side, period]: where a limit can break
    penalty_per_kwh: Floats  # [side, period]; 0 where none has been seen to
    shapes: Sequence[Ints]  # per bus, [shape, period]: ways to meet the spread rule, cheapest first
    current_steps: Ints  # [bus, period]
    most_costs: Floats  # [bus]: a candidate dearer than this cannot be part of a better choice
    auction_share: float


class Visit:
    """To the bus at a position of the descent. It sets out from one candidate, the parent."""

    def __init__(
        self,
        around: Surroundings,
        position: int,
        bus: Bus,
        pool: Candidates,
        random: np.random.Generator,
    ) -> None:
        self._around, self._position, self._bus, self._pool = around, position, bus, pool
        self._parameters, self._random = around.parameters, random
        self._strictness = random.choice(around.parameters.strictness)
        scores = self._scores(pool)
        self._ranking = scores.argsort(kind="stable")
        rank = around.parameters.admission_rank
        self._to_beat = scores[self._ranking[rank]] if len(pool) > rank else np.inf
        self._parent = pool[[_parent(self._ranking, around.parameters, random)]]
        self._slack_kw = around.descent.slack_kw(position, self._parent)
        # The stations of the bus share its slack in proportion to their imports.
        most_kw = self._parent.import_kw[0, MOST]
        share = (most_kw + 1) / (most_kw + 1).sum(axis=2, keepdims=True)
        self._room_kw = most_kw + share * self._slack_kw[MOST, ..., None].clip(
            max=bus.grid_limit_kw
        )

    def new_candidates(self) -> Candidates:
        holds_auction = self._random.random() < self._around.auction_share
        new, unplayed_days = self._auctioned() if holds_auction else self._screened()
        scores = self._scores(new)
        admitted = scores.argsort(kind="stable")[: self._parameters.admitted]
        new = new[admitted[scores[admitted] < self._to_beat]]
        new.import_kw[:, :, :, unplayed_days] = self._import_kw(new.steps, unplayed_days)
        new = replace(new, costs=self._bus.costs(new.steps))
        return new + self._combined(new) if self._parameters.merged and len(new) > 1 else new

    def _auctioned(self) -> tuple[Candidates, Ints]:
        pool, near, at_risk = self._pool, self._neighbourhood(), self._around.at_risk
        cheapest = pool.steps[pool.costs.max(axis=1).argmin()]
        new = auctioned(self._bus, near, cheapest, at_risk, self._room_kw, self._parameters)
        new = new[self._unknown(new.steps)]
        return replace(new, costs=self._estimated_costs(new.steps)), np.arange(0)

    def _screened(self) -> tuple[Candidates, Ints]:
        """Neighbours that are cheap enough, played on the tightest days; and the other days."""
        around, parent, near = self._around, self._parent, self._neighbourhood()
        steps = least_prices(neighbours(near, self._parameters), near.comparisons, near.rules)
        steps = np.vstack([parent.steps, steps[near.rules.allows(steps)]])
        steps = steps[self._unknown(steps)]
        costs = self._estimated_costs(steps)
        hopeful = costs.max(axis=1) < around.most_costs[self._position]
        hopeful &= (costs + around.descent.cost_of_others(self._position)).max(
            axis=1
        ) < self._to_beat
        steps, costs = steps[hopeful], costs[hopeful]

        slack = (self._slack_kw / self._bus.grid_limit_kw).clip(-2 * _TIGHT_SHARE, 1)
        tightness = np.exp(-slack / _TIGHT_SHARE).sum(axis=(0, 1))
        days = np.argsort(
            -tightness * self._random.lognormal(0, 0.5, len(tightness)), kind="stable"
        )
        first_days, other_days = np.split(days, [self._parameters.screening_days])
        import_kw = np.repeat(parent.import_kw, len(steps), axis=0)
        import_kw[:, :, :, first_days] = self._import_kw(steps, first_days)
        return Candidates(steps, costs, import_kw), other_days

    def _combined(self, new: Candidates) -> Candidates:
        scores, parent = self._scores(new), self._parent
        best = scores.argsort(kind="stable")
        steps = merged(parent.steps[0], new.steps[best[scores[best] < self._scores(parent)]])
        steps = steps[self._around.problem.tariff.allows(steps)][-self._parameters.merged :]
        if not len(steps):
            return new[:0]
        every_day = np.arange(self._room_kw.shape[1])
        return Candidates(steps, self._bus.costs(steps), self._import_kw(steps, every_day))

    def _scores(self, candidates: Candidates) -> Floats:
        return self._around.descent.scores(self._position, candidates, self._strictness)

    def _import_kw(self, steps: Ints, days: Ints) -> Floats:
        return self._bus.import_kw(steps, days, self._around.at_risk, self._room_kw)

    def _estimated_costs(self, steps: Ints) -> Floats:
        """The parent's, and what the prices change on the mean day."""
        on_mean_day = self._bus.on_mean_day(np.vstack([self._parent.steps, steps]))[0]
        costs: Floats = self._parent.costs + (on_mean_day[1:] - on_mean_day[0])[:, None]
        return costs

    def _unknown(self, steps: Ints) -> Ints:
        """Positions of new prices. Cooperative stations may answer known ones in a new way."""
        known = set() if self._bus.cooperative else {row.tobytes() for row in self._pool.steps}
        distinct = {row.tobytes(): position for position, row in enumerate(steps)}
        return np.array([at for key, at in distinct.items() if key not in known], np.int64)

    def _neighbourhood(self) -> Neighbourhood:
        around, bus, random, problem = self._around, self._bus, self._random, self._around.problem
        total_kw, resolution = self._parent.import_kw[0].sum(axis=3), problem.tariff.resolution
        movable_kw = [total_kw[MOST].max(axis=1), bus.grid_limit_kw - total_kw[LEAST].min(axis=1)]
        lenders = random.integers(len(around.current_steps), size=_RIVALS // 4)
        station = bus.followers[random.integers(len(bus.followers))].spec
        return Neighbourhood(
            steps=self._parent.steps[0].astype(float),
            spare=(self._slack_kw.min(axis=2) / bus.grid_limit_kw).clip(-1, 1),
            movable=np.clip(movable_kw, 0, None) / bus.grid_limit_kw,
            penalty_steps=around.penalty_per_kwh / resolution,
            rivals=np.vstack(
                [self._pool.steps[self._ranking[:_RIVALS]], around.current_steps[lenders]]
            ),
            shapes=around.shapes[self._position],
            comparisons=comparisons_of(
                station, resolution, problem.price_tolerance, bus.cooperative
            ),
            rules=problem.tariff,
            step_h=problem.step_h,
            near_h=self._parameters.near_h,
            random=random,
        )


def _parent(ranking: Ints, parameters: SearchParameters, random: np.random.Generator) -> int:
    """Mostly the best at the present penalties."""
    draw, count = random.random(), len(ranking)
    if draw < parameters.follow_up_share:
        # One change often needs a second to mend what it broke. The newest come last in a pool.
        return count - 1 - int(random.integers(min(parameters.admitted, count)))
    rank = random.geometric(0.3) if draw > 1 - parameters.rival_share else 0
    return int(ranking[min(rank, count - 1)])


def merged(parent: Ints, children: Ints) -> Ints:
    """The first child with the changes of more and more others: gains in separate hours add up."""
    rows = [parent]
    for child in children:
        changed = child != parent
        if not (changed & (rows[-1] != parent)).any():
            rows.append(np.where(changed, child, rows[-1]))
    return np.array(rows)[2:]
