"""power-grid-model input data in JSON: rows as objects or compact lists, or the older bare form."""

import cmath
import math
from collections.abc import Iterator
from typing import Any, TypeGuard

from app.formats.network.draft import Draft, check_rows, other_side
from app.formats.network.elements import DraftBus, Remark, Source, Switching
from app.formats.network.record import Record
from models.faults import InputError
from models.schema.base import describe_value
from models.wording import name_some

# The library's defaults for a source.
_SHORT_CIRCUIT_VA = 1e10
_SOURCE_R_OVER_X = 0.1
_CONSTANT_POWER = 0
_DEGREES_PER_CLOCK_HOUR = 30
_NODE_COLUMNS = ("node", "from_node", "to_node", "node_1", "node_2", "node_3")
_STATUS_COLUMNS = ("status", "from_status", "to_status", "status_1", "status_2", "status_3")
_FIXES = {
    "three_winding_transformer": "replace it by two-winding transformers, or set the option "
    "source_bus to a node below it",
    "asym_line": "replace it by a line with its positive-sequence r1, x1 and c1",
}


def is_grid_model(document: object) -> TypeGuard[dict[str, Any]]:
    if not isinstance(document, dict):
        return False
    data = document.get("data", document)
    return {"type", "data"} <= document.keys() or (
        isinstance(data, dict) and isinstance(data.get("node"), list)
    )


def read_grid_model(document: dict[str, Any], frequency_hz: float) -> Draft:
    kind = document.get("type", "input")
    if kind != "input" or document.get("is_batch"):
        what = "it is a batch" if kind == "input" else f"its type is {describe_value(kind)}"
        raise InputError.single(
            f"This power-grid-model file is not input data: {what}. Give the single "
            'dataset whose type is "input".'
        )
    return _Dataset(document, frequency_hz).read()


