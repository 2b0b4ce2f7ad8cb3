"""The ways in which a real station may differ from its description."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from models.arrays import Bools, Floats
from models.engine.assessment import Assessment
from models.station.follower import Follower
from models.station.program import Bounds
from models.station.responses import Responder

MISREAD_SHARE = 0.01
# Tied to the curtailment cost, so that it suits any currency: 0.02 per kWh at the default.
_WEAR_OVER_CURTAILMENT = 1 / 30


@dataclass(frozen=True)
class Situation:
    """One station under a published tariff, on some days."""

    follower: Follower
    step_h: float
    price: Floats
    limit_kw: Floats | None
    demand_kw: Floats  # [day, period]
    bounds: Bounds
    bill: Floats
    tolerance: float

    @classmethod
    def of(cls, tariff: Assessment, k: int, demand_kw: Floats, tolerance: float) -> "Situation":
        """Station k as it is described."""
        follower, price = tariff.context.followers[k], tariff.price(k)
        limit_kw = None if tariff.decision.limit_kw is None else tariff.decision.limit_kw[k]
        step_h, bounds = tariff.context.problem.step_h, tariff.bounds(k, demand_kw)
        bill = follower.bill(price)
        return cls(follower, step_h, price, limit_kw, demand_kw, bounds, bill, tolerance)

    def import_range_kw(self, responder: Responder, wanted: Bools) -> Floats:
        """[side, day, period], as the Responder has it."""
        lower_kw, upper_kw = (bound[:, self.follower.program.imports] for bound in self.bounds)
        if np.array_equal(lower_kw, upper_kw):
            return np.array([upper_kw, lower_kw])
        return responder.import_range_kw(self.bounds, self.bill[None], wanted, self.tolerance)[:, 0]


def _without(station: Situation, *variables: str) -> Situation:
    columns, upper = station.follower.program.columns, station.bounds.upper.copy()
    for name in columns.keys() & variables:
        upper[:, columns[name]] = 0
    return replace(station, bounds=Bounds(station.bounds.lower, upper))


def _misread_prices(station: Situation) -> Situation:
    mean_price = float(np.abs(station.price + station.follower.spec.supply_price).mean())
    return replace(station, tolerance=max(station.tolerance, MISREAD_SHARE * mean_price))


def _no_battery(station: Situation) -> Situation:
    return _without(station, "charge_kw", "discharge_kw")


def _battery_wear(station: Situation) -> Situation:
    follower, bill = station.follower, station.bill.copy()
    if (discharge := follower.program.columns.get("discharge_kw")) is not None:
        bill[discharge] += _WEAR_OVER_CURTAILMENT * follower.spec.curtailment_cost
    return replace(station, bill=bill)


def _longer_wait(station: Situation) -> Situation:
    follower, upper = station.follower, station.bounds.upper.copy()
    window, periods = follower.spec.flexibility_periods, station.demand_kw.shape[1]
    for lag in range(window, min(window + round(1 / station.step_h), periods)):
        upper[:, follower.program.columns["waiting_kwh"]] += np.roll(station.demand_kw, lag, axis=1)
    return replace(station, bounds=Bounds(station.bounds.lower, upper))


def _charge_on_arrival(station: Situation) -> Situation:
    """It still keeps to an import limit wherever passing it costs more than shedding does."""
    follower = station.follower
    import_kw = follower.spec.unpriced_import_kw(station.demand_kw)
    if station.limit_kw is not None:
        most_kw = np.maximum(station.limit_kw, follower.spec.fixed_load_kw)
        firm = follower.keeps_to_limits(station.tolerance)
        import_kw = np.minimum(import_kw, np.where(firm, most_kw, np.inf))
    lower, upper = map(np.copy, _without(_no_battery(station), "waiting_kwh").bounds)
    lower[:, follower.program.imports] = upper[:, follower.program.imports] = import_kw
    return replace(station, bounds=Bounds(lower, upper))


MISREAD_PRICES = "prices off by a hundredth of their mean"
IGNORED_PRICES = "stations that ignore prices"
DIFFERENCES: dict[str, Callable[[Situation], Situation]] = {
    MISREAD_PRICES: _misread_prices,
    "batteries out of service": _no_battery,
    "battery wear": _battery_wear,
    "vehicles waiting an hour longer": _longer_wait,
    IGNORED_PRICES: _charge_on_arrival,
}
