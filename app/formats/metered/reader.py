"""Tell readings from records, and join a station's files."""

from collections.abc import Sequence

from app.formats.archive import unpack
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
    readings: list[Readings] = []
    records: list[Records] = []
    warnings = []
    members = list(unpack(files))
    for file in members:
        with naming(file.name):
            for whole in read_tables(file.content, _is_known_name, options):
                table = _of_station(whole, options)
                if options.kind == "records" or (
                    not options.kind and holds_records(table, options)
                ):
                    records.append(read_records(table, options))
                    warnings += _several_stations(table, options)
                    found = records[-1].warnings
                else:
                    readings.append(read_readings(table, options))
                    found = readings[-1].warnings
                warnings += [f"{file.name}: {each}" if len(members) > 1 else each for each in found]
    if readings and records:
        raise InputError.single(
            "Some files hold interval readings and others charging records. Give one kind."
        )
    joined = join_records(records) if records else join_readings(readings)
    return Converted(joined.data, joined.summary, list(dict.fromkeys(warnings + joined.warnings)))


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
