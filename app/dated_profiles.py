"""A network's profiles for many days, as a file holds them, cut down to the priced day.

This happens before the request is read, so a job keeps one day's values and not the year's.
"""

import datetime as dt
from collections import Counter
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, Field, ValidationError

from models.arrays import Ints
from models.clock import Clock, build_clock, is_weekend
from models.faults import Fault, InputError
from models.schema.base import Id, Schema, Times, as_number
from models.schema.errors import validated
from models.schema.request import Day, Request, ZoneName
from models.wording import name_some

LOAD_PROFILE = "load"
GENERATION_PROFILE = "generation"
DATED_FIELDS = ("dated_profiles", "profile_day")

_DAY_MINUTES = 24 * 60
_LATEST_SKIPPED_HOUR = 3


class _Table(Schema):
    time: Times
    profiles: dict[Id, list[Any]]  # only the values of the day that is used are checked


class _Dated(BaseModel):
    dated_profiles: list[_Table]
    profile_day: Day | None = None
    profiles: dict[Any, Any] = Field(default_factory=dict)
    notes: list[Any] = Field(default_factory=list)


class _PricedDay(BaseModel):
    day: Day
    timezone: ZoneName
    step_minutes: Literal[60, 30, 15] = Request.model_fields["step_minutes"].default


def cut_to_priced_day(document: Any) -> tuple[Any, list[Fault]]:
    """A copy of the request whose network has plain `profiles`, and what stood in the way."""
    network = document.get("network") if isinstance(document, dict) else None
    if not isinstance(network, dict) or "dated_profiles" not in network:
        return document, []
    try:
        priced = _PricedDay.model_validate(document)
        clock = build_clock(priced.day, priced.timezone, priced.step_minutes)
    except (ValidationError, InputError):
        clock = None  # reading the request will say what is wrong with its day
    try:
        return document | {"network": cut_network(network, clock)}, []
    except InputError as error:
        return document, [Fault("/network", fault.detail) for fault in error.faults]


def cut_network(network: dict[str, Any], clock: Clock | None) -> dict[str, Any]:
    """With no clock, every dated profile is 1, so that the rest can still be checked."""
    dated = validated(_Dated, network)
    given = dated.profiles
    profiles: dict[str, Any] = {LOAD_PROFILE: 1.0, GENERATION_PROFILE: 1.0}
    notes, replaced = [], []
    for table in dated.dated_profiles:
        wanted = []
        for name, values in table.profiles.items():
            if len(values) != len(table.time):
                raise InputError.single(
                    f"The dated profile {name} has {len(values):,} values for "
                    f"{len(table.time):,} times."
                )
            # A name such as load/H0-A_pload gives way to the request's own profile `load`.
            if own := next((x for x in (name, name.partition("/")[0]) if x in given), None):
                profiles[name] = given[own]
                replaced.append(own)
            else:
                profiles[name] = 1.0
                wanted.append(name)
        if wanted and clock:
            rows, note = _rows_by_minute(table.time, dated.profile_day, clock)
            profiles |= {name: _period_means(table, name, rows) for name in wanted}
            notes.append(note)
    if replaced:
        names = name_some(dict.fromkeys(replaced))
        notes.append(f"These profiles of the request replace the file's time series: {names}.")
    plain = {name: value for name, value in network.items() if name not in DATED_FIELDS}
    return plain | {"profiles": profiles | given, "notes": [*dict.fromkeys(notes), *dated.notes]}


def _period_means(table: _Table, name: str, rows: Ints) -> list[float]:
    used, position = np.unique(rows, return_inverse=True)
    values = []
    for row in used.tolist():
        try:
            values.append(as_number(table.profiles[name][row]))
        except ValueError as error:
            raise InputError.single(
                f"The profile {name} at {table.time[row]} {error}; correct it, or set "
                "profile_day to another day."
            ) from None
    means: list[float] = (
        np.array(values)[position.reshape(rows.shape)].mean(axis=1).round(9).tolist()
    )
    return means


