"""The clock that a few words name: "UTC+1", "EDT", "Eastern Time" or "norsk normaltid"."""

import datetime as dt
import re
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from zoneinfo import ZoneInfo, available_timezones

from app.formats.table import simplify
from app.formats.time_names import is_time_word, speaks_of_time, words
from app.formats.zones import (
    ABBREVIATIONS,
    HOUR_S,
    fixed_zone,
    own_abbreviations,
    parse_zone,
    seasonal_zone,
)

# In the order in which they are tried.
_REGIONS = {
    "australian ?eastern": "Australia/Sydney",
    "australian ?central": "Australia/Adelaide",
    "australian ?western": "Australia/Perth",
    "nem": "Australia/Brisbane",
    "central europe(an)?|mitteleurop\\w+|midden europese|europe centrale"
    "|norsk|norwegian|svensk|swedish|dansk|danish|deutsche?r?|german|nederlandse|dutch|francaise"
    "|french|espanola|peninsular|spanish|italiana|italian|polski|polish|swiss|austrian"
    "|belgian": "Europe/Brussels",
    "eastern europe(an)?|osteurop\\w+|suomen|finnish": "Europe/Helsinki",
    "western europe(an)?|westeurop\\w+|portuguesa|portuguese|british|uk|irish": "Europe/London",
    "greenwich|universal|zulu|weltzeit|universelle?": "UTC",
    "eastern": "America/New_York",
    "central": "America/Chicago",
    "mountain": "America/Denver",
    "pacific": "America/Los_Angeles",
    "atlantic": "America/Halifax",
    "china|beijing|北京时间": "Asia/Shanghai",
    "japan|日本時間": "Asia/Tokyo",
    "indian?": "Asia/Kolkata",
    "new zealand": "Pacific/Auckland",
}
# Windows calls these zones "standard time", though they keep summer time.
_WINDOWS_IDS = {
    "w europe standard time": "Europe/Berlin",
    "romance standard time": "Europe/Paris",
    "central europe standard time": "Europe/Budapest",
    "gmt standard time": "Europe/London",
    "fle standard time": "Europe/Helsinki",
    "gtb standard time": "Europe/Bucharest",
    "aus eastern standard time": "Australia/Sydney",
}
_NO_SUMMER = r"(no|not|without|ohne|zonder|sans|sin|utan|uten|ignor\w+) (\w+ ){0,2}"
_SUMMER = (
    r"summer( ?time)?|daylight( savings?)?|dst|somm[ae]r(zeit|tid)|zomertijd|kesaaika|d ete"
    r"|verano|ora legale|letni"
)
_STANDARD = re.compile(
    rf"\b({_NO_SUMMER}({_SUMMER})|lst|(standard|normal|normaali|[wv]inter|talvi|standaard)"
    r" ?(time|zeit|tid|tijd|aika)|local standard|^standard$|heure normale|d hiver|hnl|estandar"
    r"|invierno|ora solare|zimowy|zimni)\b"
)
_SEASONAL = re.compile(
    rf"\b((with|incl\w*|inkl|mit|and|observ\w+) ({_SUMMER})|({_SUMMER}) adjusted)"
)
_LOCAL = re.compile(
    r"\b(lo[ck]a{1,2}l\w*|ortszeit|paikallinen|prevailing|civil|wall|clock|legale|mistni|当地时间)\b"
)
_HARMLESS = re.compile(
    r"[ymdhsjtza]+|all|are|is|zone|format|text|rfc|excel|hrs|sec|mean|coordinated|us|canada|utc|min"
)
_IANA = re.compile(r"[A-Za-z]+(?:/[A-Za-z_]+(?:-[A-Za-z]+)*(?:[-+]?\d\d?)?){1,2}")
_CONTINENT = re.compile("(africa|america|asia|atlantic|australia|etc|europe|pacific|us)/", re.I)
_OFFSET = re.compile(
    r"(?:(utc|gmt|[cew]et|mez)[ _]?|^|\s(?=[-+]\d\d:\d\d))([-+−–]|plus|minus)[ _]?"
    r"(\d\d?(?:[.,]\d\d?|:?\d\d)?)(?!\d)",
    re.I,
)


@dataclass(frozen=True)
class Clock:
    """Without a zone, it is the local clock, or with `standard` that clock without summer time."""

    zone: dt.tzinfo | None = None
    standard: bool = False


class UnknownClockError(ValueError):
    """The words name a clock, but not one that is known for certain."""


