"""Publishers whose price tables leave their clock, stamps or unit unsaid."""

import codecs

from app.formats.known_source import KnownSource
from app.formats.text import decode_text

SOURCES = (
    KnownSource(
        "AEMO",
        ("settlementdate", "rrp"),
        clock="+10:00",
        stamp="end",
        columns={"time_column": "settlementdate", "price_column": "rrp"},
        units={"rrp": "AUD/MWh"},
    ),
    KnownSource(
        "Nord Pool",
        ("deliverystart",),
        mark=r"entryPerArea\.",
        units={"entryperarea.+": "per MWh"},
    ),
    KnownSource(
        "Octopus Energy", ("valueexcvat", "validfrom"), units={"value(ex|in)cvat": "p/kWh"}
    ),
    KnownSource(
        "Energinet",
        ("pricearea",),
        mark="HourDK|TimeDK",
        clock="Europe/Copenhagen",
        stamp="start",
        units={"(spot|dayahead)price(dkk|eur)": "per MWh"},
    ),
    KnownSource(
        "Tibber",
        ("startsat", "total"),
        columns={"price_column": "total"},
        units={"total": "per kWh"},
    ),
    KnownSource(
        "OMIE",
        mark=r"^OMIE - Mercado|^MARGINALPDBC",
        clock="Europe/Madrid",
        areas={"ES": "español", "PT": "portugués"},
    ),
    KnownSource(
        "SMARD",
        mark=r"/MWh\] (Original|Berechnete |Calculated) ?(auflösungen|resolutions)",
        clock="Europe/Berlin",
    ),
    KnownSource(
        "PSE",
        ("dtime", "rcepln"),
        clock="Europe/Warsaw",
        stamp="end",
        columns={"price_column": "rcepln"},
        units={"rcepln": "PLN/MWh"},
    ),
    KnownSource(
        "NYISO", ("ptid", "lbmp"), clock="America/New_York", columns={"price_column": "lbmp"}
    ),
    KnownSource(
        "PJM",
        ("totallmpda",),
        columns={"price_column": "totallmpda"},
        units={"totallmpda": "USD/MWh"},
    ),
    KnownSource(
        "ERCOT",
        ("hourending", "settlementpointprice"),
        clock="America/Chicago",
        units={"settlementpointprice": "USD/MWh"},
    ),
    KnownSource(
        "IESO",
        ("hour", "hoep"),
        clock="-05:00",
        stamp="end",
        columns={"price_column": "hoep"},
        units={"hoep": "CAD/MWh"},
    ),
)

_OMIE_TITLE = "MARGINALPDBC;"
_OMIE_HEADER = "Year;Month;Day;Period;Precio portugués (EUR/MWh);Precio español (EUR/MWh)"


def with_header(content: bytes) -> bytes:
    """OMIE's daily files have a title but no header."""
    if not content.removeprefix(codecs.BOM_UTF8).startswith(_OMIE_TITLE.encode()):
        return content
    title, _, rest = decode_text(content).partition("\n")
    return f"{title}\n{_OMIE_HEADER}\n{rest}".encode()
