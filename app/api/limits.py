"""Limits on what a body holds, checked by counting, before anything costly is done with it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from app.api.settings import MIB, ApiSettings
from models.faults import Fault, InputError
from models.schema import SolverOptions

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_DEPTH_CHANGE = np.zeros(256, np.int8)
_DEPTH_CHANGE[list(b"[{")], _DEPTH_CHANGE[list(b"]}")] = 1, -1
_BUS_FIELDS = {
    "buses": ("id",),
    "lines": ("from_bus", "to_bus"),
    "transformers": ("hv_bus", "lv_bus"),
}


def check_json_shape(text: str, settings: ApiSettings) -> None:
    """Measure nesting and size from the punctuation, since parsing is what would be costly."""
    unescaped = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), np.uint8)
    in_text, depth, values = False, 0, 1
    for start in range(0, len(marks), MIB):
        block = marks[start : start + MIB]
        quoted = np.logical_xor.accumulate(block == ord('"')) ^ in_text
        structure = block[~quoted]
        changes = _DEPTH_CHANGE[structure]
        if depth + np.cumsum(changes).max(initial=0) > settings.max_json_depth:
            limit = settings.name_limit("max_json_depth")
            raise InputError.single(f"The JSON's nesting is deeper than {limit}.")
        # Each value follows a comma, or is the first of its list or object.
        values += int(np.count_nonzero(structure == ord(",")) + np.count_nonzero(changes > 0))
        if values > settings.max_json_values:
            limit = settings.name_limit("max_json_values")
            raise InputError.single(f"The JSON has more values than {limit}.")
        in_text, depth = bool(quoted[-1]), depth + int(changes.sum())


def size_faults(document: object, settings: ApiSettings) -> list[Fault]:
    """The limits that a request passes. It is not validated yet, so it may have any shape."""
    return [
        Fault(pointer, f"{amount:,.15g} {what} are more than {settings.name_limit(limit)}.")
        for pointer, amount, what, limit in _sizes(document)
        if amount > getattr(settings, limit)
    ]


def time_limit_faults(document: object, settings: ApiSettings) -> list[Fault]:
    given = _at(document, "solver", "time_limit_s")
    seconds = SolverOptions().time_limit_s if given is None else given
    if not isinstance(seconds, int | float) or not seconds > settings.max_time_limit_s:
        return []
    subject = "The time limit" if given is not None else f"The default time limit of {seconds:g} s"
    detail = f"{subject} is above {settings.name_limit('max_time_limit_s')}."
    return [Fault("/solver/time_limit_s", detail)]


def _sizes(document: object) -> Iterator[tuple[str, int, str, str]]:
    network = _at(document, "network")
    tables = network.values() if isinstance(network, dict) else ()
    elements = sum(len(table) for table in tables if isinstance(table, list | dict))
    buses = _count_buses(network)
    stations = len(_items(document, "stations"))
    hours = {
        series: len(_items(document, "weather", series, "time"))
        for series in ("history", "forecast")
    }
    yield "/network", buses, "buses", "max_buses"
    yield "/network", elements, "lines, loads and other elements", "max_network_elements"
    yield "/stations", stations, "stations", "max_stations"
    for series, length in hours.items():
        yield f"/weather/{series}", length, "hours of weather", "max_history_hours"
    days = -(-hours["history"] // 24)
    factors = f"buses × stations × history days ({buses:,} × {stations:,} × {days:,})"
    yield "", buses * stations * days, factors, "max_problem_size"


def _count_buses(network: object) -> int:
    names = {
        str(name)
        for table, fields in _BUS_FIELDS.items()
        for row in _items(network, table)
        for field in fields
        if isinstance(name := _at(row, field), str | int | float)
    }
    return len(names)


def _at(document: object, *path: str) -> object:
    for field in path:
        document = document.get(field) if isinstance(document, dict) else None
    return document


def _items(document: object, *path: str) -> list[Any]:
    value = _at(document, *path)
    return value if isinstance(value, list) else []
