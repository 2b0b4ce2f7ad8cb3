"""Tables with one row per charging session."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from app.formats.metered.findings import settle
from app.formats.metered.options import MeteredOptions
from app.formats.metered.other_columns import check_against_session_columns
from app.formats.metered.quantity import Quantity, as_json, is_blank, is_ocpi, read_quantity
from app.formats.metered.stays import Stays, read_stays
from app.formats.numbers import MISSING
from app.formats.source import Converted
from app.formats.table import Table
from app.formats.zones import iso_times
from models.arrays import Bools, Ints
from models.demand.meter_checks import Finding, check_sessions, impossible
from models.demand.metered import LARGEST_SESSION_KWH
from models.faults import InputError

_NUMBER = "(id|uid|number|no|nr|name)?"
_USER = re.compile(
    "(user|driver|customer|vehicle|card|rfid|idtag|token|cdrtoken)(id|uid|number|tag)?"
)
_RECORD = re.compile(
    "(session|record|transaction|cdr|charg(e|ing)(session|event))(id|number|no|nr)|id"
)
_POINT = re.compile(
    "(charg(e|ing)(point|box)|charger|evse|connector|socket|outlet|port|space|ladepunkt|laadpunt)"
    + _NUMBER
)
_SITE = re.compile(f"((charging)?station|site|(cdr)?location|garage){_NUMBER}")


class Session(NamedTuple):
    plug_in: str
    plug_out: str | None
    energy_kwh: float | None
    user: str | None
    charge_point: str | None
    record: str | None  # Its id and place, where the file gives an id.


@dataclass(frozen=True)
class Records:
    sessions: list[Session]
    understood: dict[str, str]
    warnings: list[str]
    assumed: list[str]


def read_records(table: Table, options: MeteredOptions) -> Records:
    warnings: list[str] = []
    if is_ocpi(table) and options.file_timezone is None:
        options = options.model_copy(update={"file_timezone": "UTC"})
    stays = read_stays(table, options, warnings)
    table, plug_in = stays.table, stays.plug_in
    quantity = read_quantity(table, options, warnings)
    if quantity.is_power:
        raise InputError.single(
            f"Column {quantity.column.name!r} is in {quantity.unit}, but a session needs its "
            "energy. Set the option energy_column."
        )
    understood = {
        "plug_in": f"{plug_in.column.name}: {plug_in.clock}",
        "energy": f"{quantity.column.name}: {quantity.unit}",
    }
    if stays.end_column:
        understood["plug_out"] = stays.end_column.name
    zone = ZoneInfo(options.timezone) if options.timezone else plug_in.zone
    ended = np.flatnonzero(~np.isnan(stays.end_s))
    plug_out = dict(zip(ended, iso_times(stays.end_s[ended].astype(int), zone), strict=True))
    columns = zip(
        iso_times(plug_in.instant_s, zone),
        map(plug_out.get, np.arange(len(table.rows))),
        as_json(quantity.values),
        _users(table, options, understood, warnings),
        *_points_and_records(table, plug_in.instant_s),
        strict=True,
    )
    sessions = [Session(*row) for row in columns]
    left_out = _untrue(sessions, stays, quantity, options, warnings)
    kept, assumed = compress(sessions, ~left_out), filter(None, [plug_in.assumed_clock])
    return Records(list(kept), understood, warnings + plug_in.warnings, list(assumed))


def join_records(parts: Sequence[Records]) -> Converted:
    """A session that stands in two overlapping exports counts once."""
    # Exports may number their rows afresh, so sessions are matched without their ids too.
    every = [(n, session) for n, part in enumerate(parts) for session in part.sessions]
    all_placed = all(session.charge_point for _, session in every)
    by_part: list[Counter[Session]] = [Counter() for _ in parts]
    for n, session in compress(every, ~_superseded([session for _, session in every])):
        point = session.charge_point if all_placed else None
        by_part[n][session._replace(record=None, charge_point=point)] += 1
    counted: Counter[Session] = Counter()
    for each in by_part:
        counted |= each
    sessions = sorted(counted.elements(), key=str)
    data: dict[str, list[Any]] = dict(
        zip(Session._fields, map(list, zip(*sessions, strict=True)), strict=True)
    )
    for field in ("user", "charge_point", "record"):
        # Numbers tell them apart as well as names or cards, and give nothing away.
        names, numbers = data.pop(field), dict[object, str]()
        if None not in names:
            data[field] = [numbers.setdefault(name, str(len(numbers) + 1)) for name in names]
    warnings = []
    if repeats := sum(len(part.sessions) for part in parts) - len(sessions):
        warnings.append(f"{repeats:,} of the sessions stand in two files, and count once.")
    summary = {
        "format": "charging records",
        **parts[0].understood,
        "first": sessions[0].plug_in,
        "last": sessions[-1].plug_in,
        "sessions": len(sessions),
        "without_plug_out": data["plug_out"].count(None),
        "total_kwh": round(sum(session.energy_kwh or 0 for session in sessions), 3),
    }
    return Converted(data, summary, warnings)


def _untrue(
    sessions: list[Session],
    stays: Stays,
    quantity: Quantity,
    options: MeteredOptions,
    warnings: list[str],
) -> Bools:
    column, energy_kwh = quantity.column, quantity.values
    huge = impossible(
        energy_kwh > LARGEST_SESSION_KWH, f"is more than a vehicle takes in {quantity.unit}"
    )
    advice = "Set the option unit if that is wrong, or name the number in the option missing."
    repeated = Finding(_superseded(sessions), "repeats a record with the same id", "leave out")
    left_out = settle([huge, repeated], column, warnings, advice=advice)
    left_out |= np.isnan(energy_kwh) & [not is_blank(cell, options) for cell in column.cells]
    energy_kwh[left_out] = np.nan
    stay_s = stays.end_s - stays.plug_in.instant_s
    left_out |= check_against_session_columns(stays.table, quantity, stay_s, options, warnings)
    energy_kwh[left_out] = np.nan
    users = [session.user for session in sessions if session.user is not None]
    points = [session.charge_point for session in sessions if session.charge_point]
    findings = check_sessions(
        stays.plug_in.instant_s.astype(float),
        stay_s,
        energy_kwh,
        list(filter(None, (users, points))),
        options.charger_limit_kw or 0,
    )
    advice = "Correct the file, or check the option unit and the option charger_limit_kw."
    left_out |= settle(findings, column, warnings, advice=advice)
    if points:
        settle([_overlaps(stays, points, ~left_out & (energy_kwh > 0))], column, warnings)
    return left_out


def _overlaps(stays: Stays, points: list[str], counted: Bools) -> Finding:
    """Which of the two is wrong is not plain, and a charge point may have several sockets."""
    start_s, point = stays.plug_in.instant_s, np.unique_inverse(points).inverse_indices
    rows = np.flatnonzero(counted)
    rows = rows[np.lexsort((start_s[rows], point[rows]))]
    overlaps = np.zeros(len(points), dtype=bool)
    early = start_s[rows[1:]] + 60 < stays.end_s[rows[:-1]]
    overlaps[rows[1:]] = early & (np.diff(point[rows]) == 0)
    return Finding(overlaps, "overlaps another session at its charge point", "keep")


def _superseded(sessions: Sequence[Session]) -> Bools:
    """Of the records with one id, place and plug-in, all but the one that got furthest."""
    best: dict[tuple[str, str], int] = {}
    superseded = np.zeros(len(sessions), dtype=bool)
    for row in sorted(range(len(sessions)), key=lambda row: (_progress(sessions[row]), -row)):
        if (record := sessions[row].record) is not None:
            key = record, sessions[row].plug_in
            if key in best:
                superseded[best[key]] = True
            best[key] = row
    return superseded


def _progress(session: Session) -> tuple[bool, str, float]:
    plausible = 0 <= (session.energy_kwh or -1) <= LARGEST_SESSION_KWH
    return plausible, session.plug_out or "", session.energy_kwh or 0


def _points_and_records(
    table: Table, start_s: Ints
) -> tuple[Sequence[str | None], Sequence[str | None]]:
    """A blank cell matches no other in its file, but the same session's in another export."""
    seen: Counter[int] = Counter()
    blanks = []
    for start in start_s.tolist():
        seen[start] += 1
        blanks.append(f"{start} {seen[start]}")

    def cells(name: re.Pattern[str], by_leaf: bool = False) -> list[list[str]]:
        return [
            [
                cell if cell.casefold() not in MISSING else blanks[row]
                for row, cell in enumerate(c.cells)
            ]
            for c in table.columns
            if any(name.fullmatch(key[:60]) for key in (c.key, c.leaf if by_leaf else ""))
            and any(cell.casefold() not in MISSING for cell in c.cells)
        ]

    def joined(own: list[list[str]], around: list[list[str]]) -> Sequence[str | None]:
        if not own:
            return [None] * len(table.rows)
        return ["\t".join(row) for row in zip(*own, *around, strict=True)]

    points, sites = cells(_POINT, by_leaf=True), cells(_SITE)
    # A column called id that keeps repeating names something else than the record.
    ids = [column for column in cells(_RECORD) if 3 * len(set(column)) >= len(column)]
    return joined(points, sites), joined(ids, points + sites)


def _users(
    table: Table, options: MeteredOptions, understood: dict[str, str], warnings: list[str]
) -> Sequence[str | None]:
    named = (column for column in table.columns if _USER.fullmatch(column.key))
    given = options.user_column
    column = table.named(given, "user_column") if given else next(named, None)
    nobody = [None] * len(table.rows)
    if column is None:
        return nobody
    if blank := sum(cell.casefold() in MISSING for cell in column.cells):
        warnings.append(f"Column {column.name!r} is left out: {blank:,} of its rows name no user.")
        return nobody
    understood["user"] = column.name
    return column.cells
