"""What one table contributes: its readings in °C and mm, each at its moment."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from app.formats.table import Column, Table, listed, printable, simplify
from app.formats.time_columns import TimeColumns, find_times
from app.formats.times import Times, locate, usual_step_s
from app.formats.weather.measure import Measure
from app.formats.weather.options import Timing, WeatherOptions
from app.formats.weather.units import Unit
from app.formats.zones import HOUR_S, parse_zone
from models.arrays import Bools, Floats, Ints
from models.demand.weather import COLDEST_C, HOTTEST_C, HOTTEST_NIGHT_C, WETTEST_HOUR_MM
from models.faults import InputError

# Markers of a missing value, where they cannot be weather.
_SENTINEL = re.compile(r"-?(99+(\.9*)?|9999+[08]|8888+|3276[678])")
# Packed model output leaves dry hours a little below 0.
_ROUNDING = 1e-3
# A clock that is a little fast or slow still means the whole hour.
_CLOCK_SLACK_S = 120
_STAMP_WORDS = {
    "start": "start of the interval",
    "end": "end of the interval",
    "preceding": "moment of the temperature, end of the precipitation's interval",
}


@dataclass(frozen=True)
class Track:
    """One quantity by row. `at_s` lies within the row's interval."""

    column: Column
    unit: Unit
    values: Floats
    at_s: Ints
    step_s: int


@dataclass(frozen=True)
class Part:
    format: str
    station: str
    times: Times
    timing: Timing
    temperature: Track | None
    precipitation: Track | None
    column_names: str
    warnings: list[str] = field(default_factory=list)
    file: str = ""
    sheet: str = ""
    assumed: list[str] = field(default_factory=list)

    def warning(self, *warnings: str) -> "Part":
        return replace(self, warnings=[*self.warnings, *warnings])

    def summary(self) -> dict[str, Any]:
        tracks = {"temperature": self.temperature, "precipitation": self.precipitation}
        held = {name: track for name, track in tracks.items() if track}
        return {
            "name": self.file,
            "sheet": self.sheet or None,
            "format": self.format,
            "station": self.station or None,
            "columns": {"time": self.times.column.name}
            | {name: track.column.name for name, track in held.items()},
            "units": {name: track.unit.name for name, track in held.items()},
            "time_zone": self.times.clock,
            "dates": self.times.spelling,
            "stamp": _STAMP_WORDS[self.timing],
            "step_minutes": max((track.step_s for track in held.values()), default=HOUR_S) // 60,
            "rows": len(self.times.instant_s),
        }


def one_station(table: Table, options: WeatherOptions, *keys: str) -> tuple[Table, str]:
    """The rows of the only station, or of the one that the user names."""
    column = table.find(*keys)
    if column is None:
        return table, ""
    ids = {cell: _station_id(cell) for cell in dict.fromkeys(column.cells) if cell}
    wanted = set(ids.values()) if options.station is None else {_station_id(options.station)}
    if len(wanted) > 1 or not wanted <= set(ids.values()):
        raise InputError.single(
            f"Column {column.name!r} holds {listed(ids)}. Set the option station to one of them."
        )
    if len(set(ids.values())) > 1:
        table = table.where(ids.get(cell) in wanted for cell in column.cells)
    return table, next((printable(cell) for cell in ids if ids[cell] in wanted), "")


def times_on(clock: str, table: Table, options: WeatherOptions) -> Times:
    """For a format whose clock is known, unless the table or the user says otherwise."""
    found = find_times(table, options)
    return located(replace(found, zone=found.zone or parse_zone(clock)), options)


def located(found: TimeColumns, options: WeatherOptions, filled: Bools | None = None) -> Times:
    every = np.ones(len(found.stamps.wall_s), dtype=bool)
    return locate(found, every if filled is None else filled, options.timezone, options)


def build_part(
    format: str,
    station: str,
    table: Table,
    times: Times,
    timing: Timing,
    temperature: Measure | None,
    precipitation: Measure | None,
) -> Part:
    step_s = usual_step_s(times.instant_s)
    if step_s > HOUR_S + _CLOCK_SLACK_S:
        raise InputError.single(
            f"Its rows are {step_s / HOUR_S:g} hours apart, but weather is needed for every hour. "
            "Download the hourly data."
        )
    step_s = min(step_s, HOUR_S)
    after_s = times.instant_s + min(_CLOCK_SLACK_S, step_s // 4)
    before_s = times.instant_s - (step_s + 1) // 2
    return Part(
        format,
        station,
        times,
        timing,
        temperature_track(temperature, before_s if timing == "end" else after_s, step_s),
        precipitation_track(precipitation, after_s if timing == "start" else before_s, step_s),
        table.names,
        times.warnings + [text for m in (temperature, precipitation) if m for text in m.warnings],
    )


def temperature_track(measure: Measure | None, at_s: Ints, step_s: int) -> Track | None:
    fix = "Set the option temperature_unit to F, K or 0.1C if that is its unit"
    track = _track(measure, at_s, step_s, (COLDEST_C, HOTTEST_C), "an air temperature", fix)
    if track and np.nanmin(track.values) > HOTTEST_NIGHT_C:
        row = int(np.nanargmin(track.values))
        raise track.column.fault(row, f"is the lowest, too hot for {track.unit.name}. {fix}.")
    return track


def precipitation_track(measure: Measure | None, at_s: Ints, step_s: int) -> Track | None:
    fix = "Set the option precipitation_unit if it has another unit"
    return _track(measure, at_s, step_s, (0, WETTEST_HOUR_MM), "an hour's precipitation", fix)


def _track(
    measure: Measure | None,
    at_s: Ints,
    step_s: int,
    limits: tuple[float, float],
    what: str,
    fix: str,
) -> Track | None:
    if measure is None:
        return None
    values = measure.unit.convert(measure.numbers, step_s)
    values[(values < limits[0]) & (values > limits[0] - _ROUNDING)] = limits[0]
    outside = (values < limits[0]) | (values > limits[1])
    for number in np.unique(measure.numbers[outside | (measure.numbers >= 999)]):
        if _SENTINEL.fullmatch(f"{number:.10g}"):
            values[measure.numbers == number] = np.nan
    if wrong := np.flatnonzero(outside & ~np.isnan(values)).tolist():
        complaint = (
            f"cannot be {what} in {measure.unit.name}. {fix}, "
            "or name it in the option missing if it marks a missing value."
        )
        # A wrong unit takes values gradually past the limit; a faulty reading stands alone.
        others = values[~outside & ~np.isnan(values)]
        if len(wrong) <= len(others) / 100:
            apart = np.maximum(values[wrong] - others.max(), others.min() - values[wrong])
            if apart.min() > (limits[1] - limits[0]) / 3:
                raise measure.column.unreadable(wrong, complaint, values=True)
        raise measure.column.fault(wrong[0], complaint)
    if np.isnan(values).all():
        return None
    return Track(measure.column, measure.unit, values, at_s, step_s)


def _station_id(text: str) -> str:
    return simplify(re.sub(r"^0+(?=\d)|[.,]0$", "", text.strip()))
