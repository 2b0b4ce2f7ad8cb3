"""The parts of a draft: buses, sources, elements, and remarks about them."""

from dataclasses import dataclass
from typing import Any

# Ends the id of the load that carries another's reactive power.
KVAR_PART = " kvar"


@dataclass(frozen=True)
class DraftBus:
    nominal_kv: float
    in_service: bool = True
    min_voltage_pu: float | None = None
    max_voltage_pu: float | None = None


@dataclass(frozen=True)
class Source:
    voltage_pu: float
    impedance_ohm: complex = 0j


@dataclass(frozen=True)
class Element:
    """Something bound for one of the network's lists, with its fields as they will stand there."""

    table: str
    name: str
    buses: tuple[str, ...]
    fields: dict[str, Any]
    phase_shift_deg: float = 0.0  # from its first bus to its second

    @property
    def conducts(self) -> bool:
        return bool(self.fields.get("closed", True)) and len(self.buses) == 2

    @property
    def is_coupler(self) -> bool:
        return self.conducts and self.fields.get("r_ohm") == self.fields.get("x_ohm") == 0

    @property
    def label(self) -> str:
        """As results name it."""
        return self.fields["id"] or "-".join(self.buses)


@dataclass(frozen=True)
class Remark:
    """About an element, and of interest only if one of its buses is in the chosen feeder."""

    name: str
    buses: tuple[str, ...]
    text: str


@dataclass(frozen=True)
class Switching:
    """Which ends of a branch are connected."""

    first: bool
    second: bool
    needs_both_buses: bool = False  # dead at both ends once either bus is out of service
    ratings_a: dict[str, float] | None = None  # of the switches, by bus


@dataclass(frozen=True)
class DatedSeries:
    time: list[str]  # ISO 8601
    values: list[float | None]
