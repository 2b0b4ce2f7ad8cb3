"""What a user can ask of each study. The fields are named like the command line's flags."""

import datetime as dt
from typing import Annotated, Literal, get_args

from pydantic import Field

from models.schema.base import Schema
from models.schema.options import LARGEST_PRICE
from models.schema.result import Method

TariffName = Literal["prices-alone", "tolerant-prices", "import-limits"]
PolicyName = Literal[Method, "mean-day", "unpriced", TariffName]
METHODS: tuple[Method, ...] = get_args(Method)
TARIFFS: tuple[TariffName, ...] = get_args(TariffName)

Margin = Annotated[float, Field(ge=0, le=10)]
Noise = Annotated[float, Field(ge=0, le=2)]
Price = Annotated[float, Field(gt=0, le=LARGEST_PRICE)]


class StudyOptions(Schema):
    """The part of the history that a study may see, and the seed of all its random choices."""

    since: dt.date | None = None
    until: dt.date | None = None
    month: list[Annotated[int, Field(ge=1, le=12)]] = Field(default=[])
    seed: int | None = Field(default=None, ge=0, le=2**31 - 1)


class CompareOptions(StudyOptions):
    method: list[PolicyName] = Field(default=[])
    margin: Margin | None = None
    unseen_days: int | None = Field(default=None, ge=1)
    demand_noise: Noise = 0
    tariffs: bool = False
    price_tolerance: Price | None = None
    excess_price: Price | None = None
    differing_stations: bool = False

    @property
    def policies(self) -> list[PolicyName]:
        named: list[PolicyName] = [*(TARIFFS if self.tariffs else ()), *self.method]
        return list(dict.fromkeys(named)) or [*METHODS, "mean-day", "unpriced"]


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
    differing_stations: bool = False
