"""When each charging session of a table began and ended."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.formats.metered.findings import placeholder_times, settle, with_times
from app.formats.metered.options import MeteredOptions
from app.formats.metered.quantity import is_blank
from app.formats.stated_zone import is_zone_name
from app.formats.table import Column, Table, UnreadableRowsError
from app.formats.time_columns import TimeColumns, find_times, is_time_name
from app.formats.times import Times, locate
from app.formats.zones import DAY_S, HOUR_S, place
from models.arrays import Floats
from models.demand.meter_checks import LONGEST_STAY_S, impossible
from models.faults import InputError

_TIME = "(?:date|time|stamp|at|utc|gmt|local|datum|zeit|tijd|tid|event|of)*"
_SESSION = "(?:session|transaction|charg(?:e|ing)|lade|laad)"


def _spellings(plug: str, edge: str) -> tuple[re.Pattern[str], ...]:
    """Names for one end of a stay, from the surest to one that a meter's interval has too."""
    return tuple(
        re.compile(f"{_TIME}(?:{words}){_TIME}")
        for words in (
            f"(?:{edge})?(?:{plug})(?:{edge})?",
            f"{_SESSION}{_TIME}(?:{edge})|(?:{edge}){_TIME}{_SESSION}",
            edge,
        )
    )


_PLUG_IN = _spellings("plug(?:ged)?in|connect(?:ion|ed)?|arrival", "start(?:ed)?|beginn?|from")
_PLUG_OUT = _spellings(
    "plug(?:ged)?out|unplug(?:ged)?|disconnect(?:ion|ed)?|departure", "end(?:ed|e)?|stop(?:ped)?|to"
)
_UNKNOWN = "taken as unknown"


@dataclass(frozen=True)
class Stays:
    table: Table  # Without the rows that have no plug-in.
    plug_in: Times
    end_s: Floats  # NaN where unknown.
    end_column: Column | None


def is_session_name(column: Column) -> bool:
    return any(pattern.fullmatch(column.key[:60]) for pattern in (*_PLUG_IN, *_PLUG_OUT))


def holds_records(table: Table, options: MeteredOptions) -> bool:
    """Rows with a plain start and end are sessions if they last unlike times."""
    if options.plug_in_column or _named(table, _PLUG_IN[:2]):
        return True
    if options.time_column or not (_named(table, _PLUG_IN) and _named(table, _PLUG_OUT)):
        return False
    table, starts, ends, ended = _stays(table, options, [])
    if ends is None:
        return True
    stay_s = ends.stamps.wall_s - starts.stamps.wall_s[ended]
    lengths_s, counts = np.unique(stay_s % DAY_S, return_counts=True)
    # A meter that changed its resolution has two lengths; sessions seldom repeat theirs.
    of_a_meter = (lengths_s > 0) & (lengths_s <= HOUR_S) & (counts > 0.1 * counts.sum())
    return bool(counts[of_a_meter & (counts > 1)].sum() < 0.9 * len(table.rows))


def read_stays(table: Table, options: MeteredOptions, warnings: list[str]) -> Stays:
    table, starts, ends, ended = _stays(table, options, warnings)
    plug_in, end_s = _locate(starts, options), np.full(len(table.rows), np.nan)
    if ends is None:
        return Stays(table, plug_in, end_s, None)
    times = _locate(ends, options)
    stay_s = times.instant_s - plug_in.instant_s[ended]
    if times.zone is not None:
        # In the hour that comes twice, the rows' order cannot tell which pass is meant.
        stay_s += HOUR_S * ((stay_s < 0) & place(ends.stamps.wall_s, times.zone).repeated)
    # Of two times that do not fit together, the one far from all other sessions is at fault.
    start_s, fits = plug_in.instant_s[ended], (stay_s >= 0) & (stay_s <= LONGEST_STAY_S)
    usual_s = start_s[fits] if fits.any() else start_s
    away_s = np.maximum(usual_s.min() - start_s, start_s - usual_s.max())
    astray = np.zeros(len(table.rows), dtype=bool)
    astray[ended] = (away_s > LONGEST_STAY_S) & (np.abs(stay_s) > LONGEST_STAY_S)
    finding = impossible(astray, "is far from its plug-out and from all other sessions")
    if settle([finding], plug_in.column, warnings, advice="Correct it.").any():
        return read_stays(table.where(~astray), options, warnings)
    findings = [
        impossible(stay_s < 0, "comes before its plug-in"),
        impossible(
            stay_s > LONGEST_STAY_S, f"is over {LONGEST_STAY_S // DAY_S} days after its plug-in"
        ),
    ]
    advice = "Correct it, or leave it empty."
    wrong = settle(findings, ends.column, warnings, advice=advice, outcome=_UNKNOWN)
    end_s[ended] = np.where(wrong, np.nan, start_s + stay_s)
    return Stays(table, plug_in, end_s, ends.column)


