"""The operator's own choices: tariff rules, costs, attitude to risk, and the solver."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from models.schema.base import Schema, Series, as_number
from models.schema.result import Method

PAPER_PENALTY_CNY = 0.6
LARGEST_PRICE = 1e6

ClockHour = Annotated[int, Field(ge=0, le=23), BeforeValidator(as_number)]


class Tariff(Schema):
    """Rules that every bus's prices obey. A floor equal to the cap assesses a given tariff."""

    floor: Series = Field(description="Least price per kWh; a series.")
    cap: Series = Field(description="Greatest price per kWh; a series.")
    excess_price: Series | None = Field(
        default=None,
        description="Per kWh above a station's import limit; a series. With it, import limits "
        "are part of the tariff, and are chosen together with the prices.",
    )
    resolution: float = Field(
        default=0.0001, ge=1e-6, le=LARGEST_PRICE, description="Prices are multiples of this."
    )
    max_ramp: float | None = Field(
        default=None, ge=0, le=LARGEST_PRICE, description="Largest move between two periods."
    )
    min_spread: float | None = Field(
        default=None,
        ge=-LARGEST_PRICE,
        le=LARGEST_PRICE,
        description="The mean over peak_hours exceeds that over valley_hours by at least this.",
    )
    peak_hours: list[ClockHour] = Field(default=[], max_length=24, description="Clock hours.")
    valley_hours: list[ClockHour] = Field(default=[], max_length=24, description="Clock hours.")


class Costs(Schema):
    """What the operator counts beside the stations' purchases."""

    loss_factor: float = Field(
        default=0.05, ge=0, le=1, description="Losses, as a share of the purchase cost."
    )
    shedding_penalty: float = Field(
        default=PAPER_PENALTY_CNY, ge=0, le=LARGEST_PRICE, description="Per kWh turned away."
    )


class Uncertainty(Schema):
    """Which days the prices must hold on, and how their costs are weighed."""

    method: Method = Field(
        default="cwdro",
        description="so: the mean cost. ro: the largest. wdro: the worst expectation within a "
        "Wasserstein ball. cwdro: the same, within a copula radius too.",
    )
    scenarios: int = Field(default=30, ge=1, le=10_000, description="The most history days used.")
    confidence: float = Field(
        default=0.8, ge=0, lt=1, description="Sets the radius where radius_kwh is not given."
    )
    radius_kwh: float | None = Field(
        default=None, ge=0, description="Wasserstein radius on a day's total demand."
    )
    copula_radius: float | None = Field(
        default=None, ge=0, description="By default the least that keeps the data in the set."
    )
    demand_margin: float = Field(
        default=0.15,
        ge=0,
        le=10,
        description="Limits must also hold with demand raised by this share.",
    )
    headroom_budget: float = Field(
        default=0.01,
        ge=0,
        le=1,
        description="The share of the cost that may be spent on holding twice the demand margin.",
    )
    limit_budget: float = Field(
        default=0.05,
        ge=0,
        le=1,
        description="With import limits and uneven demand, the share of the cost that may be spent "
        "on lowering the mean cost over all scenario days.",
    )
    load_margin: float = Field(
        default=0,
        ge=0,
        le=1,
        description="The share by which the base load may be off, either way.",
    )
    price_tolerance: float = Field(
        default=0, ge=0, le=LARGEST_PRICE, description="How far a station may misread a price."
    )


class SolverOptions(Schema):
    ties: Literal["worst_case", "cooperative"] = Field(
        default="worst_case",
        description="Among a station's equally cheap plans, limits hold for all (worst_case) "
        "or for the one that the operator would pick (cooperative).",
    )
    master: Literal["search", "kkt"] = Field(
        default="search", description="kkt is the paper's full model, which suits tiny cases only."
    )
    time_limit_s: float = Field(
        default=120, gt=0, le=1e6, description="Then the best prices so far are returned."
    )
    seed: int = Field(default=0, ge=0, le=2**31 - 1, description="Of the search's random choices.")
