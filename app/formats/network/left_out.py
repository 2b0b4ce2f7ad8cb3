"""What a file holds outside the chosen feeder, and why each bus is no part of it."""

from collections import defaultdict
from typing import Any

from app.formats.network.draft import Draft
from models.grid.topology import why_cut_off
from models.wording import name_some


def left_out_buses(draft: Draft, inside: set[str], supplied: set[str]) -> list[dict[str, Any]]:
    """The network's `left_out`, by which a station at such a bus is refused with the cause."""
    branches = [(e.label, e.buses, e.conducts) for e in draft.elements if len(e.buses) == 2]
    cut_off = why_cut_off([bus for bus in draft.buses if bus in inside], branches)
    groups = defaultdict(list)
    for name, bus in draft.buses.items():
        if name in inside:
            continue
        if not bus.in_service:
            reason = "out of service in the feeder's file"
        elif name in supplied:
            reason = "in the file, but outside the feeder that the option source_bus chose"
        else:
            reason = cut_off.get(name, "cut off from the source: no branch in the file leads to it")
        groups[reason].append(name)
    return [{"buses": buses, "reason": reason} for reason, buses in groups.items()]


def left_out_warnings(draft: Draft, inside: set[str], supplied: set[str]) -> list[str]:
    outside = [bus for bus in draft.buses if bus not in inside]
    groups = {
        "are outside the chosen feeder": [bus for bus in outside if bus in supplied],
        "are out of service or cut off from every source": [
            bus for bus in outside if bus not in supplied
        ],
    }
    warnings = []
    for reason, buses in groups.items():
        if buses:
            there = set(buses)
            lost = {e.name: 0 for e in draft.elements if len(e.buses) == 1 and e.buses[0] in there}
            held = f", and with them {name_some(lost)}" if lost else ""
            warnings.append(f"Left out, as they {reason}: buses {name_some(buses)}{held}.")
    if draft.unmodelled:
        names = name_some((remark.name for remark in draft.unmodelled), 30)
        warnings.append(f"Not modelled, and without effect on this feeder: {names}.")
    if draft.passed_over:
        warnings.append(
            f"These parts of the file were not read: {name_some(draft.passed_over, 30)}."
        )
    return warnings