def _rows_by_minute(time: list[str], asked: dt.date | None, clock: Clock) -> tuple[Ints, str]:
    """[period, minute]: the row in force at that time on the clock. And how it was chosen."""
    stamps = [dt.datetime.fromisoformat(text) for text in time]
    local = [(x.astimezone(clock.zone) if x.tzinfo else x).replace(tzinfo=None) for x in stamps]
    day = _choose_day(Counter(stamp.date() for stamp in local), asked, clock.day)
    midnight = dt.datetime.combine(day, dt.time())
    start = np.array([round((stamp - midnight).total_seconds() / 60) for stamp in local])
    steps = np.diff(np.unique(start))
    if not len(steps):
        raise InputError.single("The file's profiles need at least two different times.")
    step = Counter(steps.tolist()).most_common(1)[0][0]

    # When clocks go back, an hour comes twice: the file's second is the priced day's second.
    first, second = np.full((2, _DAY_MINUTES), -1)
    rows = np.flatnonzero((start > -step) & (start < _DAY_MINUTES))
    starting: Counter[int] = Counter()
    for row in rows[np.argsort(start[rows], kind="stable")].tolist():
        minutes = slice(max(start[row], 0), start[row] + step)
        (second if starting[start[row]] else first)[minutes] = row
        starting[start[row]] += 1
    if np.count_nonzero(second >= 0) > max(60, step) or max(starting.values()) > 2:
        raise InputError.single(f"The file's profiles list times of {day} more than once.")
    minute = clock.slot[:, np.newaxis] * clock.step_minutes + np.arange(clock.step_minutes)
    borrowed = _fill_skipped_hour(first, np.unique(minute), day)
    repeat = clock.slot <= np.r_[-1, np.maximum.accumulate(clock.slot)[:-1]]
    chosen = np.where(repeat[:, np.newaxis] & (second[minute] >= 0), second[minute], first[minute])

    note = f"The base load follows the file's profiles of {day:%A} {day}"
    if not any(stamp.tzinfo for stamp in stamps):
        note += ", whose times are read as local"
    note += f".{borrowed}"
    if step < clock.step_minutes:
        note += f" Each period takes the mean of its {step}-minute values, which hides their peaks."
    if asked is None and is_weekend(day) != is_weekend(clock.day):
        note += f" The priced day is a {clock.day:%A}; set profile_day to use another day's."
    return chosen, note


def _choose_day(rows_on: Counter[dt.date], asked: dt.date | None, priced: dt.date) -> dt.date:
    """The priced date itself, or that date in the nearest year that the file holds whole."""
    if asked:
        days = [asked] if asked in rows_on else []
    else:
        date = priced.month, priced.day
        days = [day for day in rows_on if (day.month, day.day) == date]
        if not days and date == (2, 29):
            days = [day for day in rows_on if (day.month, day.day) == (2, 28)]
    if not days:
        held = f"run from {min(rows_on)} to {max(rows_on)}" if rows_on else "are empty"
        raise InputError.single(
            f"The file's profiles {held}, and have no {asked or f'{priced.day} {priced:%B}'}; "
            "set profile_day to a day that they have."
        )
    most = max(rows_on[day] for day in days)
    whole = [day for day in days if rows_on[day] >= most * 23 / 25]
    return min(whole, key=lambda day: abs(day - priced))


def _fill_skipped_hour(row_at: Ints, needed: Ints, day: dt.date) -> str:
    """The file's clocks may go forward on a date when the priced day's do not."""
    missing = needed[row_at[needed] < 0]
    if not len(missing):
        return ""
    hour, minute = divmod(int(missing[0]), 60)
    if hour > _LATEST_SKIPPED_HOUR or missing.tolist() != list(range(60 * hour, 60 * hour + 60)):
        raise InputError.single(
            f"The file's profiles have no value for {day} at {hour:02}:{minute:02}; "
            "add the missing rows, or set profile_day to another day."
        )
    lender = hour - 1 if hour else 1
    row_at[missing] = row_at[60 * lender : 60 * lender + 60]
    return f" That day has no {hour:02}:00, so the hour from {lender:02}:00 stands in."
