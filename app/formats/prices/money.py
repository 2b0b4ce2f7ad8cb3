"""From the market's price to the one that is paid: its currency, a fee and a tax."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from app.formats.prices.options import PriceOptions
from app.formats.prices.units import PriceUnit
from models.arrays import Floats
from models.faults import InputError

# Above the markets' price caps, in currencies of about the euro's worth.
_DEAREST_KWH = {"EUR": 5, "GBP": 6, "CHF": 5, "USD": 10}


@dataclass(frozen=True)
class Paid:
    prices: Floats
    currency: str | None
    warnings: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)


def paid_prices(market: Floats, units: Sequence[PriceUnit], options: PriceOptions) -> Paid:
    """Each is (market price × exchange rate + fee) × (1 + tax rate)."""
    stated = [unit for unit in units if unit.currencies]
    possible = frozenset.intersection(*(u.currencies for u in stated)) if stated else frozenset()
    signs = " and ".join(sorted({unit.money for unit in stated}))
    wanted, rate = options.currency, options.exchange_rate
    if stated and not possible:
        raise InputError.single(f"Its prices are in {signs}. Keep those of one currency.")
    if stated and wanted and wanted not in possible and rate is None:
        raise InputError.single(
            f"Its prices are in {signs}, but all must be in {wanted}. Set the option exchange_rate "
            f"to what one unit of the file's currency is worth in {wanted}, or state the whole "
            "request in the file's currency."
        )
    if possible == {wanted} and rate not in (None, 1):
        raise InputError.single(
            f"Its prices are already in {wanted}. Remove the option exchange_rate."
        )
    own = min(possible) if len(possible) == 1 else None
    currency = wanted or (own if rate is None else None)
    prices = (market * (rate or 1) + options.fee) * (1 + options.tax_rate)
    paid = Paid(prices, currency if stated or rate else None)
    if wanted and not stated and rate is None:
        paid.warnings.append(f"The file states no currency; its prices were taken as {wanted}.")
    elif wanted and not own and rate is None:
        paid.assumed.append(f"The file's {signs!r} was taken to be of {wanted}.")
    if np.median(np.abs(prices)) > _DEAREST_KWH.get(currency or "", np.inf):
        also = ", and that the option fee is per kWh" if options.fee else ""
        paid.warnings.append(
            f"The prices average {prices.mean():g} {currency}/kWh; check their unit{also}."
        )
    if not market.any():
        paid.warnings.append("Every price is 0; check that the day has been published.")
    return paid
