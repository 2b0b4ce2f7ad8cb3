"""The places in a request where {"id": …} or {"file": …} may stand for the data itself."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from app.dated_profiles import cut_to_priced_day
from app.formats.source import as_note
from models.faults import Fault, InputError
from models.problem import Problem
from models.problem.prepare import read_request
from models.schema import Request

Kind = Literal["weather", "network", "prices", "metered", "load"]


@dataclass(frozen=True)
class Reference:
    pointer: str
    kind: Kind
    fields: dict[str, Any]


def resolve(document: object, marker: str, fetch: Callable[[Reference], object]) -> list[Fault]:
    """Replace in `document` each object that has the field `marker` by what `fetch` gives for it.

    Return the faults of those that `fetch` refuses, each pointing at its reference.
    """
    faults = []
    for pointer, kind, parent in _places(document):
        field = field_name(pointer)
        value = parent.get(field) if isinstance(parent, dict) else None
        if isinstance(parent, dict) and isinstance(value, dict) and marker in value:
            try:
                parent[field] = fetch(Reference(pointer, kind, value))
            except InputError as error:
                faults += [Fault(pointer, fault.detail) for fault in error.faults]
    return faults


def add_notes(document: object, sentences: list[str]) -> None:
    """The network's notes are stored with a job and repeated by its result, so these join them."""
    network = document.get("network") if isinstance(document, dict) else None
    if (
        sentences
        and isinstance(network, dict)
        and isinstance(own := network.get("notes", []), list)
    ):
        network["notes"] = own + [note for note in map(as_note, sentences) if note not in own]


def field_name(pointer: str) -> str:
    return pointer.rpartition("/")[2].replace("~1", "/").replace("~0", "~")


def read_resolved(document: object, unresolved: list[Fault]) -> tuple[Request, Problem]:
    """Read the request, reporting its faults together with those of its references."""
    document, faults = cut_to_priced_day(document)
    unresolved = unresolved + faults
    try:
        checked = read_request(document)
    except InputError as error:
        # An unresolved reference also lacks the fields of the data it stands for.
        places = tuple(f"{fault.pointer}/" for fault in unresolved)
        others = [fault for fault in error.faults if not f"{fault.pointer}/".startswith(places)]
        raise InputError([*unresolved, *others]) from None
    if unresolved:
        raise InputError(unresolved)
    return checked


def _places(document: object) -> Iterator[tuple[str, Kind, object]]:
    if not isinstance(document, dict):
        return
    yield "/weather/history", "weather", document.get("weather")
    yield "/weather/forecast", "weather", document.get("weather")
    yield "/network", "network", document
    # Looked up only now, since the network may just have been read from its own file.
    network = document.get("network")
    profiles = network.get("profiles") if isinstance(network, dict) else None
    for name in profiles if isinstance(profiles, dict) else ():
        step = str(name).replace("~", "~0").replace("/", "~1")
        yield f"/network/profiles/{step}", "load", profiles
    yield "/tariff/floor", "prices", document.get("tariff")
    yield "/tariff/cap", "prices", document.get("tariff")
    yield "/tariff/excess_price", "prices", document.get("tariff")
    stations = document.get("stations")
    for position, station in enumerate(stations if isinstance(stations, list) else ()):
        yield f"/stations/{position}/metered", "metered", station
        yield f"/stations/{position}/supply_price", "prices", station
