"""What the base load does to the feeder with every station switched off."""

from typing import TYPE_CHECKING

import numpy as np

from models.arrays import Bools
from models.clock import time_spans
from models.faults import InputError
from models.grid.limits import EXCESS_TOLERANCE, describe_limit, limit_excess
from models.grid.power_flow import solve_flow
from models.wording import name_some

if TYPE_CHECKING:
    from models.grid.feeder import Feeder


def check_base_case(feeder: "Feeder") -> list[str]:
    """A warning per kind of limit broken; raises InputError where there is no power flow."""
    # Periods with the same load are solved once: a feeder without profiles has just one.
    rows = [row.tobytes() for row in feeder.base_load_kva]
    distinct, alike = np.unique([rows.index(row) for row in rows], return_inverse=True)
    flow = solve_flow(feeder, np.zeros((len(distinct), len(feeder.station_bus))), distinct)
    failed = ~flow.converged[alike]
    if failed.any():
        total_kw = feeder.base_load_kva[failed].real.sum(axis=1)
        raise InputError.single(
            f"The power flow diverges under the base load alone, {name_periods(feeder, failed)}: "
            f"this feeder cannot carry {max(total_kw, key=abs):,.6g} kW. Check that loads are in "
            "kW, impedances in ohms for the whole line, and nominal_kv in kV between phases.",
            "/network",
        )
    excess = limit_excess(feeder, flow)[alike]
    buses = len(feeder.bus_ids)
    warnings = []
    for limits in np.split(np.arange(excess.shape[1]), [buses, 2 * buses]):
        broken: Bools = np.any(excess[:, limits] > EXCESS_TOLERANCE, axis=1)
        if broken.any():
            worst = limits[excess[:, limits].max(axis=0).argmax()]
            harm = describe_excess(feeder, worst, excess[:, worst].max())
            warnings.append(
                "The base load alone, with every station off, breaks a limit "
                f"{name_periods(feeder, broken)}: {harm}."
            )
    return warnings


def describe_excess(feeder: "Feeder", limit: int, excess: float) -> str:
    kind, name = describe_limit(feeder, limit)
    bus = limit % len(feeder.bus_ids)
    if kind == "loading":
        return f"branch {name} carries {100 * (1 + excess):.1f}% of its rating"
    if kind == "min_voltage":
        low = feeder.min_voltage_pu[bus]
        return f"bus {name} falls to {low - excess:.4f} pu, below its limit of {low:g}"
    high = feeder.max_voltage_pu[bus]
    return f"bus {name} rises to {high + excess:.4f} pu, above its limit of {high:g}"


def name_periods(feeder: "Feeder", chosen: Bools) -> str:
    """As in "at 02:00–03:00, 16:00–20:00"."""
    if chosen.all():
        return "all day"
    return f"at {name_some(time_spans(feeder.times, np.flatnonzero(chosen).tolist()))}"
