"""The caller's side of `models.faults`, which cannot be imported beside a `models` of theirs."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One sentence about one place, given as a JSON pointer ("" for the request as a whole)."""

    pointer: str
    detail: str

    def __str__(self) -> str:
        return f"{self.pointer}: {self.detail}" if self.pointer else self.detail


class InputError(ValueError):
    """Every fault found in a request, in `faults`."""

    __module__ = "feederprice"

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))

    @classmethod
    def single(cls, detail: str, pointer: str = "") -> "InputError":
        return cls([Fault(pointer, detail)])
