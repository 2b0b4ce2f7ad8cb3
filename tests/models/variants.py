"""Variants of the small request."""

from copy import deepcopy

from tests.cases import small_request


def rated(amperes, **overrides):
    """With this rating on the depot's line. Each override adds to a top-level field."""
    request = small_request(uncertainty={"demand_margin": 0, "scenarios": 3})
    request["network"]["lines"][1]["max_current_a"] = amperes
    return request | {name: request.get(name, {}) | more for name, more in overrides.items()}


def roomy(**overrides):
    """On a feeder that no prices can overload."""
    request = rated(None, **overrides)
    for line in request["network"]["lines"]:
        line["r_ohm"] = 0.1
    return request


def sunny(plant_kw=1350, **overrides):
    """At noon, the market has to draw more than on arrival to keep its voltage down."""
    request = rated(40, **overrides)
    request["network"]["loads"].append({"bus": "4", "kw": -plant_kw, "profile": "sun"})
    request["network"]["profiles"]["sun"] = [0] * 11 + [0.8, 1, 0.8] + [0] * 10
    request["network"]["max_voltage_pu"] = 1.041
    return request


def with_loads_off_by(share, request):
    """Every load that much higher and all generation that much lower, as a plain request."""
    request = deepcopy(request)
    request["uncertainty"].pop("load_margin", None)
    for load in request["network"]["loads"]:
        factor = 1 + share if load["kw"] > 0 else 1 - share
        load |= {"kw": factor * load["kw"], "kvar": factor * load.get("kvar", 0)}
    return request
