"""Limits on a station's duals that cut off no optimal plan. docs/kkt.md has the proof."""

from dataclasses import dataclass

import numpy as np

from models.arrays import Floats
from models.problem import StationSpec
from models.problem.tariff import TariffRules
from models.station.compiler import StationProgram


@dataclass(frozen=True)
class DualLimits:
    """At any allowed price and any demand, some optimal dual is no larger than this, per kWh."""

    row: float
    reduced_cost: Floats  # [column]


def dual_limits(station: StationSpec, program: StationProgram, rules: TariffRules) -> DualLimits:
    highest = max(rules.prices(rules.cap_steps).max(), station.curtailment_cost)
    lowest = min(rules.prices(rules.floor_steps).min(), 0.0)
    storage = station.storage
    round_trip = storage.charge_efficiency * storage.discharge_efficiency if storage else 1.0
    span = float(highest - lowest) / round_trip
    # A reduced cost is a difference of two values of energy. Charge and discharge stand in a third
    # row, the battery's power, whose dual is another such difference.
    rows_of_column = np.diff(program.matrix.indptr)
    return DualLimits(span, span * np.maximum(1, rows_of_column - 1))
