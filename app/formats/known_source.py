"""What a publisher's files leave unsaid: their clock, their stamps and their columns' units."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class KnownSource:
    """Whatever the file or the user states comes first. Names are column keys, as in "t2m"."""

    name: str
    keys: tuple[str, ...] = ()  # It has all of these columns,
    mark: str = ""  # and its header or a remark matches this.
    clock: str = ""
    # "preceding": a time is that of the temperature, and ends the precipitation's interval.
    stamp: Literal["start", "end", "preceding"] | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # By option, as in time_column.
    units: Mapping[str, str] = field(default_factory=dict)  # By a pattern of keys.
    areas: Mapping[str, str] = field(default_factory=dict)  # How names spell a bidding zone.
    doubt: str = ""  # A warning for when the clock has to be assumed.

    def unit_of(self, key: str) -> str:
        return next((unit for keys, unit in self.units.items() if re.fullmatch(keys, key)), "")

    def knows(self, key: str) -> bool:
        return key in self.columns.values() or bool(self.unit_of(key))
