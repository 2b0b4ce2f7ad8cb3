"""When vehicles drive and when they charge, on a plain 24-hour clock."""

import math
from functools import lru_cache

import numpy as np

from models.arrays import Floats
from models.clock import HOURS
from models.demand.consumption import consumption_kwh_per_km
from models.schema import Delay, Fleet, TravelPeak

_LONGEST_DELAY_DAYS = 14


def travel_share(peaks: tuple[TravelPeak, ...], shift_hours: float, slots: int) -> Floats:
    """ρ[slot]: normal densities at the slots' midpoints, the short way round, summing to 1."""
    midpoint = (np.arange(slots) + 0.5) * HOURS / slots - shift_hours
    density = np.zeros(slots)
    for peak in peaks:
        away = (midpoint - peak.centre_hour + HOURS / 2) % HOURS - HOURS / 2
        density += peak.weight / peak.width_hours * np.exp(-0.5 * (away / peak.width_hours) ** 2)
    return density / float(density.sum())


def gamma_cdf(shape: float, x: Floats) -> Floats:
    """P(a, x) = Σ x^(a+k)·e^(−x) / Γ(a+k+1) over k ≥ 0.

    scipy.special has this, but importing it takes longer than reading a whole request.
    """
    certain = shape + 12 * math.sqrt(shape) + 40  # beyond it, P is 1 to double precision
    inside = (x > 0) & (x < certain)
    powers = shape + np.arange(math.ceil(certain + 12 * math.sqrt(certain) - shape))
    log_gamma = np.array([math.lgamma(power + 1) for power in powers.tolist()])
    cdf = (x >= certain).astype(float)
    cdf[inside] = np.exp(np.outer(np.log(x[inside]), powers) - x[inside, None] - log_gamma).sum(1)
    return cdf


@lru_cache(maxsize=16)
def delay_share(delays: tuple[Delay, ...], slots: int) -> Floats:
    """The gamma mixture's mass on each lag [jΔt, (j+1)Δt), wrapped round the clock."""
    edges_h = np.arange(_LONGEST_DELAY_DAYS * slots + 1) * HOURS / slots
    waited = sum(d.weight * gamma_cdf(d.shape, edges_h / d.scale_hours) for d in delays)
    mass: Floats = np.maximum(np.diff(waited), 0).reshape(-1, slots).sum(axis=0)
    mass /= mass.sum()
    mass.setflags(write=False)
    return mass


def vehicle_demand_kw(
    fleet: Fleet, shift_hours: float, temperature_c: Floats, precipitation_mm: Floats, slots: int
) -> Floats:
    """D[day, slot] of one vehicle from weather[day, hour]: (distance·ρ·E ∗ delay) / η / Δt."""
    distance_km = fleet.daily_distance_km * travel_share(fleet.travel_peaks, shift_hours, slots)
    lag = np.arange(slots) - np.arange(slots)[:, None]  # a negative lag indexes round the clock
    charged_km = distance_km[:, None] * delay_share(fleet.delays, slots)[lag]
    by_hour_driven = charged_km.reshape(HOURS, -1, slots).sum(axis=1)
    consumption = consumption_kwh_per_km(fleet, temperature_c, precipitation_mm)
    # einsum, since a threaded matrix product may round differently on one core and on two.
    energy_kwh: Floats = np.einsum("dh,hs->ds", consumption, by_hour_driven)
    return energy_kwh / fleet.charging_efficiency * slots / HOURS
