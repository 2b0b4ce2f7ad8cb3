"""The least prices that keep a given order.

A station compares a price only with other prices, directly or through its battery's round trip,
and with its curtailment cost. Prices that keep those comparisons keep its answer.
"""

from typing import NamedTuple

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.grid.feeder import LEAST, MOST
from models.problem import StationSpec
from models.problem.tariff import TariffRules
from models.solvers.compiled import callee
from models.station.program import TIE_PER_KWH

# In a target, this much of a step stands for "just above" or "just below".
JUST = 1e-2
_NOISE = 1e-6
_MOST_PASSES = 6
_SPREAD_ATTEMPTS = 4


class Comparisons(NamedTuple):
    """What a station compares a price with, in steps of the resolution."""

    supply: Floats  # [period]: what it pays on top of each price
    ratios: Floats  # another period's price times one of these; 1 comes first
    thresholds: Floats
    margin: float  # one price is surely dearer than another only by more than this


def comparisons_of(
    station: StationSpec, resolution: float, tolerance: float, cooperative: bool
) -> Comparisons:
    storage = station.storage
    round_trip = storage.charge_efficiency * storage.discharge_efficiency if storage else 1.0
    ratios = np.array([1.0, round_trip, 1 / round_trip])
    thresholds = np.append(station.curtailment_cost * ratios[:2], 0.0) / resolution
    margin = -_NOISE if cooperative else (2 * tolerance + 1.2 * TIE_PER_KWH) / resolution
    return Comparisons(station.supply_price / resolution, ratios, thresholds, margin)


class Rules(NamedTuple):
    """TariffRules, for compiled code."""

    floor: Floats
    cap: Floats
    ramp: float
    spread_weights: Floats
    spread: float
    peak: Bools  # [period]: a spread rule holds its price up


def rules_of(tariff: TariffRules) -> Rules:
    return Rules(
        tariff.floor_steps.astype(float),
        tariff.cap_steps.astype(float),
        np.inf if tariff.ramp_steps is None else float(tariff.ramp_steps),
        tariff.spread_weights.astype(float),
        float(tariff.spread_steps),
        tariff.spread_binds & (tariff.spread_weights > 0),
    )


class Target(NamedTuple):
    """Prices that say which period is to be dearer than which, but need obey no rule."""

    steps: Floats  # [period]
    moved: Floats  # [period]: 1 up, −1 down. What it passes, it is to pass outright
    free: Bools  # [period]: its price may fall below the target
    kept: Bools  # [side, period]: it stays dearer (MOST) or cheaper (LEAST) than others
    balancing: Bools  # [period]: the peak periods that move to meet the spread
    least: Floats  # [period]: room to work in
    order: Ints  # the periods, in any order


def blank_target(periods: int) -> Target:
    steps, moved, least = np.zeros((3, periods))
    free, balancing = np.zeros((2, periods), bool)
    kept = np.zeros((2, periods), bool)
    return Target(steps, moved, free, kept, balancing, least, np.arange(periods))


@callee
def least_prices(
    target: Target, comparisons: Comparisons, rules: Rules, window: int, steps: Floats
) -> bool:
    """Fills `steps`, and says whether they are allowed. Comparisons reach `window` periods."""
    supply, _, thresholds, margin = comparisons
    least, order, wished = target.least, target.order, target.steps
    for t in range(len(steps)):
        needed = rules.floor[t] if target.free[t] and not rules.peak[t] else np.rint(wished[t])
        for threshold in thresholds:
            lead = wished[t] + supply[t] - threshold
            if target.kept[MOST, t] and lead > (0 if target.moved[t] else margin):
                needed = max(needed, np.floor(threshold + margin - supply[t]) + 1)
        least[t], place = needed, t
        while place and wished[order[place - 1]] + supply[order[place - 1]] > wished[t] + supply[t]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = t
    for attempt in range(_SPREAD_ATTEMPTS):
        for t in range(len(steps)):
            steps[t] = min(max(least[t], rules.floor[t]), rules.cap[t])
        _raise_to_order(target, comparisons, rules, window, steps)
        short, pull = rules.spread, 0.0
        for t, weight in enumerate(rules.spread_weights):
            short -= weight * steps[t]
            pull += weight * target.balancing[t]
        if not pull or (short <= 0 and (short > -pull or attempt > 1)):
            break
        for t in range(len(steps)):
            if target.balancing[t]:
                least[t] = steps[t] + np.ceil(short / pull)
    return short <= 0


@callee
def _raise_to_order(
    target: Target, comparisons: Comparisons, rules: Rules, window: int, steps: Floats
) -> None:
    """Raise each price just past those that it is to pass, cheapest first, until none moves."""
    supply, ratios, _, margin = comparisons
    wished, moved, free, kept = target[:4]
    count = len(steps)
    for _ in range(_MOST_PASSES):
        changed = False
        for own in target.order:
            needed, is_loose = steps[own], free[own] or steps[own] != wished[own]
            for apart in range(own - window, own + window + 1):
                other = apart + count if apart < 0 else apart - count if apart >= count else apart
                if other == own or not (kept[MOST, own] or kept[LEAST, other]):
                    continue
                if is_loose or moved[other] or steps[other] > wished[other]:
                    passes = moved[own] > 0 or moved[other] < 0 or moved[own] * moved[other] != 0
                    least_lead = min(margin, _NOISE) if passes else margin
                    for ratio in ratios:
                        lead = wished[own] + supply[own] - ratio * (wished[other] + supply[other])
                        if lead > least_lead:
                            level = ratio * (steps[other] + supply[other]) + margin
                            needed = max(needed, np.floor(level - supply[own]) + 1)
            if steps[own] < min(needed, rules.cap[own]):
                steps[own], changed = min(needed, rules.cap[own]), True
        for t in range(1, count):
            for own, other in ((t, t - 1), (count - 1 - t, count - t)):
                if steps[own] < steps[other] - rules.ramp:
                    steps[own], changed = steps[other] - rules.ramp, True
        if not changed:
            return
