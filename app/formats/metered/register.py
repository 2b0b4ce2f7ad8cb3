"""A meter's running total: how to recognise one, and what it drew despite its faults."""

import re

import numpy as np

from app.formats.metered.findings import settle
from app.formats.metered.quantity import Quantity
from app.formats.table import Column
from app.formats.zones import HOUR_S
from models.arrays import Bools, Floats, Ints
from models.demand.meter_checks import Finding, impossible
from models.demand.metered import looks_like_register
from models.demand.weather import LONGEST_FILLED_GAP_HOURS
from models.faults import InputError

_REGISTER_NAME = re.compile("cumul|kumul|register|meterreading|zahlerstand|meterstand|total")
_LONGEST_EXCURSION_ROWS = 10_000
_FULL_SCALES_KWH = np.array(
    [10.0**digits for digits in range(2, 11)]
    + [2**bits / 10**decimals for bits in (16, 24, 31, 32) for decimals in range(4)]
)
_IS_IT_A_TOTAL = "Check that it is one meter's running total, or set the option cumulative."


def is_register(
    quantity: Quantity, values: Floats, cumulative: bool | None, warnings: list[str]
) -> bool:
    """`values` are in order of time. A column that could be either is refused."""
    if quantity.is_power:
        if cumulative:
            raise InputError.single(
                f"A running total cannot be in {quantity.unit}. Check the unit."
            )
        return False
    if cumulative is not None:
        return cumulative
    known = values[~np.isnan(values)]
    changes = np.diff(known)
    rises, falls = int((changes > 0).sum()), int((changes < 0).sum())
    if len(known) > 24 and not changes.any() and known[0]:
        return bool(_REGISTER_NAME.search(quantity.column.key.replace("total", "")))
    if not rises or rises < 3 * falls:
        return False
    if looks_like_register(known) or _REGISTER_NAME.search(quantity.column.key):
        return True
    course = f"Column {quantity.column.name!r} has {rises:,} rises and {falls:,} falls"
    far_above_its_steps = np.median(known) >= 100 * np.median(changes[changes > 0])
    if far_above_its_steps and len(known) >= max(12, 36 * falls):
        warnings.append(
            f"{course}, and was read as a running total. Set the option cumulative to say so."
        )
        return True
    stands_still = ((changes == 0) & (known[1:] > 0)).any()
    if (rises >= 3 and not falls and len(known) > 24) or (
        rises >= max(12, 5 * falls) and stands_still
    ):
        raise InputError.single(
            f"{course}, so it may be a running total. Set the option cumulative to say whether "
            "it is."
        )
    return False


def drawn_between(
    column: Column, rows: Ints, instant_s: Ints, totals: Floats, step_s: int, warnings: list[str]
) -> Floats:
    """From each reading to the next; NaN where that is unknown or not one interval later."""
    known = np.flatnonzero(~np.isnan(totals))
    falls = np.diff(totals[known], prepend=-np.inf) < 0
    if 5 * falls.sum() > max(len(known), 5):
        finding = Finding(falls, "is below the reading before it", "refuse")
    else:
        complaint = "is a dropout or spike that the running total returns from"
        finding = Finding(_excursions(totals[known]), complaint, "leave out")
    known = known[~settle([finding], column, warnings, rows[known], _IS_IT_A_TOTAL)]
    rise = _rises(column, rows[known], totals[known], warnings)
    # The total is right on both sides of a short run of lost readings, so no energy is lost.
    apart_s = np.diff(instant_s[known])
    rate = np.where(apart_s <= LONGEST_FILLED_GAP_HOURS * HOUR_S + step_s, rise / apart_s, np.nan)
    span = np.searchsorted(known, np.arange(len(totals) - 1), side="right")
    drawn = np.r_[np.nan, rate, np.nan][span] * step_s
    return np.where(np.diff(instant_s) == step_s, drawn, np.nan)


def dead_stretches(drawn: Floats, breaks: Bools) -> Finding:
    """A total that never moves between its breaks, or beyond them, is a placeholder."""
    breaks = breaks & np.isnan(drawn)
    stretch = np.cumsum(breaks)
    moved = np.bincount(stretch, np.nan_to_num(drawn)) > 0
    dead = ~moved[stretch] & (drawn == 0) & breaks.any()
    return Finding(dead, "is of a register that stands still beside a break", "leave out")


def _excursions(totals: Floats) -> Bools:
    """Dropouts and spikes: readings that leave the total's course and return to it in one step."""
    stray = np.zeros(len(totals), dtype=bool)
    for first in (np.flatnonzero(np.diff(totals) < 0) + 1).tolist():
        before = np.arange(max(first - _LONGEST_EXCURSION_ROWS, 0), first)
        before = before[~stray[before]][::-1]
        if stray[first] or not len(before) or totals[before[0]] <= totals[first]:
            continue
        after = np.arange(first, min(first + _LONGEST_EXCURSION_ROWS, len(totals)))
        fall = totals[before[0]] - totals[first]
        low = _until_return(totals[after] - totals[before[0]], fall)
        high = _until_return(totals[first] - totals[before], fall)
        if runs := [run for run in (after[:low], before[:high]) if len(run)]:
            stray[min(runs, key=len)] = True
    return stray


def _until_return(offsets: Floats, fall: float) -> int:
    """How many offsets are negative before one step undoes the fall; 0 if none does."""
    back = int((offsets >= 0).argmax())
    return back if back and offsets[back] - offsets[back - 1] >= 0.9 * fall else 0


def _rises(column: Column, rows: Ints, totals: Floats, warnings: list[str]) -> Floats:
    rise = np.diff(totals)
    if not (rise > 0).any():
        raise InputError.single(
            f"The running total in column {column.name!r} never rises. Check the meter, or set the "
            "option cumulative."
        )
    usual_kwh = 2 * np.quantile(rise[rise > 0], 0.9, method="lower")
    falls, rolled = rise < 0, np.zeros(len(rise), dtype=bool)
    for at in np.flatnonzero(falls).tolist():
        _refuse_change_of_unit(column, rows, totals, at)
        scales = _FULL_SCALES_KWH[max(totals[at], 10 * usual_kwh) <= _FULL_SCALES_KWH]
        wrapped = (scales + rise[at]).min(initial=np.inf)
        if max(wrapped, rise[max(at - 1, 0)]) <= usual_kwh:
            rise[at], rolled[at] = wrapped, True
    resets = falls & ~rolled
    settle(
        [Finding(rolled, "follows a rollover of the register", "keep")], column, warnings, rows[1:]
    )
    complaint = "is below the reading before it, as after a reset or a change of meter"
    finding = impossible(resets, complaint)
    settle(
        [finding], column, warnings, rows[1:], _IS_IT_A_TOTAL, "taken as a new start after a gap"
    )
    return np.where(resets, np.nan, rise)


def _refuse_change_of_unit(column: Column, rows: Ints, totals: Floats, fall: int) -> None:
    if not 900 * totals[fall + 1] < totals[fall] < 1100 * totals[fall + 1]:
        return
    before, after = np.diff(totals[: fall + 1]), np.diff(totals[fall + 1 :])
    if len(after) and 100 * after.max() < before.max(initial=0):
        raise column.fault(
            rows[fall + 1],
            "is a thousandth of the reading before it, as if the unit changed here. "
            "Give each unit's rows as a file of its own, with the unit in its header.",
        )
