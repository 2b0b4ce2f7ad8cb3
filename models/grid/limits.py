"""The feeder's limits, in the one numbering that everything else uses."""

from dataclasses import dataclass
from typing import get_args

import numpy as np

from models.arrays import Floats, Ints
from models.grid.circuit import Circuit
from models.schema.result import LimitKind

KINDS: tuple[LimitKind, ...] = get_args(LimitKind)
# A source that is held exactly at its limit must not count as breaking it.
EXCESS_TOLERANCE = 1e-7


@dataclass(frozen=True)
class Limits:
    """Low voltage by bus, high voltage by bus, then loading by branch."""

    low_voltage: slice
    high_voltage: slice
    loading: slice
    bus: Ints  # [limit]: where it is measured; for a branch, the bus that it feeds
    place: tuple[str, ...]  # [limit]: the id of its bus or branch
    bound: Floats  # [limit]: pu, or percent of the rating
    excess_per_unit: Floats  # [limit]: turns value − bound into pu, or share of rating, past it

    @classmethod
    def of(cls, circuit: Circuit, bus_ids: tuple[str, ...], low: Floats, high: Floats) -> "Limits":
        buses, branches = len(bus_ids), len(circuit.branch_ids)
        return cls(
            slice(0, buses),
            slice(buses, 2 * buses),
            slice(2 * buses, 2 * buses + branches),
            bus=np.r_[:buses, :buses, circuit.branch_bus],
            place=(*bus_ids, *bus_ids, *circuit.branch_ids),
            bound=np.r_[low, high, np.full(branches, 100.0)],
            excess_per_unit=np.repeat([-1, 1, 0.01], [buses, buses, branches]),
        )

    @property
    def by_kind(self) -> dict[LimitKind, slice]:
        return dict(zip(KINDS, (self.low_voltage, self.high_voltage, self.loading), strict=True))

    def values(self, voltage_pu: Floats, loading_percent: Floats) -> Floats:
        """[snapshot, limit]: the figure that each limit bounds."""
        return np.hstack([voltage_pu, voltage_pu, loading_percent])

    def kind(self, limit: int) -> LimitKind:
        return next(kind for kind, span in self.by_kind.items() if limit < span.stop)

    def describe(self, limit: int, excess: float) -> str:
        bound, place = self.bound[limit], self.place[limit]
        value = bound + excess / self.excess_per_unit[limit]
        return {
            "min_voltage": f"bus {place} falls to {value:.4f} pu, below its limit of {bound:g}",
            "max_voltage": f"bus {place} rises to {value:.4f} pu, above its limit of {bound:g}",
            "loading": f"branch {place} carries {value:.1f}% of its rating",
        }[self.kind(limit)]
