"""The cheapest import limits for one section of the feeder, at given prices.

One linear program holds the limits. Each station adds cuts on its cost, and the AC power flow adds
tangents. A trust region round the best limits so far keeps the steps from swinging.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models.arrays import Floats
from models.engine.limits.cut_program import Aim, CutProgram, Trial
from models.engine.limits.subproblem import LimitCost, LimitSubproblem
from models.engine.master import Deadline
from models.grid.feeder import MOST, Feeder
from models.grid.import_limits import lost_to_base_load
from models.grid.separation import broken_limits
from models.grid.tangents import Tangents

_SAME_KW = 1e-6
_SAME_COST_SHARE = 1e-6


@dataclass(frozen=True)
class BendersParameters:
    gap: float = 1.5e-3
    """It stops once only this share of the cost can be saved, or after `most_iterations`."""

    most_iterations: int = 150

    typical_deviation: float = 0.025
    """Sets the number of typical days, as in SearchParameters; it is at least `least_days`."""

    least_days: int = 8

    uneven_demand: float = 0.25
    """Where demand deviates from its mean day by more than this share, the cheapest limits fit the
    few days that the worst distributions weigh, and real days shed more. The mean cost over all
    days then counts `mean_weight` beside them, and the request's limit_budget is spent on it."""

    mean_weight: float = 0.2

    budget_used: float = 0.85
    """The share of that budget that it aims for. The rest is for distributions not yet found."""

    iterations_per_proof: int = 4
    """When the trust region promises no more than the gap, how often it is lifted to prove that."""

    first_radius: float = 0.1
    """Of the trust region, as a share of each station's grid limit; never below `least_radius`."""

    least_radius: float = 0.02

    widening: float = 1.2
    """The factor on the radius after a step that saved cost."""

    narrowing: float = 1.1
    """The divisor after a step that did not."""

    overload: float = 2e-3
    """A step may break a limit by this share of a grid limit. The published limits never do."""


class SectionLimits:
    def __init__(
        self, feeder: Feeder, fixed_kw: Floats, grid_limit_kw: Floats, parameters: BendersParameters
    ) -> None:
        """`fixed_kw` is the part of the fixed loads that the feeder can carry."""
        self._feeder, self._parameters, self._grid_limit_kw = feeder, parameters, grid_limit_kw
        self._lost, blamed = lost_to_base_load(feeder.by_side[MOST])
        self._bounds_kw = fixed_kw, np.where(blamed.T, fixed_kw, grid_limit_kw[:, None])
        self._tangents = Tangents.none(len(fixed_kw))

    def optimise(
        self,
        stations: Sequence[LimitSubproblem],
        start_kw: Floats,
        aim: Aim,
        deadline: Deadline,
    ) -> tuple[Floats, CutProgram]:
        """The most that each station draws in each period, under the best limits found."""
        parameters = self._parameters
        program = CutProgram(*self._bounds_kw, aim)
        best = latest = [station.at(kw) for station, kw in zip(stations, start_kw, strict=True)]
        best_kw, least = start_kw, _value(aim, best)
        program.add_cuts(dict(enumerate(best)))
        program.add_tangents(self._tangents)
        radius, foreseen = parameters.first_radius, -np.inf
        for iteration in range(1, parameters.most_iterations):
            enough = least - parameters.gap * abs(least - np.nan_to_num(aim.allowance, neginf=0))
            proving = foreseen >= enough and iteration % parameters.iterations_per_proof == 0
            radius_kw = np.inf if proving else radius * self._grid_limit_kw[:, None]
            if (trial := program.solve(best_kw, radius_kw)) is None:
                radius *= parameters.widening
                continue
            if deadline.passed() or (proving and aim.value(trial.costs) >= enough):
                break
            foreseen = foreseen if proving else aim.value(trial.costs)
            fits = self._separate(program, trial.limit_kw)
            latest = _with_cuts(program, stations, latest, trial)
            if fits and (value := _value(aim, latest)) < least:
                best, best_kw, least = latest, trial.limit_kw, value
                radius *= parameters.widening
            elif fits and not proving:
                radius = max(radius / parameters.narrowing, parameters.least_radius)
        return np.minimum([found.most_import_kw for found in best], best_kw), program

    def _separate(self, program: CutProgram, limit_kw: Floats) -> bool:
        """Add tangents where these limits overload the feeder; say if they nearly fit it."""
        broken = broken_limits(self._feeder, [limit_kw[:, None]])
        broken = broken[~self._lost[broken.period, broken.limit]]
        over_kw = broken.use_kw(limit_kw) - broken.bound_kw
        allowed_kw = self._parameters.overload * self._grid_limit_kw.mean()
        broken = broken[over_kw > allowed_kw / 10]
        self._tangents += broken
        program.add_tangents(broken)
        return bool(over_kw.max(initial=0) <= allowed_kw)


def _with_cuts(
    program: CutProgram,
    stations: Sequence[LimitSubproblem],
    earlier: Sequence[LimitCost],
    trial: Trial,
) -> list[LimitCost]:
    """The stations' costs at the trial's limits. Those that it foresaw too low become cuts."""
    costs, cuts = list(earlier), {}
    for k, (station, limit_kw) in enumerate(zip(stations, trial.limit_kw, strict=True)):
        if np.abs(costs[k].limit_kw - limit_kw).max() > _SAME_KW:
            costs[k] = station.at(limit_kw)
            missed = program.weightings @ costs[k].cost - trial.costs[:, k]
            if missed.max() > _SAME_COST_SHARE * np.abs(trial.costs).mean():
                cuts[k] = costs[k]
    program.add_cuts(cuts)
    return costs


def _value(aim: Aim, costs: Sequence[LimitCost]) -> float:
    by_day = [found.cost for found in costs]
    return aim.value(np.einsum("wd,sd->ws", aim.weightings, by_day))
