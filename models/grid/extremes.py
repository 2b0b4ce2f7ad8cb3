"""An AC power flow over whole days, reduced to the figures that decide security."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from models.arrays import Floats, Ints
from models.grid.feeder import Feeder
from models.grid.limits import EXCESS_TOLERANCE, KINDS
from models.grid.power_flow import chunks, solve_flow

# A feeder that cannot carry its load at all counts as this far past a limit.
_COLLAPSE_EXCESS = 10.0


@dataclass(frozen=True)
class Extremes:
    """Per kind of limit, day and period, the place that is nearest to its limit or furthest past.

    Where the power flow has no solution the excess is infinite and the value is NaN.
    """

    excess: Floats  # [kind, day, period]; positive is broken
    limit: Ints  # as numbered by Limits
    value: Floats  # pu, or percent of the rating
    lowest_pu: Floats  # [period, bus], over the days
    highest_pu: Floats

    @property
    def harm(self) -> Floats:
        """Per day, how far the limits are broken in all; 0 on a secure day."""
        broken = np.where(self.excess > EXCESS_TOLERANCE, self.excess, 0.0)
        harm: Floats = broken.clip(max=_COLLAPSE_EXCESS).sum(axis=(0, 2))
        return harm

    @property
    def figures(self) -> dict[str, float | None]:
        """By their names in the result; None if no period has a power flow."""
        worst = {
            "min_voltage_pu": np.fmin.reduce(self.lowest_pu, axis=None),
            "max_voltage_pu": np.fmax.reduce(self.highest_pu, axis=None),
            "max_loading_percent": np.fmax.reduce(self.value[KINDS.index("loading")], axis=None),
        }
        return {name: None if np.isnan(value) else float(value) for name, value in worst.items()}

    def worse_of(self, other: "Extremes") -> "Extremes":
        own = self.excess >= other.excess
        return Extremes(
            np.where(own, self.excess, other.excess),
            np.where(own, self.limit, other.limit),
            np.where(own, self.value, other.value),
            np.fmin(self.lowest_pu, other.lowest_pu),
            np.fmax(self.highest_pu, other.highest_pu),
        )


def extremes_of(feeder: Feeder, import_kw: Sequence[Floats] | Floats) -> Extremes:
    """For imports by [side, station, day, period]; the side of the least may be left out."""
    by_side = (_under(end, kw) for end, kw in zip(feeder.by_side, import_kw, strict=False))
    return reduce(Extremes.worse_of, by_side)


def _under(feeder: Feeder, import_kw: Floats) -> Extremes:
    """A few days at a time, to bound the memory."""
    _, days, periods = import_kw.shape
    batches = chunks(days, periods * len(feeder.bus_ids))
    parts = [_of_batch(feeder, import_kw[:, batch]) for batch in batches]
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
    excess, values = flow.excess, feeder.limits.values(flow.voltage_pu, flow.loading_percent)
    spans = list(feeder.limits.by_kind.values())
    if not feeder.branch_ids:
        # A single bus: an idle, unrated branch stands in, so that every kind has a figure.
        excess = np.pad(excess, ((0, 0), (0, 1)), constant_values=-1)
        values, spans[-1] = np.pad(values, ((0, 0), (0, 1))), slice(spans[-1].start, None)
    limit = np.array([span.start + excess[:, span].argmax(axis=1) for span in spans])
    snapshots, shape = np.arange(days * periods), (len(KINDS), days, periods)
    voltage_pu = flow.voltage_pu.reshape(days, periods, -1)
    return Extremes(
        excess[snapshots, limit].reshape(shape),
        limit.reshape(shape),
        values[snapshots, limit].reshape(shape),
        np.fmin.reduce(voltage_pu),
        np.fmax.reduce(voltage_pu),
    )
