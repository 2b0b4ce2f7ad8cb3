"""Which bus feeds which, and the loops and islands that stop a network being one tree."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from models.faults import Fault
from models.grid.branches import TwoPort
from models.schema.network import Network
from models.wording import name_some

_MOST_LOOPS = 20
_MOST_LINES_NAMED = 100
_MOST_OPEN_NAMED = 10

# bus -> neighbour -> the closed branches between the two
_Links = dict[str, dict[str, list[TwoPort]]]


@dataclass(frozen=True)
class Topology:
    """The buses that the source reaches, depth first, so that a subtree is one run of them."""

    position: dict[str, int]
    parent: list[int]
    feeding: list[list[TwoPort]]  # per bus; several where branches run in parallel
    unreached: dict[str, str]  # every other known bus, with the reason
    unchecked_couplers: list[str]  # rated, but in a loop, where their current is not worked out

    def why_unusable(self, bus: str) -> str | None:
        if bus in self.position:
            return None
        return f"Bus {bus} is {self.unreached[bus]}." if bus in self.unreached else _unknown(bus)


def trace_topology(network: Network, ports: Sequence[TwoPort], faults: list[Fault]) -> Topology:
    for port in ports:
        if port.buses[0] == port.buses[1]:
            detail = f"Branch {port.id} is a loop: both ends are at bus {port.buses[0]}."
            faults.append(Fault(port.pointer, detail))
    closed, unchecked = _in_parallel([p for p in ports if p.closed and p.buses[0] != p.buses[1]])
    links, source_bus = _links(closed), network.source_bus
    mentioned = frozenset(bus for port in ports for bus in port.buses)
    if ports and source_bus not in mentioned:
        faults.append(Fault("/network/source_bus", _unknown(source_bus)))
        # Start elsewhere, or one typo would read as every bus being cut off.
        source_bus = ports[0].buses[0]

    fed_by = _walk(source_bus, links)
    faults += _loops(fed_by, links)
    unreached = dict.fromkeys(mentioned - fed_by.keys(), "cut off from the source")
    unreached |= why_cut_off(fed_by, [(port.id, port.buses, port.closed) for port in ports])
    faults += _islands(fed_by, links, unreached)
    unreached |= {bus: group.reason for group in network.left_out for bus in group.buses}
    position = {bus: index for index, bus in enumerate(fed_by)}
    return Topology(
        position=position,
        parent=[-1 if above is None else position[above] for above in fed_by.values()],
        feeding=[[] if above is None else links[bus][above] for bus, above in fed_by.items()],
        unreached=unreached,
        unchecked_couplers=unchecked,
    )


def why_cut_off(
    supplied: Iterable[str], branches: Iterable[tuple[str, tuple[str, ...], bool]]
) -> dict[str, str]:
    """For each bus that closing branches (id, buses, closed) would supply, the fewest that do."""
    leaving = defaultdict(list)
    for name, (start, end), closed in branches:
        leaving[start].append((end, name, closed))
        leaving[end].append((start, name, closed))
    opened: dict[str, tuple[str, ...]] = {}
    queue: deque[tuple[str, tuple[str, ...]]] = deque((bus, ()) for bus in supplied)
    while queue:
        bus, names = queue.popleft()
        if bus not in opened:
            opened[bus] = names
            for neighbour, name, closed in leaving[bus]:
                if closed:
                    queue.appendleft((neighbour, names))
                else:
                    queue.append((neighbour, (*names, name)[:_MOST_OPEN_NAMED]))
    return {
        bus: f"cut off from the source, behind the open branch {' and then '.join(names)}"
        for bus, names in opened.items()
        if names
    }


def _links(ports: Iterable[TwoPort]) -> _Links:
    links: _Links = defaultdict(lambda: defaultdict(list))
    for port in ports:
        start, end = port.buses
        links[start][end].append(port)
        links[end][start].append(port)
    return links


def _in_parallel(ports: list[TwoPort]) -> tuple[list[TwoPort], list[str]]:
    """Moves branches that join the same two busbars to one pair of buses, so that no loop is left.

    A busbar is all buses that closed couplers join. They have one voltage, so a move changes only
    the current in the couplers on the way. Those lose their ratings, and their ids are returned.
    """
    couplers = _links(port for port in ports if port.is_coupler)
    fed_by: dict[str, str | None] = {}
    busbar: dict[str, str] = {}
    for bus in list(couplers):
        if bus not in fed_by:
            fed_by |= (joined := _walk(bus, couplers))
            busbar |= dict.fromkeys(joined, bus)
    bypassed: set[frozenset[str]] = set()
    first_between: dict[frozenset[str], dict[str, str]] = {}
    moved = []
    for port in ports:
        start, end = port.buses
        bars = busbar.get(start, start), busbar.get(end, end)
        ends, ways = port.buses, []
        if bars[0] != bars[1]:
            first = first_between.setdefault(frozenset(bars), {bars[0]: start, bars[1]: end})
            ends = first[bars[0]], first[bars[1]]
            ways = [_way(a, b, fed_by) for a, b in zip(port.buses, ends, strict=True) if a != b]
        elif port.is_coupler and len(way := _way(start, end, fed_by)) > 2:
            ends, ways = (way[0], way[1]), [way]
        bypassed.update(frozenset(pair) for way in ways for pair in pairwise(way))
        moved.append(port if ends == port.buses else replace(port, buses=ends))
    unchecked = []
    for index, port in enumerate(moved):
        if frozenset(port.buses) in bypassed and min(port.max_current_a) < math.inf:
            unchecked.append(port.id)
            moved[index] = replace(port, max_current_a=(math.inf, math.inf))
    return moved, unchecked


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
        ring = [*_way(bus, other, fed_by), bus]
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


def _way(start: str, end: str, fed_by: dict[str, str | None]) -> list[str]:
    """The buses from one to the other in a tree, both included."""
    up, down = _path_to_root(start, fed_by), _path_to_root(end, fed_by)
    shared = len(set(up) & set(down))
    return up[: len(up) - shared + 1] + down[: len(down) - shared][::-1]


def _path_to_root(bus: str, fed_by: dict[str, str | None]) -> list[str]:
    path = [bus]
    while (above := fed_by[path[-1]]) is not None:
        path.append(above)
    return path


def _islands(fed_by: dict[str, str | None], links: _Links, why: dict[str, str]) -> list[Fault]:
    faults, seen = [], set(fed_by)
    for bus in list(links):
        if bus not in seen:
            island = _walk(bus, links)
            seen.update(island)
            port = next(iter(links[bus].values()))[0]
            detail = (
                f"The buses {name_some(island)} are {why[bus]}; "
                "close a line to them, or open or remove the lines between them."
            )
            faults.append(Fault(port.pointer, detail))
    return faults
