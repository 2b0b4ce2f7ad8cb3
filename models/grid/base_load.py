"""What the feeder's other customers draw and generate, period by period."""

from collections.abc import Callable

import numpy as np

from models.arrays import Floats
from models.faults import Fault
from models.grid.topology import Topology
from models.grid.tree import Complexes
from models.schema.base import Series
from models.schema.network import Network
from models.wording import name_some

Expand = Callable[[Series], Floats]

# The most that a whole feeder carries, in MW per kV: 1,400 A.
_MOST_MW_PER_KV = 2.5
_MEDIUM_VOLTAGE_KV = 1.0


def base_load_kva(
    network: Network, topology: Topology, expand: Expand, faults: list[Fault]
) -> tuple[Complexes, Floats]:
    """The load [period, bus], and each load's largest size in kW (0 if it has a fault)."""
    shapes: dict[str | None, Floats] = {None: expand(1.0)}
    for name, series in network.profiles.items():
        try:
            shapes[name] = expand(series)
        except ValueError as error:
            step = name.replace("~", "~0").replace("/", "~1")
            detail = f"The profile {name!r} does not fit the day. {error}"
            faults.append(Fault(f"/network/profiles/{step}", detail))
    largest = {name: float(np.abs(shape).max()) for name, shape in shapes.items()}
    defined = name_some(network.profiles) or "none"
    total = np.zeros((len(topology.position), len(shapes[None])), complex)
    peak_kw = np.zeros(len(network.loads))
    for index, load in enumerate(network.loads):
        if not load.in_service:
            continue
        if unusable := topology.why_unusable(load.bus):
            faults.append(Fault(f"/network/loads/{index}/bus", unusable))
        if load.profile is not None and load.profile not in network.profiles:
            detail = f"The profile {load.profile!r} is unknown; profiles has: {defined}."
            faults.append(Fault(f"/network/loads/{index}/profile", detail))
        if not unusable and load.profile in shapes:
            total[topology.position[load.bus]] += complex(load.kw, load.kvar) * shapes[load.profile]
            peak_kw[index] = abs(load.kw) * largest[load.profile]
    return np.ascontiguousarray(total.T), peak_kw


def megawatt_faults(peak_kw: Floats, nominal_kv: Floats) -> list[Fault]:
    """Refuses loads too small to be kW at their voltage, and of a likely size as MW."""
    peak_kw, nominal_kv = peak_kw[peak_kw > 0], nominal_kv[peak_kw > 0]
    if not len(peak_kw):
        return []
    medium = nominal_kv >= _MEDIUM_VOLTAGE_KV
    all_small = (peak_kw < np.where(medium, 5, 0.05)).all()
    most_tiny = (peak_kw < np.where(medium, 1, 0.03)).mean() > 0.5
    fits_as_mw = peak_kw.sum() < 2 * _MOST_MW_PER_KV * nominal_kv.max()
    if not (fits_as_mw and (all_small or most_tiny)):
        return []
    detail = (
        f"The loads look like MW: they add up to {peak_kw.sum():.4g} kW at "
        f"{nominal_kv.max():g} kV, and the largest is {peak_kw.max():.4g} kW; "
        "multiply kw and kvar by 1000."
    )
    return [Fault("/network/loads", detail)]