def named_clock(text: str, home: str | None, *, label: bool = False) -> Clock | None:
    """The feeder's zone, `home`, settles names such as CST. A `label` stands in brackets."""
    for path in _IANA.findall(text):
        if zone := parse_zone(path):
            return Clock(zone)
        if _CONTINENT.match(path):
            raise UnknownClockError
    written = words(text)
    plain = " ".join(map(simplify, written))
    if zone := parse_zone(_WINDOWS_IDS.get(plain, "")):
        return Clock(zone)
    windows = re.search(r"\((utc|gmt)([-+]\d\d:\d\d)?\) ?\w", text, re.I)  # Its winter offset.
    if windows and (zone := _place(plain, home)):
        return Clock(zone)
    if offset := _OFFSET.search(text.strip()):
        seasonal = windows or _SEASONAL.search(plain) or len(re.findall(r"[-+]\d", text)) > 1
        return Clock(_offset_zone(offset, home if seasonal else None, bool(seasonal)))
    standard = bool(_STANDARD.search(plain))
    if found := _abbreviations(plain, home):
        zone = _abbreviated(found, home)
        return Clock(_without_summer(zone) if standard else zone)
    summer = not standard and re.search(rf"\b({_SUMMER})\b", _SEASONAL.sub("", plain))
    if zone := _place(plain, home):
        return Clock(_without_summer(zone, bool(summer)) if standard or summer else zone)
    rest = re.sub(rf"\b({_SUMMER})\b", " ", _LOCAL.sub(" ", _STANDARD.sub(" ", plain)))
    unknown = [w for w in rest.split() if not (is_time_word(w) or _HARMLESS.fullmatch(w))]
    if summer or (unknown and (standard or (label and _is_kind_of_time(plain)))):
        raise UnknownClockError
    if standard or _LOCAL.search(plain) or _SEASONAL.search(plain):
        return Clock(standard=standard)
    like_a_clock = "[A-Z]{3,5}" if label else "(?![LPF]AST|[TR]EST|[CPH]OST)[A-Z]{1,2}[SD]T"
    if any(re.fullmatch(like_a_clock, word) and word.lower() in unknown for word in written):
        raise UnknownClockError
    return None


def _is_kind_of_time(plain: str) -> bool:
    """As "ship time" is, but not "time of the reading" or "local time"."""
    kind = re.search(r"\w (time|zeit|tid|tijd|aika)$|^(hora|heure|ora|czas) \w+$", plain)
    return bool(kind and speaks_of_time(plain) and not _LOCAL.search(plain))


def _offset_zone(offset: re.Match[str], home: str | None, seasonal: bool) -> dt.tzinfo:
    sign = "+" if offset[2].lower() in ("+", "plus") else "-"
    zone = parse_zone(f"{sign}{offset[3]}")
    if zone is None or (offset[1] or "utc").lower() not in ("utc", "gmt"):
        raise UnknownClockError
    if not seasonal:
        return zone
    if home and _without_summer(ZoneInfo(home)) == zone:
        return ZoneInfo(home)
    raise UnknownClockError


def _abbreviations(plain: str, home: str | None) -> list[str]:
    known = {*ABBREVIATIONS, *own_abbreviations(home)} - {"z", "lst"}
    # Run together, as in "utctime".
    spaced = re.sub(r"(?<=time|date|tamp|hour|zeit)(utc|gmt)\b|\b(utc|gmt)(?=\w)", r" \1\2 ", plain)
    found = [word for word in spaced.split() if word in known]
    if len(found) > 1 or "date et" in plain:
        found = [word for word in found if word != "et"]
    return list(dict.fromkeys(found or ["utc"] * (plain == "z")))


def _abbreviated(names: list[str], home: str | None) -> dt.tzinfo:
    own = own_abbreviations(home)
    if len(names) > 1 and home and set(names) == own.keys():
        return ZoneInfo(home)
    if zone := seasonal_zone(names, home):
        return zone
    zones = {fixed_zone(own[name]) if name in own else parse_zone(name) for name in names}
    if len(zones) > 1 or not (zone := zones.pop()):
        raise UnknownClockError
    return zone


def _place(plain: str, home: str | None) -> dt.tzinfo | None:
    for names, zone in _REGIONS.items():
        if re.search(rf"\b({names})\b", plain):
            # Australia and Europe, too, have an Eastern and a Central time.
            rivals = (
                ("Australia",) if re.search("standard|daylight", plain) else ("Australia", "Eu")
            )
            if zone.startswith("America") and (home or "").startswith(rivals):
                raise UnknownClockError
            return ZoneInfo(zone)
    parts = plain.split()
    names_of_cities = [*map("_".join, pairwise(parts)), *parts]
    return next((ZoneInfo(_cities()[name]) for name in names_of_cities if name in _cities()), None)


def _without_summer(zone: dt.tzinfo, always_summer: bool = False) -> dt.tzinfo:
    year = dt.datetime.now(dt.UTC).year
    offsets = (zone.utcoffset(dt.datetime(year, month, 1)) or dt.timedelta() for month in (1, 7))
    return fixed_zone(min(offsets).total_seconds() + HOUR_S * always_summer)


@cache
def _cities() -> dict[str, str]:
    names = (name for name in available_timezones() if name.count("/") == 1)
    continents = ("Africa", "America", "Asia", "Europe", "Australia", "Pacific/Auck", "Pacific/Hon")
    cities = {name.partition("/")[2].lower(): name for name in names if name.startswith(continents)}
    return {city: name for city, name in cities.items() if city not in ("north", "south", "west")}
