"""A station's readings or charging records, as its mean power in each slot of a plain clock."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.clock import offset_change
from models.demand import meter_checks
from models.demand.meter_checks import LONGEST_QUIET_DAYS, LONGEST_STAY_S, Finding
from models.demand.weather import LONGEST_FILLED_GAP_HOURS
from models.faults import Fault, InputError
from models.schema import ChargingRecords, MeterReadings
from models.wording import counted

HOUR_S, DAY_S = 3600, 86_400
LARGEST_SESSION_KWH = 2000
_SHORTEST_STAY_S = 60
_OUTCOMES = {"keep": "kept", "leave out": "left out"}


@dataclass(frozen=True)
class Meter:
    """Energy drawn evenly over spans of Unix time, which may overlap, and the spans on record."""

    start_s: Floats
    end_s: Floats
    energy_kwh: Floats
    known_s: Floats  # [span, (start, end)], in order and apart
    notes: tuple[str, ...]

    def mean_kw(self, starts_s: Floats, length_s: float) -> Floats:
        """Mean power over each interval; NaN where the record does not cover all of it."""
        times = np.r_[self.start_s, self.end_s]
        order = np.argsort(times, kind="stable")
        rate = self.energy_kwh / (self.end_s - self.start_s)
        power = np.cumsum(np.r_[rate, -rate][order])
        drawn = np.r_[0, np.cumsum(power[:-1] * np.diff(times[order]))]
        before, after = (np.interp(t, times[order], drawn) for t in (starts_s, starts_s + length_s))
        span = np.searchsorted(self.known_s[:, 0], starts_s, side="right") - 1
        covered = (span >= 0) & (starts_s + length_s <= self.known_s[span, 1])
        # Rounded, since the running sums leave specks where nothing was drawn.
        mean_kw = np.maximum((after - before) * HOUR_S / length_s, 0).round(6)
        return np.where(covered, mean_kw, np.nan)


def read_meter(metered: MeterReadings | ChargingRecords, zone: ZoneInfo, limit_kw: float) -> Meter:
    """Raises InputError, with pointers that start at the metered history."""
    energy_kwh = np.array(metered.energy_kwh, dtype=float)
    if np.isnan(energy_kwh).all():
        raise InputError.single("energy_kwh holds no value.", "/energy_kwh")
    if isinstance(metered, MeterReadings):
        return _from_readings(metered, energy_kwh, zone, limit_kw)
    return _from_records(metered, energy_kwh, zone, limit_kw)


def looks_like_register(values: Floats) -> bool:
    """A running total rises often and falls only when reset; a draw falls as often as it rises."""
    changes = np.diff(values)
    return bool((changes > 0).sum() >= max(24, 50 * (changes < 0).sum()))


def active_users(records: ChargingRecords, dates: Sequence[dt.date], zone: ZoneInfo) -> Floats:
    """On each date, the users whose first session has come and whose last has not passed."""
    spans: dict[str, tuple[int, int]] = {}
    for user, start_s in zip(records.user or (), _seconds(records.plug_in, zone), strict=True):
        day = dt.datetime.fromtimestamp(start_s, zone).toordinal()
        first, last = spans.get(user, (day, day))
        spans[user] = min(first, day), max(last, day)
    firsts, lasts = np.sort(np.array(list(spans.values())), axis=0).T
    # A user seen shortly before an end of the record was most likely there up to that end.
    firsts = np.where(firsts - firsts[0] <= LONGEST_QUIET_DAYS, firsts[0], firsts)
    lasts = np.where(lasts[-1] - lasts <= LONGEST_QUIET_DAYS, lasts[-1], lasts)
    days = [date.toordinal() for date in dates]
    return (np.searchsorted(firsts, days, "right") - np.searchsorted(lasts, days)).astype(float)


def _from_readings(
    readings: MeterReadings, energy_kwh: Floats, zone: ZoneInfo, limit_kw: float
) -> Meter:
    start_s, skipped = _reading_starts(readings.time, zone)
    length_s = readings.interval_minutes * 60
    rows = np.flatnonzero(~np.isnan(energy_kwh) & ~skipped)
    rows = rows[np.argsort(start_s[rows], kind="stable")]
    if not len(rows):
        raise InputError.single(f"every time is one that the clock of {zone} skips.", "/time")
    rows = rows[np.r_[True, (np.diff(start_s[rows]) != 0) | (np.diff(energy_kwh[rows]) != 0)]]
    overlaps = np.zeros(len(start_s), dtype=bool)
    overlaps[rows[1:]] = np.diff(start_s[rows]) < length_s
    overlap = f"starts before the {readings.interval_minutes}-minute interval before it has ended"
    faults = _first_of(energy_kwh < 0, "energy_kwh", readings.time, "is negative")
    faults += _first_of(overlaps, "time", readings.time, overlap)
    apart_s = np.median(np.diff(np.sort(start_s))) if len(start_s) > 2 else 0
    if apart_s > length_s:
        spacing = f"the rows are mostly {apart_s / 60:g} minutes apart"
        faults.append(
            Fault("/interval_minutes", f"interval_minutes is {length_s // 60}, but {spacing}.")
        )
    if looks_like_register(energy_kwh[rows]):
        advice = "give what was drawn in each interval"
        faults.append(Fault("/energy_kwh", f"energy_kwh keeps rising, like a register; {advice}."))
    if faults:
        raise InputError(faults)

    findings = meter_checks.check_readings(energy_kwh[rows], length_s, limit_kw)
    rows, notes = _trusted(rows, findings, readings.time)
    starts, ends, drawn = start_s[rows], start_s[rows] + length_s, energy_kwh[rows]
    gap_s = starts[1:] - ends[:-1]
    long = gap_s > LONGEST_FILLED_GAP_HOURS * HOUR_S
    short = (gap_s > 0) & ~long
    filling_kwh = (drawn[1:] + drawn[:-1]) / 2 * gap_s / length_s
    if short.any():
        notes.append(
            f"filled {counted(int(short.sum()), 'gap')} of up to {LONGEST_FILLED_GAP_HOURS} hours"
        )
    if stray := int((skipped & (energy_kwh > 0)).sum()):
        notes.append(
            f"left out {counted(stray, 'reading')} at times that the clock skips (if the meter "
            "keeps standard time, give its offset)"
        )
    return Meter(
        np.r_[starts, ends[:-1][short]],
        np.r_[ends, starts[1:][short]],
        np.r_[drawn, filling_kwh[short]],
        _spans(starts, ends, long),
        tuple(notes),
    )


def _from_records(
    records: ChargingRecords, energy_kwh: Floats, zone: ZoneInfo, limit_kw: float
) -> Meter:
    start_s = _seconds(records.plug_in, zone)
    stay_s = _seconds(records.plug_out, zone) - start_s
    if (stay_s < 0).any():
        stay_s = np.where(stay_s < 0, _seconds(records.plug_out, zone, fold=1) - start_s, stay_s)
    too_much = f"is above {LARGEST_SESSION_KWH:,} kWh, which looks like Wh"
    faults = _first_of(energy_kwh < 0, "energy_kwh", records.plug_in, "is negative")
    faults += _first_of(energy_kwh > LARGEST_SESSION_KWH, "energy_kwh", records.plug_in, too_much)
    faults += _first_of(stay_s < 0, "plug_out", records.plug_in, "comes before its plug_in")
    if faults:
        raise InputError(faults)

    stay_s[stay_s > LONGEST_STAY_S] = np.nan
    names = [each for each in (records.user, records.charge_point) if each]
    findings = meter_checks.check_sessions(start_s, stay_s, energy_kwh, names, limit_kw)
    rows, notes = _trusted(np.arange(len(start_s)), findings, records.plug_in)
    if blank := int(np.isnan(energy_kwh).sum()):
        notes.append(f"left out {counted(blank, 'session')} without energy")
    start_s, stay_s, energy_kwh = start_s[rows], stay_s[rows], np.nan_to_num(energy_kwh[rows])
    timed = stay_s >= _SHORTEST_STAY_S
    power_kw = records.charging_power_kw or _usual_power_kw(energy_kwh[timed], stay_s[timed])
    at_power_s = np.maximum(energy_kwh / power_kw * HOUR_S, _SHORTEST_STAY_S)
    charging_s = np.where(timed, stay_s, at_power_s)
    if records.charging_power_kw:
        charging_s = np.minimum(charging_s, at_power_s)
    else:
        notes.append("spread each session over its stay, as charging_power_kw is not given")
    if untimed := int((~timed & (energy_kwh > 0)).sum()):
        notes.append(f"charged {counted(untimed, 'session')} of unknown stay at {power_kw:.3g} kW")

    ordered = np.sort(start_s)
    quiet = np.diff(ordered) > LONGEST_QUIET_DAYS * DAY_S
    known_s = [
        [_midnight_s(first, zone, 0), _midnight_s(last, zone, 1)]
        for first, last in _spans(ordered, ordered, quiet)
    ]
    if quiet.any():
        notes.append(
            f"took {counted(int(quiet.sum()), 'spell')} of over {LONGEST_QUIET_DAYS} days "
            "without a session as missing"
        )
    return Meter(start_s, start_s + charging_s, energy_kwh, np.array(known_s), tuple(notes))


def _trusted(rows: Ints, findings: list[Finding], times: Sequence[str]) -> tuple[Ints, list[str]]:
    """The rows that stay, and a note for each finding."""
    notes, left_out = [], np.zeros(len(rows), dtype=bool)
    for found, complaint, action in findings:
        for fault in _first_of(rows[found], "energy_kwh", times, complaint):
            if action == "refuse":
                advice = "Check its unit, that it is no running total, and charger_limit_kw."
                raise InputError.single(f"{fault.detail} {advice}", fault.pointer)
            notes.append(f"{fault.detail[:-1]}, and is {_OUTCOMES[action]}")
            left_out |= found & (action == "leave out")
    if left_out.all():
        raise InputError.single(f"no row can be trusted: {'; '.join(notes)}.", "/energy_kwh")
    return rows[~left_out], notes


def _usual_power_kw(energy_kwh: Floats, stay_s: Floats) -> float:
    powers_kw = (energy_kwh / stay_s * HOUR_S)[energy_kwh > 0]
    if not len(powers_kw):
        raise InputError.single(
            "no session has both energy and a stay; give charging_power_kw.", "/charging_power_kw"
        )
    return max(float(np.median(powers_kw)), 0.1)


def _spans(starts: Floats, ends: Floats, broken_after: Bools) -> Floats:
    return np.column_stack([starts[np.r_[True, broken_after]], ends[np.r_[broken_after, True]]])


def _midnight_s(moment_s: float, zone: ZoneInfo, days_later: int) -> float:
    date = dt.datetime.fromtimestamp(moment_s, zone).date() + dt.timedelta(days=days_later)
    # Where midnight is skipped or repeated, the wider reading, so that the whole day is covered.
    both = (dt.datetime.combine(date, dt.time(fold=fold), zone).timestamp() for fold in (0, 1))
    return max(both) if days_later else min(both)


def _seconds(times: Sequence[str | None], zone: ZoneInfo, fold: int = 0) -> Floats:
    def read(text: str) -> float:
        stamp = dt.datetime.fromisoformat(text)
        return (stamp if stamp.tzinfo else stamp.replace(tzinfo=zone, fold=fold)).timestamp()

    return np.array([np.nan if text is None else read(text) for text in times], dtype=float)


def _reading_starts(times: Sequence[str], zone: ZoneInfo) -> tuple[Floats, Bools]:
    """Unix seconds, and which local times do not exist. A repeated time's second row is later."""
    start_s, skipped = np.empty(len(times)), np.zeros(len(times), dtype=bool)
    repeated: set[dt.datetime] = set()
    for row, stamp in enumerate(map(dt.datetime.fromisoformat, times)):
        if not stamp.tzinfo:
            fold = int(stamp in repeated)
            if change := offset_change(stamp, zone):
                skipped[row] = change > dt.timedelta()
                repeated.add(stamp)
            stamp = stamp.replace(tzinfo=zone, fold=fold)
        start_s[row] = stamp.timestamp()
    return start_s, skipped


def _first_of(wrong: Bools | Ints, name: str, times: Sequence[str], complaint: str) -> list[Fault]:
    rows = np.flatnonzero(wrong) if wrong.dtype == bool else wrong
    if not len(rows):
        return []
    more = f" ({counted(len(rows), 'row')} in all)" if len(rows) > 1 else ""
    subject = f"the row of {times[rows[0]]}"
    subject = subject if name == "time" else f"{name} in {subject}"
    return [Fault(f"/{name}/{rows[0]}", f"{subject} {complaint}{more}.")]
