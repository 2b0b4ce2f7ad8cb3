"""Limits and ratings that a file states and its reader never asked for.

They are found by their names, so one in a column that a user added is found too.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from app.formats.network.record import Record
from models.wording import name_some

_LIMIT = re.compile(
    r"(^|[_ ])(min|max|minimum|maximum|limits?|rating|rated|ampacity|capacity|sn|ramp)([_ ]|$)"
    r"|^(ang|[pqsuvi]|qc[12])(min|max)$|^pc[12]$|^i_?n(om)?(_k?a)?$",
    re.IGNORECASE,
)
# Figures for short circuits, and impedances at the end taps, limit nothing in normal operation.
_NO_LIMIT = re.compile(r"(s_sc|rx|r0x0|x0x|uk|pk)_|max_ik_")
# What pandapower's converters write for "no limit".
_UNLIMITED = 1e9
_SWITCHES = ("in_service", "status", "GEN_STATUS", "BR_STATUS")


@lru_cache(maxsize=1000)
def _is_limit(column: str) -> bool:
    return bool(_LIMIT.search(column)) and not _NO_LIMIT.match(column)


def unread_limits(row: Record) -> dict[str, float]:
    if any(row.values.get(switch) == 0 for switch in _SWITCHES):
        return {}
    return {
        column[:40]: value
        for column, value in row.values.items()
        if column not in row.fields_read
        and isinstance(value, int | float)
        and not isinstance(value, bool)
        and abs(value) < _UNLIMITED
        and _is_limit(column)
    }


def describe_limits(unread: Iterable[tuple[str, dict[str, float]]]) -> list[str]:
    """One warning or none, given each element's name and its unread limits."""
    kinds: dict[str, dict[str, dict[str, float]]] = defaultdict(dict)
    for name, limits in unread:
        kinds[name.partition(" ")[0]][name] = limits
    parts = []
    for elements in kinds.values():
        columns = {
            column: value for limits in elements.values() for column, value in limits.items()
        }
        alone = len(elements) == 1
        listed = (f"{column} = {value:g}" if alone else column for column, value in columns.items())
        parts.append(f"{name_some(listed, 30)} of {name_some(elements, 3)}")
    return [f"These limits in the file are not checked: {'; '.join(parts)}."] if parts else []
