"""Which rows of a meter's history cannot be true, and which are only doubtful."""

from typing import Literal, NamedTuple

import numpy as np

from models.arrays import Bools, Floats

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


def above_gap(values: Floats, factor: float, floor: float) -> Bools:
    """The values above `floor` that a step of `factor` sets apart from all smaller ones."""
    rising = np.unique(values[values > 0])
    apart = rising[1:][(rising[1:] > factor * rising[:-1]) & (rising[1:] > floor)]
    return values >= float(apart.min(initial=np.inf))


def check_power(kw: Floats, kwh: Floats, limit_kw: float, most_kw: float = np.inf) -> list[Finding]:
    """The first finding holds the impossible rows. A limit of 0 is unknown."""
    allowed_kw = min(_LIMIT_SLACK * limit_kw or FASTEST_CHARGER_KW, most_kw)
    apart = above_gap(kw, 1.5 if limit_kw else 10, allowed_kw)
    apart &= are_few(apart) or not limit_kw
    marked = np.isin(kwh, _SENTINELS) | np.isin(kw, _SENTINELS)
    marked &= kwh > 2 * np.nanmax(kwh[~marked], initial=0)
    wrong = apart | marked | (kw > min(_LIMIT_MULTIPLE * limit_kw or np.inf, most_kw))
    over = (kw > allowed_kw) & ~wrong
    tiny = np.nanmax(kw, initial=0) * 1000 <= min(limit_kw or 500, 1000)
    why = f"the chargers give {limit_kw:g} kW" if 0 < limit_kw < most_kw else "no charger does"
    means = [f"means at least {kw[rows.argmax()]:,.0f} kW, but {why}" for rows in (wrong, over)]
    return [
        impossible(wrong, "is a code for no value" if marked[wrong.argmax()] else means[0]),
        Finding(over, means[1], "keep"),
        Finding(tiny & (kw >= 0), "is next to nothing, like kWh taken for Wh", "keep"),
    ]


def check_readings(kwh: Floats, length_s: int, limit_kw: float) -> list[Finding]:
    """Of a meter's known intervals, in order of time."""
    kw, changes, idle = kwh * 3600 / length_s, np.diff(kwh, prepend=np.nan), kwh == 0
    findings = check_power(kw, kwh, limit_kw)
    run = np.cumsum(changes != 0) - 1  # Of equal values.
    hours = np.bincount(run)[run] * length_s / 3600
    longest = idle & (hours == hours[idle].max(initial=0)) & (hours >= 24) & ~idle.all()
    longest &= (hours > 3 * hours[idle & ~longest].max(initial=0)) & (len(set(run[longest])) == 1)
    # A meter that loses its connection shows nothing, and then all that it held back.
    wrong, peaks = findings[0].rows, above_gap(kw, 3, 0)
    peaks = wrong | (peaks & are_few(peaks))
    since_h = np.r_[0, (hours * idle)[:-1]] + length_s / 3600
    late = peaks & (kwh <= kw[~peaks].max(initial=0) * since_h)
    sure = late & (wrong | np.r_[False, longest[:-1]] | (np.isin(run, run[late] - 1) == idle).all())
    stuck = np.isin(run, run[sure] - 1) | (sure & ~wrong) | (longest & (longest == idle).all())
    stuck |= idle & (hours > 24 * LONGEST_QUIET_DAYS) & ~idle.all()
    odd = (late | (peaks & above_gap(kw, 10, 50))) & ~sure & ~wrong
    flat = (hours >= 24) & ~idle
    frozen = flat & (kwh > np.median(kwh) / 2)  # A standby draw is constant too.
    frozen &= flat.mean() <= 0.5 and 2 * (changes != 0).sum() > (~flat & ~idle).sum()
    rising = (changes > 0) & ((changes > 0).sum() >= max(6, 4 * (changes < 0).sum()))
    return [
        *findings,
        Finding(stuck, "starts a standstill, as of a stuck meter", "leave out"),
        Finding(frozen, "repeats for a day or more, as from a frozen meter", "leave out"),
        Finding(odd, "is far above all others, like energy that a meter held back", "keep"),
        Finding(longest & ~stuck, "starts an unusually long standstill", "keep"),
        Finding(rising, "is among values that seldom fall, like a running total", "keep"),
    ]


def check_sessions(
    start_s: Floats, stay_s: Floats, kwh: Floats, names: list[list[str]], limit_kw: float
) -> list[Finding]:
    """An unknown stay is NaN or 0. `names` has each session's user and charge point, if known."""
    timed, end_s = stay_s > 0, start_s + stay_s + 60  # Times may be rounded to the minute.
    kw = kwh * 3600 / np.where(timed, end_s - start_s, np.nan)
    findings = check_power(kw, kwh, limit_kw, FASTEST_CHARGER_KW)
    real = (kwh > 0) & ~findings[0].rows
    alike = np.nan_to_num([start_s, stay_s, kwh, *(np.unique_inverse(n)[1] for n in names)])
    first = np.isin(np.arange(len(kwh)), np.unique(alike, axis=1, return_index=True)[1])
    large = above_gap(kwh * real, 10, 300)
    large &= are_few(large)
    # Sessions that overlap form a spell, in which the chargers must give all their energy.
    rows = np.flatnonzero(real & timed & (first | (not names)))
    rows = rows[np.argsort(start_s[rows])]
    opens = np.flatnonzero(start_s[rows] > np.r_[-np.inf, np.maximum.accumulate(end_s[rows])[:-1]])
    spell_h = (np.maximum.reduceat(end_s[rows], opens) - start_s[rows[opens]]) / 3600
    beyond = np.add.reduceat(kwh[rows], opens) > _LIMIT_SLACK * (limit_kw or np.inf) * spell_h
    crowded = np.isin(np.arange(len(kwh)), rows[opens[beyond]]) & ~findings[1].rows
    return [
        *findings,
        Finding(real & ~first, "repeats another session", "leave out" if names else "keep"),
        Finding(large & timed, "is ten times any other session", "keep"),
        Finding(large & ~timed, "is ten times any other, and has no stay", "leave out"),
        Finding(crowded, f"starts sessions that together need over {limit_kw:g} kW", "keep"),
    ]
