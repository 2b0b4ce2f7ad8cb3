"""Which prices a user wants from a file."""

from typing import Annotated

from pydantic import AfterValidator, Field

from app.formats.options import StepMinutes, TableOptions
from app.formats.prices.units import price_unit
from models.schema.request import Currency, Day, ZoneName


def _unit(text: str) -> str:
    unit = price_unit(text)
    if unit.kwh is None or (unit.sign and not unit.currencies):
        raise ValueError(f"must be a unit such as EUR/MWh, EUR/kWh or ct/kWh, not {text[:40]!r}")
    return text


def _share(rate: float) -> float:
    if not 0 <= rate < 1:
        raise ValueError(f"must be a share below 1, such as 0.21 for 21%, not {rate:g}")
    return rate


class PriceOptions(TableOptions):
    day: Day = Field(description="The local date to price, as in 2026-01-14.")
    timezone: ZoneName = Field(description="The feeder's IANA time zone.")
    step_minutes: StepMinutes | None = Field(
        default=None, description="The request's step; by default that of the file."
    )
    currency: Currency | None = Field(default=None, description="The currency of the result.")
    exchange_rate: float | None = Field(
        default=None,
        gt=0,
        le=1e6,
        description="What one unit of the file's currency is worth in that of the result.",
    )
    fee: float = Field(
        default=0,
        ge=-1e6,
        le=1e6,
        description="Added per kWh before tax, in the result's currency.",
    )
    tax_rate: Annotated[float, AfterValidator(_share)] = Field(
        default=0, description="On the price with its fee: 0.21 for 21%."
    )
    price_column: str | None = Field(default=None, description="The column of the prices.")
    unit: Annotated[str, AfterValidator(_unit)] | None = Field(
        default=None, description="Such as EUR/MWh, EUR/kWh or ct/kWh."
    )
    area: str | None = Field(default=None, description="The bidding zone, if a file has several.")
    sequence: int = Field(
        default=1, ge=1, le=99, description="ENTSO-E's auction: 1 is the coupled day-ahead market."
    )
