"""The answer to a request, as callers receive it."""

import datetime as dt
from typing import Literal

from pydantic import AwareDatetime, BaseModel, Field

Method = Literal["so", "ro", "wdro", "cwdro"]
LimitKind = Literal["min_voltage", "max_voltage", "loading"]
SolverStatus = Literal["optimal", "converged", "time_limit"]


class BusPrices(BaseModel):
    bus: str
    stations: list[str]
    price: list[float] = Field(description="Per kWh, one for each period.")


class ImportLimit(BaseModel):
    station: str
    import_limit_kw: list[float] = Field(
        description="One for each period; secure even if every station draws its limit at once."
    )
    marginal_cost_per_kw: list[float] | None = Field(
        default=None,
        description="For each period, the expected cost that one more kW of this limit would "
        "save. Null without an excess price.",
    )


class Cost(BaseModel):
    """Expected cost of the day under the worst distribution."""

    total: float
    purchase: float
    losses: float
    shedding: float
    shedding_rate: float = Field(description="Expected energy shed over expected demand, 0 to 1.")
    lower_bound: float = Field(description="Proven: no tariff as secure as this one costs less.")
    gap: float | None = Field(
        description="(total − lower_bound) / |total|; null where the prices are not secure, "
        "or total is 0 and the bound is below it."
    )
    headroom_premium: float = Field(
        default=0.0, description="The part of total that headroom_budget or limit_budget has spent."
    )


class Violation(BaseModel):
    date: dt.date
    period: AwareDatetime
    kind: LimitKind | Literal["no_power_flow"]
    bus: str | None = None
    line: str | None = None
    value: float | None = Field(description="pu, or percent of rating; null with no power flow.")
    limit: float | None
    cause: Literal["base_load", "stations"] = Field(
        description="base_load: the limit is broken with every station switched off."
    )


class StressTest(BaseModel):
    """The published tariff on the most stressed days, in a world that differs in one way."""

    difference: str
    holds: bool
    min_voltage_pu: float | None = Field(description="Null where no period has a power flow.")
    max_voltage_pu: float | None
    max_loading_percent: float | None


class Security(BaseModel):
    """AC power flow at the published prices, over all scenario days."""

    secure: bool
    min_voltage_pu: float
    max_voltage_pu: float
    max_loading_percent: float = Field(description="0 where no branch has a rating.")
    margin_held: bool = Field(description="Limits also hold with demand raised by demand_margin.")
    margin_reached: float | None = Field(
        default=None,
        description="The largest rise in demand at which the limits were checked and hold: 0, "
        "demand_margin or twice that. Null where the prices are not secure.",
    )
    violations: list[Violation] = Field(description="The worst place per day, period and kind.")
    stress: list[StressTest] = Field(default=[], description="These do not count toward secure.")
    covers: list[str] = Field(default=[], description="What secure covers, in plain words.")
    does_not_cover: list[str] = Field(default=[])


class Ambiguity(BaseModel):
    method: Method
    radius_kwh: float | None
    copula_radius: float | None


class Scenario(BaseModel):
    date: dt.date
    demand_kwh: float
    probability: float = Field(description="Its weight in the worst distribution.")
    cost: float


class Iteration(BaseModel):
    """One round of column-and-constraint generation."""

    iteration: int
    seconds: float
    lower_bound: float
    upper_bound: float | None = Field(description="Cost of the best secure prices so far.")
    cost: float = Field(description="Cost of this round's prices, secure or not.")
    insecure_days: int
    added: list[str] = Field(description="The days and distributions handed to the master.")


class SolverReport(BaseModel):
    status: SolverStatus
    seconds: float
    seconds_to_first_secure: float | None
    iterations: list[Iteration]
    versions: dict[str, str]


class Result(BaseModel):
    periods: list[AwareDatetime] = Field(description="Start of each period, with its offset.")
    currency: str
    prices: list[BusPrices]
    import_limits: list[ImportLimit]
    excess_price: list[float] | None = Field(
        default=None, description="Per kWh above an import limit, for each period; or null."
    )
    cost: Cost
    security: Security
    ambiguity: Ambiguity
    scenarios: list[Scenario]
    solver: SolverReport
    warnings: list[str]

    @property
    def premium_buys(self) -> str:
        """What cost.headroom_premium was spent on, in words."""
        return "a lower mean cost" if self.excess_price else "twice the demand margin"


class Progress(BaseModel):
    """Where a running solve stands."""

    stage: str
    iteration: int = 0
    seconds: float = 0.0
    lower_bound: float | None = None
    upper_bound: float | None = None
