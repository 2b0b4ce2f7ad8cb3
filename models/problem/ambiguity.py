"""The weightings of the scenario days that the operator guards against, and the worst of them.

The worst weighting solves a transport LP with one or two side constraints. Pricing a side
constraint leaves a problem in which each day moves its weight to one other day, so the LP is solved
exactly by a search over one multiplier per constraint, with no solver and no N × N table.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from models.arrays import Floats, Ints
from models.faults import InputError
from models.schema import Uncertainty
from models.schema.result import Method

_TOLERANCE = 1e-12  # on figures scaled to about 1
_MOST_ROUNDS = 200  # a guard only: the search ends at a vertex after about ten


@dataclass(frozen=True)
class AmbiguitySet:
    method: Method
    radius_kwh: float | None
    copula_radius: float | None
    demand_kwh: Floats  # [day]
    copula_distance: Floats  # [day]

    def worst_distribution(self, costs: Floats) -> Floats:
        """The weights in the set under which the expected cost is largest."""
        count = len(costs)
        if self.method == "ro":
            return np.where(np.arange(count) == np.argmax(costs), 1.0, 0.0)
        uniform = np.full(count, 1 / count)
        if self.radius_kwh is None:
            return uniform
        gains = (costs - costs.min()) / (np.ptp(costs) or 1.0)
        ball = _WassersteinBall(self.demand_kwh, self.radius_kwh)
        if self.copula_radius is None:
            return ball.best(gains)
        distance = self.copula_distance

        def plan(weights: Floats) -> _Plan:
            return _Plan(weights, float(weights @ gains), float(weights @ distance))

        start = uniform if distance.mean() <= self.copula_radius else ball.best(-distance)
        return _best_within(
            self.copula_radius, plan(start), lambda price: plan(ball.best(gains - price * distance))
        )


def build_ambiguity_set(uncertainty: Uncertainty, features: Floats) -> AmbiguitySet:
    """features[day] holds mean temperature, total precipitation and total demand in kWh."""
    demand_kwh, distance = features[:, 2].copy(), copula_distances(features)
    radius_kwh = copula_radius = None
    if uncertainty.method in ("wdro", "cwdro"):
        radius_kwh = uncertainty.radius_kwh
        if radius_kwh is None:
            radius_kwh = wasserstein_radius(demand_kwh, uncertainty.confidence)
        if uncertainty.method == "cwdro":
            copula_radius = uncertainty.copula_radius
            if copula_radius is None:
                copula_radius = float(distance.mean())
            else:
                _require_members(copula_radius, radius_kwh, demand_kwh, distance)
    return AmbiguitySet(uncertainty.method, radius_kwh, copula_radius, demand_kwh, distance)


def wasserstein_radius(demand_kwh: Floats, confidence: float) -> float:
    """C·√(ln(1/(1 − confidence)) / N), C = 2·inf √((1 + ln mean exp(α·(L − mean L)²)) / 2α)."""
    squares = (demand_kwh - demand_kwh.mean()) ** 2
    largest = squares.max()
    if largest == 0 or np.ptp(demand_kwh) == 0:
        return 0.0
    # The function has one valley in log α, so a grid can close in on it.
    low, high = -5.0, 30.0
    for _ in range(7):
        grid = np.linspace(low, high, 33)
        alpha = np.exp(grid)
        log_mean = np.log(np.exp(np.outer(alpha, squares / largest - 1)).mean(axis=1))
        values = (1 + alpha + log_mean) / (2 * alpha)
        best = int(values.argmin())
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    return 2 * math.sqrt(values[best] * largest * -math.log1p(-confidence) / len(demand_kwh))


def copula_ranks(features: Floats) -> Floats:
    """u[day, feature]: rank / (N + 1), with features rounded to 6 decimals and ties averaged."""
    ranks = np.empty(features.shape)
    for column, values in enumerate(features.round(6).T):
        _, group, counts = np.unique(values, return_inverse=True, return_counts=True)
        ranks[:, column] = (np.cumsum(counts) - (counts - 1) / 2)[group]
    return ranks / float(len(features) + 1)


def copula_distances(features: Floats) -> Floats:
    """c[i]: the mean over j of ‖u[i] − u[j]‖₁."""
    ranks = copula_ranks(features)
    return np.array([np.abs(ranks - day).sum() / len(ranks) for day in ranks])


def _require_members(
    copula_radius: float, radius_kwh: float, demand_kwh: Floats, distance: Floats
) -> None:
    least = float(_WassersteinBall(demand_kwh, radius_kwh).best(-distance) @ distance)
    if copula_radius < least - 1e-9:
        raise InputError.single(
            f"A copula_radius of {copula_radius:g} leaves the ambiguity set empty; with a "
            f"Wasserstein radius of {radius_kwh:.6g} kWh, the least that works is "
            f"{math.ceil(least * 1e6 - 1e-4) / 1e6:.6f}.",
            "/uncertainty/copula_radius",
        )


class _Plan(NamedTuple):
    weights: Floats
    gain: float
    usage: float


def _best_within(budget: float, within: _Plan, best_at: Callable[[float], _Plan]) -> Floats:
    """The weights of most gain whose usage is within the budget, starting from a plan that is.

    best_at(price) maximises gain − price × usage. Keep a plan on each side of the budget and ask
    at the price where they tie; once nothing beats them there, a mix of the two is optimal.
    """
    budget = max(budget, within.usage)
    over = best_at(0.0)
    if over.usage <= budget + _TOLERANCE:
        return over.weights
    for _ in range(_MOST_ROUNDS):
        price = max(over.gain - within.gain, 0.0) / (over.usage - within.usage)
        found = best_at(price)
        if found.gain - within.gain - price * (found.usage - within.usage) <= _TOLERANCE * (
            1 + price * over.usage
        ):
            break
        if found.usage > budget + _TOLERANCE:
            over = found
        else:
            within = found
    share = max(budget - within.usage, 0.0) / (over.usage - within.usage)
    return within.weights + share * (over.weights - within.weights)


class _WassersteinBall:
    """Weights reachable from 1/N by moving them along the line of daily demand."""

    def __init__(self, demand_kwh: Floats, radius_kwh: float) -> None:
        span = float(np.ptp(demand_kwh)) or 1.0
        self._order = np.argsort(demand_kwh, kind="stable")
        self._position = (demand_kwh[self._order] - demand_kwh.min()) / span
        self._radius = radius_kwh / span
        self._days = np.arange(len(demand_kwh))

    def best(self, gains: Floats) -> Floats:
        """The weights in the ball that maximise weights @ gains."""
        ordered = gains[self._order]
        weights = np.empty(len(gains))
        weights[self._order] = _best_within(
            self._radius,
            self._plan(self._days, ordered),
            lambda price: self._plan(self._destinations(ordered, price), ordered),
        )
        return weights

    def _destinations(self, gains: Floats, price: float) -> Ints:
        """For each day, the day whose gain less the priced distance to it is largest."""
        toll = price * self._position
        below, from_below = self._running_best(gains + toll)
        above, from_above = self._running_best((gains - toll)[::-1])
        return np.where(
            from_below - toll >= from_above[::-1] + toll, below, self._days[-1] - above[::-1]
        )

    def _running_best(self, values: Floats) -> tuple[Ints, Floats]:
        best = np.maximum.accumulate(values)
        return np.maximum.accumulate(self._days * (values == best)), best

    def _plan(self, destinations: Ints, gains: Floats) -> _Plan:
        count = len(gains)
        weights = np.bincount(destinations, minlength=count) / count
        moved = np.abs(self._position[destinations] - self._position).sum() / count
        return _Plan(weights, float(weights @ gains), float(moved))
