"""A JSON document as sheets: the records that a reader is after, with what describes them."""

import json
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from app.formats.json_records import Record, Run, find_runs
from app.formats.sheets import MOST_CELLS, JsonLayout, Score, Sheet, cell_text, check_size
from app.formats.text import decode_text, parse_json
from models.faults import InputError

# Stated once around the records, these hold for each of them.
_SHARED = re.compile(
    r"currency(code)?|(price|energy|temperature|precipitation)?units?|uom|time ?zone|tz(id)?"
    r"|utcoffset(seconds|minutes|hours)?|(price|delivery)?area|biddingzone|region"
    r"|station(id|name)?|site(id)?"
)
_DAY_NAME = re.compile(r"(delivery|trading)?(date|day)(time)?|datum|fecha")
_DAY = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}")
_WRAPPER = re.compile(r"\.(values?|amount)$", re.I)
_COMPLAINT = re.compile(r"(.*\.)?(error|message|detail|reason|status_?message)", re.I)
# A time and one quantity make a series.
_ENOUGH_NAMES = 2
_PERIODS = (23, 24, 25, 46, 48, 50, 92, 96, 100)
_MOST_KINDS = 2000


def parse_records(content: bytes) -> object:
    """JSON, or JSON Lines: an object on each line."""
    try:
        return parse_json(content)
    except InputError:
        lines = [line.strip() for line in decode_text(content).splitlines() if line.strip()]
        if len(lines) < 2 or not all(line[0] + line[-1] == "{}" for line in lines):
            raise
        return parse_json(("[" + ",\n".join(lines) + "]").encode())


def json_sheets(document: object, score: Score, wanted: str | None = None) -> list[Sheet]:
    """The longest run of records whose names `score` knows, and any others with the same names.

    A sheet's name is its path, such as data.prices; `wanted` picks one by its end.
    """
    kinds: dict[tuple[str, ...], list[Run]] = {}
    for run in find_runs(document):
        if any(run.records) and (run.path in kinds or len(kinds) < _MOST_KINDS):
            kinds.setdefault(run.path + ("",) * bool(run.lengths), []).append(run)
    if not kinds:
        raise InputError.single(f"The JSON holds no list of records or values.{_says(document)}")
    names = {path: _names(runs) for path, runs in kinds.items()}
    scores = {path: score([_key(name, score) for name in names[path]]) for path in kinds}
    # A charging record's own list of readings is a detail of the record.
    paths = [
        path
        for path in kinds
        if scores[path] < _ENOUGH_NAMES
        or _is_hourly(path)
        or all(scores.get(path[:end], 0) <= scores[path] for end in range(len(path)))
        or sum(len(run.records) for run in kinds[_parent(path, kinds)]) == 1
    ]
    if wanted is not None:
        paths = [p for p in kinds if f".{_dotted(p)}".casefold().endswith(f".{wanted}".casefold())]
        if not paths:
            known = ", ".join(repr(_dotted(path)[:80]) for path in islice(kinds, 12))
            raise InputError.single(f"It has no such list. Set the option sheet to one of {known}.")
    best = max(
        paths,
        key=lambda p: (
            min(scores[p], _ENOUGH_NAMES),
            _is_hourly(p),
            sum(len(r.records) for r in kinds[p]),
        ),
    )
    leaves = {path: set(map(_leaf, names[path])) for path in paths if path[:-1] == best[:-1]}
    alike = [p for p in leaves if leaves[p] == leaves[best] and scores[p] >= scores[best]]
    alike = [best] if _is_hourly(best) else alike
    units = dict(_stated_units(document))
    return [_sheet(kinds[path], names[path], units, score) for path in alike]


def _is_hourly(path: tuple[str, ...]) -> bool:
    """Beside or within summaries by the day or the minute."""
    return _dotted(path).rpartition(".")[2].lower() in ("hour", "hours", "hourly")


def _parent(path: tuple[str, ...], kinds: dict[tuple[str, ...], list[Run]]) -> tuple[str, ...]:
    return next(path[:end] for end in reversed(range(len(path))) if path[:end] in kinds)


