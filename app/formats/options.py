"""What a user can say about a table that does not say it itself."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from app.formats.zones import parse_zone
from models.schema.request import ZoneName

DateOrder = Literal["dmy", "mdy", "ymd"]


def _known_zone(text: str) -> str:
    if parse_zone(text) is None:
        raise ValueError(
            f"must be UTC, an offset such as +01:00 or an IANA zone, not {text[:60]!r}"
        )
    return text


def _as_minutes(value: object) -> object:
    return int(value) if value in ("15", "30", "60") else value


StepMinutes = Annotated[Literal[60, 30, 15], BeforeValidator(_as_minutes)]


class TableOptions(BaseModel):
    """Messages refer to a field as "the option NAME"; the command line turns that into its flag."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    timezone: ZoneName | None = Field(default=None, description="The feeder's IANA time zone.")
    file_timezone: Annotated[str, AfterValidator(_known_zone)] | None = Field(
        default=None,
        description="The file's clock, if not the local one: UTC, +01:00 or an IANA zone.",
    )
    time_column: str | None = Field(
        default=None, description="The column of the times, or two as DATE,TIME."
    )
    stamp: Literal["start", "end"] | None = Field(
        default=None, description="Whether a row's time starts or ends its interval."
    )
    date_order: DateOrder | None = Field(
        default=None, description="The order of day, month and year in dates such as 01/02/2026."
    )
    decimal: Literal["point", "comma"] | None = Field(
        default=None, description="The decimal mark in numbers such as 1,234."
    )
    missing: str | None = Field(
        default=None, description="More markers of a missing value, separated by spaces."
    )
    sheet: str | None = Field(
        default=None, description="The sheet of a workbook, or the path of a list in JSON."
    )
