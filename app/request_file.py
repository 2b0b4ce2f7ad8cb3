"""A request file for the command line, in which {"file": …} stands for another file's data."""

import dataclasses
import sys
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from app.converters import converter
from app.dated_profiles import DATED_FIELDS, cut_to_priced_day
from app.formats.source import SourceFile, as_note, naming
from app.formats.text import parse_json
from app.references import Kind, Reference, add_notes, read_resolved, resolve
from app.request_defaults import Defaults
from models.faults import Fault, InputError
from models.problem import Problem
from models.schema import ChargingRecords, MeterReadings, Network, Request, WeatherSeries
from models.schema.errors import validated

_OVERRIDABLE: dict[Kind, set[str]] = {
    "weather": {*WeatherSeries.model_fields},
    "network": {*Network.model_fields, *DATED_FIELDS},
    "prices": set(),
    "load": set(),
    "metered": {*MeterReadings.model_fields, *ChargingRecords.model_fields},
}


def load_request(path: Path) -> tuple[Request, Problem]:
    return RequestFile(Path(path)).checked()


class RequestFile:
    """A request with its files read into it. The path "-" is standard input."""

    def __init__(self, path: Path) -> None:
        piped = path == Path("-")
        content = sys.stdin.buffer.read() if piped else read_source(path).content
        with naming("Standard input" if piped else str(path)):
            self._document: Any = parse_json(content)
        self._folder = path.parent
        self.paths = [path]
        self.warnings: list[str] = []
        self._defaults = Defaults(self._document)
        self._faults = resolve(self._document, "file", self._convert)

    def checked(self) -> tuple[Request, Problem]:
        """The problem's warnings include those of the files."""
        faults = self._faults + resolve(self._document, "id", _refuse_upload)
        request, problem = read_resolved(self._document, faults)
        return request, dataclasses.replace(problem, warnings=(*self.warnings, *problem.warnings))

    def for_service(self) -> object:
        """Not validated, since only the service can fill in its uploads."""
        document, faults = cut_to_priced_day(self._document)
        if self._faults or faults:
            raise InputError(self._faults + faults)
        add_notes(document, self.warnings)
        return document

    def _convert(self, reference: Reference) -> object:
        """Beside "file" stand the reader's options, and fields that override what it reads."""
        read, options_model = converter(reference.kind)
        options, overrides = self._sort_fields(reference, options_model)
        files = self._source_files(reference.fields["file"])
        converted = read(files, options)
        names = ", ".join(file.name for file in files)
        if reference.kind == "network":
            # Its notes reach the result, and its other warnings are worked out after the overrides.
            notes = [as_note(f"{names}: {note}") for note in converted.data.get("notes", ())]
            return converted.data | ({"notes": notes} if notes else {}) | overrides
        for warning in converted.cautions:
            if f"{names}: {warning}" not in self.warnings:
                self.warnings.append(f"{names}: {warning}")
        return converted.data | overrides if isinstance(converted.data, dict) else converted.data

    def _sort_fields(
        self, reference: Reference, options_model: type[BaseModel]
    ) -> tuple[BaseModel, dict[str, Any]]:
        known, overridable = options_model.model_fields, _OVERRIDABLE[reference.kind]
        defaults = self._defaults.options(reference)
        options = {name: value for name, value in defaults.items() if name in known}
        overrides, faults = {}, []
        for name, value in reference.fields.items():
            if name in known:
                options[name] = value
            elif name in overridable:
                overrides[name] = value
            elif name != "file":
                detail = f"{name!r} is no field or option here. The options are {', '.join(known)}."
                faults.append(Fault("", detail))
        try:
            checked = validated(options_model, options)
        except InputError as error:
            faults += error.faults
        if faults:
            raise InputError(faults)
        return checked, overrides

    def _source_files(self, named: object) -> list[SourceFile]:
        names: list[Any] = named if isinstance(named, list) else [named]
        if not names or not all(isinstance(name, str) and name for name in names):
            raise InputError.single("file must be a path, or a list of paths.")
        paths = [self._folder / name for name in names]
        files = [read_source(path) for path in paths]
        self.paths += paths
        return files


def read_source(path: Path) -> SourceFile:
    try:
        return SourceFile(path.name, path.read_bytes())
    except OSError as error:
        raise InputError.single(f"Cannot read {path}: {error.strerror}.") from None
    except ValueError:
        raise InputError.single(f"{str(path)!r} is not a possible path.") from None


def _refuse_upload(reference: Reference) -> object:
    raise InputError.single(
        'Only a service knows its uploads: use `feederprice submit`, or {"file": …} for {"id": …}.'
    )