def _dotted(path: tuple[str, ...]) -> str:
    return ".".join(filter(None, path))


def _names(runs: list[Run]) -> list[str]:
    return list(dict.fromkeys(name for run in runs for record in run.records for name in record))


def _key(name: str, score: Score) -> str:
    """The longest end of a path that is a known name: "temp" of main.temp."""
    parts = _WRAPPER.sub("", name).split(".")
    ends = (".".join(parts[start:]) for start in range(len(parts)))
    return next((end for end in ends if score([end])), name)


def _sheet(runs: list[Run], names: list[str], units: dict[str, str], score: Score) -> Sheet:
    for run in runs:
        known = {name: n for name, n in run.lengths.items() if score([name])} or run.lengths
        if len(set(known.values())) > 1:
            lengths = ", ".join(f"{name[:40]} {n:,}" for name, n in islice(known.items(), 12))
            raise InputError.single(f"The JSON's lists must be equally long, but have: {lengths}.")
    shared = [_shared(run.around) for run in runs]
    leaves = {_leaf(name) for name in names}
    added = [n for n in dict.fromkeys(n for each in shared for n in each) if _leaf(n) not in leaves]
    count = sum(len(run.records) for run in runs)
    check_size(count, count * (len(names) + len(added)), MOST_CELLS)
    rows = []
    for run, values in zip(runs, shared, strict=True):
        tail = [cell_text(values.get(name)) for name in added]
        length = max((n for name, n in run.lengths.items() if score([name])), default=None)
        rows += [[cell_text(r.get(name)) for name in names] + tail for r in run.records[:length]]
    untimed = (
        all(run.lengths for run in runs)
        and score([_key(name, score) for name in names]) == len(names) == 1
    )
    if untimed and "date" in added and all(len(run.records) in _PERIODS for run in runs):
        added.append("period")  # A day's values stand in their order.
        numbers = (number for run in runs for number in range(1, len(run.records) + 1))
        rows = [[*row, str(number)] for row, number in zip(rows, numbers, strict=False)]
    layout = JsonLayout(
        keys=[_key(name, score) for name in names] + added,
        units=[units.get(name.rpartition(".")[2], "") for name in names],
        details=[[name, cell_text(value)] for name, value in islice(runs[0].around.items(), 200)],
    )
    return Sheet([names + added, *rows], range(len(rows) + 1), _dotted(runs[0].path), json=layout)


def _leaf(name: str) -> str:
    return re.sub(r"[\W_]", "", name.rpartition(".")[2]).lower()


def _shared(around: Record) -> Record:
    shared = {}
    for name, value in around.items():
        if value is not None and _SHARED.fullmatch(_leaf(name)):
            shared[name.rpartition(".")[2]] = value
        elif _DAY_NAME.fullmatch(_leaf(name)) and _DAY.fullmatch(str(value)):
            shared["date"] = value
        elif _leaf(name) in ("type", "name") and isinstance(value, str):
            shared["series"] = value
    return shared


def _stated_units(node: Any, name: str = "", depth: int = 0) -> Iterator[tuple[str, str]]:
    """From {"units": {"temp": "F"}} and {"temp": {"unit": "F"}}, outside of long lists."""
    if isinstance(node, list) and len(node) == 1 and depth < 8:
        yield from _stated_units(node[0], name, depth + 1)
    elif isinstance(node, dict) and depth < 8:
        for key, value in node.items():
            if isinstance(value, str):
                if name.lower().endswith("units"):
                    yield key, value
                elif key in ("unit", "units"):
                    yield name, value
            elif key == "unit" and isinstance(value, dict) and "label" in value:
                yield name, str(value["label"])
            else:
                yield from _stated_units(value, key, depth + 1)


def _says(document: object) -> str:
    """A service's own explanation of an answer without data."""
    fields = document.items() if isinstance(document, dict) else ()
    said = [json.dumps(value)[:200] for name, value in fields if _COMPLAINT.fullmatch(name)]
    return f" It says {', '.join(said[:3])}." if said else " Check the period that was asked for."
