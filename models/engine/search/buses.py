"""What the search knows of a section's priced buses. None of it changes with the prices."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.arrays import Floats, Ints
from models.engine.context import Context
from models.engine.search.orderings import Comparisons, Rules, comparisons_of, rules_of
from models.solvers.compiled import merged


class Buses(NamedTuple):
    positions: Ints  # [bus]: among all the feeder's priced buses
    stations: Ints  # the section's stations, bus after bus
    starts: Ints  # [bus], and one more: where its stations start among those
    station_bus: Ints
    grid_limit_kw: Floats  # [station]
    supply: Floats  # [station, …]: these three and the margin as in Comparisons
    ratios: Floats
    thresholds: Floats
    margin: float
    shapes: Floats  # [bus, shape, period], the cheapest first
    rules: Rules
    step_h: float
    cost_per_kw: float  # of one period at a usual price


def buses_of(context: Context, members: Ints, shapes: Sequence[Ints], cooperative: bool) -> Buses:
    problem, tariff = context.problem, context.problem.tariff
    positions, station_bus = np.unique(context.station_bus[members], return_inverse=True)
    comparisons = [
        comparisons_of(problem.stations[k], tariff.resolution, problem.price_tolerance, cooperative)
        for k in members
    ]
    supply, ratios, thresholds, margins = map(np.array, zip(*comparisons, strict=True))
    size = max(len(shapes[bus]) for bus in positions), len(problem.periods)
    own_shapes = np.array([np.resize(shapes[bus], size) for bus in positions], float)
    return Buses(
        positions,
        station_bus.argsort(kind="stable"),
        np.append(0, np.bincount(station_bus).cumsum()),
        station_bus,
        problem.grid_limit_kw[members].astype(float),
        supply,
        ratios,
        thresholds,
        float(margins[0]),
        own_shapes,
        rules_of(tariff),
        float(problem.step_h),
        float(problem.step_h * tariff.resolution * (1 + np.abs(own_shapes[:, 0]).mean())),
    )


@merged
def stations_at(buses: Buses, bus: int) -> Ints:
    return buses.stations[buses.starts[bus] : buses.starts[bus + 1]]


@merged
def comparisons_at(buses: Buses, station: int) -> Comparisons:
    own = buses.supply[station], buses.ratios[station], buses.thresholds[station]
    return Comparisons(own[0], own[1], own[2], buses.margin)