def _named(table: Table, spellings: Sequence[re.Pattern[str]]) -> list[Column]:
    groups = ([c for c in table.columns if name.fullmatch(c.key[:60])] for name in spellings)
    return next(filter(None, groups), [])


def _columns(
    table: Table, spellings: Sequence[re.Pattern[str]], given: str | None, option: str
) -> list[Column]:
    if given is None:
        return _named(table, spellings)
    whole = any(column.name == given for column in table.columns)
    return [table.named(name, option) for name in ([given] if whole else given.split(","))]


def _stays(
    table: Table, options: MeteredOptions, warnings: list[str]
) -> tuple[Table, TimeColumns, TimeColumns | None, list[int]]:
    """The rows with a plug-in, its times, and those of plug-out with the rows that have one."""
    starts = _columns(table, _PLUG_IN, options.plug_in_column, "plug_in_column")
    if not starts:
        raise InputError.single(
            f"No column of plug-in times was recognised among {table.names}. "
            "Set the option plug_in_column."
        )
    table = with_times(table, starts[:1], warnings)
    starts = [table.columns[column.position] for column in starts]
    ends = _columns(table, _PLUG_OUT, options.plug_out_column, "plug_out_column")
    has_end = np.full(len(table.rows), bool(ends))
    for column in ends:
        has_end &= [not is_blank(cell, options) for cell in column.cells]
    if has_end.any():
        filled = table.where(has_end).columns[ends[0].position]
        has_end[has_end] = ~settle(placeholder_times(filled), filled, warnings, outcome=_UNKNOWN)
    date = table.find("date", "datum", "dato", "day")
    shared = [date] if date else []
    plug_in = _times(table, starts + shared, options)
    if not any(has_end):
        return table, plug_in, None, []
    shared += [column for column in starts if _is_date_name(column)]
    try:
        plug_out = _times(table.where(has_end), ends + shared, options)
    except UnreadableRowsError as error:
        error.values_of = ends[0].name  # So that the session stays, without its plug-out.
        raise
    ended = np.flatnonzero(has_end)
    if any(plug_out.column.name.startswith(f"{column.name}, ") for column in shared):
        # Only the day of plug-in is given, so an earlier time of day lies in the next one.
        wall_s = plug_out.stamps.wall_s
        wall_s = wall_s + DAY_S * (wall_s < plug_in.stamps.wall_s[ended])
        plug_out = replace(plug_out, stamps=replace(plug_out.stamps, wall_s=wall_s))
    return table, plug_in, plug_out, ended.tolist()


def _is_date_name(column: Column) -> bool:
    return bool(re.search("date(?!time)|datum", column.key)) and ":" not in column.cells[0]


def _times(table: Table, columns: list[Column], options: MeteredOptions) -> TimeColumns:
    """From a column of whole times if there is one, else from the first date and time of day."""
    chosen = [table.columns[column.position] for column in columns]
    chosen = [replace(column, name=column.name.replace(",", " ")) for column in chosen]
    names = ",".join(column.name for column in chosen)
    # Any column but another one of times may state the clock.
    others = [
        column
        for column in table.columns
        if is_zone_name(column) or not (is_time_name(column) or is_session_name(column))
    ]
    positions = {column.position for column in chosen}
    found = find_times(
        replace(table, columns=[*chosen, *(c for c in others if c.position not in positions)]),
        options.model_copy(update={"time_column": names}),
    )
    # A session's times are moments, whatever their names say of intervals.
    return replace(found, ending=False, end_wall_s=None, hours_counted=False)


def _locate(found: TimeColumns, options: MeteredOptions) -> Times:
    return locate(found, np.ones(len(found.stamps.wall_s), dtype=bool), options.timezone, options)