class _Dataset:
    def __init__(self, document: dict[str, Any], frequency_hz: float) -> None:
        data, attributes = document.get("data", document), document.get("attributes") or {}
        if not (isinstance(data, dict) and isinstance(attributes, dict) and data.get("node")):
            raise InputError.single("The file's data holds no list of nodes; give the input data.")
        self._data: dict[str, Any] = data
        self._attributes: dict[str, Any] = attributes
        self._frequency_hz = frequency_hz
        units = f"V, W, ohms and farads, at {frequency_hz:g} Hz (the option frequency_hz)"
        self._draft = Draft("power-grid-model JSON", units)

    def read(self) -> Draft:
        readers = {
            "node": self._read_node,
            "source": self._read_source,
            "line": self._read_line,
            "link": self._read_link,
            "transformer": self._read_transformer,
            "generic_branch": self._read_generic_branch,
            "shunt": self._read_shunt,
            **dict.fromkeys(("sym_load", "sym_gen", "asym_load", "asym_gen"), self._read_appliance),
        }
        for component, read in readers.items():
            self._draft.read_each(self._rows(component), read)
        if any(line.number("c1") for line in self._rows("line")):
            self._draft.assumed.append(
                f"The file states no frequency; the option frequency_hz is {self._frequency_hz:g}."
            )
        passed_over: list[str] = []
        for component in [name for name in self._data if name not in readers]:
            rows = list(self._rows(component))
            if any(column in row.values for row in rows for column in _NODE_COLUMNS):
                self._draft.read_each(rows, self._note_unmodelled)
            else:
                passed_over += (row.name for row in rows)
        if passed_over:
            self._draft.warnings.append(
                "Sensors, faults and regulators are not used, nor their limits, so taps and powers "
                f"stay as saved: {name_some(passed_over, 30)}."
            )
        return self._draft

    def _rows(self, component: str) -> Iterator[Record]:
        rows, columns = self._data.get(component, []), self._attributes.get(component)
        if not isinstance(rows, list):
            raise InputError.single(f"{component[:40]} must be a list of components.")
        check_rows(len(rows), component)
        for number, row in enumerate(rows, 1):
            if isinstance(row, list) and isinstance(columns, list) and len(row) == len(columns):
                row = dict(zip(map(str, columns), row, strict=True))
            if not isinstance(row, dict):
                raise InputError.single(
                    f"{component[:40]} number {number} must be an object, or a list with one "
                    "value for each of its names in attributes."
                )
            identity = Record(f"{component[:40]} number {number}", row).whole("id")
            yield Record(f"{component[:40]} {identity}", row)

    def _ends(self, row: Record) -> tuple[tuple[str, str], Switching]:
        buses = self._draft.bus_of(row, "from_node"), self._draft.bus_of(row, "to_node")
        return buses, Switching(row.flag("from_status"), row.flag("to_status"))

    def _volts(self, bus: str) -> float:
        return 1000 * self._draft.buses[bus].nominal_kv

    def _read_node(self, row: Record) -> None:
        self._draft.add_bus(row, str(row.whole("id")), DraftBus(row.positive("u_rated") / 1000))

    def _read_source(self, row: Record) -> None:
        bus = self._draft.bus_of(row, "node")
        if not row.flag("status"):
            return
        stiff = row.values.get("sk") in ("inf", "+inf")
        size_ohm = 0 if stiff else self._volts(bus) ** 2 / row.positive("sk", _SHORT_CIRCUIT_VA)
        angle = math.atan2(1, row.number("rx_ratio", _SOURCE_R_OVER_X))
        self._draft.add_source(row, bus, Source(row.positive("u_ref"), cmath.rect(size_ohm, angle)))

    def _read_line(self, row: Record) -> None:
        susceptance = 2 * math.pi * self._frequency_hz * row.number("c1")
        self._draft.add_line(
            row.name,
            *self._ends(row),
            complex(row.number("r1"), row.number("x1")),
            complex(row.number("tan1", 0), 1) * susceptance,
            max_current_a=row.optional("i_n") or None,
        )

    def _read_link(self, row: Record) -> None:
        self._draft.add_line(row.name, *self._ends(row), 0j)

    def _read_transformer(self, row: Record) -> None:
        volts, rated_va = (row.positive("u1"), row.positive("u2")), row.positive("sn")
        nominal, first, last = (row.whole(f"tap_{x}", 0) for x in ("nom", "min", "max"))
        position = min(max(row.whole("tap_pos", nominal), min(first, last)), max(first, last))
        taps_pu = [1.0, 1.0]
        if position != nominal:
            side, direction = int(row.flag("tap_side")), 1 if last > first else -1
            taps_pu[side] += direction * (position - nominal) * row.number("tap_size") / volts[side]

        def at_tap(field: str) -> float:
            """Figures may be given for the end taps too, and run straight in between."""
            towards_last = (position - nominal) * (last - nominal) > 0
            end, suffix = (last, "max") if towards_last else (first, "min")
            share = (position - nominal) / (end - nominal) if end != nominal else 0
            middle = row.number(field)
            return middle + share * (row.number(f"{field}_{suffix}", middle) - middle)

        resistance, core_w = at_tap("pk") / rated_va, row.number("p0")
        self._draft.add_transformer(
            row.name,
            *self._ends(row),
            rated_kv=(volts[0] / 1000, volts[1] / 1000),
            taps_pu=(taps_pu[0], taps_pu[1]),
            rated_kva=rated_va / 1000,
            series_pu=complex(resistance, other_side(at_tap("uk"), resistance)),
            no_load_kva=complex(core_w, other_side(row.number("i0") * rated_va, core_w)) / 1000,
            phase_shift_deg=_DEGREES_PER_CLOCK_HOUR * row.number("clock", 0),
        )

    def _read_generic_branch(self, row: Record) -> None:
        buses, switching = self._ends(row)
        base_kva = 1000.0
        base_ohm = self._volts(buses[1]) ** 2 / (1000 * base_kva)
        self._draft.add_per_unit_branch(
            row.name,
            buses,
            switching,
            base_kva,
            series_pu=complex(row.number("r1"), row.number("x1")) / base_ohm,
            shunt_pu=complex(row.number("g1", 0), row.number("b1", 0)) * base_ohm,
            ratio=row.positive("k", 1),
            phase_shift_deg=math.degrees(row.number("theta", 0)),
            rating_kva=row.number("sn", 0) / 1000,
        )

    def _read_shunt(self, row: Record) -> None:
        bus = self._draft.bus_of(row, "node")
        kva = complex(row.number("g1"), -row.number("b1")) * self._volts(bus) ** 2 / 1000
        self._draft.add_shunt(row.name, bus, kva, row.flag("status"))

    def _read_appliance(self, row: Record) -> None:
        bus, running = self._draft.bus_of(row, "node"), row.flag("status")
        unbalanced = row.name.startswith("asym")

        def total(field: str) -> float:
            phases = row.values.get(field)
            if not (unbalanced and isinstance(phases, list) and len(phases) == 3):
                if unbalanced and phases is not None:
                    raise row.refusal(f"{field} must list three phases")
                phases = [phases]
            unset = None if running else 0
            return sum(Record(row.name, {field: x}).number(field, unset) for x in phases)

        add = self._draft.add_generator if "_gen" in row.name else self._draft.add_load
        add(row.name, bus, complex(total("p_specified"), total("q_specified")) / 1000, running)
        if unbalanced:
            self._draft.read_as_balanced(row.name, bus)
        if row.whole("type", _CONSTANT_POWER) != _CONSTANT_POWER:
            self._draft.read_as_constant_power(row.name, bus)

    def _note_unmodelled(self, row: Record) -> None:
        buses = tuple(self._draft.bus_of(row, x) for x in _NODE_COLUMNS if x in row.values)
        states = [row.flag(x) for x in _STATUS_COLUMNS if x in row.values]
        fix = _FIXES.get(row.name.partition(" ")[0], "switch it off, or replace it")
        live = any(states) or not states
        self._draft.unmodelled.append(Remark(row.name, buses if live else (), fix))
