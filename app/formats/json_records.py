"""Every run of records in a JSON document, however deep it lies and however it is laid out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from typing import Any

Record = dict[str, Any]

_DEEPEST, _MOST_DETAILS = 16, 100
_DATE_KEY = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./]\d\d?[./]\d{4}.*|\d{8,14}|\d\d?:\d\d.*")
_NAME_FIELDS = ("name", "elementId", "parameter", "parameterId")
_VALUE_FIELDS = ("value", "values")
_HEADER_FIELDS = ("columns", "column_names", "fields", "header", "headers")


@dataclass(frozen=True)
class Run:
    """Flat records, whose names are paths such as main.temp."""

    path: tuple[str, ...]
    records: list[Record]
    around: Record  # The single values of the objects that enclose them.
    lengths: dict[str, int] = field(default_factory=dict)  # Where each field was a list.


def find_runs(
    node: object, path: tuple[str, ...] = (), around: Record | None = None, depth: int = 0
) -> Iterator[Run]:
    around = around or {}
    if depth > _DEEPEST or not node:
        return
    if isinstance(node, list):
        items = [item for item in node if item is not None]
        if all(isinstance(item, list) for item in items):
            yield Run(path, _from_rows(items, None, path), around)
        elif all(isinstance(item, dict) for item in items):
            yield Run(path, [_named(_flat(item), path) for item in items], around)
            for item in items:
                if any(isinstance(value, list | dict) for value in item.values()):
                    yield from find_runs(item, path, around, depth + 1)
    elif isinstance(node, dict):
        yield from _runs_of_object(node, path, around, depth)


def _runs_of_object(
    node: Record, path: tuple[str, ...], around: Record, depth: int
) -> Iterator[Run]:
    if _is_indexed(node):
        if all(isinstance(value, list) for value in node.values()):  # A list for each day.
            for key, value in node.items():
                yield from find_runs(value, path, around | {"date": key}, depth + 1)
        else:
            name = _value_name(path)
            records = [
                _index(key) | _flat(value if isinstance(value, dict) else {name: value})
                for key, value in node.items()
            ]
            yield Run(path, records, around)
        return
    around = around | dict(islice(_flat(node).items(), _MOST_DETAILS))
    lists = {name: value for name, value in node.items() if _is_list_of_values(value)}
    indexed = {
        name: value
        for name, value in node.items()
        if _is_indexed(value) and _is_list_of_values(list(value.values()))
    }
    header = next(filter(None, (_names(node.get(name)) for name in _HEADER_FIELDS)), None)
    if len(indexed) > 1:
        keys = dict.fromkeys(key for column in indexed.values() for key in column)
        records = [_index(key) | {n: c.get(key) for n, c in indexed.items()} for key in keys]
        yield Run(path, records, around)
    if lists and not header:
        records = [dict(zip(lists, row, strict=True)) for row in zip_longest(*lists.values())]
        yield Run(path, records, around, {name: len(values) for name, values in lists.items()})
    for name, value in node.items():
        if header and isinstance(value, list) and all(isinstance(row, list) for row in value):
            records = _from_rows(value, header, path)
            for key, record in zip(lists.get("index", ()), records, strict=False):
                record.update(_index(str(key)) | record)
            yield Run((*path, name), records, around)
        elif isinstance(value, list | dict) and not (name in indexed and len(indexed) > 1):
            yield from find_runs(value, (*path, name), around, depth + 1)


def _flat(node: Record, prefix: str = "", depth: int = 0) -> Record:
    flat: Record = {}
    for name, value in node.items():
        if isinstance(value, list):
            value = value[0] if len(value) == 1 and _is_list_of_values(value) else _by_name(value)
        if not isinstance(value, dict):
            flat[prefix + name] = value
        elif depth < _DEEPEST and not _is_indexed(value):
            flat |= _flat(value, f"{prefix}{name}.", depth + 1)
    return flat


def _value_name(path: tuple[str, ...]) -> str:
    return ".".join([*path[-1:], "value"])


def _named(record: Record, path: tuple[str, ...]) -> Record:
    """A bare "value" is of whatever its list is called."""
    if "value" in record:
        record[_value_name(path)] = record.pop("value")
    return record


def _by_name(items: list[Any]) -> Record:
    """[{"name": "t", "value": 3}] as {"t": {"value": 3}}; nothing of any other list."""
    named = {}
    for item in items:
        fields = item if isinstance(item, dict) else {}
        name = next((fields[key] for key in _NAME_FIELDS if key in fields), None)
        if not isinstance(name, str) or name in named or not fields.keys() & _VALUE_FIELDS:
            return {}
        named[name] = {key: fields[key] for key in (*_VALUE_FIELDS, "unit") if key in fields}
    return named


def _from_rows(
    rows: list[list[Any]], header: list[str] | None, path: tuple[str, ...]
) -> list[Record]:
    if not header and rows:
        if (first := _names(rows[0])) and not any(map(_DATE_KEY.fullmatch, first)):
            header, rows = first, rows[1:]
        elif all(len(row) == 2 for row in rows):
            header = ["time", _value_name(path)]
    names = dict(enumerate(header or ()))
    return [
        _flat({names.get(at, f"column {at + 1}"): value for at, value in enumerate(row)})
        for row in rows
    ]


def _names(items: object) -> list[str] | None:
    if not isinstance(items, list):
        return None
    names = [item.get("name", item.get("id")) if isinstance(item, dict) else item for item in items]
    texts = [name for name in names if isinstance(name, str)]
    return texts if len(set(texts)) == len(names) else None


def _is_list_of_values(value: object) -> bool:
    return isinstance(value, list) and not any(isinstance(item, list | dict) for item in value)


def _is_indexed(value: object) -> bool:
    """Its names are times, or the numbers of rows."""
    return (
        isinstance(value, dict)
        and bool(value)
        and all(key.isdecimal() or _DATE_KEY.fullmatch(key) for key in value)
    )


def _index(key: str) -> Record:
    return {"time" if _DATE_KEY.fullmatch(key) else "index": key}
