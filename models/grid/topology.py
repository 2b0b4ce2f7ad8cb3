"""Which bus feeds which, and the loops and islands that stop a network being one tree."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from models.faults import Fault
from models.grid.branches import TwoPort
from models.wording import name_some

_MOST_LOOPS = 20
_MOST_LINES_NAMED = 100

# bus -> neighbour -> the closed branches between the two
_Links = dict[str, dict[str, list[TwoPort]]]


@dataclass(frozen=True)
class Topology:
    """The buses that the source reaches, depth first, so that a subtree is one run of them."""

    position: dict[str, int]
    parent: list[int]
    feeding: list[list[TwoPort]]  # per bus; several where branches run in parallel
    mentioned: frozenset[str]

    def why_unusable(self, bus: str) -> str | None:
        if bus in self.position:
            return None
        if bus in self.mentioned:
            return f"Bus {bus} is cut off from the source: no closed line leads to it."
        return _unknown(bus)


def trace_topology(source_bus: str, ports: Sequence[TwoPort], faults: list[Fault]) -> Topology:
    links: _Links = defaultdict(lambda: defaultdict(list))
    for port in ports:
        start, end = port.buses
        if start == end:
            detail = f"Branch {port.id} is a loop: both ends are at bus {end}."
            faults.append(Fault(port.pointer, detail))
        elif port.closed:
            links[start][end].append(port)
            links[end][start].append(port)
    mentioned = frozenset(bus for port in ports for bus in port.buses)
    if ports and source_bus not in mentioned:
        faults.append(Fault("/network/source_bus", _unknown(source_bus)))
        # Start elsewhere, or one typo would read as every bus being cut off.
        source_bus = ports[0].buses[0]

    fed_by = _walk(source_bus, links)
    faults += _loops(fed_by, links)
    faults += _islands(fed_by, links)
    position = {bus: index for index, bus in enumerate(fed_by)}
    return Topology(
        position=position,
        parent=[-1 if above is None else position[above] for above in fed_by.values()],
        feeding=[[] if above is None else links[bus][above] for bus, above in fed_by.items()],
        mentioned=mentioned,
    )


def _unknown(bus: str) -> str:
    return f"Bus {bus} is unknown: no line or transformer ends there."


def _walk(root: str, links: _Links) -> dict[str, str | None]:
    """Each bus reached from the root, in depth-first order, with the bus that feeds it."""
    # Parents are chosen breadth first, which keeps the loops that get reported short.
    fed_by: dict[str, str | None] = {root: None}
    queue = [root]
    for bus in queue:
        for neighbour in links[bus]:
            if neighbour not in fed_by:
                fed_by[neighbour] = bus
                queue.append(neighbour)
    ordered, stack = {}, [root]
    while stack:
        bus = stack.pop()
        ordered[bus] = fed_by[bus]
        stack += [below for below in reversed(links[bus]) if fed_by[below] == bus]
    return ordered


def _loops(fed_by: dict[str, str | None], links: _Links) -> list[Fault]:
    extra = [
        (bus, other)
        for bus in fed_by
        for other in links[bus]
        if bus < other and fed_by[bus] != other and fed_by[other] != bus
    ]
    faults = []
    for bus, other in extra[:_MOST_LOOPS]:
        up, down = _path_to_root(bus, fed_by), _path_to_root(other, fed_by)
        shared = len(set(up) & set(down))
        ring = up[: len(up) - shared + 1][::-1] + down[: len(down) - shared + 1]
        members = [links[start][end][0] for start, end in pairwise(ring)]
        # Ties tend to be listed last, so that line is the likeliest to be closed by mistake.
        last = max(members, key=lambda port: (len(port.pointer), port.pointer))
        names = name_some((port.id for port in members), _MOST_LINES_NAMED)
        detail = (
            f"These lines form a loop, and the feeder must be radial: {names}; "
            f'open one of them, such as {last.id}, with "closed": false.'
        )
        faults.append(Fault(last.pointer, detail))
    if len(extra) > _MOST_LOOPS:
        faults.append(Fault("/network/lines", f"{len(extra) - _MOST_LOOPS:,} more loops follow."))
    return faults


def _path_to_root(bus: str, fed_by: dict[str, str | None]) -> list[str]:
    path = [bus]
    while (above := fed_by[path[-1]]) is not None:
        path.append(above)
    return path


def _islands(fed_by: dict[str, str | None], links: _Links) -> list[Fault]:
    faults, seen = [], set(fed_by)
    for bus in list(links):
        if bus not in seen:
            island = _walk(bus, links)
            seen.update(island)
            port = next(iter(links[bus].values()))[0]
            detail = (
                f"The buses {name_some(island)} are cut off from the source; "
                "close a line to them, or open or remove the lines between them."
            )
            faults.append(Fault(port.pointer, detail))
    return faults
