"""The feeder as the masters see it: linear limits on the stations' imports."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from models.arrays import Bools, Floats, Ints

# Tangents approach a curved limit from outside; this much room lets them get inside it.
CLEARANCE_KW = 1e-3


@dataclass(frozen=True)
class Tangents:
    """weights·import ≤ bound_kw in a period, on any day. The largest |weight| is 1.

    A limit that no station affects has zero weights, and a bound of 1 if it holds, else -1.
    """

    period: Ints
    limit: Ints  # as numbered by Limits
    weights: Floats  # [tangent, station]
    bound_kw: Floats
    proven: Bools  # every AC operating point that meets the limit satisfies it

    @classmethod
    def none(cls, stations: int) -> "Tangents":
        numbers = np.zeros(0, np.int64)
        return cls(numbers, numbers, np.zeros((0, stations)), np.zeros(0), np.zeros(0, bool))

    def __len__(self) -> int:
        return len(self.period)

    def __getitem__(self, chosen: Ints | Bools) -> "Tangents":
        return Tangents(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def __add__(self, other: "Tangents") -> "Tangents":
        names = [field.name for field in fields(self)]
        return Tangents(*(np.concatenate([getattr(self, n), getattr(other, n)]) for n in names))

    @cached_property
    def side(self) -> Ints:
        """MOST where more import is what breaks the limit, LEAST where less is."""
        return np.where(self.weights.sum(axis=1) < 0, 1, 0)

    def use_kw(self, import_kw: Floats) -> Floats:
        """[tangent, …]: the left side, for imports by [station, …, period]."""
        used_kw: Floats = np.einsum("s...k,ks->k...", import_kw[..., self.period], self.weights)
        return used_kw

    def latest(self, per_limit: int) -> "Tangents":
        """The last few of each limit. An unproven one is right only near where it was taken."""
        later: dict[tuple[int, int], int] = {}
        kept = np.zeros(len(self), bool)
        for k in reversed(range(len(self))):
            key = int(self.period[k]), int(self.limit[k])
            later[key] = later.get(key, -1) + 1
            kept[k] = later[key] < (per_limit if self.proven[k] else 1)
        return self[kept]

    def over_columns(self, imports: Ints, width: int) -> sp.csr_array:
        """As rows of a program whose imports are the columns imports[station, period]."""
        row, station = np.nonzero(self.weights)
        entries = self.weights[row, station], (row, imports[station, self.period[row]])
        return sp.csr_array(entries, shape=(len(self), width))
