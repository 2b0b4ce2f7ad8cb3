"""`feederprice convert`: one command for each file reader, with a flag for each of its options."""

import inspect
import json
import re
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

import typer
from pydantic.fields import FieldInfo

from app.cli.outputs import STANDARD_STREAM, check_writable, write_file
from app.converters import converter
from app.formats.options import TableOptions
from app.formats.source import SourceFile
from app.references import Kind
from app.request_file import read_source
from models.faults import Fault, InputError
from models.schema.errors import validated

_PURPOSES: dict[Kind, str] = {
    "weather": "Hourly weather, for weather.history or weather.forecast.",
    "network": "A feeder, for network.",
    "prices": "One day's wholesale prices per kWh, for tariff.floor.",
    "metered": "A station's meter readings or charging records, for its metered.",
    "load": "A day's band of base load, from a forecast or measurements, for network.profiles.",
}
_Files = Annotated[list[Path], typer.Argument(help="One or more files; - is standard input.")]
_Output = Annotated[Path, typer.Option("--output", "-o", help="Write the JSON to this file.")]


def _convert(kind: Kind, paths: list[Path], output: Path, given: dict[str, Any]) -> None:
    read, options_model = converter(kind)
    names = options_model.model_fields
    check_writable([output], paths)
    try:
        options = validated(options_model, given)
    except InputError as error:
        details = (re.sub(r"^\w+", r"The option \g<0>", fault.detail) for fault in error.faults)
        raise InputError(Fault("", _with_flags(detail, names)) for detail in details) from None
    try:
        converted = read(list(map(_source, paths)), options)
    except InputError as error:
        faults = (Fault(fault.pointer, _with_flags(fault.detail, names)) for fault in error.faults)
        raise InputError(faults) from None
    write_file(output, _as_json(converted.data).encode())
    for name, value in converted.summary.items():
        for item in value if name in ("files", "assumed") and isinstance(value, list) else [value]:
            if item is not None:
                print(f"{name}: {_with_flags(_in_words(item), names)}", file=sys.stderr)
    for warning in converted.warnings:
        print(f"warning: {_with_flags(warning, names)}", file=sys.stderr)


def _source(path: Path) -> SourceFile:
    if path == STANDARD_STREAM:
        return SourceFile("Standard input", sys.stdin.buffer.read())
    return read_source(path)


def _with_flags(message: str, names: Iterable[str]) -> str:
    option = rf"\b[Tt]he option ({'|'.join(names)})\b"
    return re.sub(option, lambda match: f"--{match[1].replace('_', '-')}", message)


def _as_json(data: object) -> str:
    """A line for each field."""
    if not isinstance(data, dict):
        return f"{json.dumps(data)}\n"
    fields = ",\n".join(f"  {json.dumps(name)}: {json.dumps(data[name])}" for name in data)
    return f"{{\n{fields}\n}}\n"


def _in_words(value: object, nested: bool = False) -> str:
    if isinstance(value, dict):
        parts = [f"{name} {_in_words(v, True)}" for name, v in value.items() if v is not None]
    elif isinstance(value, list):
        parts = [_in_words(item, True) for item in value]
    else:
        return str(value) if str(value).isprintable() else repr(value)
    words = ", ".join(parts) or "none"
    return f"({words})" if nested else words


def _flag(name: str, field: FieldInfo) -> inspect.Parameter:
    """Numbers and switches are typed here; the options model checks all else, given as text."""
    kinds = get_args(field.annotation) if field.default is None else [field.annotation]
    kind = next((kind for kind in kinds if kind in (bool, int, float)), str)
    choices = [str(c) for kind in kinds if get_origin(kind) is Literal for c in get_args(kind)]
    option = typer.Option(help=field.description, metavar="|".join(choices) or None)
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=inspect.Parameter.empty if field.is_required() else field.default,
        annotation=Annotated[kind | None if field.default is None else kind, option],
    )


def _command(kind: Kind) -> Callable[..., None]:
    def command(files: _Files, output: _Output = STANDARD_STREAM, **given: Any) -> None:
        _convert(kind, files, output, given)

    model = converter(kind).options
    # A reader's own options first, then those that all tables share.
    names = sorted(model.model_fields, key=lambda name: name in TableOptions.model_fields)
    *shared, _ = inspect.signature(command).parameters.values()
    flags = [_flag(name, model.model_fields[name]) for name in names]
    command.__signature__ = inspect.Signature([*shared, *flags])  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in (*shared, *flags)}
    return command


commands = typer.Typer(
    no_args_is_help=True,
    help="Print a file's data in request form. The summary and warnings go to standard error.",
)
for _kind, _purpose in _PURPOSES.items():
    commands.command(_kind, help=_purpose)(_command(_kind))
