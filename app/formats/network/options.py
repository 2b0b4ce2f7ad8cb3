"""What a feeder file cannot say for itself."""

from pydantic import Field

from models.schema.base import Id, Schema


class NetworkOptions(Schema):
    source_bus: Id | None = Field(
        None,
        description="Picks one of a file's several feeders by the bus of its source. "
        "Any other bus gives the part that is fed through it.",
    )
    frequency_hz: float = Field(
        50, gt=0, le=1000, description="For power-grid-model files, which do not state it."
    )
