"""The building blocks of the request's schema."""

import datetime as dt
import math
import unicodedata
from collections.abc import Callable, Iterable
from typing import Annotated, Any, NoReturn, TypeVar

import numpy as np
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainValidator,
    StringConstraints,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    field_validator,
)

LARGEST_NUMBER = 1e10
LONGEST_ID = 200
# A day of 25 hours in quarter-hours has 100 periods; this only stops absurd input.
LONGEST_SERIES = 1000
FAULTS_PER_LIST = 5
EARLIEST_YEAR, LATEST_YEAR = 1900, 2200

Item = TypeVar("Item")


def refuse(problems: Iterable[tuple[tuple[str | int, ...], str]]) -> NoReturn:
    """From a validator, report faults at places below the value that it validates."""
    raise ValidationError.from_exception_data(
        "Request",
        [
            {"type": "value_error", "loc": place, "input": None, "ctx": {"error": ValueError(why)}}
            for place, why in problems
        ],
    )


def read_list(values: object, read: Callable[[object], Item]) -> list[Item]:
    """Read each item of a list that may be very long, reporting only its first few faults."""
    if not isinstance(values, list | tuple):
        raise ValueError(f"must be a list, not {describe_value(values)}")
    items: list[Item] = []
    problems: list[tuple[tuple[int], str]] = []
    for position, value in enumerate(values):
        try:
            items.append(read(value))
        except ValueError as error:
            if len(problems) < FAULTS_PER_LIST:
                problems.append(((position,), str(error)))
    if more := len(values) - len(items) - len(problems):
        place, why = problems.pop()
        problems.append((place, f"{why}; {more:,} later values of the list are at fault too"))
    if problems:
        refuse(problems)
    return items


def as_number(value: object) -> float:
    """A JSON number of a sane size; true, false, text and NaN are not numbers."""
    if not isinstance(value, int | float):
        value = _plain(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"must be a number, not {describe_value(value)}")
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"must be a finite number, not {describe_value(value)}")
    if abs(value) > LARGEST_NUMBER:
        raise ValueError(f"must be no larger in size than {LARGEST_NUMBER:,.0f}")
    return float(value)


def _plain(value: object) -> object:
    """A Python caller's numpy number or array, as JSON would have it."""
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def describe_value(value: object) -> str:
    """A short, printable name for a piece of JSON."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, str):
        return f"the text {value[:40]!r}" + ("…" if len(value) > 40 else "")
    if isinstance(value, float):
        return "NaN" if math.isnan(value) else f"{value:g}"
    if isinstance(value, int):
        return str(value) if abs(value) < 10**18 else "a huge number"
    if isinstance(value, list | tuple):
        return "a list"
    return "an object" if isinstance(value, dict) else f"a Python {type(value).__name__}"


def _as_id(value: object) -> str:
    value = _plain(value)
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    if isinstance(value, int) and not isinstance(value, bool) and abs(value) < 10**LONGEST_ID:
        return str(value)
    if isinstance(value, float) and math.isfinite(value):
        return str(value)
    if not isinstance(value, str):
        raise ValueError(f"must be text or a number, not {describe_value(value)}")
    if not value.strip():
        raise ValueError("must not be blank")
    if len(value) > LONGEST_ID:
        raise ValueError(f"must be at most {LONGEST_ID} characters long")
    if not value.isprintable():
        for character in value:
            if unicodedata.category(character) in ("Cc", "Cs"):
                raise ValueError(f"must not hold the character U+{ord(character):04X}")
    return value


def _as_series(value: object) -> float | list[float]:
    value = _plain(value)
    if not isinstance(value, list | tuple):
        try:
            return as_number(value)
        except ValueError as error:
            raise ValueError(str(error).replace("a number", "a number or a list of them")) from None
    if len(value) > LONGEST_SERIES:
        raise ValueError(f"has {len(value)} values, more than any day has periods")
    return read_list(value, as_number)


def _as_time(value: object) -> str:
    text = value.isoformat() if isinstance(value, dt.datetime) else value
    try:
        if not isinstance(text, str) or not text.isascii() or not text.isprintable():
            raise ValueError
        year = dt.datetime.fromisoformat(text).year
    except ValueError:
        raise ValueError(
            f"must be an ISO 8601 time such as 2026-01-14T08:00, not {describe_value(value)}"
        ) from None
    if not EARLIEST_YEAR <= year <= LATEST_YEAR:
        raise ValueError(f"must lie in the years {EARLIEST_YEAR} to {LATEST_YEAR}, not in {year}")
    return text


def _as_times(values: object) -> list[str]:
    return read_list(values, _as_time)


def _as_optional_times(values: object) -> list[str | None]:
    return read_list(values, lambda value: None if value is None else _as_time(value))


def _as_ids(values: object) -> list[str]:
    return read_list(values, _as_id)


def _as_readings(values: object) -> list[float | None]:
    return read_list(values, lambda value: None if value is None else as_number(value))


_ID_TEXT = {"type": "string", "minLength": 1, "maxLength": LONGEST_ID}

Id = Annotated[
    str,
    BeforeValidator(_as_id),
    StringConstraints(strict=True),
    WithJsonSchema({"anyOf": [_ID_TEXT, {"type": "number"}]}, mode="validation"),
]
"""A name; a number given as one is read as its text."""

Series = Annotated[
    float | list[float], PlainValidator(_as_series, json_schema_input_type=float | list[float])
]
"""One number, 24 numbers by local clock hour, or one number per period of the day."""

Times = Annotated[list[str], PlainValidator(_as_times, json_schema_input_type=list[str])]
"""ISO 8601 times, local unless they carry an offset."""

OptionalTimes = Annotated[
    list[str | None], PlainValidator(_as_optional_times, json_schema_input_type=list[str | None])
]
Ids = Annotated[list[str], PlainValidator(_as_ids, json_schema_input_type=list[str | float])]

Readings = Annotated[
    list[float | None], PlainValidator(_as_readings, json_schema_input_type=list[float | None])
]
"""Measured values; null marks a missing one."""

_NUMBER_TYPES = (float, int, float | None, int | None)


class Schema(BaseModel):
    """A part of a request: unknown fields, NaN and absurdly large numbers are refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _numbers_are_numbers(cls, value: Any, info: ValidationInfo) -> Any:
        value = _plain(value)
        if (
            value is not None
            and cls.model_fields[info.field_name or ""].annotation in _NUMBER_TYPES
        ):
            as_number(value)
        return value

    def _require_equal_lengths(self, first: str, *others: str) -> None:
        rows = len(getattr(self, first))
        problems = [
            ((name,), f"has {len(column):,} values, but {first} has {rows:,}")
            for name in others
            if (column := getattr(self, name)) is not None and len(column) != rows
        ]
        if problems:
            refuse(problems)
