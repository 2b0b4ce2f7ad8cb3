"""What the rest of a request tells the reader of one of its files."""

import datetime as dt
from typing import Any

import numpy as np
from pydantic import ValidationError

from app.dated_profiles import cut_to_priced_day
from app.references import Reference, field_name
from models.clock import build_clock
from models.faults import InputError
from models.schema import Request
from models.schema.network import Load
from models.schema.station import LARGEST_KW

# A reader that has an option of one of these names gets the request's value by default.
INHERITED_OPTIONS = {"day", "timezone", "step_minutes", "currency"}


class Defaults:
    """Asked about each reference before its data takes its place in the document."""

    def __init__(self, document: Any) -> None:
        self._document = document
        self._profiles_from_files: set[str] = set()

    def options(self, reference: Reference) -> dict[str, Any]:
        request = {"step_minutes": Request.model_fields["step_minutes"].default} | self._document
        options = {name: request[name] for name in INHERITED_OPTIONS & request.keys()}
        if reference.kind == "metered":
            station = request["stations"][int(reference.pointer.split("/")[2])]
            limit_kw = station.get("charger_limit_kw")
            # A limit that is at fault is reported once, with its station.
            if isinstance(limit_kw, int | float) and 0 <= limit_kw <= LARGEST_KW:
                options["charger_limit_kw"] = limit_kw
        if reference.kind == "load":
            options |= self._loads_of_profile(reference, request)
        return options

    def _loads_of_profile(self, reference: Reference, request: dict[str, Any]) -> dict[str, Any]:
        name, network = field_name(reference.pointer), request["network"]
        profiles = network["profiles"]
        self._profiles_from_files |= {
            each for each, value in profiles.items() if isinstance(value, dict) and "file" in value
        }
        if "nominal_kw" in reference.fields or reference.fields.get("unit") == "pu":
            return {}
        try:
            loads = [each for each in map(Load.model_validate, network["loads"]) if each.in_service]
        except (KeyError, TypeError, ValidationError):
            raise InputError.single(
                "The network's loads are not known here, so the file's power cannot be made a "
                "multiplier. Correct the network, or set the option nominal_kw."
            ) from None
        # `load` also stands for a feeder file's own profiles, such as load/H0-A_pload.
        names = {each.profile or "" for each in loads} - profiles.keys()
        own = {name, *(each for each in names if each.partition("/")[0] == name)}
        own_kw = [load.kw for load in loads if load.profile in own]
        if not own_kw:
            raise InputError.single(f"No load in service has the profile {name!r}.")
        options: dict[str, Any] = {"nominal_kw": sum(own_kw)}
        # One file of consumption is the whole feeder's; several are each that of their own loads.
        at_head = sum(own_kw) > 0 and len(self._profiles_from_files) == 1
        if at_head and "other_kw" not in reference.fields:
            others = [load for load in loads if load.profile not in own]
            options["other_kw"] = _expected_kw(others, request)
        return options


def _expected_kw(loads: list[Load], request: dict[str, Any]) -> list[float] | None:
    """Of the loads that a measurement at the feeder's head includes as well."""
    if not loads:
        return None
    profiles = cut_to_priced_day(request)[0]["network"]["profiles"]
    try:
        clock = build_clock(
            dt.date.fromisoformat(request["day"]), request["timezone"], request["step_minutes"]
        )
        total_kw = np.zeros(len(clock.periods))
        for load in loads:
            profile = 1.0 if load.profile is None else profiles[load.profile]
            total_kw += load.kw * clock.expand(
                profile["expected"] if isinstance(profile, dict) else profile
            )
    except (KeyError, TypeError, ValueError, ArithmeticError, OSError):
        raise InputError.single(
            "The loads outside this profile cannot be taken off the file's power until the day "
            "and their profiles are right. Correct those, or set the option other_kw."
        ) from None
    return list(total_kw.tolist())
