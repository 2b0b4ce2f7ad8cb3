"""A request and its outcome, with what every part of the report derives from them."""

from decimal import Decimal
from typing import Any

import numpy as np

from models.clock import build_clock, time_spans
from models.grid.builder import build_feeder
from models.schema import Request
from models.schema.details import Outcome

_HOURS_PER_TICK = 3


class PricedDay:
    def __init__(self, request: Request, outcome: Outcome) -> None:
        self.request, self.outcome, self.result = request, outcome, outcome.result
        self.clock = build_clock(request.day, request.timezone, request.step_minutes)
        self.feeder = build_feeder(request.network, request.stations, self.clock.expand)
        self.bus_position = {bus: position for position, bus in enumerate(self.feeder.bus_ids)}
        self.times = self.clock.times
        self.prices = np.array(
            [entry.price for entry in self.result.prices]
        )  # [priced bus, period]
        step = Decimal(str(request.tariff.resolution)).normalize()
        self.price_decimals = max(2, -int(step.as_tuple().exponent))

    def price_text(self, price: float, sign: str = "") -> str:
        return f"{round(price, self.price_decimals) + 0.0:{sign}.{self.price_decimals}f}"

    def time_axis(self) -> dict[str, Any]:
        """For traces whose x is `times`."""
        on_tick = self.clock.slot % (_HOURS_PER_TICK * self.clock.slots_per_hour) == 0
        return {
            "type": "category",
            "categoryarray": self.times,
            "tickvals": np.flatnonzero(on_tick),
            "range": [-0.5, len(self.times) - 0.5],
        }

    def time_spans(self, periods: list[int]) -> list[str]:
        return time_spans(self.times, periods)
