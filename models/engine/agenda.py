"""What passes between the outer loop and a master."""

import time
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from models.arrays import Floats, Ints
from models.engine.assessment import Assessment
from models.grid.tangents import Tangents


@dataclass
class Deadline:
    """The clock decides nothing except when to give up."""

    at_s: float  # on time.monotonic
    reserve_s: float = 0.0  # kept back for checking and reporting the last prices
    was_hit: bool = False

    @property
    def remaining_s(self) -> float:
        return self.at_s - self.reserve_s - time.monotonic()

    def passed(self) -> bool:
        """Ask only where the answer cuts work short, since the result reports that it did."""
        self.was_hit = self.was_hit or self.remaining_s <= 0
        return self.was_hit


@dataclass
class Agenda:
    """The days and distributions found so far: all that a master sees."""

    days: list[int]  # positions in Context.demand_kw, on which the limits must hold
    distributions: list[Floats]  # weights on the scenario days
    tangents: Tangents
    deadline: Deadline
    latest: Assessment | None = None
    best: Assessment | None = None
    notes: list[str] = field(default_factory=list)  # warnings for the result


@dataclass(frozen=True)
class Proposal:
    steps: Ints  # [bus, period]
    fits: bool  # the master holds these prices secure on the agenda's days
    final: bool  # it has nothing better to try unless the agenda grows
    lower_bound: float = -np.inf  # proven, if it proves one


class Master(Protocol):
    def propose(self, agenda: Agenda) -> Proposal: ...
