"""Pydantic's errors as faults: a JSON pointer and a sentence that names the thing."""

import difflib
from collections.abc import Sequence
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from models.faults import Fault, InputError
from models.schema.base import describe_value

Model = TypeVar("Model", bound=BaseModel)
Place = Sequence[str | int]

MOST_FAULTS = 1000

_RULES = {
    "greater_than": "must be above {gt:,.12g}",
    "greater_than_equal": "must be at least {ge:,.12g}",
    "less_than": "must be below {lt:,.12g}",
    "less_than_equal": "must be at most {le:,.12g}",
    "literal_error": "must be {expected}",
    "int_from_float": "must be a whole number",
    "int_type": "must be a whole number",
    "float_type": "must be a number",
    "string_type": "must be text",
    "bool_type": "must be true or false",
    "bool_parsing": "must be true or false",
    "list_type": "must be a list",
    "tuple_type": "must be a list",
    "dict_type": "must be an object",
    "model_type": "must be an object",
}
_STATEMENTS = {
    "missing": "is required",
    "too_short": "must hold at least {min_length}",
    "too_long": "must hold at most {max_length}",
    "string_unicode": "holds a name or text that is not valid Unicode",
    "value_error": "{error}",
}
_KINDS = {
    "stations": "Station",
    "lines": "Line",
    "transformers": "Transformer",
    "loads": "Load",
    "shunts": "Shunt",
    "buses": "Bus",
}


def validated(model: type[Model], document: object) -> Model:
    """Raises InputError in place of pydantic's error."""
    try:
        return model.model_validate(document)
    except ValidationError as error:
        raise InputError(schema_faults(error, model, document)) from None


def schema_faults(error: ValidationError, model: type[BaseModel], document: object) -> list[Fault]:
    """The faults that `model` found in `document`."""
    faults = [
        Fault(json_pointer(item["loc"]), _printable(_sentence(item, model, document)))
        for item in error.errors(include_url=False)[:MOST_FAULTS]
    ]
    if more := error.error_count() - len(faults):
        faults.append(Fault("", f"{more:,} more fields are at fault."))
    return faults


def json_pointer(place: Place) -> str:
    tokens = (str(key).replace("~", "~0").replace("/", "~1") for key in place if key != "[key]")
    return _printable("".join(f"/{token}" for token in tokens))


def _sentence(item: ErrorDetails, model: type[BaseModel], document: object) -> str:
    place, kind = item["loc"], item["type"]
    owner, rest = _owner(place, document)
    if kind == "extra_forbidden":
        name = str(place[-1])[:60]
        close = difflib.get_close_matches(name.lower(), _field_names(model, place[:-1]), n=1)
        hint = f"; did you mean {close[0]}?" if close else "."
        return f"{owner or _path(place[:-1]) or 'The request'} has no field {name!r}{hint}"
    if kind in _RULES:
        complaint = f"{_RULES[kind].format(**item.get('ctx', {}))}, not "
        complaint += describe_value(item["input"])
    elif kind in _STATEMENTS:
        complaint = _STATEMENTS[kind].format(**item.get("ctx", {}))
    else:
        complaint = f"is not valid: {item['msg']}"
    subject = ": ".join(filter(None, [owner, _path(rest)])) or "The request"
    return f"{subject} {complaint}."


def _owner(place: Place, document: Any) -> tuple[str, Place]:
    """The station, line or load that the place lies in, by name, and the path below it."""
    for depth, key in enumerate(place):
        try:
            document = document[key]
        except (KeyError, IndexError, TypeError):
            break
        kind = _KINDS.get(str(place[depth - 1])) if depth else None
        if kind and isinstance(key, int) and isinstance(document, dict):
            return f"{kind} {_name(document, key)}", place[depth + 1 :]
    return "", place


def _name(thing: dict[str, Any], position: int) -> str:
    known = {
        key: str(value)[:60]
        for key, value in thing.items()
        if (isinstance(value, str) and value.strip()) or (type(value) is int and abs(value) < 1e60)
    }
    for pattern in ("{id}", "{from_bus}-{to_bus}", "{hv_bus}-{lv_bus}", "at bus {bus}"):
        try:
            return pattern.format_map(known)
        except KeyError:
            continue
    return f"at position {position}"


def _path(place: Place) -> str:
    steps = (f"[{key}]" if isinstance(key, int) else f".{key[:60]}" for key in place)
    return "".join(steps).removeprefix(".").replace(".[key]", " (the name)")


def _field_names(model: type[BaseModel], place: Place) -> list[str]:
    models = [model]
    for key in place:
        if isinstance(key, str):
            fields = [m.model_fields[key] for m in models if key in m.model_fields]
            models = [found for field in fields for found in _models_in(field.annotation)]
    return [name for found in models for name in found.model_fields]


def _models_in(annotation: object) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [found for argument in get_args(annotation) for found in _models_in(argument)]


def _printable(text: str) -> str:
    """A caller's text may hold characters that no log, terminal or UTF-8 encoder takes."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
