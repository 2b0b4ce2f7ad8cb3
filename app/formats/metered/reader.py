"""Tell readings from records, and join a station's files."""

from collections.abc import Sequence
from functools import partial

from app.formats.archive import unpack
from app.formats.bad_rows import without_bad_rows
from app.formats.metered.options import MeteredOptions
from app.formats.metered.quantity import is_quantity_name
from app.formats.metered.readings import Readings, join_readings, read_readings
from app.formats.metered.records import Records, join_records, read_records
from app.formats.metered.stays import holds_records, is_session_name
from app.formats.source import Converted, SourceFile, naming
from app.formats.table import Column, Table, listed, read_tables
from app.formats.time_columns import is_time_name
from models.faults import InputError

_STATION_KEYS = ("station", "stationid", "stationname", "site", "siteid", "location", "garageid")


def read_metered(files: Sequence[SourceFile], options: MeteredOptions) -> Converted:
    """One station's history in request form, as `stations[].metered` takes it."""
    parts, warnings = [], []
    members = list(unpack(files))
    for file in members:
        with naming(file.name):
            for whole in read_tables(file.content, _is_known_name, options):
                table = _of_station(whole, options)
                part, left_out = without_bad_rows(table, partial(_read, options=options))
                parts.append(part)
                prefix = f"{file.name}: " if len(members) > 1 else ""
                warnings += [prefix + warning for warning in (*left_out, *part.warnings)]
                if isinstance(part, Records):
                    warnings += _several_stations(table, options)
    readings = [part for part in parts if isinstance(part, Readings)]
    records = [part for part in parts if isinstance(part, Records)]
    if readings and records:
        raise InputError.single(
            "Some files hold interval readings and others charging records. Give one kind."
        )
    joined = join_records(records) if records else join_readings(readings)
    assumed = list(dict.fromkeys(text for part in parts for text in part.assumed))
    summary = joined.summary | {"assumed": assumed}
    return Converted(joined.data, summary, list(dict.fromkeys(warnings + joined.warnings)))


def _read(table: Table, options: MeteredOptions) -> Readings | Records:
    if options.kind == "records" or (not options.kind and holds_records(table, options)):
        return read_records(table, options)
    return read_readings(table, options)


def _is_known_name(column: Column) -> bool:
    return is_time_name(column) or is_session_name(column) or is_quantity_name(column)


def _station_column(table: Table, options: MeteredOptions) -> Column | None:
    if options.station_column:
        return table.named(options.station_column, "station_column")
    return table.find(*_STATION_KEYS)


def _of_station(table: Table, options: MeteredOptions) -> Table:
    if options.station is None:
        return table
    column = _station_column(table, options)
    if column is None:
        raise InputError.single(f"Set the option station_column to one of {table.names}.")
    keep = [cell.casefold() == options.station.strip().casefold() for cell in column.cells]
    if not any(keep):
        raise InputError.single(
            f"No row is of the station {options.station[:60]!r}. "
            f"Set the option station to one of {listed(column.cells)}."
        )
    return table.where(keep)


def _several_stations(table: Table, options: MeteredOptions) -> list[str]:
    column = _station_column(table, options)
    if column is None or options.station is not None or len(set(column.cells)) == 1:
        return []
    return [
        f"The sessions of all of {listed(sorted(column.cells), 3)} in column {column.name!r} count "
        "as one station's. Set the option station to read one of them."
    ]
