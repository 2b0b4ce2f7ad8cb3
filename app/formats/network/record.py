"""One row of a file's table, read with a message for every way it can be wrong."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from models.faults import InputError
from models.schema.base import describe_value

_LARGEST = 1e100


@dataclass(frozen=True)
class Record:
    name: str  # as its author knows it, such as "line 12"
    values: Mapping[str, object]
    # Filled in while the row is read, so that a limit which nothing asked for can be named.
    fields_read: set[str] = field(default_factory=set)
    buses: list[str] = field(default_factory=list)

    def refusal(self, detail: str) -> InputError:
        return InputError.single(f"{self.name}: {detail}.")

    def optional(self, field: str) -> float | None:
        """None for a value that is absent, null, NaN or infinite: each format's "not set"."""
        self.fields_read.add(field)
        value = self.values.get(field)
        if value is None or value in ("inf", "+inf", "-inf"):
            return None
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise self.refusal(f"{field} must be a number, not {describe_value(value)}")
        return float(value) if abs(value) < _LARGEST else None

    def number(self, field: str, default: float | None = None) -> float:
        value = self.optional(field)
        if value is None and (value := default) is None:
            raise self.refusal(f"{field} is missing or not finite; give it a number")
        return value

    def positive(self, field: str, default: float | None = None) -> float:
        if (value := self.number(field, default)) <= 0:
            raise self.refusal(f"{field} must be above 0, not {value:g}")
        return value

    def whole(self, field: str, default: int | None = None) -> int:
        value = self.number(field, default)
        if value != int(value):
            raise self.refusal(f"{field} must be a whole number, not {value:g}")
        exact = self.values.get(field)
        return exact if isinstance(exact, int) and abs(exact) < _LARGEST else int(value)

    def flag(self, field: str, default: bool | None = None) -> bool:
        value = self.values.get(field)
        if value is None:
            value = default
        if value not in (0, 1):
            raise self.refusal(f"{field} must be true or false, not {describe_value(value)}")
        return bool(value)
