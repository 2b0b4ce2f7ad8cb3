"""The time series in a pandapower net: SimBench's `profiles`, and each row's `profile`."""

import datetime as dt
import re
from dataclasses import replace
from typing import Any

from app.dated_profiles import GENERATION_PROFILE, LOAD_PROFILE
from app.formats.network.draft import Draft
from app.formats.network.elements import KVAR_PART, DatedSeries, Element, Remark
from app.formats.network.pandapower_tables import Frame, NetTables
from models.faults import InputError
from models.schema.base import EARLIEST_YEAR, LARGEST_NUMBER, LATEST_YEAR, describe_value

# Per table of elements: the first part of its profiles' names, and the tables that hold them.
_FOLLOWERS = {
    "load": (LOAD_PROFILE, ("load",)),
    "sgen": (GENERATION_PROFILE, ("renewables", "powerplants")),
    "storage": ("storage", ("storage",)),
}
_DAY_FIRST = re.compile(r"(\d\d)\.(\d\d)\.(\d{4}) ")
_EPOCH = dt.datetime(1970, 1, 1)
# A year in milliseconds: a smaller number counts rows, and is no time.
_LEAST_EPOCH_MS = 3e10


def read_profiles(draft: Draft, net: NetTables) -> None:
    """Makes each element follow its profile, or says why it does not."""
    profiles = _Profiles(draft, net.frames("profiles"))
    named = {
        row.name: str(row.values["profile"])
        for table in net.names()
        if "profile" in net.columns(table)
        for row in net.rows(table)
        if row.values.get("profile") not in (None, "")
    }
    elements = []
    for element in draft.elements:
        name = named.pop(element.name, None)
        elements += [element] if name is None else profiles.follow(element, name)
    draft.elements = elements
    for element_name, name in named.items():
        draft.passed_over.append(f"profile {name[:40]} of {element_name}")
    draft.passed_over += [x[:40] for x in net.other_data() if x != "profiles" or not draft.dated]


class _Profiles:
    def __init__(self, draft: Draft, tables: dict[str, Frame]) -> None:
        self._draft = draft
        self._tables = {name: frame for name, frame in tables.items() if frame.data}
        self._times: dict[str, list[str] | None] = {}

    def follow(self, element: Element, name: str) -> list[Element]:
        kind = element.name.partition(" ")[0]
        active = self._series(kind, f"{name}_pload") or self._series(kind, name)
        if active is None:
            if element.fields.get("in_service", True):
                text = "Read without their profile, which no table of profiles with times holds"
                label = f"{element.name} ({name[:40]})"
                self._draft.simplified.append(Remark(label, element.buses, text))
            return [element]
        fields = element.fields | {"profile": active}
        if not fields["kvar"] or not (reactive := self._series(kind, f"{name}_qload")):
            return [replace(element, fields=fields)]
        # A load has one profile, so reactive power that has its own is a load of its own.
        kvar_fields = fields | {"id": element.name + KVAR_PART, "kw": 0.0, "profile": reactive}
        return [
            replace(element, fields=fields | {"kvar": 0.0}),
            replace(element, fields=kvar_fields),
        ]

    def _series(self, kind: str, column: str) -> str | None:
        """The name under which the draft now holds this column, if the file has it."""
        prefix, tables = _FOLLOWERS.get(kind, ("", ()))
        if (name := f"{prefix}/{column}") in self._draft.dated:
            return name
        for table in tables:
            if (frame := self._tables.get(table)) and column in frame.columns:
                if table not in self._times:
                    self._times[table] = _times(frame, table)
                if time := self._times[table]:
                    self._draft.dated[name] = DatedSeries(time, _values(frame, column, time))
                    return name
        return None


def _values(frame: Frame, column: str, time: list[str]) -> list[float | None]:
    """A missing value is kept, since it matters only if its day is priced."""
    cells = frame.column(column)
    if wrong := set(map(type, cells)) - {float, int, type(None)}:
        stamp, cell = next(row for row in zip(time, cells, strict=True) if type(row[1]) in wrong)
        raise InputError.single(
            f"The profile {column[:40]} at {stamp} must be a number, not {describe_value(cell)}."
        )
    return [cell if cell is not None and abs(cell) <= LARGEST_NUMBER else None for cell in cells]


def _times(frame: Frame, table: str) -> list[str] | None:
    """In ISO 8601, from the column `time` or else the index; None if rows are only counted."""
    cells = frame.column("time") if "time" in frame.columns else frame.index
    if isinstance(cells[0], int | float) and abs(cells[0]) < _LEAST_EPOCH_MS:
        return None
    # pandas writes times with a zone as instants in UTC, and the zone only in the column's type.
    zone = dt.UTC if "," in str(frame.types.get("time")) else None
    times = []
    for number, cell in enumerate(cells, 1):
        try:
            stamp = _stamp(cell, zone)
        except (ValueError, TypeError, OverflowError):
            stamp = None
        if stamp is None or not EARLIEST_YEAR <= stamp.year <= LATEST_YEAR:
            raise InputError.single(
                f"Row {number} of the profiles' table {table} needs a time such as "
                f"14.01.2016 18:00 or 2016-01-14T18:00, not {describe_value(cell)}."
            )
        times.append(stamp.isoformat(timespec="seconds" if stamp.second else "minutes"))
    return times


def _stamp(cell: Any, zone: dt.tzinfo | None) -> dt.datetime:
    if not isinstance(cell, str):
        return (_EPOCH + dt.timedelta(milliseconds=cell)).replace(tzinfo=zone)
    text = cell.strip()
    if date := _DAY_FIRST.match(text):
        text = f"{date[3]}-{date[2]}-{date[1]}T{text[date.end() :]}"
    return dt.datetime.fromisoformat(text)
