"""A charging station."""

from typing import Self

from pydantic import Field, model_validator

from models.schema.base import Id, Schema, Series, refuse
from models.schema.fleet import Fleet
from models.schema.metered import Metered
from models.schema.options import LARGEST_PRICE, PAPER_PENALTY_CNY

LARGEST_KW = 1e7


class Storage(Schema):
    """The station's own battery. It ends the day as full as it began."""

    capacity_kwh: float = Field(ge=0, le=1e8)
    power_kw: float = Field(ge=0, le=LARGEST_KW, description="For charging and discharging.")
    initial_soc: float = Field(default=0.5, ge=0, le=1, description="State of charge, 0 to 1.")
    min_soc: float = Field(default=0, ge=0, le=1)
    max_soc: float = Field(default=1, ge=0, le=1)
    charge_efficiency: float = Field(default=0.95, ge=0.1, le=1)
    discharge_efficiency: float = Field(default=0.95, ge=0.1, le=1)

    @model_validator(mode="after")
    def _starts_within_its_range(self) -> Self:
        if self.min_soc > self.max_soc:
            refuse([(("min_soc",), f"is {self.min_soc:g}, above max_soc ({self.max_soc:g})")])
        if not self.min_soc <= self.initial_soc <= self.max_soc:
            limits = f"min_soc to max_soc ({self.min_soc:g} to {self.max_soc:g})"
            refuse([(("initial_soc",), f"is {self.initial_soc:g}, outside {limits}")])
        return self


class Station(Schema):
    """A station that buys its energy as cheaply as it can at its bus's price."""

    id: Id
    bus: Id = Field(description="Stations on one bus share its prices.")
    vehicles: float | None = Field(
        default=None, ge=0, le=1e6, description="Vehicles served; required without metered."
    )
    charger_limit_kw: float = Field(ge=0, le=LARGEST_KW, description="All chargers together.")
    grid_limit_kw: float = Field(ge=0, le=LARGEST_KW, description="The most it can import.")
    shift_hours: float = Field(
        default=0, ge=-24, le=24, description="Its vehicles travel this much later than the fleet."
    )
    flexibility_hours: float = Field(
        default=0, ge=0, le=48, description="How long demand may wait; 0 serves it on arrival."
    )
    fixed_load_kw: Series = Field(default=0.0, description="Load that no price moves; a series.")
    power_factor: float = Field(default=0.98, ge=0.1, le=1, description="Lagging.")
    curtailment_cost: float = Field(
        default=PAPER_PENALTY_CNY,
        ge=0,
        le=LARGEST_PRICE,
        description="What the station loses per kWh of demand that it turns away.",
    )
    supply_price: Series = Field(
        default=0.0, description="Per kWh to its supplier, on top of the published price; a series."
    )
    storage: Storage | None = None
    metered: Metered | None = Field(
        default=None, description="Its real demand, which replaces the demand model's."
    )
    fleet: Fleet | None = Field(
        default=None, description="Replaces the request's fleet for this station."
    )

    @model_validator(mode="after")
    def _has_a_demand(self) -> Self:
        if self.vehicles is None and self.metered is None:
            refuse([(("vehicles",), "is required, unless the station brings metered demand")])
        return self
