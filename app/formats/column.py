"""One column of a table: its name, what the name says in brackets, and its cells."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from app.formats.layout import (
    LONGEST_NAME,
)
from app.formats.sheets import Row
from models.faults import InputError

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


class UnreadableRowsError(InputError):
    """These lines are faulty in themselves, and cast no doubt on how the others are read."""

    cells: frozenset[tuple[int, str]] = frozenset()  # Each with its line.
    values_of: str | None = None  # The column's name, if they are values rather than times.


@dataclass(frozen=True)
class Column:
    name: str
    position: int = 0
    unit_row: str = ""
    rows: Sequence[Row] = field(default=(), repr=False, compare=False)
    lines: Sequence[int] = field(default=(), repr=False, compare=False)
    json_key: str = ""  # The end of a path such as main.temp by which it is recognised.

    @cached_property
    def key(self) -> str:
        """The name without brackets, case, accents or punctuation: "Temp. (°C)" is "temp"."""
        name = self.json_key or self.name
        return simplify(_BRACKETS.sub("", _plain(name))) or simplify(name)

    @cached_property
    def leaf(self) -> str:
        """The last part of a JSON path, else the key."""
        return simplify(self.name.rpartition(".")[2]) if self.json_key else self.key

    @cached_property
    def notes(self) -> list[str]:
        """What stands in brackets after the name, and in a row of units below it."""
        notes = [*_BRACKETS.findall(_plain(self.name)), _plain(self.unit_row).strip("()[]")]
        return [note.strip() for note in notes if note.strip(" -")]

    @cached_property
    def cells(self) -> list[str]:
        at = self.position
        return [row[at].strip() if at < len(row) else "" for row in self.rows]

    def place(self, row: int) -> str:
        return f"{'Record' if self.json_key else 'Line'} {self.lines[row]}"

    def fault(self, row: int, complaint: str) -> InputError:
        return InputError.single(
            f"{self.place(row)}, column {self.name!r}: {self.cells[row][:60]!r} {complaint}"
        )

    def unreadable(
        self, rows: Sequence[int], complaint: str, *, values: bool = False
    ) -> UnreadableRowsError:
        error = UnreadableRowsError(self.fault(rows[0], complaint).faults)
        error.cells = frozenset((self.lines[row], self.cells[row]) for row in rows)
        error.values_of = self.name if values else None
        return error

    def with_cells(self, cells: Iterable[str]) -> "Column":
        return replace(self, position=0, rows=[[cell] for cell in cells])


def simplify(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.replace("º", "")).casefold()
    return "".join(filter(str.isalnum, letters))


def printable(text: str) -> str:
    """Short, and safe to store and show in a summary."""
    return "".join(c if c.isprintable() else " " for c in text[:LONGEST_NAME])


def listed(names: Iterable[str], most: int = 12) -> str:
    unique = list(dict.fromkeys(names))
    more = f" and {len(unique) - most:,} more" if len(unique) > most else ""
    return ", ".join(repr(name[:60]) for name in unique[:most]) + more


def _plain(name: str) -> str:
    """With full-width signs as ASCII, and a degree sign that was decoded wrongly put right."""
    return unicodedata.normalize("NFKC", name.replace("Â°", "°").replace("º", "°"))
