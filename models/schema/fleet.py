"""The constants of the demand model."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from models.schema.base import Schema

LONGEST_MEAN_DELAY_HOURS = 48


class TravelPeak(Schema):
    """One normal density in the day's travel."""

    weight: float = Field(ge=0, le=1000, description="Relative to the other peaks.")
    centre_hour: float = Field(ge=0, le=24, description="Local clock hour.")
    width_hours: float = Field(ge=0.1, le=24, description="Standard deviation.")


class Delay(Schema):
    """One gamma distribution in the delay between driving and charging."""

    weight: float = Field(ge=0, le=1000, description="Relative to the other delays.")
    shape: float = Field(ge=0.01, le=1000)
    scale_hours: float = Field(ge=0.001, le=24)

    @model_validator(mode="after")
    def _mean_is_bounded(self) -> Self:
        if (mean := self.shape * self.scale_hours) > LONGEST_MEAN_DELAY_HOURS:
            raise ValueError(
                f"has a mean (shape × scale_hours) of {mean:g} hours; "
                f"the most is {LONGEST_MEAN_DELAY_HOURS}"
            )
        return self


def _has_weight(parts: tuple[TravelPeak | Delay, ...]) -> tuple[TravelPeak | Delay, ...]:
    if sum(part.weight for part in parts) < 1e-9:
        raise ValueError("needs an entry whose weight is above 0")
    return parts


TravelPeaks = Annotated[tuple[TravelPeak, ...], Field(max_length=24), AfterValidator(_has_weight)]
Delays = Annotated[tuple[Delay, ...], Field(max_length=24), AfterValidator(_has_weight)]


class WeekendTravel(Schema):
    """What differs when the priced day is a Saturday or Sunday; null means as on weekdays."""

    daily_distance_km: float | None = Field(default=None, ge=0, le=2000)
    travel_peaks: TravelPeaks | None = None


class Fleet(Schema):
    """How weather becomes charging demand. Effects are shares of the base consumption."""

    base_consumption_kwh_per_km: float = Field(
        default=0.18, gt=0, le=10, description="Before any effect of the weather."
    )
    battery_best_temperature_c: float = Field(
        default=25, ge=-50, le=60, description="Where the battery works best."
    )
    battery_best_saving: float = Field(
        default=0.15, ge=-1, le=1, description="Share saved at that temperature."
    )
    battery_best_width_c: float = Field(
        default=3, ge=0.1, le=100, description="Standard deviation of the saving's bell curve."
    )
    battery_cold_per_c: float = Field(
        default=0.01, ge=-1, le=1, description="Share added per °C below the best temperature."
    )
    comfort_temperature_c: float = Field(
        default=21, ge=-50, le=60, description="Cabin temperature that needs no heating or cooling."
    )
    comfort_half_band_c: float = Field(
        default=0, ge=0, le=50, description="Heating and cooling start this far from it."
    )
    heating_per_c: float = Field(
        default=0.008, ge=-1, le=1, description="Share added per °C below the comfort band."
    )
    cooling_per_c: float = Field(
        default=0.006, ge=-1, le=1, description="Share added per °C above the comfort band."
    )
    wet_road_share: float = Field(
        default=0.1, ge=-1, le=10, description="Share that wet roads add at most."
    )
    wet_road_rate_per_mm: float = Field(
        default=0.05, ge=0, le=100, description="How fast it gets there: tanh(rate × mm per hour)."
    )
    rain_per_mm: float = Field(
        default=0.001, ge=-1, le=1, description="Further share added per mm per hour."
    )
    rain_limit_mm: float = Field(
        default=10, ge=0, le=400, description="Rain above this adds no more to that further share."
    )
    daily_distance_km: float = Field(default=40, ge=0, le=2000, description="Per vehicle.")
    travel_peaks: TravelPeaks = Field(
        default=(
            TravelPeak(weight=0.35, centre_hour=8, width_hours=1.5),
            TravelPeak(weight=0.20, centre_hour=12.5, width_hours=2),
            TravelPeak(weight=0.45, centre_hour=18, width_hours=2),
        ),
        description="When the day's distance is driven.",
    )
    delays: Delays = Field(
        default=(
            Delay(weight=0.6, shape=1.5, scale_hours=0.6),
            Delay(weight=0.4, shape=4, scale_hours=1),
        ),
        description="How long after driving its energy is charged.",
    )
    charging_efficiency: float = Field(
        default=0.95, ge=0.1, le=1, description="From the plug to the vehicle's battery."
    )
    weekend: WeekendTravel | None = None

    def on(self, *, weekend: bool) -> "Fleet":
        """The constants that hold on that kind of day."""
        if not weekend or self.weekend is None:
            return self
        return self.model_copy(update={k: v for k, v in self.weekend if v is not None})
