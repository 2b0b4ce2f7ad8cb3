"""The cheapest prices with the feeder ignored, from which every solve sets out."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Floats, Ints
from models.engine.master import Deadline
from models.engine.search.candidates import Bus
from models.engine.tariff_program import tariff_program
from models.problem.tariff import TariffRules

# Beyond so many buses, each starts only from the best of the shapes that the others found.
_EXPLORING_BUSES = 8


def cheapest_shapes(
    buses: Sequence[Bus], rules: TariffRules, starts: int, seed: int, deadline: Deadline
) -> tuple[Ints, Ints]:
    """Cheap ways to meet the spread rule [shape, period], and the cheapest for each [bus, period].

    From random starts, it alternates the cheapest prices for an import and the cheapest import.
    """
    shapes = {rules.feasible_steps.tobytes(): rules.feasible_steps}
    cheapest = np.tile(rules.feasible_steps, (len(buses), 1))
    random, periods = np.random.default_rng(seed), len(rules.floor_steps)
    lp = tariff_program(rules)

    def descend(bus: Bus, import_kw: Floats) -> None:
        seen = set()
        while True:
            lp.set_cost(import_kw + 1e-4 * (1 + import_kw.max()))
            steps = _in_whole_steps(lp.solve(), rules)
            if steps.tobytes() in seen or not rules.allows(steps):
                return
            seen.add(steps.tobytes())
            shapes[steps.tobytes()] = steps
            import_kw = bus.on_mean_day(steps[None] + 0.4 * random.random(periods))[1][0]

    def best_known(bus: Bus) -> tuple[Ints, Floats]:
        known = np.array(list(shapes.values()))
        costs, import_kw = bus.on_mean_day(known)
        best = costs.argmin()
        return known[best], import_kw[best]

    for bus in buses[:_EXPLORING_BUSES]:
        usual_kw = bus.on_mean_day(cheapest[:1])[1][0]
        for start in range(0 if deadline.passed() else starts):
            descend(
                bus, (usual_kw + usual_kw.mean() * (start % 2)) * random.lognormal(0, 1, periods)
            )
    for position, bus in enumerate(buses):
        if not deadline.passed():
            cheapest[position], import_kw = best_known(bus)
            count = len(shapes)
            descend(bus, import_kw)
            if len(shapes) > count:
                cheapest[position] = best_known(bus)[0]
    return np.array(list(shapes.values())), cheapest


def _in_whole_steps(steps: Floats, rules: TariffRules) -> Ints:
    """Rounding all up keeps the ramp. If that lifts a valley too far, one more step may mend it."""
    rounded: Ints = np.ceil(steps - 1e-6).astype(np.int64)
    if rules.allows(rounded):
        return rounded
    return rules.dragged_up(np.minimum(rounded + (rules.spread_weights > 0), rules.cap_steps))
