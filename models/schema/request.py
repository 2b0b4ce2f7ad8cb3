"""The request as a whole."""

import datetime as dt
import difflib
import re
from functools import cache
from importlib import resources
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from models.schema.base import LATEST_YEAR, Schema, describe_value
from models.schema.fleet import Fleet
from models.schema.network import Network
from models.schema.options import Costs, SolverOptions, Tariff, Uncertainty
from models.schema.station import Station
from models.schema.weather import Weather

# From this year on, every zone's offset is a whole number of quarter-hours.
EARLIEST_PRICED_YEAR = 1980
LONGEST_FEEDER_NAME = 128


def _as_day(value: object) -> dt.date:
    try:
        if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
            value = dt.date.fromisoformat(value)
    except ValueError:
        raise ValueError(f"must be a day of the calendar, which {value} is not") from None
    if not isinstance(value, dt.date):
        raise ValueError(f"must be a date such as 2027-01-14, not {describe_value(value)}")
    if not EARLIEST_PRICED_YEAR <= value.year <= LATEST_YEAR:
        raise ValueError(
            f"must lie in the years {EARLIEST_PRICED_YEAR} to {LATEST_YEAR}, not in {value.year}"
        )
    return value


@cache
def _zone_names() -> frozenset[str]:
    return frozenset(resources.files("tzdata").joinpath("zones").read_text("ascii").split())


def _as_zone_name(value: object) -> str:
    # Looked up in a list, since ZoneInfo would try to open the name as a path.
    if isinstance(value, str) and value in _zone_names():
        return value
    close = difflib.get_close_matches(str(value)[:50].title(), _zone_names(), n=1)
    raise ValueError(
        f"must be an IANA time zone such as {close[0] if close else 'Europe/Amsterdam'}, "
        f"not {describe_value(value)}"
    )


def _as_currency(value: object) -> str:
    if isinstance(value, str) and re.fullmatch("[A-Z]{3}", value):
        return value
    raise ValueError(f"must be an ISO 4217 code such as EUR, not {describe_value(value)}")


def _as_feeder_name(value: object) -> str:
    if not isinstance(value, str) or not 0 < len(value) <= LONGEST_FEEDER_NAME:
        raise ValueError(
            f"must be a text of 1 to {LONGEST_FEEDER_NAME} characters, not {describe_value(value)}"
        )
    # Clients fold "." and ".." out of a URL's path, so such a feeder could never be fetched.
    if "/" in value or not value.isprintable() or value in (".", ".."):
        raise ValueError("must fit in a URL's path: no /, no control character, and not . or ..")
    return value


FeederName = Annotated[
    str, Field(min_length=1, max_length=LONGEST_FEEDER_NAME), BeforeValidator(_as_feeder_name)
]
Day = Annotated[dt.date, BeforeValidator(_as_day)]
ZoneName = Annotated[str, BeforeValidator(_as_zone_name)]
Currency = Annotated[str, Field(pattern="^[A-Z]{3}$"), BeforeValidator(_as_currency)]


class Request(Schema):
    """One day to price on one feeder.

    A series is one number, 24 numbers by local clock hour, or one number per period of the day.
    """

    day: Day = Field(description="The local date to price.", examples=["2027-01-14"])
    timezone: ZoneName = Field(description="An IANA zone.", examples=["Europe/Amsterdam"])
    step_minutes: Literal[60, 30, 15] = Field(default=60, description="The length of a period.")
    currency: Currency = Field(description="ISO 4217 code of every price.", examples=["EUR"])
    feeder: FeederName | None = Field(
        default=None, description="The name under which the service files the job."
    )
    weather: Weather
    network: Network
    stations: list[Station] = Field(min_length=1)
    tariff: Tariff
    costs: Costs = Costs()
    fleet: Fleet = Fleet()
    uncertainty: Uncertainty = Uncertainty()
    solver: SolverOptions = SolverOptions()
