"""The file reader for each kind of reference, imported only when it is needed."""

from collections.abc import Callable, Sequence
from pkgutil import resolve_name
from typing import Any, NamedTuple

from pydantic import BaseModel

from app.formats.source import Converted, SourceFile
from app.references import Kind

_NAMES: dict[Kind, tuple[str, str]] = {
    "weather": ("app.formats.weather:read_weather", "app.formats.weather:WeatherOptions"),
    "network": ("app.formats.network:read_network", "app.formats.network:NetworkOptions"),
    "prices": ("app.formats.prices:read_prices", "app.formats.prices:PriceOptions"),
    "metered": ("app.formats.metered:read_metered", "app.formats.metered:MeteredOptions"),
    "load": ("app.formats.load:read_load", "app.formats.load:LoadOptions"),
}


class Converter(NamedTuple):
    read: Callable[[Sequence[SourceFile], Any], Converted]
    options: type[BaseModel]


def converter(kind: Kind) -> Converter:
    return Converter(*map(resolve_name, _NAMES[kind]))
