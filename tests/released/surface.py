"""The public surface, one line for each thing that a program may rely on.

To record a release, run this file from the top of its checkout, with its packages installed:

    PYTHONPATH=. python PATH/TO/surface.py > surface-VERSION.txt
"""

import inspect
from typing import Literal, get_args, get_origin

import typer.main

import feederprice
from app.api.main import create_app
from app.api.settings import ApiSettings
from app.cli.main import COMMANDS, _application
from app.formats.publish import prices_csv
from app.settings import Settings
from tests.app.report.outcomes import made_up_result

REQUIRED = " is required"


def surface():
    return sorted({*routes(), *csv_columns(), *commands(), *settings(), *python_names()})


def routes():
    document = create_app(Settings(database_url="sqlite:///unopened.db")).openapi()
    schemas = document["components"]["schemas"]
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            for parameter in operation.get("parameters", []):
                place = f"{route} {parameter['in']} {parameter['name']}"
                yield from fields(place, parameter["schema"], schemas, sent=True)
                if parameter.get("required"):
                    yield place + REQUIRED
            for media, body in operation.get("requestBody", {}).get("content", {}).items():
                yield from fields(f"{route} takes {media} ", body["schema"], schemas, sent=True)
            for status, response in operation["responses"].items():
                # All refusals share one form.
                answer = f"{route} {status}" if status < "400" else "refusal"
                yield answer
                yield from (f"{answer} header {name}" for name in response.get("headers", {}))
                for media, body in response.get("content", {}).items():
                    yield from fields(f"{answer} {media} ", body.get("schema", {}), schemas)


def fields(place, schema, schemas, sent=False):
    """Each field's path with each type or listed value that it may have."""
    if "$ref" in schema:
        schema = schemas[schema["$ref"].rpartition("/")[2]]
    for option in (*schema.get("anyOf", ()), *schema.get("oneOf", ()), *schema.get("allOf", ())):
        yield from fields(place, option, schemas, sent)
    if "type" in schema:
        yield f"{place}: {schema['type']}"
    for value in schema.get("enum", [schema["const"]] if "const" in schema else ()):
        yield f"{place} = {value}"
    for name, field in schema.get("properties", {}).items():
        yield f"{place}/{name}"
        yield from fields(f"{place}/{name}", field, schemas, sent)
    if sent:
        yield from (f"{place}/{name}{REQUIRED}" for name in schema.get("required", ()))
    for key in ("items", "additionalProperties"):
        if isinstance(schema.get(key), dict):
            yield from fields(f"{place}/*", schema[key], schemas, sent)


def csv_columns():
    header = prices_csv(made_up_result()).decode("utf-8-sig").splitlines()[0]
    return [f"CSV column {at} {name}" for at, name in enumerate(header.split(","), 1)]


def commands(command=None, words="feederprice"):
    command = command or typer.main.get_command(_application(COMMANDS))
    yield words
    arguments = [one for one in command.params if one.param_type_name == "argument"]
    for parameter in command.params:
        is_argument = parameter in arguments
        position = f"argument {arguments.index(parameter) + 1}" if is_argument else None
        for name in [position] if position else [*parameter.opts, *parameter.secondary_opts]:
            place = f"{words} {name}"
            yield place
            yield from (f"{place} = {one}" for one in choices(parameter.type_descriptor.annotation))
            if parameter.envvar:
                yield f"{place} from {parameter.envvar}"
            if parameter.required:
                yield place + REQUIRED
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from commands(subcommand, f"{words} {name}")


def choices(annotation):
    if get_origin(annotation) is Literal:
        return get_args(annotation)
    return [choice for part in get_args(annotation) for choice in choices(part)]


def settings():
    names = [*Settings.model_fields, *ApiSettings.model_fields]
    return [f"setting FEEDERPRICE_{name.upper()}" for name in names]


def python_names():
    error = feederprice.InputError.single("detail")
    for name, thing in {
        "feederprice": feederprice,
        "feederprice.InputError()": error,
        "feederprice.InputError().faults[0]": error.faults[0],
    }.items():
        own = set(getattr(thing, "__all__", dir(thing))) - set(dir(ValueError))
        yield from (f"Python {name}.{member}" for member in own if not member.startswith("_"))
    for function in (feederprice.solve, feederprice.InputError, feederprice.InputError.single):
        for at, name in enumerate(inspect.signature(function).parameters, 1):
            yield f"Python {function.__qualname__} parameter {at} {name}"


if __name__ == "__main__":
    print("\n".join(surface()))
