"""Lines and transformers in one electrical form."""

import math
from collections import Counter
from dataclasses import dataclass

from models.faults import Fault
from models.schema.network import Branch, Line, Network, Transformer

# Below this an impedance is a closed switch, and its inverse need never be formed.
_NO_IMPEDANCE_OHM = 1e-12


@dataclass(frozen=True)
class TwoPort:
    """A π section between two ideal windings, which turn `winding_kv` into 1 kV.

    A line's windings are both 1 kV, so its figures are its own ohms and siemens.
    """

    id: str
    pointer: str
    is_transformer: bool
    buses: tuple[str, str]
    closed: bool
    energized_from: str | None
    series_ohm: complex
    end_siemens: complex  # at each end
    winding_kv: tuple[float, float]
    rated_kv: tuple[float, float] | None
    max_current_a: tuple[float, float]

    @property
    def is_coupler(self) -> bool:
        return self.closed and not self.series_ohm and not self.is_transformer

    def open_siemens(self) -> complex:
        """The admittance seen from one end while the other is open."""
        divider = 1 + self.series_ohm * self.end_siemens
        return self.end_siemens * (1 + 1 / divider) if divider else complex(math.inf)


def two_ports(network: Network, faults: list[Fault]) -> list[TwoPort]:
    """Every line, then every transformer, open or closed, each with an id of its own."""
    ends = [(line.from_bus, line.to_bus) for line in network.lines]
    ends += [(unit.hv_bus, unit.lv_bus) for unit in network.transformers]
    branches = [*network.lines, *network.transformers]
    names = iter(_fill_ids([branch.id for branch in branches], ends))
    ports = [
        _line(line, next(names), f"/network/lines/{position}")
        for position, line in enumerate(network.lines)
    ] + [
        _transformer(unit, next(names), f"/network/transformers/{position}")
        for position, unit in enumerate(network.transformers)
    ]
    first_use: dict[str, str] = {}
    for port, branch in zip(ports, branches, strict=True):
        if first_use.setdefault(port.id, port.pointer) != port.pointer:
            detail = f"The id {port.id!r} is already that of {first_use[port.id]}."
            faults.append(Fault(f"{port.pointer}/id", detail))
        named = [("switch_ratings_a", bus) for bus in branch.switch_ratings_a or ()]
        for field, bus in (("energized_from", port.energized_from), *named):
            if bus not in (None, *port.buses):
                detail = f"Bus {bus} is not at either end of {port.id}."
                faults.append(Fault(f"{port.pointer}/{field}", detail))
        if port.is_transformer and not port.series_ohm:
            detail = f"Transformer {port.id} has no impedance; give its r_percent and x_percent."
            faults.append(Fault(port.pointer, detail))
    return ports


def _fill_ids(given: list[str | None], ends: list[tuple[str, str]]) -> list[str]:
    taken = {name for name in given if name is not None}
    uses: Counter[str] = Counter()
    names = []
    for name, (start, end) in zip(given, ends, strict=True):
        if name is None:
            name = stem = f"{start}-{end}"
            while name in taken:
                uses[stem] += 1
                name = f"{stem}#{uses[stem] + 1}"
            taken.add(name)
        names.append(name)
    return names


def _or_zero(impedance_ohm: complex) -> complex:
    return impedance_ohm if abs(impedance_ohm) > _NO_IMPEDANCE_OHM else 0j


def _end_rating_a(branch: Branch, bus: str, own_a: float) -> float:
    return min(own_a, (branch.switch_ratings_a or {}).get(bus, math.inf))


def _line(line: Line, name: str, pointer: str) -> TwoPort:
    rating_a = (line.max_current_a or math.inf) * line.parallel
    return TwoPort(
        id=name,
        pointer=pointer,
        is_transformer=False,
        buses=(line.from_bus, line.to_bus),
        closed=line.closed,
        energized_from=line.energized_from,
        series_ohm=_or_zero(complex(line.r_ohm, line.x_ohm) / line.parallel),
        end_siemens=complex(line.g_microsiemens, line.b_microsiemens) * 1e-6 * line.parallel / 2,
        winding_kv=(1.0, 1.0),
        rated_kv=None,
        max_current_a=(
            _end_rating_a(line, line.from_bus, rating_a),
            _end_rating_a(line, line.to_bus, rating_a),
        ),
    )


def _transformer(unit: Transformer, name: str, pointer: str) -> TwoPort:
    """The T circuit, with the core between two equal halves, as the π that equals it."""
    bank_kva = unit.rated_kva * unit.parallel
    leakage_ohm = complex(unit.r_percent, unit.x_percent) / 100 * 1000 / bank_kva
    core_siemens = complex(unit.no_load_kw, -unit.no_load_kvar) * unit.parallel / 1000
    star_to_delta = 1 + leakage_ohm * core_siemens / 4
    allowed_kva = bank_kva * (unit.max_loading_percent or math.inf) / 100
    return TwoPort(
        id=name,
        pointer=pointer,
        is_transformer=True,
        buses=(unit.hv_bus, unit.lv_bus),
        closed=unit.closed,
        energized_from=unit.energized_from,
        series_ohm=_or_zero(leakage_ohm * star_to_delta),
        end_siemens=core_siemens / 2 / (star_to_delta or 1),
        winding_kv=(unit.hv_kv * unit.hv_tap_pu, unit.lv_kv * unit.lv_tap_pu),
        rated_kv=(unit.hv_kv, unit.lv_kv),
        max_current_a=(
            _end_rating_a(unit, unit.hv_bus, allowed_kva / (math.sqrt(3) * unit.hv_kv)),
            _end_rating_a(unit, unit.lv_bus, allowed_kva / (math.sqrt(3) * unit.lv_kv)),
        ),
    )
