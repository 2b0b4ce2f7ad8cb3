"""The figures behind a result: too many to send with it, so each has its own route."""

import datetime as dt

from pydantic import BaseModel, Field

from models.schema.result import BusPrices, Result


class StationCost(BaseModel):
    date: dt.date
    station: str
    purchase: float
    losses: float
    shedding: float
    total: float
    demand_kwh: float
    shed_kwh: float


class BusVoltages(BaseModel):
    """Per period, the extremes over the scenario days."""

    bus: str
    min_voltage_pu: list[float]
    max_voltage_pu: list[float]


class Dispatch(BaseModel):
    """A station's plan on one scenario day, one value per period."""

    station: str
    date: dt.date
    demand_kw: list[float]
    grid_kw: list[float]
    least_grid_kw: list[float] = Field(description="Over all plans that cost the station the same.")
    most_grid_kw: list[float]
    ev_kw: list[float]
    charge_kw: list[float]
    discharge_kw: list[float]
    shed_kw: list[float]
    stored_kwh: list[float] = Field(description="At the end of the period.")


class Envelope(BaseModel):
    """Per period, the feeder's worst figures over the scenario days, and where they occur.

    A figure is null where the power flow has no solution; a line, where none is rated.
    """

    min_voltage_pu: list[float | None]
    min_voltage_bus: list[str | None]
    max_voltage_pu: list[float | None]
    max_voltage_bus: list[str | None]
    max_loading_percent: list[float | None]
    max_loading_line: list[str | None]


class Comparison(BaseModel):
    """What the published prices are up against."""

    priced: Envelope
    unpriced: Envelope = Field(description="Vehicles charge on arrival and batteries rest.")
    cheapest: Envelope = Field(description="At cheapest_prices.")
    cheapest_prices: list[BusPrices] = Field(
        description="The cheapest found under the tariff rules, with the feeder ignored."
    )


class Outcome(BaseModel):
    """Everything that a finished job stores."""

    result: Result
    costs: list[StationCost]
    voltages: list[BusVoltages]
    dispatch: list[Dispatch]
    comparison: Comparison
