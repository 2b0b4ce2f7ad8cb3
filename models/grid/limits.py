"""The feeder's limits in one numbering: low voltage by bus, high voltage by bus, then branches."""

from typing import TYPE_CHECKING

import numpy as np

from models.arrays import Floats
from models.schema.result import LimitKind

if TYPE_CHECKING:
    from models.grid.feeder import Feeder
    from models.grid.power_flow import Flow

# A source that is held exactly at its limit must not count as breaking it.
EXCESS_TOLERANCE = 1e-7


def limit_excess(feeder: "Feeder", flow: "Flow") -> Floats:
    """[snapshot, limit]: pu, or share of rating, past the limit; +inf with no power flow."""
    excess = np.hstack(
        [
            feeder.min_voltage_pu - flow.voltage_pu,
            flow.voltage_pu - feeder.max_voltage_pu,
            flow.loading_percent / 100 - 1,
        ]
    )
    excess[~flow.converged] = np.inf
    return excess


def describe_limit(feeder: "Feeder", limit: int) -> tuple[LimitKind, str]:
    """The kind of a limit, and the id of its bus or branch."""
    buses = len(feeder.bus_ids)
    if limit < buses:
        return "min_voltage", feeder.bus_ids[limit]
    if limit < 2 * buses:
        return "max_voltage", feeder.bus_ids[limit - buses]
    return "loading", feeder.branch_ids[limit - 2 * buses]
