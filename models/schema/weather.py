"""Hourly weather, past and forecast."""

from typing import Self

from pydantic import Field, model_validator

from models.schema.base import Readings, Schema, Times


class WeatherSeries(Schema):
    """Hourly weather as three lists of one length, in any order of time."""

    time: Times = Field(
        description="ISO 8601 start of each hour; local time unless it carries an offset."
    )
    temperature_c: Readings = Field(description="Air temperature in °C; null where missing.")
    precipitation_mm: Readings = Field(description="Fallen in that hour; null where missing.")

    @model_validator(mode="after")
    def _one_value_per_time(self) -> Self:
        self._require_equal_lengths("time", "temperature_c", "precipitation_mm")
        return self


class Weather(Schema):
    history: WeatherSeries = Field(description="Its whole days are the candidate scenario days.")
    forecast: WeatherSeries | None = Field(
        default=None,
        description="Covers the priced day. It picks the history days most like it, "
        "and is itself one more scenario.",
    )
