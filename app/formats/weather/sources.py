"""Publishers whose plain tables leave their clock, stamps or units unsaid."""

from app.formats.known_source import KnownSource


def _source(
    name: str,
    temperature: tuple[str, str],
    precipitation: tuple[str, str],
    *keys: str,
    clock: str = "",
    time: str = "",
    mark: str = "",
) -> KnownSource:
    """One that gives the precipitation before each stamp. A quantity is a key and a unit."""
    columns = {"temperature_column": temperature[0], "precipitation_column": precipitation[0]}
    columns |= {"time_column": time} if time else {}
    units = dict([temperature, precipitation])
    return KnownSource(name, keys, mark, clock, "preceding", columns, units)


SOURCES = (
    KnownSource(
        "Open-Meteo without its metadata",
        mark=r"^temperature_?2m",
        stamp="preceding",
        doubt="The lines that state Open-Meteo's UTC offset are gone, so its times were taken as "
        "local. Set the option file_timezone if they are not: its default is UTC.",
    ),
    _source("Meteostat", ("temp", "C"), ("prcp", "mm"), "tempsource", "hour", clock="UTC"),
    KnownSource(
        "Meteostat",
        ("temp", "rhum", "prcp", "coco"),
        stamp="preceding",
        doubt="Meteostat's library and API give UTC unless asked otherwise, but these times were "
        "taken as local. Set the option file_timezone if they are not.",
    ),
    _source("ERA5", ("t2m", "K"), ("tp", "m"), "tp", clock="UTC", mark="^(t2m|valid_time)$"),
    _source("ERA5", ("t2m", "K"), ("tp", "m"), "t2m", "validtime", clock="UTC"),
    _source(
        "Met Office", ("screentemperature", "C"), ("totalprecipamount", "mm"), "screentemperature"
    ),
    _source("SMHI", ("lufttemperatur", "C"), ("nederbordsmangd", "mm"), "kvalitet", "datum", "tid"),
    _source("MET Norway", ("lufttemperatur", "C"), ("nedbør", "mm"), "navn", "stasjon", "tid"),
    KnownSource(
        "MET Norway forecast",
        mark=r"^data\.next_1_hours\.details",
        stamp="start",
        columns={"precipitation_column": "datanext1hoursdetailsprecipitationamount"},
    ),
    _source("Bright Sky", ("temperature", "C"), ("precipitation", "mm"), "sourceid", "pressuremsl"),
    _source("GeoSphere Austria", ("tl", "C"), ("rr", "mm"), "tl", "station", "time", clock="UTC"),
    _source(
        "Météo-France", ("t", "C"), ("rr1", "mm"), "numposte", "aaaammjjhh",
        clock="UTC", time="aaaammjjhh",
    ),
    KnownSource(
        "MeteoSwiss",
        ("stationabbr", "referencetimestamp"),
        mark="^(tre200h0|rre150h0)$",
        clock="UTC",
        stamp="end",
        columns={"temperature_column": "tre200h0", "precipitation_column": "rre150h0"},
        units={"tre200h0": "C", "rre150h0": "mm"},
    ),
)  # fmt: skip
