"""The tables in a pandapower JSON file, read as plain JSON: no name in it is ever looked up."""

from dataclasses import dataclass
from typing import Any, TypeGuard

from app.formats.network.draft import check_rows
from app.formats.network.record import Record
from app.formats.text import parse_json
from models.faults import InputError

_RESAVE = "open the net in a current pandapower and write it again with to_json"
_MOST_TABLES = 1000
_OWN_ENTRIES = ("std_types", "user_pf_options")


@dataclass(frozen=True)
class Frame:
    columns: list[str]
    index: list[Any]
    data: list[list[Any]]
    types: dict[str, Any]  # by column

    def column(self, name: str) -> list[Any]:
        position = self.columns.index(name)
        return [row[position] for row in self.data]


def is_pandapower(document: object) -> TypeGuard[dict[str, Any]]:
    if not isinstance(document, dict):
        return False
    tables = document.get("_object", document)
    return document.get("_class") == "pandapowerNet" or (
        isinstance(tables, dict) and {"bus", "ext_grid"} <= tables.keys()
    )


class NetTables:
    def __init__(self, document: dict[str, Any]) -> None:
        entries = _unwrap(document.get("_object", document), "The net")
        if not isinstance(entries, dict) or "bus" not in entries or len(entries) > _MOST_TABLES:
            raise InputError.single(f"The file does not hold a net's tables; {_RESAVE}.")
        self._entries: dict[str, Any] = entries
        self.settings = Record("The net", {key: _plain(value) for key, value in entries.items()})

    def names(self) -> list[str]:
        """Of all tables but those of results."""
        return [
            name
            for name, entry in self._entries.items()
            if _is_frame(entry)
            and not name.startswith(("res_", "_"))
            and not name.endswith("_geodata")
        ]

    def other_data(self) -> list[str]:
        """The names of lists, series and groups of tables that were added to the net."""
        return [
            name
            for name, entry in self._entries.items()
            if isinstance(entry, dict | list)
            and entry
            and not (_is_frame(entry) or name in _OWN_ENTRIES or name.startswith(("res_", "_")))
            and isinstance(_plain(entry), dict | list)
        ]

    def frames(self, group: str) -> dict[str, Frame]:
        """The tables of an entry that holds several."""
        entry = self._entries.get(group)
        members = entry.items() if isinstance(entry, dict) else ()
        return {name: _frame(x, f"{group}[{name}]") for name, x in members if _is_frame(x)}

    def columns(self, table: str) -> list[str]:
        """Empty if the table has no rows."""
        frame = _frame(self._entries[table], table)
        return frame.columns if frame.data else []

    def rows(self, table: str) -> list[Record]:
        """In order of index, which each row also holds under "index"."""
        if (entry := self._entries.get(table)) is None:
            return []
        frame = _frame(entry, table)
        check_rows(len(frame.data), table)
        pairs = list(zip(frame.index, frame.data, strict=True))
        if all(isinstance(label, int) for label in frame.index):
            pairs.sort(key=lambda pair: pair[0])
        return [
            Record(f"{table} {label}"[:80], dict(zip(frame.columns, row, strict=True), index=label))
            for label, row in pairs
        ]


def _is_frame(entry: object) -> bool:
    return isinstance(entry, dict) and entry.get("_class") in ("DataFrame", "GeoDataFrame")


def _frame(entry: object, table: str) -> Frame:
    wrapper = entry if isinstance(entry, dict) else {}
    frame = _unwrap(wrapper.get("_object"), f"The table {table[:40]}")
    malformed = InputError.single(
        f"The table {table[:40]} is not stored as columns, index and data; {_RESAVE}."
    )
    if not isinstance(frame, dict):
        raise malformed
    columns, index, data = (frame.get(part) for part in ("columns", "index", "data"))
    if not (isinstance(columns, list) and isinstance(index, list) and isinstance(data, list)):
        raise malformed
    if len(index) != len(data) or any(
        not isinstance(row, list) or len(row) != len(columns) for row in data
    ):
        raise malformed
    types = wrapper.get("dtype")
    return Frame(list(map(str, columns)), index, data, types if isinstance(types, dict) else {})


def _unwrap(value: object, what: str) -> object:
    """Tables are JSON inside a string. pandapower would also take a path there; this does not."""
    if not isinstance(value, str):
        return value
    try:
        return parse_json(value.encode(errors="replace"))
    except InputError:
        raise InputError.single(f"{what} is not stored as JSON in the file; {_RESAVE}.") from None


def _plain(value: object) -> object:
    """A numpy number is stored in a wrapper of its own."""
    if isinstance(value, dict) and value.get("_module") == "numpy":
        return value.get("_object")
    return value
