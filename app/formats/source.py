"""What every file reader takes and gives."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from models.faults import Fault, InputError

_LONGEST_NOTE = 10_000


@dataclass(frozen=True)
class SourceFile:
    """The name serves messages only: the content decides the format."""

    name: str
    content: bytes = field(repr=False)


@dataclass(frozen=True)
class Converted:
    """`data` is in request form; `summary` says what was understood. Both are plain JSON."""

    data: Any
    summary: dict[str, Any]
    warnings: list[str]

    @property
    def cautions(self) -> list[str]:
        """The warnings and what the summary calls assumed: all that a result must repeat."""
        marked = (
            f"Read {name} as {said}."
            for name, said in self.summary.items()
            if "(assumed)" in str(said)
        )
        return [*self.warnings, *self.summary.get("assumed", marked)]


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put a file's name before each fault raised inside."""
    try:
        yield
    except InputError as error:
        faults = (Fault(fault.pointer, f"{name}: {fault.detail}") for fault in error.faults)
        raise InputError(faults) from None


def as_note(text: str) -> str:
    """Fit for a network's notes, whatever names from the file it quotes."""
    return "".join(x if x.isprintable() else " " for x in text[:_LONGEST_NOTE])
