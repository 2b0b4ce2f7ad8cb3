"""An AC power flow over whole days, reduced to the figures that decide security."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from models.arrays import Floats, Ints
from models.grid.feeder import Feeder
from models.grid.limits import EXCESS_TOLERANCE, limit_excess
from models.grid.power_flow import solve_flow
from models.schema.result import LimitKind

KINDS: tuple[LimitKind, ...] = ("min_voltage", "max_voltage", "loading")
_VALUES_PER_BATCH = 500_000
# A feeder that cannot carry its load at all counts as this far past a limit.
_COLLAPSE_EXCESS = 10.0


@dataclass(frozen=True)
class Extremes:
    """Per kind of limit, day and period, the place that is nearest to its limit or furthest past.

    Where the power flow has no solution the excess is infinite and the value is NaN.
    """

    excess: Floats  # [kind, day, period]; positive is broken
    limit: Ints  # as numbered by models.grid.limits
    value: Floats  # pu, or percent of the rating
    lowest_pu: Floats  # [period, bus], over the days
    highest_pu: Floats

    @property
    def harm(self) -> Floats:
        """Per day, how far the limits are broken in all; 0 on a secure day."""
        broken = np.where(self.excess > EXCESS_TOLERANCE, self.excess, 0.0)
        harm: Floats = broken.clip(max=_COLLAPSE_EXCESS).sum(axis=(0, 2))
        return harm

    def worse_of(self, other: "Extremes") -> "Extremes":
        own = self.excess >= other.excess
        return Extremes(
            np.where(own, self.excess, other.excess),
            np.where(own, self.limit, other.limit),
            np.where(own, self.value, other.value),
            np.fmin(self.lowest_pu, other.lowest_pu),
            np.fmax(self.highest_pu, other.highest_pu),
        )


def extremes_of(feeder: Feeder, import_kw: Floats) -> Extremes:
    """For imports by [station, day, period], a few days at a time to bound the memory."""
    _, days, periods = import_kw.shape
    batch = max(1, _VALUES_PER_BATCH // (periods * len(feeder.bus_ids)))
    parts = [_of_batch(feeder, import_kw[:, day : day + batch]) for day in range(0, days, batch)]
    return Extremes(
        np.concatenate([part.excess for part in parts], axis=1),
        np.concatenate([part.limit for part in parts], axis=1),
        np.concatenate([part.value for part in parts], axis=1),
        reduce(np.fmin, [part.lowest_pu for part in parts]),
        reduce(np.fmax, [part.highest_pu for part in parts]),
    )


def _of_batch(feeder: Feeder, import_kw: Floats) -> Extremes:
    stations, days, periods = import_kw.shape
    flow = solve_flow(feeder, import_kw.reshape(stations, -1).T, np.tile(np.arange(periods), days))
    excess = limit_excess(feeder, flow)
    values = np.hstack([flow.voltage_pu, flow.voltage_pu, flow.loading_percent])
    if not feeder.branch_ids:
        # A single bus: an idle, unrated branch stands in, so that every kind has a figure.
        excess = np.pad(excess, ((0, 0), (0, 1)), constant_values=-1)
        values = np.pad(values, ((0, 0), (0, 1)))
    buses = len(feeder.bus_ids)
    spans = (0, buses), (buses, 2 * buses), (2 * buses, excess.shape[1])
    limit = np.array([start + excess[:, start:end].argmax(axis=1) for start, end in spans])
    snapshots, shape = np.arange(days * periods), (len(KINDS), days, periods)
    voltage_pu = flow.voltage_pu.reshape(days, periods, buses)
    return Extremes(
        excess[snapshots, limit].reshape(shape),
        limit.reshape(shape),
        values[snapshots, limit].reshape(shape),
        np.fmin.reduce(voltage_pu),
        np.fmax.reduce(voltage_pu),
    )
