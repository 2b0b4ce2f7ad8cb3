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
from models.solvers.compiled import callee, compiled, load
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
    ratios = np.array(list(dict.fromkeys([1.0, round_trip, 1 / round_trip])))
    thresholds = np.append(station.curtailment_cost * ratios[:2], 0.0) / resolution
    margin = -_NOISE if cooperative else (2 * tolerance + 1.2 * TIE_PER_KWH) / resolution
    return Comparisons(station.supply_price / resolution, ratios, thresholds, margin)


class Targets(NamedTuple):
    """Prices that say which period is to be dearer than which, but need obey no rule."""

    steps: Floats  # [target, period]
    moved: Floats  # [target, period]: 1 up, −1 down. What it passes, it is to pass outright
    kept: Bools  # [target, side, period]: it stays dearer (MOST) or cheaper (LEAST) than others
    window: (
        Ints  # [target]: comparisons further apart are let go; with 0, the prices themselves stay
    )
    balancing: Bools  # [target, period]: the peak periods that move to meet the spread


def least_prices(targets: Targets, comparisons: Comparisons, rules: TariffRules) -> Ints:
    """[target, period]. Those that cannot be had within the rules break them."""
    level, margin = targets.steps + comparisons.supply, comparisons.margin
    lead = level[..., None] - comparisons.thresholds
    passed = targets.kept[:, MOST, :, None] & (
        lead > np.where(targets.moved != 0, 0, margin)[..., None]
    )
    above = np.where(passed, comparisons.thresholds + margin, -np.inf).max(axis=2)
    least = np.maximum(np.floor(above - comparisons.supply) + 1, rules.floor_steps)
    stays = (targets.window == 0)[:, None] | (rules.spread_binds & (rules.spread_weights > 0))
    wished = np.where(stays, np.rint(targets.steps), -np.inf)
    steps = np.empty_like(least)
    ramp = np.inf if rules.ramp_steps is None else float(rules.ramp_steps)
    spread = rules.spread_weights.astype(float), float(rules.spread_steps)
    order = level.argsort(axis=1, kind="stable")
    cap = rules.cap_steps.astype(float)
    _settle(targets, comparisons, order, least, wished, cap, ramp, *spread, steps)
    return np.asarray(steps, np.int64)


@compiled
def _settle(
    targets: Targets,
    comparisons: Comparisons,
    order: Ints,
    least: Floats,
    wished: Floats,
    cap: Floats,
    ramp: float,
    spread_weights: Floats,
    spread_steps: float,
    steps: Floats,
) -> None:
    """Fills `steps`, moving the balancing periods until the spread is just met."""
    for k in range(len(steps)):
        for attempt in range(_SPREAD_ATTEMPTS):
            for t in range(len(cap)):
                steps[k, t] = min(max(least[k, t], wished[k, t]), cap[t])
            _raise_to_order(targets, k, comparisons, order[k], cap, ramp, steps[k])
            short, pull = spread_steps, 0.0
            for t, weight in enumerate(spread_weights):
                short -= weight * steps[k, t]
                pull += weight * targets.balancing[k, t]
            if not pull or (short <= 0 and (short > -pull or attempt > 1)):
                break
            for t in range(len(cap)):
                if targets.balancing[k, t]:
                    wished[k, t] = steps[k, t] + np.ceil(short / pull)


@callee
def _raise_to_order(
    targets: Targets,
    k: int,
    comparisons: Comparisons,
    order: Ints,
    cap: Floats,
    ramp: float,
    steps: Floats,
) -> None:
    """Raise each price just past those that it is to pass, cheapest first, until none moves."""
    supply, ratios, _, margin = comparisons
    target, moved, kept, count = targets.steps[k], targets.moved[k], targets.kept[k], len(steps)
    window = min(targets.window[k], count // 2)
    for _ in range(_MOST_PASSES):
        changed = False
        for own in order:
            needed = max(steps[max(own - 1, 0)], steps[min(own + 1, count - 1)]) - ramp
            for apart in range(own - window, own + window + 1):
                other = apart if apart < count else apart - count
                if apart != own and (kept[MOST, own] or kept[LEAST, other]):
                    passes = moved[own] > 0 or moved[other] < 0 or moved[own] * moved[other] != 0
                    least_lead = min(margin, _NOISE) if passes else margin
                    for ratio in ratios:
                        lead = target[own] + supply[own] - ratio * (target[other] + supply[other])
                        if lead > least_lead:
                            level = ratio * (steps[other] + supply[other]) + margin
                            needed = max(needed, np.floor(level - supply[own]) + 1)
            if steps[own] < min(needed, cap[own]):
                steps[own], changed = min(needed, cap[own]), True
        if not changed:
            return


_LIST, _TABLE = np.zeros(2), np.zeros((2, 2))
load(
    _settle,
    Targets(_TABLE, _TABLE, _TABLE[None] > 0, _LIST.astype(np.int64), _TABLE > 0),
    Comparisons(_LIST, _LIST, _LIST, 0.0),
    *(_TABLE.astype(np.int64), _TABLE, _TABLE, _LIST, 0.0, _LIST, 0.0, _TABLE),
)
