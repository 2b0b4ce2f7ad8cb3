"""Which prices a user wants from a file."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from app.formats.options import TableOptions
from app.formats.prices.units import price_unit
from models.schema.request import Currency, Day, ZoneName


def _unit(text: str) -> str:
    if price_unit(text).kwh is None:
        raise ValueError(f"must be a unit such as EUR/MWh, EUR/kWh or ct/kWh, not {text[:40]!r}")
    return text


def _as_minutes(value: object) -> object:
    return int(value) if value in ("15", "30", "60") else value


class PriceOptions(TableOptions):
    day: Day = Field(description="The local date to price, as in 2026-01-14.")
    timezone: ZoneName = Field(description="The feeder's IANA time zone.")
    step_minutes: Annotated[Literal[60, 30, 15], BeforeValidator(_as_minutes)] | None = Field(
        default=None, description="The request's step; by default that of the file."
    )
    currency: Currency | None = Field(default=None, description="Refuse any other currency.")
    price_column: str | None = Field(default=None, description="The column of the prices.")
    unit: Annotated[str, AfterValidator(_unit)] | None = Field(
        default=None, description="Such as EUR/MWh, EUR/kWh or ct/kWh."
    )
    area: str | None = Field(default=None, description="The bidding zone, if a file has several.")
    sequence: int = Field(
        default=1, ge=1, le=99, description="ENTSO-E's auction: 1 is the coupled day-ahead market."
    )
