"""A day's band from the days before it: a plain forecast, widened by its own past errors."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from app.formats.load.series import LoadSeries
from models.arrays import Floats, Ints
from models.clock import HOURS, SATURDAY, Clock, slot_starts_s
from models.faults import InputError

USUAL_COVERAGE = 0.95
_HISTORY_DAYS, _ERROR_DAYS = 112, 56
_FEWEST_DAYS_TO_FORECAST = _FEWEST_ERROR_DAYS = 7
_LONGEST_LEAD_DAYS = 14
_HALF_LIFE_DAYS = 7
# The share of the latest day's departure from its usual course that is expected to last.
_PERSISTENCE = 0.8
_SMOOTHING_HOURS = 2
# Between weekdays, Saturdays and Sundays. Unlike days count only for want of any other.
_LIKENESS = np.array([[1, 1e-4, 1e-4], [1e-4, 1, 0.5], [1e-4, 0.5, 1]])


def whole_days_before(series: LoadSeries, clock: Clock) -> tuple[list[dt.date], Floats]:
    """Their dates, and their load as [day, slot] of a plain clock."""
    dates = [clock.day - dt.timedelta(days=back) for back in range(_HISTORY_DAYS, 0, -1)]
    starts_s = slot_starts_s(dates, clock.zone, clock.step_minutes)
    kw = series.mean_kw(starts_s, clock.step_minutes * 60)
    whole = np.flatnonzero(~np.isnan(kw).any(axis=1))
    return [dates[row] for row in whole], kw[whole]


def band_from_history(
    dates: Sequence[dt.date], kw: Floats, clock: Clock, coverage: float
) -> Floats:
    """[(low, expected, high), period]. Each end aims to be passed on (1 − coverage) / 2 of days."""
    days = np.array([date.toordinal() for date in dates], dtype=np.int64)
    errors = _past_errors(days, kw, clock.day)
    expected = _forecast(days, kw, clock.day.toordinal())
    spread = np.sqrt(_smoothed((errors**2).mean(axis=0)))
    relative = errors / np.maximum(spread, 1e-12)
    down, up = (_next_days_bound(side.max(axis=1), coverage) for side in (-relative, relative))
    band = np.array([expected - down * spread, expected, expected + up * spread])
    # Power that has never flowed one way is not expected to.
    band = band.clip(0 if kw.min() >= 0 else -np.inf, 0 if kw.max() <= 0 else np.inf)
    return band[:, clock.slot]


def _past_errors(days: Ints, kw: Floats, day: dt.date) -> Floats:
    """[day, slot], of forecasts made as far ahead as the priced day is from the last one known."""
    lead = day.toordinal() - days[-1] if len(days) else 1
    if lead > _LONGEST_LEAD_DAYS:
        raise InputError.single(
            f"Its last whole day is {dt.date.fromordinal(days[-1])}, {lead} days before {day}. "
            f"Give measurements up to at most {_LONGEST_LEAD_DAYS} days before it."
        )
    known = np.searchsorted(days, days - lead, side="right")
    rows = np.flatnonzero(known >= _FEWEST_DAYS_TO_FORECAST)[-_ERROR_DAYS:]
    if len(rows) < _FEWEST_ERROR_DAYS:
        needed = max(_FEWEST_DAYS_TO_FORECAST + _FEWEST_ERROR_DAYS + lead - 1, len(days) + 1)
        raise InputError.single(
            f"A band needs {needed} whole days of measurements, but the {_HISTORY_DAYS} days "
            f"before {day} have {len(days)}. Export a longer period. If the file is a forecast, "
            "set the option expected_column."
        )
    return np.array(
        [kw[row] - _forecast(days[: known[row]], kw[: known[row]], days[row]) for row in rows]
    )


def _forecast(days: Ints, kw: Floats, day: int) -> Floats:
    departure = kw[-1] - _usual(days, kw, days[-1])
    return _usual(days, kw, day) + _PERSISTENCE * _smoothed(departure)


def _usual(days: Ints, kw: Floats, day: int) -> Floats:
    kinds = np.maximum((np.r_[days, day] - 1) % 7 - SATURDAY + 1, 0)
    weights = _LIKENESS[kinds[-1], kinds[:-1]] * 0.5 ** ((days[-1] - days) / _HALF_LIFE_DAYS)
    return np.asarray(np.average(kw, axis=0, weights=weights))


def _smoothed(by_slot: Floats) -> Floats:
    reach = _SMOOTHING_HOURS * len(by_slot) // HOURS
    return np.asarray(np.mean([np.roll(by_slot, k) for k in range(-reach, reach + 1)], axis=0))


def _next_days_bound(worst: Floats, coverage: float) -> float:
    """Student's prediction bound on the next day's worst error, given those of past days."""
    from scipy.special import stdtrit  # Slow to import, and every command loads this module.

    count = len(worst)
    spread = worst.std(ddof=1) * np.sqrt(1 + 1 / count)
    return max(float(worst.mean() + stdtrit(count - 1, (1 + coverage) / 2) * spread), 0)
