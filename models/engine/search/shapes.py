"""Cheap ways to meet the spread rule with the feeder ignored, from which every solve sets out."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Floats, Ints
from models.engine.context import Context
from models.engine.master import Deadline
from models.engine.search.candidates import Bus, Demands
from models.engine.search.parameters import SearchParameters
from models.engine.tariff_program import tariff_program
from models.problem.tariff import TariffRules

# Beyond so many buses, each starts only from the best of the shapes that those found.
_EXPLORING_BUSES = 6
# Added to every period's import, so that a price is as low as it can be where nothing is drawn.
_LEAST_WEIGHT = 1e-4


def cheapest_shapes(
    context: Context, parameters: SearchParameters, deadline: Deadline
) -> list[Ints]:
    """For each bus, prices by [shape, period], the cheapest first. Without a spread, the floor."""
    problem, rules = context.problem, context.problem.tariff
    if not rules.spread_binds:
        return [rules.floor_steps[None]] * len(context.bus_stations)
    random, periods = np.random.default_rng(problem.options.seed), len(rules.floor_steps)
    distribution = problem.ambiguity.worst_distribution(problem.demand_kwh)
    lp, demands = tariff_program(rules), Demands.of(context, [], [distribution], np.inf)
    unlimited_kw = problem.unlimited_kw

    def bus_of(stations: Sequence[int]) -> Bus:
        bus = Bus(problem, stations, context.followers, unlimited_kw)
        bus.play_on(demands)
        return bus

    def descend(bus: Bus, import_kw: Floats, seen: dict[bytes, Ints]) -> None:
        """Alternate the cheapest prices for an import and the cheapest import at those prices."""
        while not deadline.passed():
            lp.set_cost(import_kw + _LEAST_WEIGHT * (1 + import_kw.max()))
            steps = _in_whole_steps(lp.solve(), rules)
            if steps.tobytes() in seen or not rules.allows(steps):
                return
            seen[steps.tobytes()] = steps
            import_kw = bus.on_mean_day(steps[None] + random.random(periods) / 2)[1][0]

    def ranked(bus: Bus, shapes: dict[bytes, Ints]) -> tuple[Ints, Floats]:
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
