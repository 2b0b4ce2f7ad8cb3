"""Reads events with ElaadNL's client, on Python 3.12 or later.

In: a JSON list of [version, event]. Out: for each, the event as the client would post it, or why
the client refuses it.
"""

import json
import sys
from importlib import import_module

from openadr3_client.plugin import ValidatorPluginRegistry
from pydantic import ValidationError


def reread(version, event):
    ValidatorPluginRegistry.clear_plugins()
    if version.startswith("gac-"):
        number = version.removeprefix("gac-").replace(".", "")
        plugins = import_module(f"openadr3_client_gac_compliance.gac{number}.plugin")
        plugin = getattr(plugins, f"Gac{number}ValidatorPlugin")
        ValidatorPluginRegistry.register_plugin(plugin.setup())
    package = "oadr301" if version in ("3.0", "gac-2.0") else "oadr310"
    model = import_module(f"openadr3_client.{package}.models.event.event").NewEvent
    try:
        return model.model_validate(event).model_dump(by_alias=True, mode="json", exclude_none=True)
    except ValidationError as error:
        return str(error)


if __name__ == "__main__":
    json.dump([reread(*case) for case in json.load(sys.stdin)], sys.stdout)
