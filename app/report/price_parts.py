"""Why a price is what it is, as far as the outcome shows it.

price = floor + (cheapest − floor) + (price − cheapest), where cheapest is the cheapest tariff that
the search found under the tariff rules with the feeder ignored.
"""

from dataclasses import dataclass

import numpy as np

from app.report.limit_readings import broken_limits, collapsed_periods, insecure_periods
from app.report.priced_day import PricedDay
from models.arrays import Bools, Floats, Ints
from models.wording import name_some

_MOST_SPANS = 3
_SPREAD_MOVED = "Some of this is the required spread, moved from other peak hours."


@dataclass(frozen=True)
class PriceParts:
    floor: Floats  # [period], rounded up to the resolution
    rules: Floats  # [priced bus, period]
    feeder: Floats  # [priced bus, period]; negative where the price is below the cheapest tariff's
    reasons: list[str]  # each sentence once, since there may be 30,000 prices
    reason_of: Ints  # [priced bus, period], a position in reasons

    def reason(self, bus: int, period: int) -> str:
        return self.reasons[int(self.reason_of[bus, period])]


def price_parts(day: PricedDay) -> PriceParts:
    by_bus = {entry.bus: entry.price for entry in day.outcome.comparison.cheapest_prices}
    cheapest = np.array([by_bus[entry.bus] for entry in day.result.prices])
    tariff = day.request.tariff
    floor, cap = day.clock.expand(tariff.floor), day.clock.expand(tariff.cap)
    least = np.ceil(np.round(floor / tariff.resolution, 4)) * tariff.resolution
    least, rules, feeder = (
        part.round(day.price_decimals) + 0.0
        for part in (least, cheapest - least, day.prices - cheapest)
    )
    reasons = [
        "The request fixes this price: its floor equals its cap.",
        "This price is the floor itself.",
        "The feeder adds nothing: the cheapest tariff found under the tariff rules has this price.",
    ]
    at_stake = _limits_at_stake(day)
    of_period = len(reasons) + np.arange(len(at_stake))
    reasons += at_stake + [f"{_SPREAD_MOVED} {reason}" for reason in at_stake]
    cases = [floor == cap, (feeder == 0) & (rules == 0), feeder == 0, _moves_spread(day, feeder)]
    reason_of = np.select(cases, [0, 1, 2, of_period + len(at_stake)], of_period)
    return PriceParts(least, rules, feeder, reasons, reason_of)


def _moves_spread(day: PricedDay, feeder: Floats) -> Bools:
    """Peak prices that rise while others at their bus fall, under a rule on their mean."""
    tariff = day.request.tariff
    is_peak = np.isin(day.clock.hour, tariff.peak_hours) & (tariff.min_spread is not None)
    moves: Bools = is_peak & (feeder > 0) & (is_peak & (feeder < 0)).any(axis=1, keepdims=True)
    return moves


def highest_price(day: PricedDay, parts: PriceParts) -> tuple[int, int]:
    """Its bus and period; among equals, the one to which the feeder adds most."""
    best = np.where(day.prices == day.prices.max(), parts.feeder, -np.inf).argmax()
    return divmod(int(best), len(day.times))


def largest_surcharge(day: PricedDay, parts: PriceParts) -> tuple[int, int] | None:
    """The bus and period to whose price the feeder adds most, if it adds to any."""
    return divmod(int(parts.feeder.argmax()), len(day.times)) if parts.feeder.max() > 0 else None


def rules_text(day: PricedDay) -> str:
    tariff, rules = day.request.tariff, []
    if tariff.min_spread is not None:
        rules.append(f"peak hours average at least {tariff.min_spread:g} more than valley hours")
    if tariff.max_ramp is not None:
        rules.append(f"a price moves by at most {tariff.max_ramp:g} per period")
    return "; ".join(rules) or "no ramp or spread rule is set"


def _limits_at_stake(day: PricedDay) -> list[str]:
    """Per period, what would happen at the cheapest tariff."""
    envelope = day.outcome.comparison.cheapest
    worst = {reading.period: reading for reading in reversed(broken_limits(day, envelope))}
    collapsed, insecure = collapsed_periods(envelope), insecure_periods(day, envelope)

    def reason(period: int) -> str:
        time = day.times[period]
        if period in collapsed:
            return f"Priced with the feeder ignored, the power flow has no solution at {time}."
        if reading := worst.get(period):
            return (
                f"Priced with the feeder ignored, {reading.where} would reach "
                f"{reading.against_limit} at {time}."
            )
        if insecure:
            return (
                f"Priced with the feeder ignored, limits would hold at {time} but break during "
                f"{name_some(day.time_spans(insecure), _MOST_SPANS)}."
            )
        margin = day.request.uncertainty.demand_margin
        also = f" The search also aims to hold them with demand {margin * 100:g}% higher."
        return "Priced with the feeder ignored, limits would hold on every scenario day." + (
            also if margin else ""
        )

    return [reason(period) for period in range(len(day.times))]
