"""What the weather does to a vehicle's consumption. Effects are shares of the base consumption."""

import numpy as np

from models.arrays import Floats
from models.schema import Fleet


def battery_effect(fleet: Fleet, temperature_c: Floats) -> Floats:
    """−0.15·exp(−(T − 25)² / (2·3²)) + 0.01·max(25 − T, 0)"""
    colder = fleet.battery_best_temperature_c - temperature_c
    bell = np.exp(-0.5 * (colder / fleet.battery_best_width_c) ** 2)
    return fleet.battery_cold_per_c * np.maximum(colder, 0) - fleet.battery_best_saving * bell


def hvac_effect(fleet: Fleet, temperature_c: Floats) -> Floats:
    """0.008·max(21 − b − T, 0) + 0.006·max(T − 21 − b, 0)"""
    warmer = temperature_c - fleet.comfort_temperature_c
    heating = np.maximum(-warmer - fleet.comfort_half_band_c, 0)
    cooling = np.maximum(warmer - fleet.comfort_half_band_c, 0)
    return fleet.heating_per_c * heating + fleet.cooling_per_c * cooling


def rain_effect(fleet: Fleet, precipitation_mm: Floats) -> Floats:
    """0.1·tanh(0.05·R) + 0.001·min(R, 10)"""
    wet_road = fleet.wet_road_share * np.tanh(fleet.wet_road_rate_per_mm * precipitation_mm)
    return wet_road + fleet.rain_per_mm * np.minimum(precipitation_mm, fleet.rain_limit_mm)


def consumption_kwh_per_km(fleet: Fleet, temperature_c: Floats, precipitation_mm: Floats) -> Floats:
    """0.18·(1 + battery + hvac + rain), and never below 0."""
    effects = (
        battery_effect(fleet, temperature_c)
        + hvac_effect(fleet, temperature_c)
        + rain_effect(fleet, precipitation_mm)
    )
    return fleet.base_consumption_kwh_per_km * np.maximum(1 + effects, 0)
