"""The words by which a column says that it tells the time, and which end of an interval."""

import re
import unicodedata
from typing import Literal

from app.formats.table import Column, simplify
from app.formats.zones import ABBREVIATIONS

Edge = Literal["start", "end", "middle"]

_WHEN = (
    "date|d?time|stamp|hours?|period[eo]?|interval[lo]?|intervalle|mtu|datum|zeit|uhrzeit|zeitstempel"
    "|zeitpunkt|zeitraum|stunde|tijd|tijdstip|uur|heure|horodat(?:e|age)|fecha|hora|ora|dato|tid"
    "|tidspunkt|tidpunkt|timme|klokkeslett|aika|aikaleima|tunti|klo|czas|godzina|doba|okres|cas"
    "|hodina|时间|日期|时刻|日時|時刻|время|дата"
)
_FILLER = (
    "and|at|of|the|in|de|du|del|des|der|delivery|trading|settlement|observation|obs|valid|local|unix"
    "|epoch|iso|ts|dt|data|seconds|ms|liefer|gultig"
)
# The first of each pair speaks of an edge anywhere, the second only among words of time.
_EDGES: dict[Edge, tuple[str, str]] = {
    "start": (
        "start(?:s|ing)?|begin(?:n|ning)?|anfang|debut|inicio|inizio|alku|alkaa|alkamis|poczatek|zacatek"
        "|开始|開始|начало",
        "from|von|van|vanaf|fra|fran|desde|od|dalle|hb",
    ),
    "end": (
        "end(?:s|e|ed|ing|et|end)?|eind(?:e|igend)?|slutt?|loppu|paatty(?:y|en|mis|minen)|koniec|konca"
        "|konec|fim|sfarsit|bitis|vege|结束|終了|截止|конец|окончание",
        "to|until|till?|bis|tot|tom|fin|fine|finale?|hasta|ate|do|alle|asti|he|stop",
    ),
    "middle": ("mid(?:dle|point)|mitte", "mid|cent(?:er|re)d?"),
}
_ANY_EDGE = "|".join(words for pair in _EDGES.values() for words in pair)
_CLOCKS = "|".join(name for name in ABBREVIATIONS if len(name) > 1)
_CORE = rf"{_WHEN}|{_EDGES['start'][0]}|{_EDGES['end'][0]}|from|von|van|to|until|bis|tot|valid"
_ANY = rf"{_WHEN}|{_FILLER}|{_ANY_EDGE}|{_CLOCKS}"
_TIME_NAME = re.compile(
    rf"({_ANY}){{0,3}}({_CORE}|delivery|observation|obs|local|unix|epoch|iso|ts|dt)({_ANY}){{0,4}}"
    r"\d{0,4}|(utc|gmt|lst|[cew]es?t|mes?z|est){1,2}\d{0,4}|he|hr|hh|day|data|desde|hasta"
)
_TIME_WORDS = re.compile(rf"(?:{_ANY}){{1,6}}")
_PLAIN = rf"(?:{_WHEN}|{_FILLER}|{_CLOCKS}|s)"
_EDGE_WORD = {
    edge: re.compile(rf"(?:{_WHEN}|{_FILLER}){{0,3}}[sn]?(?:{sure})(?:{_WHEN}|utc|gmt){{0,3}}")
    for edge, (sure, _) in _EDGES.items()
}
_EDGE_PHRASE = {
    edge: re.compile(rf"{_PLAIN}{{0,4}}(?:{sure}|{weak}){_PLAIN}{{0,4}}\d*")
    for edge, (sure, weak) in _EDGES.items()
}
_OF_THE_RECORD = re.compile("creat|updat|publi|modif|issu|generat|export|chang|run|erstellt")
_BRACKETS = re.compile(r"[(\[{].*?[)\]}]")
PARTS = {
    "year": ("year", "yr", "yyyy", "jahr", "jaar", "annee", "vuosi", "ano", "anno", "rok", "年"),
    "month": ("month", "mo", "mon", "monat", "maand", "mois", "kuukausi", "kk", "mes", "月"),
    "day": ("day", "dy", "tag", "dag", "jour", "paiva", "pv", "dia", "日"),
    "minute": ("minute", "min", "minuut"),
}


def words(text: str) -> list[str]:
    """Of "UTCTime", "deliveryStart" or "time_utc", with their letter case."""
    text = unicodedata.normalize("NFKC", text[:500])
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text)
    return re.findall(r"[^\W\d_]+", spaced)


def phrases(column: Column) -> list[str]:
    """The name without its brackets, and what stands in each of them."""
    return [_BRACKETS.sub(" ", column.name), *column.notes]


def is_time_word(word: str) -> bool:
    return bool(_TIME_WORDS.fullmatch(simplify(word)[:40]))


def speaks_of_time(text: str) -> bool:
    return any(re.fullmatch(rf"(?:{_WHEN}){{1,2}}(?:e?[sn]|er)?", simplify(w)) for w in words(text))


def tells_time(column: Column) -> bool:
    return bool(_TIME_NAME.fullmatch(column.key[:60]))


def may_tell_time(column: Column) -> bool:
    """A word of time among unknown ones, as in "Dispatch Interval"."""
    timely = speaks_of_time(column.name) or named_edge(column)
    return bool(timely) and not _OF_THE_RECORD.search(column.key)


def named_edge(column: Column) -> Edge | None:
    """None also for a name with both ends, such as "von - bis"."""
    texts = [*(part for text in phrases(column) for part in text.split(",")), column.key]
    found = {edge for text in texts for edge in _EDGES if _names(edge, text)}
    both = re.search(r"\b(from|von|van|fra|od)\b.+\b(to|bis|tot|til|do)\b", column.name.lower())
    return found.pop() if len(found) == 1 and not both else None


def _names(edge: Edge, text: str) -> bool:
    if re.search(r"\bFIN\b", text) and not speaks_of_time(text):  # Finland.
        return False
    if _EDGE_PHRASE[edge].fullmatch(simplify(text)[:60]):
        return True
    keys = [simplify(word)[:40] for word in words(text)]
    return any(_EDGE_WORD[edge].fullmatch(key) for key in keys) or (
        edge == "end"
        and bool(re.search(r"\b(fin|fine|final) (de|du|del|dell|d)\b", " ".join(keys)))
    )
