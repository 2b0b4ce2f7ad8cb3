"""A table's rows as intervals of one length, in order of time."""

import numpy as np

from app.formats.times import Times, usual_step_s
from app.formats.zones import HOUR_S
from models.arrays import Floats, Ints
from models.faults import InputError

_ROWS_THAT_SHOW_A_STEP = 6


def ordered_rows(
    times: Times, values: Floats, if_twice: str, if_uneven: str = ""
) -> tuple[Ints, int]:
    """One row for each time, and the step in seconds. The two texts advise in a refusal."""
    rows = distinct_rows(times.instant_s, values)
    for row in rows[1:][np.diff(times.instant_s[rows]) == 0][:1]:
        raise times.column.fault(
            row,
            f"comes twice with different values. {if_twice}; if the clock went back, set the "
            "option timezone.",
        )
    return rows, _step_s(times, rows, if_uneven)


def distinct_rows(instant_s: Ints, values: Floats) -> Ints:
    """The rows in order of time, less those that add nothing to another row of the same time."""
    order = np.lexsort((values, instant_s))  # a missing value sorts last
    same_time = np.diff(instant_s[order]) == 0
    needless = same_time & ((np.diff(values[order]) == 0) | np.isnan(values[order][1:]))
    return np.delete(order, np.flatnonzero(needless) + 1)


def _step_s(times: Times, rows: Ints, advice: str) -> int:
    if times.length_s is None and len(rows) < 2:
        raise InputError.single("One row does not show how long an interval is. Export more.")
    step_s = usual_step_s(times.instant_s) if times.length_s is None else int(times.length_s[0])
    if step_s > HOUR_S or step_s % 60:
        raise InputError.single(
            f"Its intervals last {step_s / 60:g} minutes; give whole minutes, from 1 to 60.{advice}"
        )
    apart_s = np.diff(times.instant_s[rows])
    # Missing rows leave gaps of any length, but a run of equal gaps is a coarser interval.
    coarser = (apart_s[1:] == apart_s[:-1]) & (apart_s[1:] > step_s) & (apart_s[1:] <= HOUR_S)
    runs = np.convolve(np.append(coarser, False), np.ones(_ROWS_THAT_SHOW_A_STEP))
    odd = [*rows[1:][apart_s < step_s], *rows[np.flatnonzero(runs == _ROWS_THAT_SHOW_A_STEP)]]
    if times.length_s is not None:
        odd += list(np.flatnonzero(times.length_s != step_s))
    for row in odd[:1]:
        raise times.column.fault(
            row,
            f"is out of step with the other rows, which are {step_s // 60} minutes apart. Export "
            f"one resolution.{advice}",
        )
    return step_s
