"""What can still be checked of a request that breaks its schema, so that no fault hides another."""

import datetime as dt
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from models.schema import (
    Costs,
    Fleet,
    Network,
    Request,
    SolverOptions,
    Station,
    Tariff,
    Uncertainty,
    WeatherSeries,
)
from models.schema.station import LARGEST_KW

_OMIT = object()

# What may take a faulty field's place without causing or hiding a fault elsewhere. A fault in any
# other field (a line's buses, whether it is closed) leaves its part unchecked.
_STAND_INS: dict[str | int, object] = {
    "r_ohm": 0.001,
    "x_ohm": 0.001,
    "kw": 0,
    "vehicles": 0,
    "charger_limit_kw": LARGEST_KW,
    "grid_limit_kw": LARGEST_KW,
    **dict.fromkeys(("max_current_a", "kvar", "profile", "source_voltage_pu"), _OMIT),
    **dict.fromkeys(("shift_hours", "flexibility_hours", "fixed_load_kw", "storage"), _OMIT),
    **dict.fromkeys(
        ("power_factor", "curtailment_cost", "fleet", "demand_margin", "headroom_budget"), _OMIT
    ),
    **dict.fromkeys(("limit_budget", "load_margin", "price_tolerance"), _OMIT),
    **dict.fromkeys(("metered", "max_ramp", "min_spread", "excess_price", "supply_price"), _OMIT),
}
_DEMAND_FIELDS = {"vehicles", "shift_hours", "fleet", "metered"}


@dataclass(frozen=True)
class Parts:
    """A request's parts, each None where it is too broken to check."""

    day: dt.date | None
    timezone: str | None
    step_minutes: int | None
    history: WeatherSeries | None
    forecast: WeatherSeries | None
    network: Network | None
    stations: list[Station | None]
    tariff: Tariff | None
    fleet: Fleet | None
    uncertainty: Uncertainty | None
    costs: Costs | None
    solver: SolverOptions | None
    demand_is_intact: bool = True

    @classmethod
    def of(cls, request: Request) -> "Parts":
        return cls(
            request.day,
            request.timezone,
            request.step_minutes,
            request.weather.history,
            request.weather.forecast,
            request.network,
            list(request.stations),
            request.tariff,
            request.fleet,
            request.uncertainty,
            request.costs,
            request.solver,
        )


def readable_parts(document: dict[str, Any], errors: list[ErrorDetails]) -> Parts:
    """The parts of a document that Request refused with these errors."""

    def field(name: str) -> Any:
        info = Request.model_fields[name]
        return _mended(Annotated[info.annotation, info], document.get(name, info.default))

    weather, stations = document.get("weather"), document.get("stations")
    weather = weather if isinstance(weather, dict) else {}
    forecast = _mended(WeatherSeries, weather.get("forecast"))
    mended = [_mended(Station, s) for s in stations] if isinstance(stations, list) else []
    demand_is_intact = (
        bool(mended and all(mended))
        and (forecast is not None or weather.get("forecast") is None)
        and not any(_DEMAND_FIELDS.intersection(error["loc"][2:3]) for error in errors)
    )
    return Parts(
        field("day"),
        field("timezone"),
        field("step_minutes"),
        _mended(WeatherSeries, weather.get("history")),
        forecast,
        _mended(Network, document.get("network")),
        mended,
        _mended(Tariff, document.get("tariff")),
        field("fleet"),
        field("uncertainty"),
        field("costs"),
        field("solver"),
        demand_is_intact,
    )


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _mended(kind: Any, value: object) -> Any:
    """The value as that kind, without its unknown fields and with stand-ins; or None."""
    try:
        return _adapter(kind).validate_python(value)
    except ValidationError as error:
        changes: dict[Any, Any] = {}
        for item in error.errors(include_url=False, include_input=False):
            if not _note_change(changes, item):
                return None
    try:
        return _adapter(kind).validate_python(_changed(value, changes))
    except ValidationError:
        return None


def _note_change(changes: dict[Any, Any], item: ErrorDetails) -> bool:
    """Add the error's remedy to a tree of changes; False if it has none."""
    place = item["loc"]
    depth = next((depth for depth, key in enumerate(place) if key in _STAND_INS), None)
    if item["type"] == "extra_forbidden" and depth in (None, len(place) - 1):
        depth, stand_in = len(place) - 1, _OMIT
    elif depth is None:
        return False
    else:
        stand_in = _STAND_INS[place[depth]]
    for key in place[:depth]:
        changes = changes.setdefault(key, {})
    changes[place[depth]] = stand_in
    return True


def _changed(value: Any, changes: dict[Any, Any]) -> Any:
    if isinstance(value, list):
        return [_changed(v, changes[i]) if i in changes else v for i, v in enumerate(value)]
    if not isinstance(value, dict):
        return value
    copy = dict(value)
    for key, change in changes.items():
        if isinstance(change, dict):
            copy[key] = _changed(copy.get(key), change)
        elif change is _OMIT:
            copy.pop(key, None)
        else:
            copy[key] = change
    return copy
