"""Cheap ways to meet the spread rule with the feeder ignored, from which every solve sets out."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from models.arrays import Floats, Ints
from models.engine.context import Context
from models.engine.master import Deadline
from models.engine.search.parameters import SearchParameters
from models.engine.tariff_program import tariff_program
from models.problem.tariff import TariffRules
from models.station.responses import Responder

# Beyond so many buses, each starts only from the best of the shapes that those found.
_EXPLORING_BUSES = 6
# Added to every period's import, so that a price is as low as it can be where nothing is drawn.
_LEAST_WEIGHT = 1e-4


class _Bus:
    """The stations that share one price, on one day."""

    def __init__(
        self, context: Context, demand_kw: Floats, limit_kw: Floats, stations: Sequence[int]
    ) -> None:
        self._context, self._stations = context, []
        for k in stations:
            follower = context.followers[k]
            bounds = follower.program.bounds(demand_kw[k, None], limit_kw[k])
            self._stations.append((follower, Responder(follower.program), bounds))

    def on_mean_day(self, steps: Ints | Floats) -> tuple[Floats, Floats]:
        """The cost per hour by [shape], and the import by [shape, period]."""
        price, costs, imports_kw = self._context.problem.tariff.per_kwh(steps), [], []
        for follower, responder, bounds in self._stations:
            plans = responder.plans(bounds, follower.decided_bill(price, False)).value[:, 0]
            costs.append(np.einsum("cv,cv->c", plans, follower.operator_cost(price)))
            imports_kw.append(plans[:, follower.program.imports])
        return np.sum(costs, axis=0), np.sum(imports_kw, axis=0)


def cheapest_shapes(
    context: Context, parameters: SearchParameters, deadline: Deadline
) -> list[Ints]:
    """For each bus, prices by [shape, period], the cheapest first. Without a spread, the floor."""
    problem, rules = context.problem, context.problem.tariff
    if not rules.spread_binds:
        return [rules.floor_steps[None]] * len(context.bus_stations)
    random, periods = np.random.default_rng(problem.options.seed), len(rules.floor_steps)
    distribution = problem.ambiguity.worst_distribution(problem.demand_kwh)
    lp, demand_kw = tariff_program(rules), np.einsum("d,sdt->st", distribution, problem.demand_kw)
    bus_of = partial(_Bus, context, demand_kw, problem.unlimited_kw)

    def descend(bus: _Bus, import_kw: Floats, seen: dict[bytes, Ints]) -> None:
        """Alternate the cheapest prices for an import and the cheapest import at those prices."""
        while not deadline.passed():
            lp.set_cost(import_kw + _LEAST_WEIGHT * (1 + import_kw.max()))
            steps = _in_whole_steps(lp.solve(), rules)
            if steps.tobytes() in seen or not rules.allows(steps):
                return
            seen[steps.tobytes()] = steps
            import_kw = bus.on_mean_day(steps[None] + random.random(periods) / 2)[1][0]

    def ranked(bus: _Bus, shapes: dict[bytes, Ints]) -> tuple[Ints, Floats]:
        steps = np.array(list(shapes.values()))
        costs, import_kw = bus.on_mean_day(steps)
        return steps[costs.argsort(kind="stable")], import_kw[costs.argmin()]

    shared = {rules.feasible_steps.tobytes(): rules.feasible_steps}
    for bus in map(bus_of, context.bus_stations[:_EXPLORING_BUSES]):
        usual_kw, own = bus.on_mean_day(rules.feasible_steps[None])[1][0], dict[bytes, Ints]()
        for start in range(parameters.spread_starts):
            import_kw = usual_kw + usual_kw.mean() * (start % 2)
            descend(bus, import_kw * random.lognormal(0, 1, periods), own)
        shared |= own

    def of_bus(stations: Sequence[int]) -> Ints:
        if deadline.passed():
            return rules.feasible_steps[None]
        bus = bus_of(stations)
        (steps, import_kw), own = ranked(bus, shared), dict(shared)
        descend(bus, import_kw, own)
        return steps if len(own) == len(shared) else ranked(bus, own)[0]

    return [of_bus(stations) for stations in context.bus_stations]


def _in_whole_steps(steps: Floats, rules: TariffRules) -> Ints:
    """Rounding all up keeps the ramp. If that lifts a valley too far, one more step may mend it."""
    rounded: Ints = np.ceil(steps - 1e-6).astype(np.int64)
    if rules.allows(rounded):
        return rounded
    return rules.dragged_up(np.minimum(rounded + (rules.spread_weights > 0), rules.cap_steps))
