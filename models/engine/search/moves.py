"""Ways to turn one bus's prices into promising new ones.

A move returns `count` rows of target prices in steps, which orderings.py turns into real ones.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.engine.search.orderings import JUST, Comparisons, Targets
from models.engine.search.parameters import SearchParameters
from models.grid.feeder import LEAST, MOST
from models.problem.tariff import TariffRules

# So that a period with no room, or no overload, is still drawn now and then.
_LEAST_WEIGHT = 0.05


@dataclass(frozen=True)
class Neighbourhood:
    """One candidate of one bus, with every other bus held still."""

    steps: Floats  # [period]
    spare: Floats  # [side, period]: the room that it leaves, over the grid limit, from −1 to 1
    movable: Floats  # [side, period]: the import that it could give up, or add, likewise
    penalty_steps: Floats  # [side, period]: the price of overload; 0 where no limit is known
    rivals: Ints  # [rival, period]: other good prices, of this bus and of others
    shapes: Ints  # [shape, period]: ways to meet the spread rule, cheapest first
    comparisons: Comparisons
    rules: TariffRules
    step_h: float
    near_h: float
    random: np.random.Generator

    @cached_property
    def levels(self) -> Floats:
        """All that a price may be compared with: each ratio of each period, then the thresholds."""
        supply, ratios, thresholds, _ = self.comparisons
        return np.append(np.outer(ratios, self.steps + supply), thresholds)

    @cached_property
    def trouble(self) -> Floats:
        """[side, period]: weights for overloaded periods, and less where it could make room."""
        wanted = self.penalty_steps * self.movable + 1e-9
        overloaded = self.penalty_steps * np.sqrt(np.minimum(-self.spare, self.movable).clip(min=0))
        trouble: Floats = wanted / wanted.sum() + 3 * overloaded / (overloaded.sum() + 1e-9)
        return trouble

    def draw(self, weights: Floats, count: int) -> Ints:
        """Positions along the last axis, in proportion to the weights."""
        running = (weights + 1e-30).cumsum(axis=-1)
        drawn: Ints = (running < self.random.random((count, 1)) * running[..., -1:]).sum(axis=1)
        return drawn

    def troubled(self, count: int) -> tuple[Ints, Ints]:
        """Periods to relieve, and for each +1 if it should be dearer or −1 if cheaper."""
        side, period = np.divmod(self.draw(self.trouble.ravel(), count), len(self.steps))
        return period, np.where(side == MOST, 1, -1)

    def apart_h(self, period: Ints) -> Floats:
        """[row, period]: signed, and the short way round the clock."""
        count = len(self.steps)
        apart: Ints = (np.arange(count) - period[:, None] + count // 2) % count - count // 2
        return np.multiply(apart, self.step_h, dtype=np.float64)

    def stretch(self, period: Ints) -> Bools:
        """[row, period]: a run of random length around each period."""
        before_h, after_h = self.random.exponential(self.near_h, (2, len(period), 1))
        apart_h = self.apart_h(period)
        return np.asarray((-before_h <= apart_h) & (apart_h <= after_h))

    def level_to_pass(self, period: Ints, sign: Ints, patient: bool = False) -> tuple[Floats, Ints]:
        """A price for each period that passes a near level in that direction, and which level."""
        supply, ratios, thresholds, margin = self.comparisons
        side = np.where(sign > 0, MOST, LEAST)
        apart_h = np.abs(self.apart_h(period))
        appeal = (apart_h > 0) / (1 + (apart_h / self.near_h) ** 3)
        appeal *= self.spare[side].clip(min=0) + _LEAST_WEIGHT
        by_level = [
            appeal,
            *[appeal / 2] * (len(ratios) - 1),
            np.full((len(side), len(thresholds)), 0.3),
        ]
        gap = sign[:, None] * (self.levels - (self.steps + supply)[period, None])
        weights = np.hstack(by_level) * (gap >= -abs(margin))
        # Passing few levels changes little else, and a rise far above the penalty does not pay.
        order = gap.argsort(axis=1, kind="stable")
        weights = np.take_along_axis(weights, order, axis=1)
        weights /= 1 + (weights > 0.01).cumsum(axis=1) * self.step_h
        if not patient:
            dearness = np.sort(gap, axis=1) / (self.penalty_steps[side, period, None] + 1)
            weights /= 1 + dearness**2
        level = order[np.arange(len(period)), self.draw(weights, len(period))]
        return self.levels[level] - supply[period] + sign * JUST, level

    def with_prices(self, period: Ints, price: Floats) -> Floats:
        targets = np.tile(self.steps, (len(period), 1))
        targets[np.arange(len(period)), period] = price
        return targets

    @cached_property
    def order(self) -> Floats:
        """[period]: fractions of JUST that keep the present order of the prices."""
        ranks: Floats = np.unique(self.steps, return_inverse=True)[1] / len(self.steps)
        return JUST * ranks / 2


def shift(near: Neighbourhood, count: int) -> Floats:
    """Make a period in trouble dearer than one with room to spare, or that one cheaper."""
    period, sign = near.troubled(count)
    price, level = near.level_to_pass(period, sign)
    supply, ratios, *_ = near.comparisons
    ratio, other = np.divmod(level, len(near.steps))
    reverse = (ratio < len(ratios)) & (near.random.random(count) < 0.3)
    below = (
        (near.steps + supply)[period] / ratios[ratio % len(ratios)] - supply[other] - sign * JUST
    )
    return near.with_prices(np.where(reverse, other, period), np.where(reverse, below, price))


def shift_group(near: Neighbourhood, count: int) -> Floats:
    """As shift, along with the crowded periods in between, which would take the load instead."""
    period, sign = near.troubled(count)
    price = near.level_to_pass(period, sign)[0][:, None]
    between = (near.steps - near.steps[period, None]) * (price - near.steps) >= 0
    crowded = near.spare[np.where(sign > 0, MOST, LEAST)] < near.random.random((count, 1)) / 2
    moving = between & crowded & near.stretch(period) | (near.apart_h(period) == 0)
    return np.where(moving, price + near.order, near.steps)


def bid(near: Neighbourhood, count: int) -> Floats:
    """Shift many overloaded periods at once."""
    side, period = np.nonzero(near.spare < 0)
    targets = np.tile(near.steps, (count, 1))
    if len(period):
        row, chosen = np.nonzero(near.random.random((count, len(period))) < 0.7)
        sign = np.where(side == MOST, 1, -1)[chosen]
        targets[row, period[chosen]] = near.level_to_pass(period[chosen], sign)[0]
    return targets


def discount(near: Neighbourhood, count: int) -> Floats:
    """Drop one surcharged period to just under a lower level."""
    surcharge = (near.steps - near.rules.floor_steps) ** 0.3
    period = near.draw(surcharge * (near.spare[MOST].clip(min=0) + _LEAST_WEIGHT), count)
    price = near.level_to_pass(period, np.full(count, -1), patient=True)[0]
    return near.with_prices(period, np.maximum(price, near.rules.floor_steps[period] - JUST))


def drop(near: Neighbourhood, count: int) -> Floats:
    """Take the surcharges off a whole stretch."""
    stretch = near.stretch(near.draw(near.steps - near.rules.floor_steps, count))
    return np.where(stretch, near.rules.floor_steps + near.order, near.steps)


def shrink(near: Neighbourhood, count: int) -> Floats:
    """Draw the surcharged prices of a stretch towards one of them, keeping their order."""
    surcharge = near.steps - near.rules.floor_steps
    period = near.draw(np.sqrt(surcharge), count)
    moving = near.stretch(period) & (surcharge > 0)
    lowest = np.where(moving, near.rules.floor_steps, near.steps.max()).min(axis=1, keepdims=True)
    pivot = lowest + near.random.random((count, 1)) ** 2 * (near.steps[period, None] - lowest)
    lowered = pivot + (near.steps - pivot) * near.random.random((count, 1)) ** 2 + near.order
    return np.where(moving & (near.steps > pivot), lowered, near.steps)


def lift(near: Neighbourhood, count: int) -> Floats:
    """Raise a whole stretch, so that vehicles cannot wait it out: to another level, or to shed."""
    period, sign = near.troubled(count)
    stretch = near.stretch(period) ^ (sign < 0)[:, None]
    price = near.level_to_pass(period, np.ones(count, int), patient=True)[0][:, None]
    # Prices that rise through the stretch serve vehicles on arrival.
    by_clock = near.random.random((count, 1)) < 0.4
    order = np.where(by_clock, JUST * (near.apart_h(period) + 12) / 50, near.order)
    return np.where(stretch, np.maximum(near.steps, price + order), near.steps)


def untie(near: Neighbourhood, count: int) -> Floats:
    """Order the ties of a stretch: by crowding, or by the clock so that waiting never pays."""
    period = near.troubled(count)[0]
    crowding = near.spare[LEAST] - near.spare[MOST] - near.movable[MOST]
    crowding = crowding + near.random.normal(0, 0.2, (count, len(crowding)))
    crowding += near.apart_h(period) * near.random.normal(0, 1, (count, 1)).clip(min=0)
    stretch = near.stretch(period) | (near.random.random((count, 1)) < 0.3)
    targets: Floats = near.steps + stretch * JUST * (1 + crowding.argsort().argsort()) / len(
        near.steps
    )
    return targets


def swap(near: Neighbourhood, count: int) -> Floats:
    """Exchange the prices of two periods near each other."""
    period = near.troubled(count)[0]
    differs = near.steps != near.steps[period, None]
    other = near.draw(differs / (1 + (near.apart_h(period) / near.near_h) ** 4), count)
    targets = near.with_prices(period, near.steps[other])
    targets[np.arange(count), other] = near.steps[period]
    return targets


def splice(near: Neighbourhood, count: int) -> Floats:
    """Take a stretch of the day from other good prices, or all of it."""
    rival = near.rivals[near.random.integers(len(near.rivals), size=count)]
    stretch = near.stretch(near.draw(1.0 * (rival != near.steps), count))
    return np.where(stretch | (near.random.random((count, 1)) < 0.2), rival, near.steps)


def reshape(near: Neighbourhood, count: int) -> Floats:
    """Meet the spread rule in another way, keeping the order of the periods that end up level."""
    shape = near.draw(1 / (3.0 + np.arange(len(near.shapes))) ** 1.5, count)
    targets: Floats = near.shapes[shape] + near.order
    return targets


def jump(near: Neighbourhood, count: int) -> Floats:
    """Set a period or two to any allowed price, so that nothing is out of reach."""
    shape, rules = (count, len(near.steps)), near.rules
    anything = near.random.integers(rules.floor_steps, rules.cap_steps + 1, shape)
    return np.where(near.random.random(shape) < 1.5 / shape[1], anything, near.steps)


MOVES: dict[str, Callable[[Neighbourhood, int], Floats]] = {
    move.__name__: move
    for move in (
        shift,
        shift_group,
        bid,
        discount,
        drop,
        shrink,
        lift,
        untie,
        swap,
        splice,
        reshape,
        jump,
    )
}


def neighbours(near: Neighbourhood, parameters: SearchParameters) -> Targets:
    """Targets from a few moves drawn by lot, since each call of a move has a fixed cost."""
    names = [name for name in parameters.moves if near.rules.spread_binds or name != "reshape"]
    shares = np.array([parameters.moves[name] for name in names], float)
    drawn = np.array(names)[near.draw(shares, parameters.moves_per_visit)]
    count = parameters.neighbours // len(drawn)
    steps = np.vstack([MOVES[name](near, count) for name in drawn])
    targets = targets_for(near, steps, np.sign(steps - near.steps), parameters)
    targets.window[np.repeat(drawn == "jump", count)] = 0
    return targets


def targets_for(
    near: Neighbourhood,
    steps: Floats,
    moved: Floats,
    parameters: SearchParameters,
    before: Ints | None = None,
) -> Targets:
    """Draws which comparisons to keep and how to meet the spread."""
    random, rules, count = near.random, near.rules, len(steps)
    # The order of periods with room to spare may be let go, so that their prices can fall.
    is_tight = near.spare < parameters.loose_spare * random.random()
    kept = (near.penalty_steps > 0) & (is_tight | (moved != 0)[:, None])
    window = np.full(count, round(random.choice(parameters.order_windows_h) / near.step_h))
    balancing = peak = np.tile(rules.spread_binds & (rules.spread_weights > 0), (count, 1))
    if rules.spread_binds:
        still = peak & (np.abs(steps - (near.steps if before is None else before)) < 1)
        balancing = peak & near.stretch(near.draw(still + 1e-3 * peak, count))
        balancing &= still | (random.random((count, 1)) < 0.2)
        balancing |= peak & ~balancing.any(axis=1, keepdims=True)
    return Targets(steps, moved, kept, window, balancing)
