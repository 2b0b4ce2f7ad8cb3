"""What passes between the outer loop and a master problem."""

import time
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from models.arrays import Floats
from models.engine.assessment import Assessment, Decision
from models.engine.context import Day


@dataclass(frozen=True)
class Deadline:
    """The clock decides nothing except when to give up."""

    at_s: float  # on time.monotonic

    @property
    def remaining_s(self) -> float:
        return self.at_s - time.monotonic()

    def passed(self) -> bool:
        return self.remaining_s <= 0


@dataclass(frozen=True)
class MasterInput:
    """All that a master sees of the outer loop."""

    days: tuple[Day, ...]  # on which the limits must hold
    distributions: tuple[Floats, ...]  # weights on the scenario days; the dearest one counts
    incumbent: Assessment
    deadline: Deadline
    most_cost: float = np.inf  # a dearer tariff is of no use


@dataclass(frozen=True)
class Proposal:
    """All that a master has learnt."""

    decision: Decision
    feasible: bool  # it holds this tariff secure on the input's days
    final: bool  # it has nothing better to try unless the input grows
    lower_bound: float = -np.inf  # proven, if it proves one
    distributions: tuple[Floats, ...] = ()  # further ones that it found to matter
    warnings: tuple[str, ...] = ()
    out_of_time: bool = False  # it gave up before the deadline, since it could not have finished


class Master(Protocol):
    def propose(self, given: MasterInput) -> Proposal: ...
