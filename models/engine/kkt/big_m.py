"""Limits on a station's duals that cut off no optimal plan. docs/kkt.md has the proof."""

from collections.abc import Iterator

import numpy as np

from models.arrays import Floats
from models.faults import InputError
from models.problem.tariff import TariffRules
from models.station.follower import Follower

_VARIABLES = {
    "grid_kw",
    "ev_kw",
    "shed_kw",
    "waiting_kwh",
    "charge_kw",
    "discharge_kw",
    "stored_kwh",
}
_CONSTRAINTS = {"power_balance", "vehicle_balance", "waiting_limit", "shed_limit"}
_CONSTRAINTS |= {"storage_balance", "storage_power"}


def dual_limits(follower: Follower, rules: TariffRules) -> Floats:
    """[variable]: at any allowed price and any demand, some optimal dual is no larger, per kWh."""
    if uncovered := ", ".join(dict.fromkeys(_beyond_the_proof(follower))):
        raise InputError.single(
            f"The kkt master does not support the model of station {follower.spec.id}: the proof "
            f"of its big-Ms does not cover {uncovered} as stated. Use search.",
            "/solver/master",
        )
    program, storage = follower.program, follower.spec.storage
    highest = follower.bill(rules.prices(rules.cap_steps)).max(initial=0)
    lowest = follower.bill(rules.prices(rules.floor_steps)).min(initial=0)
    round_trip = storage.charge_efficiency * storage.discharge_efficiency if storage else 1.0
    limits = np.full(len(program.fixed_bill), (highest - lowest) / round_trip)
    if storage:
        limits[np.r_[program.columns["charge_kw"], program.columns["discharge_kw"]]] *= 2
    return limits


def _beyond_the_proof(follower: Follower) -> Iterator[str]:
    """New variables and constraints, and variables with a new cost, loss or bound."""
    program, storage = follower.program, follower.spec.storage
    yield from (name for name in program.constraints if name not in _CONSTRAINTS)
    (lower,), (upper,) = program.bounds(np.ones((1, len(program.imports))))
    losses = (
        {"charge_kw": storage.charge_efficiency, "discharge_kw": 1 / storage.discharge_efficiency}
        if storage
        else {}
    )
    for name, columns in program.columns.items():
        weights = np.abs(program.matrix[:, columns].data)
        if (
            name not in _VARIABLES
            or not (np.isclose(weights, 1) | np.isclose(weights, losses.get(name, 1))).all()
            or (name not in ("grid_kw", "shed_kw") and program.fixed_bill[columns].any())
            or (name != "stored_kwh" and lower[columns].any())
            or (name == "shed_kw" and (upper[columns] != 1).any())
            or (name == "grid_kw" and (program.priced != columns).any())
            or np.isinf(upper[columns]).any()
        ):
            yield name
