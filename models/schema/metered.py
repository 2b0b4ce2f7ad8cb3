"""A station's own history of demand."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from models.schema.base import Ids, OptionalTimes, Readings, Schema, Times


class MeterReadings(Schema):
    """What the chargers drew in each interval, without the station's fixed load and battery."""

    time: Times = Field(
        description="ISO 8601 start of each interval; local time unless it carries an offset."
    )
    energy_kwh: Readings = Field(description="Drawn in that interval; null where missing.")
    interval_minutes: int = Field(ge=1, le=60, description="The length of every interval.")

    @model_validator(mode="after")
    def _one_value_per_time(self) -> Self:
        self._require_equal_lengths("time", "energy_kwh")
        return self


class ChargingRecords(Schema):
    """Every charging session from the first record to the last."""

    plug_in: Times = Field(description="ISO 8601; local time unless it carries an offset.")
    plug_out: OptionalTimes = Field(description="The same; null where unknown.")
    energy_kwh: Readings = Field(description="Charged in that session; null where missing.")
    user: Ids | None = Field(
        default=None, description="Who charged. It lets a calibration allow for a growing fleet."
    )
    charge_point: Ids | None = Field(default=None, description="Where; it shows up repeats.")
    charging_power_kw: float | None = Field(
        default=None,
        ge=0.1,
        le=10_000,
        description="A vehicle charges at this power from plug-in, or faster if its stay demands "
        "it. Without it, the energy is spread evenly over the stay.",
    )

    @model_validator(mode="after")
    def _one_value_per_session(self) -> Self:
        self._require_equal_lengths("plug_in", "plug_out", "energy_kwh", "user", "charge_point")
        return self


def _as_metered(value: object) -> MeterReadings | ChargingRecords:
    """Pick the form by its fields, so that faults are those of the form that was meant."""
    if isinstance(value, ChargingRecords) or (
        isinstance(value, dict) and ("plug_in" in value or "plug_out" in value)
    ):
        return ChargingRecords.model_validate(value)
    return MeterReadings.model_validate(value)


Metered = Annotated[MeterReadings | ChargingRecords, BeforeValidator(_as_metered)]
