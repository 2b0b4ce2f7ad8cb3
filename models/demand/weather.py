"""Hourly weather, checked for its units and cut into whole local days."""

import datetime as dt
from zoneinfo import ZoneInfo

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.clock import HOURS, offset_change
from models.demand.days import Days
from models.faults import Fault, InputError
from models.schema import WeatherSeries
from models.wording import counted

LONGEST_FILLED_GAP_HOURS = 3
# Just beyond the world records.
COLDEST_C, HOTTEST_C, HOTTEST_NIGHT_C, WETTEST_HOUR_MM = -90, 57, 45, 400
RARELY_ABOVE_C = 50
_LEAST_KELVIN = 180

HISTORY, FORECAST = "/weather/history", "/weather/forecast"


def history_days(series: WeatherSeries, zone: ZoneInfo) -> Days:
    """Every whole day, once short gaps are filled; raises InputError if there is none."""
    return _whole_days(series, zone, HISTORY, None)


def forecast_day(series: WeatherSeries, zone: ZoneInfo, day: dt.date) -> Days:
    """The priced day alone; raises InputError if the forecast does not cover it."""
    return _whole_days(series, zone, FORECAST, day)


def unit_faults(series: WeatherSeries, pointer: str) -> list[Fault]:
    """Values that no weather on Earth has in °C and mm."""
    temperature = np.array(series.temperature_c, dtype=float)
    precipitation = np.array(series.precipitation_mm, dtype=float)
    faults = []
    known = temperature[temperature >= COLDEST_C]
    if len(known) and _LEAST_KELVIN < np.median(known) < HOTTEST_C + 273.15:
        faults.append(_wrong_unit(known, pointer, "kelvin", "subtract 273.15"))
    elif _looks_like_fahrenheit(known):
        faults.append(_wrong_unit(known, pointer, "°F", "convert them as (°F − 32) × 5/9"))
    else:
        outside = (temperature < COLDEST_C) | (temperature > HOTTEST_C)
        limits = f"{COLDEST_C} to {HOTTEST_C} °C"
        faults += _impossible(series, "temperature_c", outside, limits, pointer)
    outside = (precipitation < 0) | (precipitation > WETTEST_HOUR_MM)
    limits = f"0 to {WETTEST_HOUR_MM} mm in an hour"
    return faults + _impossible(series, "precipitation_mm", outside, limits, pointer)


def _looks_like_fahrenheit(known: Floats) -> bool:
    if not len(known) or known.max() > HOTTEST_C * 9 / 5 + 32:
        return False
    return bool(known.max() > HOTTEST_C or known.min() > HOTTEST_NIGHT_C)


def _wrong_unit(known: Floats, pointer: str, unit: str, fix: str) -> Fault:
    return Fault(
        f"{pointer}/temperature_c",
        f"Temperatures run from {known.min():g} to {known.max():g}, which looks like {unit}; "
        f"they must be in °C, so {fix}.",
    )


def _impossible(
    series: WeatherSeries, name: str, outside: Bools, limits: str, pointer: str
) -> list[Fault]:
    rows = np.flatnonzero(outside)
    if not len(rows):
        return []
    more = f", like {len(rows) - 1:,} more values" if len(rows) > 1 else ""
    return [
        Fault(
            f"{pointer}/{name}/{rows[0]}",
            f"{name} is {getattr(series, name)[rows[0]]:g} at {series.time[rows[0]]}, outside "
            f"{limits}{more}; give null for a missing value.",
        )
    ]


