"""What a user can say about a meter's file that does not say it itself."""

from typing import Literal

from pydantic import Field

from app.formats.options import TableOptions
from models.schema import ZoneName

Unit = Literal["kWh", "Wh", "MWh", "kW", "W", "MW"]


class MeteredOptions(TableOptions):
    timezone: ZoneName | None = Field(default=None, description="The station's IANA zone.")
    kind: Literal["readings", "records"] | None = Field(
        default=None, description="Whether a row is a meter's interval or a charging session."
    )
    energy_column: str | None = Field(default=None, description="The column of energy or power.")
    unit: Unit | None = Field(default=None, description="That column's unit.")
    cumulative: bool | None = Field(
        default=None, description="Whether readings are a running total."
    )
    charger_limit_kw: float | None = Field(
        default=None, ge=0, le=1e7, description="What all chargers give together, for the checks."
    )
    plug_in_column: str | None = Field(default=None, description="One, or two as DATE,TIME.")
    plug_out_column: str | None = Field(default=None, description="One, or two as DATE,TIME.")
    user_column: str | None = Field(default=None, description="The column that says who charged.")
    station_column: str | None = Field(
        default=None, description="In a file of several stations, the column that names them."
    )
    station: str | None = Field(default=None, description="Read only the rows of this station.")
