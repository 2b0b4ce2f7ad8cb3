"""What a user can say about a file of base load that does not say it itself."""

from typing import Annotated, Literal

from pydantic import Field

from app.formats.options import StepMinutes, TableOptions
from models.schema.request import Day, ZoneName

Kilowatts = Annotated[float, Field(ge=-1e10, le=1e10)]


class MeasuredLoadOptions(TableOptions):
    timezone: ZoneName = Field(description="The feeder's IANA time zone.")
    load_column: str | None = Field(default=None, description="The column of measured power.")
    stations_column: str | None = Field(
        default=None, description="The stations' draw, to take off; several as A,B."
    )
    unit: Literal["kW", "MW", "W", "kWh", "MWh", "Wh", "pu"] | None = Field(
        default=None, description="Of the load; pu if it is a multiplier already."
    )


class LoadOptions(MeasuredLoadOptions):
    day: Day = Field(description="The local date to price, as in 2026-01-14.")
    step_minutes: StepMinutes | None = Field(
        default=None, description="The request's step; by default that of the file."
    )
    nominal_kw: float | None = Field(
        default=None, ge=-1e10, le=1e10, description="The sum of kw over the profile's loads."
    )
    other_kw: float | list[Kilowatts] | None = Field(
        default=None,
        description="What the file includes of loads outside the profile; negative generates.",
    )
    coverage: float | None = Field(
        default=None,
        ge=0.5,
        le=0.999,
        description="The share of whole days that a band from measurements aims to hold (0.95); "
        "of a forecast, the least distance between its two quantiles (its outermost).",
    )
    kind: Literal["forecast", "measured"] | None = Field(
        default=None, description="What to read, if the file has both."
    )
    low_column: str | None = Field(default=None, description="A forecast's low end.")
    expected_column: str | None = Field(default=None, description="A forecast's middle.")
    high_column: str | None = Field(default=None, description="A forecast's high end.")
