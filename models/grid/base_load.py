"""What the feeder's other customers draw and generate, period by period."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from models.arrays import Floats
from models.faults import Fault
from models.grid.topology import Topology
from models.grid.tree import Complexes
from models.schema.base import Series
from models.schema.network import Band, Network
from models.wording import name_some

Expand = Callable[[Series], Floats]

# The most that a whole feeder carries, in MW per kV: 1,400 A.
_MOST_MW_PER_KV = 2.5
_MEDIUM_VOLTAGE_KV = 1.0


@dataclass(frozen=True)
class BaseLoad:
    """kW + j·kvar by [period, bus]."""

    expected_kva: Complexes
    heaviest_kva: Complexes  # every load at the high end of its band, all generation at the low
    lightest_kva: Complexes
    gross_kva: Complexes  # what a margin of 1 would add to the expected load

    @property
    def is_certain(self) -> bool:
        return np.array_equal(self.heaviest_kva, self.lightest_kva)


def base_load(
    network: Network, topology: Topology, expand: Expand, margin: float, faults: list[Fault]
) -> tuple[BaseLoad, Floats]:
    """Also returns each load's largest size in kW (0 if it has a fault)."""
    bands = _bands(network, expand, faults)
    defined = name_some(network.profiles) or "none"
    totals = np.zeros((4, len(topology.position), bands[None].shape[1]), complex)
    peak_kw = np.zeros(len(network.loads))
    for index, load in enumerate(network.loads):
        if not load.in_service:
            continue
        if unusable := topology.why_unusable(load.bus):
            faults.append(Fault(f"/network/loads/{index}/bus", unusable))
        if load.profile is not None and load.profile not in network.profiles:
            detail = f"The profile {load.profile!r} is unknown; profiles has: {defined}."
            faults.append(Fault(f"/network/loads/{index}/profile", detail))
        if not unusable and load.profile in bands:
            # For a generator, the low end of the band is the heavier load on the feeder.
            order = 1 if (load.kw or load.kvar) >= 0 else -1
            kva = complex(load.kw, load.kvar) * bands[load.profile][::order]
            # Reactive power alone is a forecast if it follows a profile, and else a fixed device.
            drawn = kva.real if load.kw or load.profile is None else kva.imag
            (light, usual, heavy), gross = kva, kva * np.sign(drawn)
            ends = usual, heavy + margin * gross[2], light - margin * gross[0], gross[1]
            totals[:, topology.position[load.bus]] += ends
            peak_kw[index] = np.abs(usual.real).max()
    return BaseLoad(*np.ascontiguousarray(totals.swapaxes(1, 2))), peak_kw


def _bands(network: Network, expand: Expand, faults: list[Fault]) -> dict[str | None, Floats]:
    """Each sound profile as [low, expected or high; period]. None is a constant load's."""
    bands: dict[str | None, Floats] = {None: np.array([expand(1.0)] * 3)}
    for name, profile in network.profiles.items():
        pointer = "/network/profiles/" + name.replace("~", "~0").replace("/", "~1")
        series = dict(profile).values() if isinstance(profile, Band) else [profile] * 3
        try:
            band = np.array([expand(values) for values in series])
        except ValueError as error:
            faults.append(Fault(pointer, f"The profile {name!r} does not fit the day. {error}"))
            continue
        if len(crossed := np.flatnonzero((np.diff(band, axis=0) < 0).any(axis=0))):
            low, expected, high = band[:, crossed[0]]
            detail = (
                f"The profile {name!r} must have low ≤ expected ≤ high, but in period "
                f"{crossed[0] + 1} low is {low:g}, expected {expected:g} and high {high:g}."
            )
            faults.append(Fault(pointer, detail))
        else:
            bands[name] = band
    return bands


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
