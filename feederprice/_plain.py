"""A request in the standard library's types alone, since the solver cannot import the caller's."""

import datetime as dt
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from enum import Enum
from numbers import Real

from feederprice._faults import Fault, InputError


def plain_request(request: object) -> object:
    faults: list[Fault] = []
    document = _plain(request, "", faults)
    if faults:
        raise InputError(faults)
    return document


def _plain(value: object, pointer: str, faults: list[Fault]) -> object:
    if isinstance(value, Enum):
        value = value.value
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers
        value = value.tolist()
    match value:
        case None | bool():
            return value
        case str():
            return str(value)
        case bytes() | bytearray():
            return bytes(value)
        case int():
            return int(value)
        case Real() | Decimal():
            return float(value)
        case dt.datetime():
            with suppress(ValueError):  # pandas' NaT is a datetime too.
                return dt.datetime.fromisoformat(value.isoformat())
        case dt.date():
            return dt.date(value.year, value.month, value.day)
        case Mapping():
            return {
                _key(key, pointer, faults): _plain(item, _below(pointer, key), faults)
                for key, item in value.items()
            }
        case Iterable():
            return [_plain(item, _below(pointer, at), faults) for at, item in enumerate(value)]
    kinds = "text, numbers, dates, lists and dicts"
    faults.append(Fault(pointer, f"A request holds {kinds}, not a Python {type(value).__name__}."))
    return None


def _key(key: object, pointer: str, faults: list[Fault]) -> object:
    plain = _plain(key, pointer, faults)
    return str(key) if isinstance(plain, list | dict) else plain


def _below(pointer: str, key: object) -> str:
    return f"{pointer}/{str(key).replace('~', '~0').replace('/', '~1')}"
