"""Seeded problems small enough for brute force: two stations, two days, a few coarse prices."""

import datetime as dt
import math
from dataclasses import replace
from typing import TypeVar

import numpy as np

from models.arrays import Floats
from models.grid.builder import build_feeder
from models.grid.feeder import Feeder
from models.problem import Problem, StationSpec
from models.problem.ambiguity import build_ambiguity_set
from models.problem.tariff import TariffRules
from models.schema import SolverOptions, Station, Storage, Uncertainty
from models.schema.network import Network

Option = TypeVar("Option")

_NOMINAL_KV = 10.0
_PRICE_LEVELS = 4
_LOSS_FACTOR = 0.05
_DATES = (dt.date(2026, 1, 12), dt.date(2026, 1, 13))


def tiny_problem(
    seed: int,
    *,
    demand_margin: float = 0.0,
    load_margin: float = 0.0,
    band: float = 0.0,
    supply_price: float = 0.0,
    solar: bool = False,
    **options: object,
) -> Problem:
    """The seed alone fixes stations, demand and tariff. `options` are those of SolverOptions.

    With `solar`, generation lifts the voltage past its limit in one period unless stations draw.
    `band` is the share by which the base load's profile may be off, either way.
    The first station pays `supply_price` in the first period, and less in each later one.
    """
    rng = np.random.default_rng(seed)
    periods, step_h = _pick(rng, 3, 3, 4), _pick(rng, 1.0, 1.0, 0.5)
    buses = _pick(rng, ("a", "b"), ("a", "b"), ("a", "b"), ("b", "b"))
    stations = tuple(_station(rng, f"s{k + 1}", bus, periods) for k, bus in enumerate(buses))
    shape_kw = rng.uniform(15, 70, (2, 1, periods))
    demand_kw = (shape_kw * rng.uniform(0.7, 1.3, (2, len(_DATES), periods))).round(1)
    features = np.column_stack([rng.normal(size=(2, 2)), demand_kw.sum(axis=(0, 2)) * step_h])
    uncertainty = Uncertainty(
        method=_pick(rng, "so", "ro", "wdro", "cwdro"), radius_kwh=rng.uniform(0, 8)
    )
    tariff, penalty = _tariff(rng, periods), _pick(rng, 0.6, 0.6, 1.5)
    supplied = replace(stations[0], supply_price=supply_price * np.linspace(1, 0, periods))
    stations = tuple(_with_penalty(s, tariff, penalty) for s in (supplied, *stations[1:]))
    midnight = dt.datetime(2027, 1, 14, tzinfo=dt.UTC)
    return Problem(
        periods=tuple(midnight + dt.timedelta(hours=t * step_h) for t in range(periods)),
        step_h=step_h,
        currency="CNY",
        dates=_DATES,
        stations=stations,
        demand_kw=demand_kw,
        demand_margin=demand_margin,
        tariff=tariff,
        ambiguity=build_ambiguity_set(uncertainty, features),
        loss_factor=_LOSS_FACTOR,
        options=SolverOptions.model_validate(options),
        feeder=_feeder(rng, stations, demand_kw, solar, load_margin, band),
        load_margin=load_margin,
    )


def _pick(rng: np.random.Generator, *options: Option) -> Option:
    return options[rng.integers(len(options))]


def _station(rng: np.random.Generator, name: str, bus: str, periods: int) -> StationSpec:
    storage = Storage(
        capacity_kwh=_pick(rng, 30, 60, 100),
        power_kw=_pick(rng, 20, 40),
        initial_soc=_pick(rng, 0.2, 0.5),
        min_soc=_pick(rng, 0, 0.1),
        charge_efficiency=_pick(rng, 0.95, 0.8, 1.0),
        discharge_efficiency=_pick(rng, 0.95, 0.75, 1.0),
    )
    return StationSpec(
        id=name,
        bus=bus,
        charger_limit_kw=_pick(rng, 60.0, 90.0, 120.0),
        grid_limit_kw=_pick(rng, 80.0, 110.0, 150.0),
        fixed_load_kw=np.full(periods, _pick(rng, 0.0, 5.0)),
        flexibility_periods=_pick(rng, 0, 1, 1, 2, periods),
        curtailment_cost=_pick(rng, 0.45, 0.6, 0.6, 1.0),
        storage=_pick(rng, None, storage, storage),
        supply_price=np.zeros(periods),
        shedding_penalty=0.0,
    )


