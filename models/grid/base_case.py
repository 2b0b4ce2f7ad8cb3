"""What the base load does to the feeder with every station switched off."""

import numpy as np

from models.arrays import Bools, Floats
from models.faults import InputError
from models.grid.feeder import Feeder
from models.grid.limits import EXCESS_TOLERANCE
from models.grid.power_flow import solve_flow


def idle_excess(feeder: Feeder) -> Floats:
    """[period, limit]: how far the base load alone is past each limit."""
    # Periods with the same load are solved once: a feeder without profiles has just one.
    rows = [row.tobytes() for row in feeder.base_load_kva]
    distinct, alike = np.unique([rows.index(row) for row in rows], return_inverse=True)
    idle_kw = np.zeros((len(distinct), len(feeder.station_bus)))
    return solve_flow(feeder, idle_kw, distinct).excess[alike]


def check_base_case(feeder: Feeder) -> list[str]:
    """A warning per kind of limit broken; raises InputError where there is no power flow."""
    subject = "base load alone"
    subject += "" if feeder.base_load.is_certain else " (at the end of its band and margin)"
    by_end = {end: idle_excess(end) for end in dict.fromkeys(feeder.by_side)}
    for end, excess in by_end.items():
        if (failed := np.isinf(excess[:, 0])).any():
            total_kw = end.base_load_kva[failed].real.sum(axis=1)
            raise InputError.single(
                f"The power flow diverges under the {subject}, {feeder.name_periods(failed)}: "
                f"this feeder cannot carry {max(total_kw, key=abs):,.6g} kW. Check that loads are "
                "in kW, impedances in ohms for the whole line, and nominal_kv in kV between "
                "phases.",
                "/network",
            )
    excess, warnings = np.max(list(by_end.values()), axis=0), []
    for span in feeder.limits.by_kind.values():
        broken: Bools = np.any(excess[:, span] > EXCESS_TOLERANCE, axis=1)
        if broken.any():
            worst = span.start + int(excess[:, span].max(axis=0).argmax())
            warnings.append(
                f"The {subject}, with every station off, breaks a limit "
                f"{feeder.name_periods(broken)}: "
                f"{feeder.limits.describe(worst, excess[:, worst].max())}."
            )
    return warnings
