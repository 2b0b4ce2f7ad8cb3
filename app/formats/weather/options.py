"""What a user can say about a weather file."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from app.formats.options import TableOptions
from app.formats.weather.units import precipitation_unit, temperature_unit


def _temperature_unit(text: str) -> str:
    if temperature_unit(text) is None:
        raise ValueError(f"must be C, F, K or 0.1C, not {text[:40]!r}")
    return text


def _precipitation_unit(text: str) -> str:
    if precipitation_unit(text) is None:
        raise ValueError(f"must be mm, 0.1mm, cm, m or in, or a rate like mm/h, not {text[:40]!r}")
    return text


class WeatherOptions(TableOptions):
    temperature_column: str | None = Field(default=None, description="The air temperature.")
    temperature_unit: Annotated[str, AfterValidator(_temperature_unit)] | None = Field(
        default=None, description="C, F, K or 0.1C."
    )
    precipitation_column: str | None = Field(default=None, description="The precipitation.")
    precipitation_unit: Annotated[str, AfterValidator(_precipitation_unit)] | None = Field(
        default=None, description="mm, 0.1mm, cm, m or in for each row, or a rate such as mm/h."
    )
    station: str | None = Field(default=None, description="The station, if a file has several.")
    assume_dry: bool = Field(default=False, description="Take missing precipitation as 0.")


Timing = Literal["start", "end", "preceding"]
"""A row's time starts its interval, or ends it, or is that of the temperature and ends the rain."""
