"""The clocks that files keep, and wall-clock times placed on the time line."""

import datetime as dt
import re
from dataclasses import dataclass
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from models.arrays import Bools, Ints

HOUR_S, DAY_S = 3600, 86_400
EPOCH = dt.datetime(1970, 1, 1)

_OFFSET_HOURS = {
    "z": 0, "ut": 0, "tu": 0,
    "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2,
    "mez": 1, "mesz": 2, "eet": 2, "eest": 3, "oez": 2, "oesz": 3, "msk": 3, "trt": 3, "sast": 2,
    "nst": -3.5, "ndt": -2.5, "adt": -3, "est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6,
    "pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10, "brt": -3, "wib": 7, "hkt": 8,
    "sgt": 8, "jst": 9, "kst": 9, "awst": 8, "acst": 9.5, "acdt": 10.5, "aest": 10, "aedt": 11,
    "nzst": 12, "nzdt": 13,
}  # fmt: skip
# The names of clocks that keep summer time.
_SEASONAL = {
    "Europe/Lisbon": "wet wet/west",
    "Europe/London": "gmt/bst",
    "Europe/Brussels": "cet cet/cest mez/mesz",
    "Europe/Helsinki": "eet eet/eest oez/oesz",
    "America/New_York": "et ept est/edt",
    "America/Chicago": "ct cpt cst/cdt",
    "America/Denver": "mt mpt mst/mdt",
    "America/Los_Angeles": "pt ppt pst/pdt",
    "Australia/Sydney": "aet aest/aedt",
    "Australia/Adelaide": "acst/acdt",
    "Pacific/Auckland": "nzt nzst/nzdt",
}
_SEASONAL_BY_NAMES = {
    frozenset(name.split("/")): zone for zone, names in _SEASONAL.items() for name in names.split()
}
# Like CST, these name several zones or are ordinary words; the feeder's own zone may settle them.
_DOUBTFUL = ("ist", "ast", "lst", "wat", "cat", "eat", "gst", "pkt", "pht", "myt", "ict", "clt")
ABBREVIATIONS = sorted(
    {*_OFFSET_HOURS, *(n for names in _SEASONAL_BY_NAMES for n in names), *_DOUBTFUL}
)
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])(\d\d?)(?::?([0-5]\d)|[.,](0|5|75)0?)?", re.A)


def parse_offset_s(text: str) -> int | None:
    """Of "Z", "CEST", "+0530", "UTC+5.5" or "UTC-5"."""
    text = text.strip("() ").lower().replace("−", "-")
    if text in _OFFSET_HOURS:
        return int(_OFFSET_HOURS[text] * HOUR_S)
    match = _OFFSET.fullmatch(text)
    if not match or int(match[2]) > 14:
        return None
    hours = float(f"{match[2]}.{match[4] or 0}")
    return int(f"{match[1]}1") * (int(hours * HOUR_S) + int(match[3] or 0) * 60)


def parse_zone(text: str) -> dt.tzinfo | None:
    """An offset, a pair such as "CET/CEST" or an IANA name."""
    name = text.strip().lower()
    if zone := seasonal_zone(name.split("/")):
        return zone
    if (offset_s := parse_offset_s(name)) is not None:
        return fixed_zone(offset_s)
    known = _iana_names().get(name) if "/" in name else None
    return ZoneInfo(known) if known else None


def seasonal_zone(names: list[str], home: str | None = None) -> dt.tzinfo | None:
    """Of CET, or of EST with EDT. PT and its like are clocks only where `home` is American."""
    zone = _SEASONAL_BY_NAMES.get(frozenset(names))
    foreign = len(names[0]) == 2 and not (home or "").startswith(("America", "US", "Canada"))
    return ZoneInfo(zone) if zone and not foreign else None


def own_abbreviations(home: str | None) -> dict[str, int]:
    """A zone's present names for winter and summer, with their offsets."""
    if home is None:
        return {}
    zone, year = ZoneInfo(home), dt.datetime.now(dt.UTC).year
    moments = (dt.datetime(year, month, 1) for month in (1, 7))
    return {str(zone.tzname(moment)).lower(): _offset_s(zone, moment) for moment in moments}


def fixed_zone(offset_s: float) -> dt.timezone:
    return dt.timezone(dt.timedelta(seconds=offset_s))


def wall_time(wall_s: int) -> dt.datetime:
    return EPOCH + dt.timedelta(seconds=int(wall_s))


def standard_offsets_s(wall_s: Ints, zone: dt.tzinfo) -> Ints:
    """The zone's offset without summer time: the lesser of January's and July's in each year."""
    years = wall_s.astype("datetime64[s]").astype("datetime64[Y]").astype(int) + EPOCH.year
    unique, inverse = np.unique(years, return_inverse=True)
    least = [min(_offset_s(zone, dt.datetime(y, m, 1)) for m in (1, 7)) for y in unique.tolist()]
    return np.array(least, dtype=np.int64)[inverse]


@dataclass(frozen=True)
class Placed:
    instant_s: Ints
    skipped: Bools  # The clock never showed this time.
    repeated: Bools  # The clock showed it twice.


def place(wall_s: Ints, zone: dt.tzinfo) -> Placed:
    """Of the hour that comes twice, a row is in the second pass once the clock has gone back."""
    days, inverse = np.unique(wall_s // DAY_S, return_inverse=True)
    at_start, at_end = (
        np.array([_offset_s(zone, wall_time(day * DAY_S + s), fold) for day in days], np.int64)
        for s, fold in ((0, 0), (DAY_S - 1, 1))
    )
    offset_s = at_start[inverse]
    skipped, repeated = np.zeros((2, len(wall_s)), dtype=bool)
    newest_first = np.sign(np.diff(wall_s)).sum() < 0
    latest: dict[int, int] = {}
    gone_back: dict[int, int] = {}
    for row in np.flatnonzero((at_start != at_end)[inverse])[:: -1 if newest_first else 1]:
        wall, day = int(wall_s[row]), int(inverse[row])
        first, second = (_offset_s(zone, wall_time(wall), fold) for fold in (0, 1))
        skipped[row], repeated[row], offset_s[row] = first < second, first > second, first
        if repeated[row]:
            if day in latest and wall <= latest[day]:
                offset_s[row] = second
                gone_back[day] = gone_back.get(day, 0) + (wall < latest[day])
            elif gone_back.get(day):
                offset_s[row] = second
            latest[day] = max(wall, latest.get(day, wall))
    return Placed(wall_s - offset_s, skipped, repeated)


def iso_times(instant_s: Ints, zone: dt.tzinfo | None) -> list[str]:
    """With the zone's offsets; without a zone, the numbers are wall-clock times."""
    if zone is None:
        return [wall_time(s).isoformat(timespec="minutes") for s in instant_s.tolist()]
    epoch, second = EPOCH.replace(tzinfo=dt.UTC), dt.timedelta(seconds=1)
    moments = ((epoch + s * second).astimezone(zone) for s in instant_s.tolist())
    return [moment.isoformat(timespec="minutes") for moment in moments]


def _offset_s(zone: dt.tzinfo, wall: dt.datetime, fold: int = 0) -> int:
    return int((zone.utcoffset(wall.replace(fold=fold)) or dt.timedelta()).total_seconds())


@cache
def _iana_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}
