"""All that a file holds, in the request's units, before one feeder is picked from it."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from app.dated_profiles import GENERATION_PROFILE, LOAD_PROFILE
from app.formats.network.elements import DatedSeries, DraftBus, Element, Remark, Source, Switching
from app.formats.network.record import Record
from app.formats.network.unchecked_limits import unread_limits
from models.faults import Fault, InputError

MOST_ROWS = 30_000
_MOST_FAULTS = 20


@dataclass
class Draft:
    format: str
    units: str
    buses: dict[str, DraftBus] = field(default_factory=dict)
    sources: dict[str, Source] = field(default_factory=dict)  # by bus
    elements: list[Element] = field(default_factory=list)
    unmodelled: list[Remark] = field(default_factory=list)  # the text says what to do instead
    simplified: list[Remark] = field(default_factory=list)  # the text says how it was read
    warnings: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)  # what the format cannot state
    passed_over: list[str] = field(default_factory=list)  # the names of parts that were not read
    dated: dict[str, DatedSeries] = field(default_factory=dict)  # by the name of the profile
    with_unread_limits: list[Record] = field(default_factory=list)

    def read_each(self, records: Iterable[Record], read: Callable[[Record], object]) -> None:
        """Reads a whole table, and raises the faults of all its rows together."""
        faults: list[Fault] = []
        for record in records:
            try:
                read(record)
                if unread_limits(record):
                    self.with_unread_limits.append(record)
            except InputError as error:
                faults += error.faults
            except ArithmeticError:
                faults += record.refusal("its figures are too large or small to work with").faults
            if len(faults) >= _MOST_FAULTS:
                break
        if faults:
            raise InputError(faults)

    def add_bus(self, record: Record, name: str, bus: DraftBus) -> None:
        if name in self.buses:
            raise record.refusal(f"bus {name} is listed twice; give each bus its own number")
        self.buses[name] = bus
        record.buses.append(name)

    def add_source(self, record: Record, bus: str, source: Source) -> None:
        if bus in self.sources and (source.impedance_ohm or source != self.sources[bus]):
            raise record.refusal(f"bus {bus} has a source already; merge the two into one")
        if self.buses[bus].in_service:
            self.sources[bus] = source

    def bus_of(self, record: Record, column: str) -> str:
        if (bus := str(record.whole(column))) not in self.buses:
            raise record.refusal(f"{column} is {bus}, and the file has no such bus")
        record.buses.append(bus)
        return bus

    def add_load(self, name: str, bus: str, kva: complex, in_service: bool) -> None:
        self._add_draw("loads", name, bus, kva, in_service, profile=LOAD_PROFILE)

    def add_generator(self, name: str, bus: str, kva: complex, in_service: bool) -> None:
        self._add_draw("loads", name, bus, -kva, in_service, profile=GENERATION_PROFILE)

    def add_shunt(self, name: str, bus: str, kva: complex, in_service: bool) -> None:
        self._add_draw("shunts", name, bus, kva, in_service)

    def read_as_constant_power(self, name: str, bus: str) -> None:
        text = "Voltage-dependent in the file, and read as constant power at nominal voltage"
        self.simplified.append(Remark(name, (bus,), text))

    def read_as_balanced(self, name: str, bus: str) -> None:
        text = "Given by phase in the file, and read as balanced, which hides the worst phase"
        self.simplified.append(Remark(name, (bus,), text))

    def _add_draw(
        self, table: str, name: str, bus: str, kva: complex, in_service: bool, **more: str
    ) -> None:
        fields = {"id": name, "bus": bus, "kw": kva.real, "kvar": kva.imag, **more}
        self.elements.append(Element(table, name, (bus,), fields | {"in_service": in_service}))

    def add_line(
        self,
        name: str,
        buses: tuple[str, str],
        switching: Switching,
        series_ohm: complex,
        shunt_siemens: complex = 0j,
        phase_shift_deg: float = 0.0,
        **more: Any,
    ) -> None:
        fields = {
            "id": name,
            "from_bus": buses[0],
            "to_bus": buses[1],
            "r_ohm": series_ohm.real,
            "x_ohm": series_ohm.imag,
            "b_microsiemens": shunt_siemens.imag * 1e6,
            "g_microsiemens": shunt_siemens.real * 1e6,
            **more,
            **self._state(buses, switching),
        }
        first_kv, second_kv = (self.buses[bus].nominal_kv for bus in buses)
        if fields["closed"] and not math.isclose(first_kv, second_kv, rel_tol=1e-6):
            fix = "a line between two voltage levels; correct them, or make it a transformer"
            self.unmodelled.append(Remark(name, buses, fix))
        self.elements.append(Element("lines", name, buses, fields, phase_shift_deg))

    def add_transformer(
        self,
        name: str,
        buses: tuple[str, str],
        switching: Switching,
        rated_kv: tuple[float, float],
        taps_pu: tuple[float, float],
        rated_kva: float,
        series_pu: complex,
        no_load_kva: complex,
        phase_shift_deg: float,
        **more: Any,
    ) -> None:
        """The pairs follow `buses`, whichever of them is the high-voltage side."""
        high, low = (0, 1) if rated_kv[0] >= rated_kv[1] else (1, 0)
        fields = {
            "id": name,
            "hv_bus": buses[high],
            "lv_bus": buses[low],
            "hv_kv": rated_kv[high],
            "lv_kv": rated_kv[low],
            "rated_kva": rated_kva,
            "r_percent": 100 * series_pu.real,
            "x_percent": 100 * series_pu.imag,
            "no_load_kw": no_load_kva.real,
            "no_load_kvar": no_load_kva.imag,
            "hv_tap_pu": taps_pu[high],
            "lv_tap_pu": taps_pu[low],
            **more,
            **self._state(buses, switching),
        }
        self.elements.append(Element("transformers", name, buses, fields, phase_shift_deg))

    def add_per_unit_branch(
        self,
        name: str,
        buses: tuple[str, str],
        switching: Switching,
        base_kva: float,
        series_pu: complex,
        shunt_pu: complex = 0j,
        ratio: float = 1.0,
        phase_shift_deg: float = 0.0,
        rating_kva: float | None = None,
        **more: Any,
    ) -> None:
        """A π section behind an off-nominal ratio at its first bus: a line or a transformer."""
        first_kv, second_kv = (self.buses[bus].nominal_kv for bus in buses)
        if ratio == 1 and math.isclose(first_kv, second_kv, rel_tol=1e-6):
            base_ohm = 1000 * second_kv**2 / base_kva
            rating_a = rating_kva / (math.sqrt(3) * second_kv) if rating_kva else None
            series_ohm, shunt_siemens = series_pu * base_ohm, shunt_pu / base_ohm
            more["max_current_a"] = rating_a
            self.add_line(
                name, buses, switching, series_ohm, shunt_siemens, phase_shift_deg, **more
            )
            return
        self.add_transformer(
            name,
            buses,
            switching,
            rated_kv=(first_kv, second_kv),
            taps_pu=(ratio, 1),
            rated_kva=rating_kva or base_kva,
            series_pu=series_pu * (rating_kva or base_kva) / base_kva,
            no_load_kva=shunt_pu.conjugate() * base_kva,
            phase_shift_deg=phase_shift_deg,
            max_loading_percent=100 if rating_kva else None,
            **more,
        )

    def _state(self, buses: tuple[str, str], switching: Switching) -> dict[str, Any]:
        ends = zip(buses, (switching.first, switching.second), strict=True)
        live = [bus for bus, connected in ends if connected and self.buses[bus].in_service]
        if switching.needs_both_buses and not all(self.buses[bus].in_service for bus in buses):
            live = []
        return {
            "closed": len(live) == 2,
            "energized_from": live[0] if len(live) == 1 else None,
            "switch_ratings_a": switching.ratings_a,
        }


def other_side(magnitude: float, real_part: float) -> float:
    """The imaginary part of a figure given by its size and its real part; 0 if they disagree."""
    return math.copysign(math.sqrt(max(magnitude**2 - real_part**2, 0)), magnitude)


def check_rows(count: int, table: str) -> None:
    if count > MOST_ROWS:
        raise InputError.single(
            f"The file has {count:,} rows of {table}, and at most {MOST_ROWS:,} are read; "
            "export the one feeder that is to be priced."
        )
