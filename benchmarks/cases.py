"""The benchmark's default requests: shipped or generated, so that anyone can repeat it."""

from collections.abc import Callable

import numpy as np

from app.example import example_request
from benchmarks.generated import Document, scaled_request

# Made up, per kWh by clock hour: a sunny day with prices below zero around noon.
_WHOLESALE = [
    *(0.092, 0.085, 0.081, 0.079, 0.082, 0.091, 0.108, 0.121, 0.097, 0.052, 0.011, -0.008),
    *(-0.027, -0.034, -0.019, 0.004, 0.058, 0.112, 0.163, 0.198, 0.172, 0.134, 0.113, 0.099),
]


def tight_request() -> Document:
    """The example with a heavier base load, which leaves its stations less room."""
    request = example_request()
    profiles = request["network"]["profiles"]
    for name, shares in profiles.items():
        profiles[name] = [round(1.15 * share, 4) for share in shares]
    return request


def wholesale_request() -> Document:
    """The example's feeder, seeking the least surcharge on wholesale prices."""
    request = example_request()
    for station in request["stations"]:
        station["curtailment_cost"] = 0.5
    return request | {
        "currency": "EUR",
        "tariff": {"floor": _WHOLESALE, "cap": 0.45},
        "costs": {"shedding_penalty": 0.5},
    }


def quarter_hours_request() -> Document:
    """The wholesale case in 100 quarter-hours, on the day that the clocks go back."""
    hourly = [*_WHOLESALE[:2], *_WHOLESALE[1:]]
    floor = np.interp(np.arange(100) / 4, np.arange(25), hourly).round(4)
    return wholesale_request() | {
        "day": "2027-11-07",
        "step_minutes": 15,
        "tariff": {"floor": floor.tolist(), "cap": 0.45},
    }


def at_default_settings(request: Document) -> Document:
    """The bundled example keeps to the paper, which has no demand margin."""
    return {part: fields for part, fields in request.items() if part != "uncertainty"}


CASES: dict[str, Callable[[], Document]] = {
    "example": example_request,
    "tight": tight_request,
    "wholesale": wholesale_request,
    "quarter-hours": quarter_hours_request,
    "30-stations": lambda: scaled_request(30, 141),
    "180-stations": lambda: scaled_request(180, 841),
    "1800-stations": lambda: scaled_request(1800, 8401),
}
SLOW_CASES = ("180-stations", "1800-stations")
