"""What a user can ask of each study. The fields are named like the command line's flags."""

import datetime as dt
from typing import Annotated, Literal, get_args

from pydantic import Field

from models.schema.base import Schema
from models.schema.result import Method

PlanName = Literal[Method, "mean-day", "unpriced"]
METHODS: tuple[Method, ...] = get_args(Method)
PLANS: tuple[PlanName, ...] = get_args(PlanName)

Margin = Annotated[float, Field(ge=0, le=10)]
Noise = Annotated[float, Field(ge=0, le=2)]


class StudyOptions(Schema):
    """The part of the history that a study may see, and the seed of all its random choices."""

    since: dt.date | None = None
    until: dt.date | None = None
    month: list[Annotated[int, Field(ge=1, le=12)]] = Field(default=[])
    seed: int | None = Field(default=None, ge=0, le=2**31 - 1)


class CompareOptions(StudyOptions):
    method: list[PlanName] = Field(default=[])
    margin: Margin | None = None
    unseen_days: int | None = Field(default=None, ge=1)
    demand_noise: Noise = 0


class SensitivityOptions(StudyOptions):
    confidence: list[Annotated[float, Field(ge=0, lt=1)]] = Field(default=[])
    copula_radius: list[Annotated[float, Field(ge=0)]] = Field(default=[])
    reoptimise: bool = False


class BacktestOptions(StudyOptions):
    method: list[Method] = Field(default=[])
    margin: list[Margin] = Field(default=[])
    days: int | None = Field(default=None, ge=1)
    reprice_every: int = Field(default=1, ge=1)
    demand_noise: Noise = 0
    temperature_error: float | None = Field(default=None, ge=0, le=20)
    rain_error: Noise | None = None
