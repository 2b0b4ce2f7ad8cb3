"""Checks across the parts of a request: options that exclude each other, and likely mistakes."""

from collections.abc import Iterator, Sequence

import numpy as np

from models.clock import HOURS, Clock
from models.faults import Fault
from models.problem.definition import StationSpec
from models.problem.partial_request import Parts
from models.schema import Request, Series
from models.schema.network import Band
from models.schema.options import PAPER_PENALTY_CNY
from models.wording import name_some

# No market's usual price per kWh comes near these. Other currencies go by the curtailment cost.
_IMPLAUSIBLE_PER_KWH = dict.fromkeys(("AUD", "CAD", "CHF", "EUR", "GBP", "NZD", "SGD", "USD"), 2.5)
_IMPLAUSIBLE_PER_KWH |= dict.fromkeys(("BRL", "CNY", "DKK", "NOK", "PLN", "RON", "SEK"), 15.0)
_IMPLAUSIBLE_OVER_CURTAILMENT = 20


def unsupported_combinations(parts: Parts) -> Iterator[Fault]:
    if parts.solver is None:
        return
    has_limits = parts.tariff is not None and parts.tariff.excess_price is not None
    has_tolerance = parts.uncertainty is not None and parts.uncertainty.price_tolerance > 0
    for option, used in (
        ("tariff.excess_price", has_limits),
        ("uncertainty.price_tolerance", has_tolerance),
    ):
        if used and parts.solver.master == "kkt":
            yield Fault("/solver/master", f"The kkt master does not support {option}; use search.")
    if has_tolerance and parts.solver.ties == "cooperative":
        yield Fault(
            "/solver/ties",
            "cooperative ties do not support uncertainty.price_tolerance: the one lets the "
            "operator pick a station's plan, and the other guards against its worst. Use "
            "worst_case.",
        )


def request_warnings(
    request: Request, clock: Clock, stations: Sequence[StationSpec]
) -> Iterator[str]:
    yield from _default_penalties(request)
    yield from _raised_penalties(request, stations)
    yield from _other_units(request)
    yield from _read_by_clock_hour(request, clock)


def _default_penalties(request: Request) -> Iterator[str]:
    # By value, since a stored request has its defaults written out and must warn the same.
    fields = []
    if request.costs.shedding_penalty == PAPER_PENALTY_CNY:
        fields.append("costs.shedding_penalty")
    if count := sum(s.curtailment_cost == PAPER_PENALTY_CNY for s in request.stations):
        fields.append(f"curtailment_cost ({count} of {len(request.stations)} stations)")
    if request.currency != "CNY" and fields:
        yield (
            f"The default of {PAPER_PENALTY_CNY} per kWh is the paper's figure in CNY, but prices "
            f"are in {request.currency}; set {' and '.join(fields)}."
        )


def _raised_penalties(request: Request, stations: Sequence[StationSpec]) -> Iterator[str]:
    given = request.costs.shedding_penalty
    if raised := [
        f"{s.shedding_penalty:.4g} at {s.id}" for s in stations if s.shedding_penalty > given
    ]:
        yield (
            f"At a shedding_penalty of {given:g}, turning vehicles away would look cheaper than "
            f"serving them at the day's highest floor. It is raised to {name_some(raised, 5)}."
        )


def _prices(request: Request) -> dict[str, Series]:
    supply = {f"the supply_price of {s.id}": s.supply_price for s in request.stations}
    return {"tariff.floor": request.tariff.floor} | supply


def _other_units(request: Request) -> Iterator[str]:
    dearest_shed = max(station.curtailment_cost for station in request.stations)
    most = _IMPLAUSIBLE_PER_KWH.get(request.currency, _IMPLAUSIBLE_OVER_CURTAILMENT * dearest_shed)
    usual = {name: float(np.median(np.abs(series))) for name, series in _prices(request).items()}
    odd = [f"{name} ({price:g})" for name, price in usual.items() if price > most > 0]
    if odd:
        yield (
            f"Prices are in {request.currency}/kWh, but {name_some(odd, 5)} looks like a price per "
            "MWh or in cents. If so, divide it by 1000 or by 100."
        )


def _read_by_clock_hour(request: Request, clock: Clock) -> Iterator[str]:
    """On a day of 23 or 25 hours, 24 values may have been meant as hours in a row."""
    slots_by_hour = np.bincount(clock.hour, minlength=HOURS)
    if not len(odd_hours := np.flatnonzero(slots_by_hour != clock.slots_per_hour)):
        return
    tariff = request.tariff
    series: dict[str, object] = {**_prices(request), "tariff.cap": tariff.cap}
    series["tariff.excess_price"] = tariff.excess_price
    series |= {f"the fixed_load_kw of {s.id}": s.fixed_load_kw for s in request.stations}
    for name, profile in request.network.profiles.items():
        series[f"the profile {name}"] = profile.expected if isinstance(profile, Band) else profile
    names = [
        name
        for name, values in series.items()
        if isinstance(values, list) and len(values) == HOURS and len(set(values)) > 1
    ]
    if names:
        hours, count = len(clock.periods) * clock.step_h, len(clock.periods)
        yield (
            f"{clock.day} has {hours:g} hours. The 24 values of {name_some(names, 5)} were read by "
            f"clock hour, so that of {odd_hours[0]:02}:00 was "
            f"{'left out' if hours < HOURS else 'used twice'}. If they are hours in a row, give "
            f"{count} values, one for each period."
        )
