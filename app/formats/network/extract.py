"""Picks one feeder out of a file, and says what became of everything else."""

from collections import defaultdict
from collections.abc import Iterable

from app.formats.network.draft import Draft
from app.formats.network.elements import Element, Remark, Source
from app.formats.network.left_out import left_out_buses, left_out_warnings
from app.formats.network.network_data import names_by_table, network_data
from app.formats.network.request_form import check_network, rating_warnings, summarise
from app.formats.network.unchecked_limits import describe_limits, unread_limits
from app.formats.source import Converted, as_note
from models.faults import Fault, InputError
from models.wording import name_some

_Neighbours = dict[str, list[str]]


def extract_feeder(draft: Draft, source_bus: str | None) -> Converted:
    neighbours = _neighbours(element for element in draft.elements if element.conducts)
    busbar = _busbars(draft)
    sources = _distinct_sources(draft, busbar, source_bus)
    root = _choose_root(draft, sources, source_bus)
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
    _check_phase_shifts(kept, busbar)
    data = network_data(draft, root, inside, kept)
    supplied = _reach(sources, neighbours)
    if left_out := left_out_buses(draft, inside, supplied):
        data["left_out"] = [group | {"reason": as_note(group["reason"])} for group in left_out]
    network, as_saved = check_network(data, names_by_table(kept))

    warnings = list(draft.warnings)
    if root not in sources:
        warnings.append(
            f"The file has no source at bus {root}, so it is held at 1.0 pu "
            "unless source_voltage_pu is set."
        )
    if merged := [bus for bus in draft.sources if bus in inside and bus != root]:
        warnings.append(
            f"The source at bus {root} also stands for that at bus {name_some(merged)}, on the "
            "same busbar, so the loading of a coupler between them is not the true one."
        )
    warnings += left_out_warnings(draft, inside, supplied)
    simplified = [remark for remark in draft.simplified if inside.intersection(remark.buses)]
    warnings += [f"{text}: {names}." for text, names in _by_text(simplified).items()]
    warnings += describe_limits(
        (row.name, limits)
        for row in draft.with_unread_limits
        if inside.intersection(row.buses) and (limits := unread_limits(row))
    )
    # These hold whatever the request overrides, so every result repeats them.
    notes = [as_note(warning) for warning in warnings + rating_warnings(network)]
    summary = {"format": draft.format, "units": draft.units, "sources_in_file": list(draft.sources)}
    summary |= summarise(network, data) | ({"assumed": draft.assumed} if draft.assumed else {})
    if notes or draft.assumed:
        data["notes"] = notes + draft.assumed
    return Converted(data, summary, notes + as_saved)


def _neighbours(branches: Iterable[Element]) -> _Neighbours:
    neighbours: _Neighbours = defaultdict(list)
    for branch in branches:
        start, end = branch.buses
        neighbours[start].append(end)
        neighbours[end].append(start)
    return neighbours


def _busbars(draft: Draft) -> dict[str, str]:
    """For each bus, the first of those that closed couplers join it to."""
    couplers = _neighbours(element for element in draft.elements if element.is_coupler)
    busbar: dict[str, str] = {}
    for bus in draft.buses:
        if bus not in busbar:
            busbar |= dict.fromkeys(_reach([bus], couplers), bus)
    return busbar


def _distinct_sources(draft: Draft, busbar: dict[str, str], asked: str | None) -> dict[str, Source]:
    """Ideal sources of one voltage on one busbar are one source."""
    kept: dict[object, str] = {}
    for bus, source in draft.sources.items():
        key = bus if source.impedance_ohm else (busbar[bus], source)
        if key not in kept or bus == asked:
            kept[key] = bus
    return {bus: draft.sources[bus] for bus in kept.values()}


def _choose_root(draft: Draft, sources: dict[str, Source], asked: str | None) -> str:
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


def _check_phase_shifts(elements: list[Element], busbar: dict[str, str]) -> None:
    """In a tree a shift changes no magnitude; between parallel branches it would."""
    first_between: dict[tuple[str, ...], tuple[str, float]] = {}
    for element in elements:
        if element.conducts:
            ends = tuple(busbar[bus] for bus in element.buses)
            pair = tuple(sorted(ends))
            shift_deg = element.phase_shift_deg * (1 if pair == ends else -1)
            name, other_deg = first_between.setdefault(pair, (element.name, shift_deg))
            if abs((shift_deg - other_deg + 180) % 360 - 180) > 1e-6:
                raise InputError.single(
                    f"{name} and {element.name} run in parallel with different phase shifts, "
                    "which is not modelled; give them the same shift, or open one."
                )


def _by_text(remarks: list[Remark]) -> dict[str, str]:
    names = defaultdict(list)
    for remark in remarks:
        names[remark.text].append(remark.name)
    return {text: name_some(group, 30) for text, group in names.items()}
