"""The parts of every file joined into one value of each quantity per hour."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal
from zoneinfo import ZoneInfo

import numpy as np

from app.formats.weather.options import WeatherOptions
from app.formats.weather.part import Part, Track
from app.formats.zones import HOUR_S, wall_time
from models.arrays import Floats, Ints
from models.faults import InputError
from models.wording import counted

Quantity = Literal["temperature", "precipitation"]


@dataclass(frozen=True)
class Hours:
    start_s: Ints  # Wall-clock time where `zone` is None.
    zone: dt.tzinfo | None
    temperature_c: Floats
    precipitation_mm: Floats
    assumed_dry: int
    warnings: list[str]


@dataclass(frozen=True)
class _Rows:
    """The known values of one quantity from all parts, in order of time."""

    tracks: list[tuple[Part, Track]]
    source: Ints
    row: Ints
    at_s: Ints
    step_s: Ints
    values: Floats

    def keeping(self, keep: np.ndarray) -> "_Rows":
        arrays = (self.source, self.row, self.at_s, self.step_s, self.values)
        return _Rows(self.tracks, *(array[keep] for array in arrays))

    def describe(self, at: int) -> str:
        part, track = self.tracks[self.source[at]]
        row = self.row[at]
        return f"{part.file} line {track.column.lines[row]} ({track.column.cells[row][:20]})"


def join_hours(parts: Sequence[Part], options: WeatherOptions) -> Hours:
    zone = _output_zone(parts, options)
    phase_s = _phase_s(parts, zone)
    warnings: list[str] = []
    rows = _distinct_rows(parts, "temperature", options, warnings)
    warm_hours, index = np.unique((rows.at_s - phase_s) // HOUR_S, return_inverse=True)
    means = np.bincount(index, rows.values) / np.bincount(index)
    rows = _distinct_rows(parts, "precipitation", options, warnings)
    wet_hours, sums = _hour_sums(rows, phase_s, warnings)

    hours = np.union1d(warm_hours, wet_hours)
    temperature, precipitation = np.full((2, len(hours)), np.nan)
    temperature[np.searchsorted(hours, warm_hours)] = means
    precipitation[np.searchsorted(hours, wet_hours)] = sums
    lacking = np.isnan(precipitation)
    dry = lacking & options.assume_dry
    if any(part.timing == "preceding" for part in parts) and len(hours) > 1:
        # The first row closes an hour before the file's period, and none closes its last hour.
        dry[-1] |= lacking[-1] and hours[-1] - 1 in wet_hours[-1:]
        if np.isnan(temperature[0]) and hours[0] + 1 == warm_hours[0]:
            temperature[0] = temperature[1]
            if precipitation[0] == 0:
                hours, temperature, precipitation, dry = (
                    array[1:] for array in (hours, temperature, precipitation, dry)
                )
    precipitation[dry] = 0
    if options.assume_dry and dry.any():
        warnings.append(f"Took {counted(int(dry.sum()), 'hour')} without precipitation as dry.")
    return Hours(
        hours * HOUR_S + phase_s, zone, temperature, precipitation, int(dry.sum()), warnings
    )


def _output_zone(parts: Sequence[Part], options: WeatherOptions) -> dt.tzinfo | None:
    if options.timezone:
        return ZoneInfo(options.timezone)
    local = [part for part in parts if part.times.zone is None]
    if local and len(local) < len(parts):
        raise InputError.single(
            f"{local[0].file} does not state its clock, unlike another file. "
            "Set the option timezone."
        )
    return parts[0].times.zone


def _phase_s(parts: Sequence[Part], zone: dt.tzinfo | None) -> int:
    """When hours begin: as in the files if those agree, else as on the local clock."""
    instant_s = np.concatenate([part.times.instant_s for part in parts])
    clocks_s = [
        int(offset.total_seconds()) % HOUR_S
        if clock and (offset := clock.utcoffset(wall_time(instant_s[-1])))
        else 0
        for clock in (zone, parts[0].times.zone)
    ]
    phases_s = np.unique(instant_s % HOUR_S).tolist()
    return int(
        phases_s[0] if len(phases_s) == 1 and phases_s[0] in (*clocks_s, 1800) else clocks_s[0]
    )


def _distinct_rows(
    parts: Sequence[Part], quantity: Quantity, options: WeatherOptions, warnings: list[str]
) -> _Rows:
    tracks = [(part, track) for part in parts if (track := getattr(part, quantity))]
    if not tracks:
        if quantity == "precipitation" and options.assume_dry:
            none = np.zeros(0, dtype=np.int64)
            return _Rows([], none, none, none, none, np.zeros(0))
        dry = ", or set the option assume_dry" if quantity == "precipitation" else ""
        raise InputError.single(
            f"{parts[0].file}: It has no {quantity} in {parts[0].column_names}. Add a file that "
            f"has it, or set the option {quantity}_column if it has another name{dry}."
        )
    lengths = [len(track.values) for _, track in tracks]
    rows = _Rows(
        tracks,
        np.repeat(np.arange(len(tracks)), lengths),
        np.concatenate([np.arange(length) for length in lengths]),
        np.concatenate([track.at_s for _, track in tracks]),
        np.repeat([track.step_s for _, track in tracks], lengths),
        np.concatenate([track.values for _, track in tracks]),
    )
    rows = rows.keeping(~np.isnan(rows.values))
    rows = rows.keeping(np.argsort(rows.at_s, kind="stable"))
    repeated = np.diff(rows.at_s) == 0
    clashes = np.flatnonzero(repeated & (np.abs(np.diff(rows.values)) > 1e-6))
    for at in clashes.tolist():
        one, other = (tracks[source][0] for source in rows.source[at : at + 2])
        if one is other or not one.station or one.station != other.station:
            zone = (
                "" if one.times.zone else " If the clock went back then, set the option timezone."
            )
            raise InputError.single(
                f"{rows.describe(at)} and {rows.describe(at + 1)} give different {quantity} for "
                f"one time. Keep one station, and one row for each time.{zone}"
            )
    if len(clashes):  # An agency's checked and recent files overlap.
        warnings.append(
            f"The files differ in {quantity} at {len(clashes):,} times; the one given first counts."
        )
    stations = list(dict.fromkeys(part.station for part, _ in tracks if part.station))
    if len(stations) > 1:
        warnings.append(f"The {quantity} joins several stations: {', '.join(stations[:5])[:200]}.")
    return rows.keeping(np.r_[True, ~repeated])


def _hour_sums(rows: _Rows, phase_s: int, warnings: list[str]) -> tuple[Ints, Floats]:
    hours, first, index = np.unique(
        (rows.at_s - phase_s) // HOUR_S, return_index=True, return_inverse=True
    )
    sums, covered_s = (np.bincount(index, weights) for weights in (rows.values, rows.step_s))
    for at in first[(covered_s >= 1.5 * HOUR_S) & (sums > 0)][:1]:
        raise InputError.single(
            f"The hour of {rows.describe(at)} and {rows.describe(at + 1)} has more rows than the "
            "others, so their precipitation may overlap. Keep only the evenly spaced rows."
        )
    if partial := int((covered_s[1:-1] < 0.9 * HOUR_S).sum()):
        warnings.append(
            f"Rows are missing within {counted(partial, 'hour')}; the others were added up."
        )
    return hours, sums.astype(float)
