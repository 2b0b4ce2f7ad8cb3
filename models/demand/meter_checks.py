"""Which rows of a meter's history cannot be true, and which are only doubtful."""

from typing import Literal, NamedTuple

import numpy as np

from models.arrays import Bools, Floats, Ints

LONGEST_QUIET_DAYS = 14
LONGEST_STAY_S = 60 * 86_400
FASTEST_CHARGER_KW = 3750  # The Megawatt Charging System: 3,000 A at 1,250 V.
# Meters sit before the chargers' losses. Demand that waited may be a few times their limit.
_LIMIT_SLACK, _LIMIT_MULTIPLE = 1.1, 3
_ALL_BITS_OR_NINES = [*(2**n - 1 for n in (15, 16, 24, 31, 32)), *(10**n - 1 for n in range(3, 11))]
_SENTINELS = [s / 10**k for s in _ALL_BITS_OR_NINES for k in range(4) if s / 10**k > 300]


class Finding(NamedTuple):
    rows: Bools
    complaint: str  # About the first of them.
    action: Literal["keep", "leave out", "refuse"]


def are_few(rows: Bools) -> bool:
    """So few that the other rows can be trusted."""
    return bool(rows.sum() <= max(1, len(rows) // 20) and 3 * rows.sum() < len(rows))


def impossible(rows: Bools, complaint: str) -> Finding:
    return Finding(rows, complaint, "leave out" if are_few(rows) else "refuse")


def numbered(names: list[str] | None) -> Ints | None:
    return np.unique(names, return_inverse=True)[1] if names else None


def above_gap(values: Floats, factor: float, floor: float) -> Bools:
    """The values above `floor` that a step of `factor` sets apart from all smaller ones."""
    rising = np.unique(values[values > 0])
    apart = rising[1:][(rising[1:] > factor * rising[:-1]) & (rising[1:] > floor)]
    return values >= float(apart.min(initial=np.inf))


def check_power(power_kw: Floats, energy_kwh: Floats, limit_kw: float) -> list[Finding]:
    """The first finding holds the impossible rows. A limit of 0 is unknown."""
    over = power_kw > _LIMIT_SLACK * (limit_kw or np.inf)
    gap = (1.5, _LIMIT_SLACK * limit_kw) if limit_kw else (10, FASTEST_CHARGER_KW)
    apart = above_gap(power_kw, *gap)
    apart &= are_few(apart) or not limit_kw
    marked = np.isin(energy_kwh, _SENTINELS) | np.isin(power_kw, _SENTINELS)
    marked &= energy_kwh > 2 * np.nanmax(energy_kwh[~marked], initial=0)
    wrong = (over & (power_kw > _LIMIT_MULTIPLE * limit_kw)) | apart | marked
    tiny = np.nanmax(power_kw, initial=0) * 1000 <= min(limit_kw or 500, 1000)
    chargers = f"but the chargers give {limit_kw:g} kW" if limit_kw else "far above all others"

    def means(rows: Bools) -> str:
        if marked[rows.argmax()]:
            return "is a meter's code for no value"
        return f"means at least {power_kw[rows.argmax()]:,.0f} kW, {chargers}"

    return [
        impossible(wrong, means(wrong)),
        Finding(over & ~wrong, means(over & ~wrong), "keep"),
        Finding(tiny & (power_kw >= 0), "is next to nothing, like kWh taken for Wh", "keep"),
    ]


def check_readings(energy_kwh: Floats, length_s: int, limit_kw: float) -> list[Finding]:
    """Of a meter's known intervals, in order of time."""
    findings = check_power(energy_kwh * 3600 / length_s, energy_kwh, limit_kw)
    changes = np.diff(energy_kwh, prepend=np.nan)
    run = np.cumsum(changes != 0) - 1
    run_rows = np.bincount(run)[run]
    hours, idle = run_rows * length_s / 3600, energy_kwh == 0
    # A meter that loses its connection shows nothing, and then all that it held back.
    peaks = above_gap(energy_kwh, 3, 0)
    peaks = findings[0].rows | (peaks & are_few(peaks))
    idle_before = np.r_[0, (run_rows * idle)[:-1]]
    late = peaks & (energy_kwh <= energy_kwh[~peaks].max(initial=0) * (idle_before + 1))
    held = np.isin(run, run[late] - 1)
    sure = late & (findings[0].rows | (held == idle).all())
    stuck = np.isin(run, run[sure] - 1) | (sure & ~findings[0].rows)
    flat = (hours >= 24) & ~idle
    frozen = flat & (energy_kwh > np.median(energy_kwh) / 2)  # A standby draw is constant too.
    frozen &= flat.mean() <= 0.5 and 2 * (changes != 0).sum() > (~flat & ~idle).sum()
    silent = idle & (hours > 24 * LONGEST_QUIET_DAYS) & ~idle.all()
    longest = idle & (hours == hours[idle].max(initial=0)) & (hours >= 24) & ~idle.all()
    longest &= (hours > 3 * hours[idle & ~longest].max(initial=0)) & (len(set(run[longest])) == 1)
    rising = (changes > 0) & ((changes > 0).sum() >= max(6, 4 * (changes < 0).sum()))
    return [
        *findings,
        Finding(stuck, "starts a standstill that the meter then makes up at once", "leave out"),
        Finding(frozen, "repeats for a day or more, as from a frozen meter", "leave out"),
        Finding(silent, f"starts over {LONGEST_QUIET_DAYS} days without a draw", "leave out"),
        Finding(late & ~sure, "may be energy that a stuck meter held back", "keep"),
        Finding(longest & ~stuck & ~silent, "starts an unusually long standstill", "keep"),
        Finding(rising, "is among values that seldom fall, like a running total", "keep"),
    ]


def check_sessions(
    times_s: Floats, energy_kwh: Floats, users: Ints | None, points: Ints | None, limit_kw: float
) -> list[Finding]:
    """`times_s` is [(plug-in, plug-out), session], with NaN for an unknown plug-out."""
    start_s, end_s = times_s
    # Times may be rounded to the minute; a plug-out that equals its plug-in stands for none.
    power_kw = energy_kwh * 3600 / np.where(end_s > start_s, end_s - start_s + 60, np.nan)
    too_fast = power_kw > FASTEST_CHARGER_KW
    complaint = f"means at least {power_kw[too_fast.argmax()]:,.0f} kW, which no charger gives"
    findings = [impossible(too_fast, complaint)]
    findings += check_power(np.where(too_fast, np.nan, power_kw), energy_kwh, limit_kw)
    real = (energy_kwh > 0) & ~too_fast & ~findings[1].rows
    names = [each for each in (users, points) if each is not None]
    alike = np.nan_to_num(np.array([start_s, end_s, energy_kwh, *names]))
    repeats = real.copy()
    repeats[np.unique(alike, axis=1, return_index=True)[1]] = False
    findings.append(Finding(repeats, "repeats another session", "leave out" if names else "keep"))
    large = real & above_gap(energy_kwh * real, 10, 300)
    findings.append(Finding(large & are_few(large), "is ten times any other session", "keep"))
    rows = np.flatnonzero(real & (end_s > start_s) & ~(repeats & bool(names)))
    overlaps, crowded = np.zeros((2, len(start_s)), dtype=bool)
    if points is not None:
        order = rows[np.lexsort((start_s[rows], points[rows]))]
        overlaps[order[1:]] = (np.diff(points[order]) == 0) & (
            start_s[order[1:]] + 60 < end_s[order[:-1]]
        )
    if limit_kw and len(rows := rows[np.argsort(start_s[rows])]):
        busy_until_s = np.maximum.accumulate(end_s[rows]) + 60
        for spell in np.split(rows, np.flatnonzero(start_s[rows[1:]] > busy_until_s[:-1]) + 1):
            most_kwh = _LIMIT_SLACK * limit_kw * (np.ptp(times_s[:, spell]) + 60) / 3600
            crowded[spell[0]] = len(spell) > 1 and energy_kwh[spell].sum() > most_kwh
    return [
        *findings,
        Finding(overlaps, "overlaps another session at its charge point", "keep"),
        Finding(crowded, f"starts sessions that together need over {limit_kw:g} kW", "keep"),
    ]