def _whole_days(series: WeatherSeries, zone: ZoneInfo, pointer: str, only: dt.date | None) -> Days:
    hours, clashes = _clock_hours(series, zone, pointer)
    if faults := unit_faults(series, pointer) + clashes:
        raise InputError(faults)
    ordinals = np.unique(hours // HOURS) if only is None else np.array([only.toordinal()])
    grid = ordinals[:, None] * HOURS + np.arange(HOURS)
    temperature, lacked_temperature = _on_grid(hours, series.temperature_c, grid, zone)
    precipitation, lacked_precipitation = _on_grid(hours, series.precipitation_mm, grid, zone)
    whole = ~np.isnan(temperature + precipitation).any(axis=1)
    if not whole.any():
        raise InputError.single(_no_whole_day(series, hours, only), pointer)
    precipitation[lacked_precipitation] = 0
    lacked = grid[whole][(lacked_temperature | lacked_precipitation)[whole]]
    filled = sum(not _is_skipped(hour, zone) for hour in lacked.tolist())
    name = pointer.rpartition("/")[2]
    warnings = []
    if filled or not whole.all():
        dropped = int((~whole).sum())
        warnings.append(
            f"Weather {name}: filled {counted(filled, 'missing hour')} in gaps of up to "
            f"{LONGEST_FILLED_GAP_HOURS} hours, and dropped {counted(dropped, 'partial day')}."
        )
    if (hottest := temperature[whole].max()) > RARELY_ABOVE_C:
        warnings.append(f"The weather {name} reaches {hottest:g} °C; check that it is not in °F.")
    dates = tuple(map(dt.date.fromordinal, ordinals[whole].tolist()))
    return Days(dates, temperature[whole], precipitation[whole], warnings=tuple(warnings))


def _no_whole_day(series: WeatherSeries, hours: Ints, only: dt.date | None) -> str:
    held = "it is empty"
    if len(hours):
        first, last = (_wall_time(int(hour)) for hour in (hours.min(), hours.max()))
        held = f"it has {counted(len(hours), 'row')}, from {first:%F %H:%M} to {last:%F %H:%M}"
        for name in ("temperature_c", "precipitation_mm"):
            if missing := getattr(series, name).count(None):
                held += f", {missing:,} of them without {name}"
    rule = (
        "A day needs temperature and precipitation for each local hour from 00:00 to 23:00, "
        f"apart from gaps of up to {LONGEST_FILLED_GAP_HOURS} hours between two readings."
    )
    if only is None:
        return f"The history has too few whole days, for it holds none: {held}. {rule}"
    return f"The forecast does not cover {only}: {held}. {rule}"


def _clock_hours(series: WeatherSeries, zone: ZoneInfo, pointer: str) -> tuple[Ints, list[Fault]]:
    """Each row's local clock hour, counted from the calendar's start, and any clash of two rows."""
    stamps = list(map(dt.datetime.fromisoformat, series.time))
    local = (stamp.astimezone(zone) if stamp.tzinfo else stamp for stamp in stamps)
    hours = np.array([t.toordinal() * HOURS + t.hour for t in local], dtype=np.int64)
    order = np.argsort(hours, kind="stable")
    for position in np.flatnonzero(np.diff(hours[order]) == 0):
        first, second = order[position : position + 2]
        if stamps[first] == stamps[second] and all(
            column[first] == column[second]
            for column in (series.temperature_c, series.precipitation_mm)
        ):
            continue
        same_instant = stamps[first].tzinfo and stamps[first] == stamps[second]
        if same_instant or _offset_change(int(hours[first]), zone) >= dt.timedelta():
            return hours, [
                Fault(
                    f"{pointer}/time/{second}",
                    f"Rows {first} ({series.time[first]}) and {second} ({series.time[second]}) "
                    "fall in the same local hour; give one row per hour.",
                )
            ]
    return hours, []


def _wall_time(hour: int) -> dt.datetime:
    return dt.datetime.fromordinal(hour // HOURS) + dt.timedelta(hours=hour % HOURS)


def _offset_change(hour: int, zone: ZoneInfo) -> dt.timedelta:
    return offset_change(_wall_time(hour).replace(minute=30), zone)


def _is_skipped(hour: int, zone: ZoneInfo) -> bool:
    return _offset_change(hour, zone) > dt.timedelta()


def _on_grid(
    hours: Ints, column: list[float | None], grid: Ints, zone: ZoneInfo
) -> tuple[Floats, Bools]:
    """Values at grid[day, hour], interpolated over short gaps and NaN in long ones, and the gaps.

    Of a repeated hour's two rows, the later counts. An hour that the clock skips is no gap, but it
    needs a value, because demand is worked out on a plain clock.
    """
    values = np.array(column, dtype=float)
    given = ~np.isnan(values)
    known, last_row = np.unique(hours[given][::-1], return_index=True)
    if not len(known):
        return np.full(grid.shape, np.nan), np.ones(grid.shape, dtype=bool)
    filled = np.interp(grid, known, values[given][::-1][last_row])
    lacking = ~np.isin(grid, known)
    fences = np.r_[0, known, np.iinfo(np.int64).max]
    after = np.searchsorted(fences, grid)
    gap_hours = fences[after] - fences[after - 1] - 1
    too_long = lacking & (gap_hours > LONGEST_FILLED_GAP_HOURS)
    for day, hour in np.argwhere(too_long & (gap_hours == LONGEST_FILLED_GAP_HOURS + 1)):
        gap = range(fences[after[day, hour] - 1] + 1, fences[after[day, hour]])
        too_long[day, hour] = not any(_is_skipped(missing, zone) for missing in gap)
    for day in np.flatnonzero(too_long.sum(axis=1) == 1):
        too_long[day] &= not _is_skipped(int(grid[day][too_long[day]][0]), zone)
    filled[too_long] = np.nan
    return filled, lacking
