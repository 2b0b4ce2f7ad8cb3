"""A run of prices from one auction in one area, as every price format is read."""

from dataclasses import dataclass

from app.formats.prices.units import PriceUnit
from models.arrays import Floats, Ints


@dataclass(frozen=True)
class Curve:
    """Prices in the file's unit, each from `start_s` to `end_s` in Unix time."""

    format: str
    clock: str
    unit: PriceUnit
    area: str
    sequence: int | None
    step_s: int
    start_s: Ints
    end_s: Ints
    prices: Floats
    warnings: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()  # A sentence on each fault for which rows were left out.
