"""Picks one feeder out of a file, and says what became of everything else."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from app.formats.network.draft import Draft, Element, Remark, Source
from app.formats.network.request_form import check_network, summarise
from app.formats.source import Converted
from models.faults import Fault, InputError
from models.schema.base import Schema
from models.schema.network import Line, Load, Network, Shunt, Transformer
from models.wording import name_some

_MODELS: dict[str, type[Schema]] = {
    "lines": Line,
    "transformers": Transformer,
    "loads": Load,
    "shunts": Shunt,
}
_DEFAULTS = {
    table: {name: spec.default for name, spec in model.model_fields.items()}
    for table, model in _MODELS.items()
}
_Neighbours = dict[str, list[str]]


def extract_feeder(draft: Draft, source_bus: str | None) -> Converted:
    neighbours: _Neighbours = defaultdict(list)
    for element in draft.elements:
        if element.conducts:
            start, end = element.buses
            neighbours[start].append(end)
            neighbours[end].append(start)
    sources = draft.sources
    root = _choose_root(draft, source_bus)
    inside = _feeder_buses(root, sources, neighbours)

    # What stands at a bus that is taken as the source is part of the supply.
    affected = inside if root in sources else inside - {root}
    blocking = [remark for remark in draft.unmodelled if affected.intersection(remark.buses)]
    if blocking:
        raise InputError(
            Fault("", f"Not modelled, so the feeder would be misread: {names} ({fix}).")
            for fix, names in _by_text(blocking).items()
        )
    kept = [element for element in draft.elements if _belongs(element, inside)]
    _check_phase_shifts(kept)
    data = _network_data(draft, root, inside, kept)
    network, feeder_warnings = check_network(data, _names_by_table(kept))

    warnings = list(draft.warnings)
    if root not in sources:
        warnings.append(
            f"The file has no source at bus {root}, so it is held at 1.0 pu; "
            "set source_voltage_pu if its voltage is another."
        )
    warnings += _left_out(draft, inside, neighbours)
    simplified = [remark for remark in draft.simplified if inside.intersection(remark.buses)]
    warnings += [f"{text}: {names}." for text, names in _by_text(simplified).items()]
    summary = {"format": draft.format, "units": draft.units, "sources_in_file": list(sources)}
    return Converted(data, summary | summarise(network), warnings + feeder_warnings)


def _choose_root(draft: Draft, asked: str | None) -> str:
    sources = draft.sources
    choices = f"the file's sources are at buses {name_some(sources, 30)}"
    if asked is None and len(sources) == 1:
        return next(iter(sources))
    if asked is None and sources:
        raise InputError.single(
            f"There are several feeders: {choices}. Pick one with the option source_bus."
        )
    if asked is None:
        raise InputError.single(
            "The file has no source in service; name a bus with the option source_bus."
        )
    if asked not in draft.buses or not draft.buses[asked].in_service:
        hint = f"; {choices}" if sources else ""
        raise InputError.single(
            f"The option source_bus is {asked}, which is not a bus in service in the file{hint}."
        )
    return asked


def _reach(starts: Iterable[str], neighbours: _Neighbours, barrier: str | None = None) -> set[str]:
    reached = set(starts)
    queue = list(reached)
    for bus in queue:
        fresh = set(neighbours.get(bus, ())) - reached - {barrier}
        reached |= fresh
        queue += fresh
    return reached


def _feeder_buses(root: str, sources: dict[str, Source], neighbours: _Neighbours) -> set[str]:
    connected = _reach([root], neighbours)
    others = [bus for bus in sources if bus in connected and bus != root]
    if others and root in sources:
        raise InputError.single(
            f"Closed branches join the source at bus {root} to that at bus {name_some(others)}. "
            "A feeder has one source: open a branch between them, or switch the others off."
        )
    inside = connected - _reach(others, neighbours, barrier=root)
    if len(inside) == 1 and root not in sources:
        raise InputError.single(
            f"Bus {root} alone feeds nothing; set the option source_bus to a feeder's head."
        )
    return inside


def _belongs(element: Element, inside: set[str]) -> bool:
    """An open branch to another feeder stays, since it may draw charging current from this one."""
    ends_inside = [bus in inside for bus in element.buses]
    return all(ends_inside) or (any(ends_inside) and not element.conducts)


def _check_phase_shifts(elements: list[Element]) -> None:
    """In a tree a shift changes no magnitude; between parallel branches it would."""
    first_between: dict[tuple[str, ...], tuple[str, float]] = {}
    for element in elements:
        if element.conducts:
            pair = tuple(sorted(element.buses))
            shift_deg = element.phase_shift_deg * (1 if pair == element.buses else -1)
            name, other_deg = first_between.setdefault(pair, (element.name, shift_deg))
            if abs((shift_deg - other_deg + 180) % 360 - 180) > 1e-6:
                raise InputError.single(
                    f"{name} and {element.name} run in parallel with different phase shifts, "
                    "which is not modelled; give them the same shift, or open one."
                )


def _network_data(
    draft: Draft, root: str, inside: set[str], elements: list[Element]
) -> dict[str, Any]:
    source = draft.sources.get(root, Source(voltage_pu=1.0))
    data: dict[str, Any] = {
        "nominal_kv": draft.buses[root].nominal_kv,
        "source_bus": root,
        "source_voltage_pu": source.voltage_pu,
    }
    if impedance_ohm := source.impedance_ohm:
        data |= {"source_r_ohm": impedance_ohm.real, "source_x_ohm": impedance_ohm.imag}
    buses = {name: bus for name, bus in draft.buses.items() if name in inside}
    several_levels = any(element.table == "transformers" for element in elements)
    stated: dict[str, dict[str, Any]] = {
        name: {"nominal_kv": bus.nominal_kv} if several_levels else {}
        for name, bus in buses.items()
    }
    # The commonest limit becomes the network's, so that a request can override it in one place.
    # The source's own is left out: files pin it to the set voltage.
    for side in ("min_voltage_pu", "max_voltage_pu"):
        limits = {name: getattr(bus, side) for name, bus in buses.items() if name != root}
        commonest = Counter(limits.values()).most_common(1)[0][0] if limits else None
        data[side] = Network.model_fields[side].default if commonest is None else commonest
        for name, limit in limits.items():
            if limit not in (None, data[side]):
                stated[name][side] = limit
    if listed := [_tidy({"id": name, **fields}) for name, fields in stated.items() if fields]:
        data["buses"] = listed
    data |= {"lines": [], "loads": []}
    for element in elements:
        defaults = _DEFAULTS[element.table]
        fields = {name: value for name, value in element.fields.items() if value != defaults[name]}
        data.setdefault(element.table, []).append(_tidy(fields))
    data["profiles"] = {load["profile"]: 1.0 for load in data["loads"]}
    return _tidy(data)


def _tidy(fields: dict[str, Any]) -> dict[str, Any]:
    """Drops the noise that unit conversions leave in the last digits."""
    return {
        name: float(f"{value:.12g}") + 0.0 if isinstance(value, float) else value
        for name, value in fields.items()
    }


def _names_by_table(elements: list[Element]) -> dict[str, list[str]]:
    return {table: [e.name for e in elements if e.table == table] for table in _MODELS}


def _left_out(draft: Draft, inside: set[str], neighbours: _Neighbours) -> list[str]:
    supplied = _reach(draft.sources, neighbours) | inside
    groups = {
        "are outside the chosen feeder": [
            b for b in draft.buses if b in supplied and b not in inside
        ],
        "are out of service or cut off from every source": [
            bus for bus in draft.buses if bus not in supplied
        ],
    }
    warnings = []
    for reason, buses in groups.items():
        if buses:
            there = set(buses)
            lost = [e for e in draft.elements if len(e.buses) == 1 and e.buses[0] in there]
            held = f", and with them {name_some(e.name for e in lost)}" if lost else ""
            warnings.append(f"Left out, as they {reason}: buses {name_some(buses)}{held}.")
    if draft.unmodelled:
        names = name_some((remark.name for remark in draft.unmodelled), 30)
        warnings.append(f"Not modelled, and without effect on this feeder: {names}.")
    return warnings


def _by_text(remarks: list[Remark]) -> dict[str, str]:
    names = defaultdict(list)
    for remark in remarks:
        names[remark.text].append(remark.name)
    return {text: name_some(group, 30) for text, group in names.items()}