def _with_penalty(station: StationSpec, rules: TariffRules, given: float) -> StationSpec:
    """Turning vehicles away is never a saving."""
    dearest = float((rules.prices(rules.floor_steps) + station.supply_price).max())
    served = (1 + _LOSS_FACTOR) * min(dearest, station.curtailment_cost)
    return replace(station, shedding_penalty=max(given, served))


def _tariff(rng: np.random.Generator, periods: int) -> TariffRules:
    """Drawn again until some prices obey it."""
    while True:
        resolution, lowest = _pick(rng, (0.1, 2), (0.1, 3), (0.2, 1), (0.2, 1), (0.2, -1))
        floor = lowest + rng.integers(0, 2, periods) * _pick(rng, 0, 1)
        weights = np.zeros(periods, np.int64)
        spread = _pick(rng, 0, 0, 1, 2)
        if spread:
            weights[rng.permutation(periods)[:2]] = 1, -1
        # A ramp of a step or more leaves such floors and caps as they are.
        ramp = _pick(rng, None, None, 1, 2)
        rules = TariffRules(resolution, floor, floor + _PRICE_LEVELS - 1, ramp, weights, spread)
        if rules.allows(rules.feasible_steps):
            return rules


def _feeder(
    rng: np.random.Generator,
    stations: tuple[StationSpec, ...],
    demand_kw: Floats,
    solar: bool,
    load_margin: float,
    band: float,
) -> Feeder:
    """A chain source–a–b, whose first line's rating or last bus's voltage leaves little room."""
    periods = demand_kw.shape[2]
    usual_kw = demand_kw.sum(axis=0).max(axis=0).mean()
    room_kw = usual_kw * rng.uniform(0.7, 1.7, periods)
    limit_kw = room_kw.max() + 50
    base_kw = limit_kw - room_kw
    by_voltage = _pick(rng, True, False)
    # kW × Ω / kV² is a drop in thousandths, and the limit lies fifty of them down.
    total_ohm = (45 if by_voltage else 20) * _NOMINAL_KV**2 / limit_kw
    rating_a = None if by_voltage else 1.03 * limit_kw / (math.sqrt(3) * _NOMINAL_KV)
    if solar:
        base_kw[rng.integers(periods)] = -usual_kw * rng.uniform(0.3, 0.9)
    width_kw = band * np.abs(base_kw)
    ends_kw = {"low": base_kw - width_kw, "expected": base_kw, "high": base_kw + width_kw}
    first = {"from_bus": "source", "to_bus": "a", "max_current_a": rating_a}
    network = Network.model_validate(
        {
            "nominal_kv": _NOMINAL_KV,
            "source_bus": "source",
            "max_voltage_pu": 1.002 if solar else 1.05,
            "lines": [
                first | {"r_ohm": 0.7 * total_ohm, "x_ohm": 0.3 * total_ohm},
                {"from_bus": "a", "to_bus": "b", "r_ohm": 0.3 * total_ohm, "x_ohm": 0.1},
            ],
            "loads": [{"bus": "b", "kw": limit_kw, "profile": "base"}],
            "profiles": {"base": {end: (kw / limit_kw).tolist() for end, kw in ends_kw.items()}},
        }
    )
    connections = [
        Station(id=s.id, bus=s.bus, vehicles=0, charger_limit_kw=0, grid_limit_kw=0)
        for s in stations
    ]
    return build_feeder(
        network, connections, lambda series: np.ones(periods) * series, load_margin=load_margin
    )
