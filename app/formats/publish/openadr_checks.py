"""What OpenADR forbids is refused. What it allows and a common server refuses gets a warning.

Warnings are ASCII and short, since the API sends them as headers.
"""

import re
from collections.abc import Iterator, Sequence

from app.formats.publish.openadr_options import LONGEST_NAME, OpenAdrOptions, resource_name
from models.faults import Fault, InputError
from models.schema.result import Result
from models.wording import name_some

_OBJECT_ID = re.compile(rf"[a-zA-Z0-9_-]{{1,{LONGEST_NAME}}}")
_EAN18 = re.compile(r"[0-9]{18}")
_MOST_NAMED, _LONGEST_QUOTE = 3, 40


def check_publishable(
    options: OpenAdrOptions, currency: str | None = None, stations: Sequence[str] = ()
) -> None:
    """Raises InputError with all faults. The options can be checked before the rest is known."""
    if faults := [Fault("", detail) for detail in _refusals(options, currency, stations)]:
        raise InputError(faults)


def _refusals(
    options: OpenAdrOptions, currency: str | None, stations: Sequence[str]
) -> Iterator[str]:
    if not _OBJECT_ID.fullmatch(options.program_id):
        yield (
            "An OpenADR program id is 1 to 128 of the letters A to Z, digits, underscores and "
            f"hyphens, which {_quoted([options.program_id])} is not."
        )
    if options.version != "gac-2.0":
        if options.ven_name is not None:
            yield f"Only gac-2.0 events name a VEN; leave the VEN name out for {options.version}."
    elif not 1 <= len(options.ven_name or "") <= LONGEST_NAME:
        yield (
            "A gac-2.0 event names the charge point operator's VEN. "
            "Give 1 to 128 characters as --ven-name, or as ven_name in the query."
        )
    if options.is_gac:
        if others := [station for station in stations if not _EAN18.fullmatch(station)]:
            yield (
                "Grid-aware charging addresses a station by its connection's EAN code, so its id "
                f"must be those 18 digits, unlike {_quoted(others)}."
            )
    elif currency is not None and not _is_iso_4217(currency):
        yield (
            f"OpenADR takes the currencies in use in ISO 4217, and {currency} is not one. "
            "Correct the request's currency."
        )


def openadr_warnings(result: Result, options: OpenAdrOptions) -> list[str]:
    return list(_warnings(result, options))


def _warnings(result: Result, options: OpenAdrOptions) -> Iterator[str]:
    stations = [station for entry in result.prices for station in entry.stations]
    if not _openleadr_takes(options.program_id):
        yield f"The openleadr-rs server refuses the program id {_quoted([options.program_id])}."
    if options.version == "3.1":
        if odd := [name for name in stations if not _openleadr_takes(resource_name(name))]:
            yield (
                f"The openleadr-rs server refuses events for {_quoted(odd)}: it takes station ids "
                "of up to 128 of the letters A to Z, digits, _ and -, other than 'null'."
            )
    elif options.version == "3.0" and result.excess_price is None:
        if shared := [entry.bus for entry in result.prices if len(entry.stations) > 1]:
            yield (
                "Releases of the openleadr-rs server for OpenADR 3.0 may refuse an event with "
                f"several stations, as at bus {_quoted(shared)}. Fetch those by station."
            )
    elif options.is_gac:
        if mistyped := [name for name in stations if not _has_check_digit(name)]:
            yield f"The EAN check digit is wrong in {_quoted(mistyped)}; no connection may match."
        if not result.security.secure:
            yield "The result is NOT SECURE, which in this profile only the event's name can say."


def _is_iso_4217(currency: str) -> bool:
    from iso4217 import raw_table  # It parses its list as it loads.

    return currency in raw_table


def _openleadr_takes(identifier: str) -> bool:
    return bool(_OBJECT_ID.fullmatch(identifier)) and identifier.lower() != "null"


def _has_check_digit(ean: str) -> bool:
    """GS1: weighted 1, 3, 1, … from the right, the digits sum to a multiple of ten."""
    return (sum(map(int, ean[::-2])) + 3 * sum(map(int, ean[-2::-2]))) % 10 == 0


def _quoted(names: Sequence[str]) -> str:
    return name_some([ascii(name[:_LONGEST_QUOTE]) for name in names], _MOST_NAMED)
