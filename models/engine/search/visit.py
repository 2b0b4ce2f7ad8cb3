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
    most_added_cost: Floats  # [bus]: a candidate dearer than this cannot be part of a better choice
    auction_share: float


def visit(
    around: Surroundings, position: int, bus: Bus, pool: Candidates, random: np.random.Generator
) -> Candidates:
    """New candidates for the bus at that position of the descent."""
    parameters, descent, rules = around.parameters, around.descent, around.problem.tariff
    strictness = random.choice(parameters.strictness)
    scores = descent.scores(position, pool, strictness)
    ranking = scores.argsort(kind="stable")
    parent = pool[[_parent(ranking, parameters, random)]]
    slack_kw = descent.slack_kw(position, parent)
    lenders = around.current_steps[random.integers(len(around.current_steps), size=_RIVALS // 4)]
    rivals = np.vstack([pool.steps[ranking[:_RIVALS]], lenders])
    near = _neighbourhood(around, position, bus, parent, slack_kw, rivals, random)
    # The stations of the bus share its slack in proportion to their imports.
    most_kw = parent.import_kw[0, MOST]
    share = (most_kw + 1) / (most_kw + 1).sum(axis=2, keepdims=True)
    room_kw = most_kw + share * slack_kw[MOST, ..., None].clip(max=bus.grid_limit_kw)
    # Cooperative stations may answer known prices in a new way, now that their room is another.
    known = pool.steps[:0] if bus.cooperative else pool.steps

    def estimated(steps: Ints) -> Floats:
        on_mean_day = bus.on_mean_day(np.vstack([parent.steps, steps]))[0]
        costs: Floats = parent.costs + (on_mean_day[1:] - on_mean_day[0])[:, None]
        return costs

    to_beat = np.append(np.sort(scores), np.inf)[min(parameters.admission_rank, len(pool))]
    later_days = np.arange(0)
    if random.random() < around.auction_share:
        cheapest = pool.steps[pool.costs.max(axis=1).argmin()]
        new = auctioned(bus, near, cheapest, around.at_risk, room_kw, parameters)
        new = new[_distinct(new.steps, known)]
        new = replace(new, costs=estimated(new.steps))
    else:
        steps = least_prices(neighbours(near, parameters), near.comparisons, rules)
        steps = np.vstack([parent.steps, steps[rules.allows(steps)]])
        steps = steps[_distinct(steps, known)]
        new = Candidates(steps, estimated(steps), np.repeat(parent.import_kw, len(steps), axis=0))
        hopeful = new.costs.max(axis=1) < around.most_added_cost[position]
        hopeful &= (new.costs + descent.cost_of_others(position)).max(axis=1) < to_beat
        new = new[np.flatnonzero(hopeful)]
        # All are played on the tightest days, and only those that are admitted on the others.
        tightness = np.exp(-(slack_kw / bus.grid_limit_kw).clip(-0.1, 1) * 20).sum(axis=(0, 1))
        days = np.argsort(-tightness * random.lognormal(0, 0.5, len(tightness)), kind="stable")
        first_days, later_days = np.split(days, [parameters.screening_days])
        new.import_kw[:, :, :, first_days] = bus.import_kw(
            new.steps, first_days, around.at_risk, room_kw
        )

    estimates = descent.scores(position, new, strictness)
    admitted = estimates.argsort(kind="stable")[: parameters.admitted]
    new = new[admitted[estimates[admitted] < to_beat]]
    new.import_kw[:, :, :, later_days] = bus.import_kw(
        new.steps, later_days, around.at_risk, room_kw
    )
    new = replace(new, costs=bus.costs(new.steps))

    if parameters.merged:
        new_scores = descent.scores(position, new, strictness)
        best = new_scores.argsort(kind="stable")
        steps = _merged(
            parent.steps[0],
            new.steps[best[new_scores[best] < descent.scores(position, parent, strictness)]],
        )
        if len(steps := steps[rules.allows(steps)][-parameters.merged :]):
            every_day = np.arange(room_kw.shape[1])
            new += Candidates(
                steps, bus.costs(steps), bus.import_kw(steps, every_day, around.at_risk, room_kw)
            )
    return new


def _parent(ranking: Ints, parameters: SearchParameters, random: np.random.Generator) -> int:
    """Mostly the best at the present penalties."""
    draw, count = random.random(), len(ranking)
    if draw < parameters.follow_up_share:
        # One change often needs a second to mend what it broke. The newest come last in a pool.
        return count - 1 - int(random.integers(min(parameters.admitted, count)))
    rank = random.geometric(0.3) if draw > 1 - parameters.rival_share else 0
    return int(ranking[min(rank, count - 1)])


def _neighbourhood(
    around: Surroundings,
    position: int,
    bus: Bus,
    parent: Candidates,
    slack_kw: Floats,
    rivals: Ints,
    random: np.random.Generator,
) -> Neighbourhood:
    problem, total_kw = around.problem, parent.import_kw[0].sum(axis=3)
    movable_kw = [total_kw[MOST].max(axis=1), bus.grid_limit_kw - total_kw[LEAST].min(axis=1)]
    station, resolution = (
        bus.followers[random.integers(len(bus.followers))].spec,
        problem.tariff.resolution,
    )
    return Neighbourhood(
        steps=parent.steps[0].astype(float),
        spare=(slack_kw.min(axis=2) / bus.grid_limit_kw).clip(-1, 1),
        movable=np.clip(movable_kw, 0, None) / bus.grid_limit_kw,
        penalty_steps=around.penalty_per_kwh / resolution,
        rivals=rivals,
        shapes=around.shapes[position],
        comparisons=comparisons_of(station, resolution, problem.price_tolerance, bus.cooperative),
        rules=problem.tariff,
        step_h=problem.step_h,
        near_h=around.parameters.near_h,
        random=random,
    )


def _merged(parent: Ints, children: Ints) -> Ints:
    """The first child with the changes of more and more others: gains in separate periods add up."""
    merged = [parent]
    for child in children:
        changed = child != parent
        if not (changed & (merged[-1] != parent)).any():
            merged.append(np.where(changed, child, merged[-1]))
    return np.array(merged)[2:]


def _distinct(steps: Ints, known: Ints) -> Ints:
    seen = {row.tobytes() for row in known}
    fresh = {row.tobytes(): position for position, row in enumerate(steps)}
    return np.array([position for key, position in fresh.items() if key not in seen], np.int64)
