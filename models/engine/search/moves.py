"""Ways to turn one bus's prices into promising new ones.

A move edits a target, which starts as the present prices. orderings.py turns it into real ones.
"""

from random import random
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.engine.search.draws import below, exponential, weighted
from models.engine.search.orderings import JUST, Comparisons, Rules, Target, least_prices
from models.engine.search.parameters import MoveShares, SearchParameters
from models.grid.feeder import LEAST, MOST
from models.solvers.compiled import callee, inlined

BID, SHIFT, LIFT, UNTIE, SWAP, DISCOUNT, DROP, SHRINK, SPLICE, RESHAPE, JUMP = range(
    len(MoveShares._fields)
)
# So that a period with no room is still drawn now and then.
_LEAST_APPEAL = 0.05
_THRESHOLD_SHARE = 0.03
_MOST_DRAWS = 60


class Neighbourhood(NamedTuple):
    """One bus at one period, with every other bus held still."""

    steps: Floats  # [period]
    spare: Floats  # [side, period]: the room that is left, over the grid limit, from −1 to 1
    rival: Floats  # [period]: other good prices
    period: int
    side: int  # MOST if the period is to draw less, LEAST if more
    bid_steps: float  # how far its price must move for that
    near: float  # SearchParameters.near_h, in periods
    later_share: float  # as in SearchParameters


