"""The feeder as a request states it: balanced, radial, on one or more voltage levels."""

from typing import Annotated

from pydantic import Field, PlainSerializer, PlainValidator, TypeAdapter

from models.schema.base import Id, Schema, Series

Kilovolts = Annotated[float, Field(ge=0.05, le=1200)]
VoltageLimit = Annotated[float, Field(ge=0, le=2)]
Tap = Annotated[float, Field(ge=0.5, le=1.5)]
Sentence = Annotated[str, Field(max_length=20_000, pattern=r"^[^\x00-\x1f]*$")]


class Bus(Schema):
    """Needed only for a bus that differs from its defaults."""

    id: Id
    nominal_kv: Kilovolts | None = Field(
        None, description="Default: that of the bus, or transformer winding, that feeds it."
    )
    min_voltage_pu: VoltageLimit | None = Field(None, description="Default: the network's.")
    max_voltage_pu: VoltageLimit | None = Field(None, description="Default: the network's.")


class Branch(Schema):
    """What lines and transformers share."""

    id: Id | None = Field(None, description="Default: its two buses, as in 4-5.")
    closed: bool = Field(True, description="False if switched open or out of service.")
    energized_from: Id | None = Field(
        None,
        description="While open: the bus at an end that is still connected, and which so "
        "supplies its charging or no-load power.",
    )
    parallel: int = Field(1, ge=1, le=100, description="How many alike run side by side.")
    switch_ratings_a: dict[Id, Annotated[float, Field(ge=0.001, strict=True)]] | None = Field(
        None, description="By bus: what the switch at that end may carry, for all of parallel."
    )


class Line(Branch):
    """A line or cable; with no impedance, a switch. Figures are those of one circuit."""

    from_bus: Id
    to_bus: Id
    r_ohm: float = Field(ge=0)
    x_ohm: float
    max_current_a: float | None = Field(None, ge=0.001)
    b_microsiemens: float = Field(0, description="Charging susceptance of the whole length, 2πfC.")
    g_microsiemens: float = Field(0, ge=0, description="Leakage conductance of the whole length.")


class Transformer(Branch):
    """Two windings and fixed taps. Figures are those of one unit."""

    hv_bus: Id
    lv_bus: Id
    hv_kv: Kilovolts
    lv_kv: Kilovolts
    rated_kva: float = Field(ge=0.001)
    r_percent: float = Field(ge=0, description="Short-circuit resistance, on rated_kva.")
    x_percent: float = Field(description="Short-circuit reactance, on rated_kva.")
    no_load_kw: float = Field(0, ge=0)
    no_load_kvar: float = 0
    hv_tap_pu: Tap = Field(1, description="The winding's voltage at its tap, over hv_kv.")
    lv_tap_pu: Tap = Field(1, description="The winding's voltage at its tap, over lv_kv.")
    max_loading_percent: float | None = Field(
        100, ge=0.001, description="Of rated current, in either winding; null for no limit."
    )


class Load(Schema):
    """Constant power, whatever the voltage."""

    bus: Id
    kw: float = Field(description="Negative generates.")
    kvar: float = 0
    profile: Id | None = Field(None, description="A series of multipliers in profiles.")
    id: Id | None = None
    in_service: bool = True


class Shunt(Schema):
    """Constant impedance, given by what it draws at its bus's nominal voltage."""

    bus: Id
    kw: float = 0
    kvar: float = Field(0, description="Negative for a capacitor.")
    id: Id | None = None
    in_service: bool = True


class LeftOut(Schema):
    """Buses of a feeder's file that are no part of the feeder."""

    buses: list[Id]
    reason: Sentence = Field(description='What follows "Bus 4 is" if something is placed there.')


class Band(Schema):
    """A profile that is known only to lie between two ends."""

    low: Series
    expected: Series
    high: Series


_SERIES: TypeAdapter[Series] = TypeAdapter(Series)


def _as_profile(value: object) -> Series | Band:
    # Chosen by shape, since a union would report each fault once for every alternative.
    if isinstance(value, dict | Band):
        return Band.model_validate(value)
    return _SERIES.validate_python(value)


Profile = Annotated[
    float | list[float] | Band,
    PlainValidator(_as_profile, json_schema_input_type=float | list[float] | Band),
    PlainSerializer(lambda profile: profile, return_type=float | list[float] | Band),
]


class Network(Schema):
    nominal_kv: Kilovolts = Field(description="Between phases, at the source bus.")
    source_bus: Id
    source_voltage_pu: float = Field(1.0, ge=0.5, le=1.5)
    source_r_ohm: float = Field(0, ge=0, description="Of the grid behind the source bus.")
    source_x_ohm: float = Field(0, ge=0, description="Of the grid behind the source bus.")
    min_voltage_pu: VoltageLimit = 0.95
    max_voltage_pu: VoltageLimit = 1.05
    buses: list[Bus] = Field(default_factory=list)
    lines: list[Line] = Field(default_factory=list)
    transformers: list[Transformer] = Field(default_factory=list)
    loads: list[Load] = Field(default_factory=list)
    shunts: list[Shunt] = Field(default_factory=list)
    left_out: list[LeftOut] = Field(default_factory=list)
    notes: list[Sentence] = Field(default_factory=list, description="Join the result's warnings.")
    profiles: dict[Id, Profile] = Field(default_factory=dict)