@inlined
def _stretch(near: Neighbourhood) -> range:
    """A run of random length around the period. Take each modulo the number of periods."""
    count = len(near.steps)
    before = min(int(exponential(near.near)), count // 2)
    after = min(int(exponential(near.near)), (count - 1) // 2)
    return range(near.period + count - before, near.period + count + after + 1)


@callee
def _rank(steps: Floats, period: int) -> float:
    """A fraction of JUST that keeps the present order of the prices."""
    lower = 0
    for price in steps:
        lower += price < steps[period]
    return JUST * lower / len(steps) / 2


@callee
def _neighbour(near: Neighbourhood) -> int:
    """Mostly a later one, since vehicles can wait but cannot come early."""
    apart = 1 + int(exponential(near.near))
    way = 1 if random() < near.later_share or random() < 0.5 else -1
    return (near.period + way * apart) % len(near.steps)


@callee
def _level_to_pass(
    near: Neighbourhood, comparisons: Comparisons, way: int
) -> tuple[float, int, float]:
    """A price for the period that passes a level: the nearest of a few drawn in that direction.

    Also the period and the ratio that make the level. For a threshold, the period is its own.
    """
    supply, ratios, thresholds, margin = comparisons
    own, wanted = near.steps[near.period] + supply[near.period], 1 + below(3)
    nearest, partner, partner_ratio = np.inf, near.period, 1.0
    for _ in range(_MOST_DRAWS):
        other, ratio = _neighbour(near), ratios[max(below(4) - 1, 0)]
        level = ratio * (near.steps[other] + supply[other])
        appeal = max(near.spare[MOST if way > 0 else LEAST, other], 0) + _LEAST_APPEAL
        if random() < _THRESHOLD_SHARE:
            other, level, appeal = near.period, thresholds[below(len(thresholds))], 0.5
        if way * (level - own) >= -abs(margin) and random() < appeal:
            if way * (level - own) < nearest:
                nearest, partner, partner_ratio = way * (level - own), other, ratio
            wanted -= 1
            if not wanted:
                break
    gap = nearest if nearest < np.inf else 0.0
    return near.steps[near.period] + way * (gap + JUST), partner, partner_ratio


@inlined
def bid(near: Neighbourhood, target: Floats) -> None:
    """Move the price just as far as makes the station give way on the day of the overload."""
    target[near.period] += (1 - 2 * near.side) * (near.bid_steps + JUST)


@inlined
def shift(near: Neighbourhood, comparisons: Comparisons, target: Floats) -> None:
    """Make a crowded period dearer than one with room to spare, or that one cheaper."""
    way, supply = 1 - 2 * near.side, comparisons.supply
    price, other, ratio = _level_to_pass(near, comparisons, way)
    if other != near.period and random() < 0.3:
        level = (near.steps[near.period] + supply[near.period]) / ratio
        target[other] = level - supply[other] - way * JUST
    else:
        target[near.period] = price


@inlined
def lift(near: Neighbourhood, comparisons: Comparisons, target: Floats) -> None:
    """Raise a whole stretch, so that vehicles cannot wait it out: to another level, or to shed."""
    price, by_clock = _level_to_pass(near, comparisons, 1)[0], random() < 0.4
    for position in _stretch(near):
        t = position % len(target)
        # Prices that rise through the stretch serve vehicles on arrival.
        order = JUST * position / len(target) / 6 if by_clock else _rank(near.steps, t)
        target[t] = max(target[t], price + order)


@inlined
def untie(near: Neighbourhood, target: Floats) -> None:
    """Order the ties of a stretch: by crowding, or by the clock so that waiting never pays."""
    by_clock = max(random() - 0.5, 0) / near.near
    for position in _stretch(near):
        t = position % len(target)
        crowding = near.spare[LEAST, t] - near.spare[MOST, t] + random() / 2
        target[t] += JUST * (3 + crowding + by_clock * position) / 50


@inlined
def swap(near: Neighbourhood, target: Floats) -> None:
    """Exchange the prices of two periods near each other."""
    other = _neighbour(near)
    target[near.period], target[other] = near.steps[other], near.steps[near.period]


@inlined
def discount(near: Neighbourhood, comparisons: Comparisons, rules: Rules, target: Floats) -> None:
    """Drop the price to just under a lower level."""
    price = _level_to_pass(near, comparisons, -1)[0]
    target[near.period] = max(price, rules.floor[near.period] - JUST)


@inlined
def drop(near: Neighbourhood, rules: Rules, target: Floats) -> None:
    """Take the surcharges off a whole stretch."""
    for position in _stretch(near):
        t = position % len(target)
        target[t] = rules.floor[t] + _rank(near.steps, t)


@inlined
def shrink(near: Neighbourhood, rules: Rules, target: Floats) -> None:
    """Draw the dearer prices of a stretch down towards one level, keeping their order."""
    floor, share = rules.floor[near.period], random() ** 2
    level = floor + random() ** 2 * (near.steps[near.period] - floor)
    for position in _stretch(near):
        t = position % len(target)
        if near.steps[t] > max(level, rules.floor[t]):
            target[t] = level + share * (near.steps[t] - level) + _rank(near.steps, t)


@inlined
def splice(near: Neighbourhood, target: Floats) -> None:
    """Take a stretch of the day from other good prices, or all of it."""
    for position in range(len(target)) if random() < 0.2 else _stretch(near):
        target[position % len(target)] = near.rival[position % len(target)]


@inlined
def reshape(near: Neighbourhood, target: Floats) -> None:
    """Meet the spread rule in the rival's way, keeping the order of periods that end up level."""
    for t in range(len(target)):
        target[t] = near.rival[t] + _rank(near.steps, t)


@inlined
def jump(near: Neighbourhood, rules: Rules, target: Floats) -> None:
    """Set a period or two to any allowed price, so that nothing is out of reach."""
    for t in (near.period, near.period if random() < 0.5 else below(len(target))):
        target[t] = rules.floor[t] + np.floor(random() * (rules.cap[t] - rules.floor[t] + 1))


@callee
def propose(
    move: int,
    near: Neighbourhood,
    comparisons: Comparisons,
    rules: Rules,
    parameters: SearchParameters,
    target: Target,
    steps: Floats,
) -> bool:
    """Fills `steps` with the outcome of a move, and says whether they are allowed."""
    wished, count = target.steps, len(steps)
    if move == RESHAPE and not rules.peak.any():
        return False
    for t in range(count):
        wished[t] = near.steps[t]
    if move == BID:
        bid(near, wished)
    elif move == SHIFT:
        shift(near, comparisons, wished)
    elif move == LIFT:
        lift(near, comparisons, wished)
    elif move == UNTIE:
        untie(near, wished)
    elif move == SWAP:
        swap(near, wished)
    elif move == DISCOUNT:
        discount(near, comparisons, rules, wished)
    elif move == DROP:
        drop(near, rules, wished)
    elif move == SHRINK:
        shrink(near, rules, wished)
    elif move == SPLICE:
        splice(near, wished)
    elif move == RESHAPE:
        reshape(near, wished)
    else:
        jump(near, rules, wished)

    # The order of periods with room to spare may be let go, so that their prices can fall.
    loose, freedom = parameters.loose_spare * random(), random()
    for t in range(count):
        target.moved[t] = np.sign(wished[t] - near.steps[t])
        target.free[t] = freedom < parameters.free_all or move == RESHAPE
        target.balancing[t] = False
        for side in range(2):
            is_limited = near.spare[side, t] < 1 or side == MOST
            target.kept[side, t] = is_limited and (
                near.spare[side, t] < loose or target.moved[t] != 0
            )
    if freedom < 1 - parameters.free_none:
        for position in _stretch(near):
            target.free[position % count] = True
    _choose_balancing(near, rules, target)
    window_h = parameters.order_windows_h[below(len(parameters.order_windows_h))]
    window = min(round(window_h * near.near / parameters.near_h), count // 2)
    return least_prices(target, comparisons, rules, 0 if move == JUMP else window, steps)


@inlined
def _choose_balancing(near: Neighbourhood, rules: Rules, target: Target) -> None:
    """A run of peak periods, mostly of those that the move left alone."""
    weights, any_will_do = target.least, random() < 0.2
    for t in range(len(weights)):
        is_still = any_will_do or abs(target.steps[t] - near.steps[t]) < 1
        weights[t] = rules.peak[t] * (1.0 if is_still else 1e-3)
    centre, reach = weighted(weights), exponential(near.near)
    for t in range(len(weights)):
        target.balancing[t] = (
            rules.peak[t] and abs(t - centre) <= reach and weights[t] >= weights[centre]
        )
