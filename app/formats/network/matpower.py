"""MATPOWER case files (.m)."""

import math
from collections.abc import Iterator

import numpy as np

from app.formats.network.draft import Draft, check_rows
from app.formats.network.elements import DraftBus, Remark, Source, Switching
from app.formats.network.matlab_script import (
    BRANCH_COLUMNS,
    BUS_COLUMNS,
    GEN_COLUMNS,
    CaseTables,
    read_case_tables,
)
from app.formats.network.record import Record
from models.faults import InputError
from models.wording import name_some

_PQ, _PV, _REFERENCE, _ISOLATED = 1, 2, 3, 4
_NOT_ELECTRICAL = {"version", "gencost", "dclinecost", "areas", "bus_name", "gentype", "genfuel"}
_THREE_PHASE = {"bus3p", "line3p", "load3p", "gen3p", "xfmr3p", "shunt3p", "buslink"}
# Limits in the columns that a case may leave off, where 0 means none.
_FURTHER_LIMITS = {
    "branch": "ANGMIN ANGMAX",
    "gen": "PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q",
}
# Cases also write a whole turn for no limit on an angle, and 999 or more for none on power.
_NO_LIMIT_FROM = {"ANGMIN": 360, "ANGMAX": 360} | dict.fromkeys(
    ("PMAX", "PMIN", "QMAX", "QMIN"), 999
)


def read_matpower(text: str) -> Draft:
    case = read_case_tables(text)
    if unbalanced := [name for name in case.other_fields if name in _THREE_PHASE]:
        raise InputError.single(
            f"The case has three-phase tables ({name_some(unbalanced)}), which are not modelled; "
            "give its balanced equivalent in bus, branch and gen."
        )
    return _Case(case).read()


class _Case:
    def __init__(self, case: CaseTables) -> None:
        self._tables = case.tables
        converted = f", after the {case.conversions} conversions in the file" * bool(
            case.conversions
        )
        self._draft = Draft("MATPOWER", f"MW, MVAr and per unit{converted}")
        if unread := [name for name in case.other_fields if name not in _NOT_ELECTRICAL]:
            self._draft.warnings.append(f"These fields were not read: {name_some(unread, 30)}.")
        base = self._tables.get("baseMVA")
        if base is None or base.size != 1 or not 0 < base.item() < 1e9:
            raise InputError.single("The case needs mpc.baseMVA, one number above 0.")
        for name, table in self._tables.items():
            check_rows(len(table), f"mpc.{name}")
        self._buses = list(self._rows("bus", BUS_COLUMNS))
        self._kv_scale, self._kva_per_mva = 1.0, 1000.0
        if _is_per_phase(self._buses):
            self._kv_scale, self._kva_per_mva = math.sqrt(3), 3000.0
            self._draft.warnings.append(
                "Every baseKV is a round voltage over √3, so the case was read as one phase of "
                "three: voltages were multiplied by √3, and powers and ratings by 3."
            )
        self._base_kva = base.item() * self._kva_per_mva
        self._bus_type: dict[str, int] = {}
        self._set_voltage_pu: dict[str, float] = {}

    def read(self) -> Draft:
        draft = self._draft
        draft.read_each(self._buses, self._read_bus)
        draft.read_each(self._rows("gen", GEN_COLUMNS, needed=False), self._read_generator)
        draft.read_each(self._buses, self._read_reference)
        draft.read_each(self._rows("branch", BRANCH_COLUMNS), self._read_branch)
        draft.read_each(self._rows("dcline", "F_BUS T_BUS BR_STATUS", False), self._read_dc_line)
        return draft

    def _rows(self, name: str, columns: str, needed: bool = True) -> Iterator[Record]:
        table, names = self._tables.get(name, np.empty((0, 0))), columns.split()
        if needed and not table.size:
            raise InputError.single(f"The case has no mpc.{name} table, or it is empty.")
        if table.size and table.shape[1] < len(names):
            raise InputError.single(
                f"mpc.{name} has {table.shape[1]} columns, and needs at least these "
                f"{len(names)}: {', '.join(names)}."
            )
        further = _FURTHER_LIMITS.get(name, "").split()
        for number, row in enumerate(table[:, : len(names + further)].tolist(), 1):
            values = {
                column: value
                for column, value in zip(names + further, row, strict=False)
                if (value or column in names) and abs(value) < _NO_LIMIT_FROM.get(column, math.inf)
            }
            yield Record(f"mpc.{name} row {number}", values)

    def _kva(self, row: Record, active: str, reactive: str) -> complex:
        return complex(row.number(active), row.number(reactive)) * self._kva_per_mva

    def _read_bus(self, row: Record) -> None:
        bus, kind = str(row.whole("BUS_I")), row.whole("BUS_TYPE")
        if kind not in (_PQ, _PV, _REFERENCE, _ISOLATED):
            raise row.refusal(f"BUS_TYPE must be 1, 2, 3 or 4, not {kind}")
        if row.number("BASE_KV") <= 0:
            raise row.refusal(f"bus {bus} has no BASE_KV; give its nominal voltage in kV")
        low, high = row.optional("VMIN") or None, row.optional("VMAX") or None
        nominal_kv = row.number("BASE_KV") * self._kv_scale
        self._draft.add_bus(row, bus, DraftBus(nominal_kv, kind != _ISOLATED, low, high))
        self._bus_type[bus] = kind
        if load_kva := self._kva(row, "PD", "QD"):
            self._draft.add_load(f"load {bus}", bus, load_kva, in_service=True)
        if shunt_kva := self._kva(row, "GS", "BS").conjugate():
            self._draft.add_shunt(f"shunt {bus}", bus, shunt_kva, in_service=True)

    def _read_generator(self, row: Record) -> None:
        bus, running = self._draft.bus_of(row, "GEN_BUS"), row.number("GEN_STATUS") > 0
        name = f"generator {row.name.rpartition(' ')[2]} at bus {bus}"
        if running and self._bus_type[bus] == _REFERENCE:
            self._set_voltage_pu.setdefault(bus, row.positive("VG"))
        elif running and self._bus_type[bus] == _PV:
            fix = "voltage control; set the bus's type to 1 to have it inject a fixed PG and QG"
            self._draft.unmodelled.append(Remark(name, (bus,), fix))
        else:
            self._draft.add_generator(name, bus, self._kva(row, "PG", "QG"), running)

    def _read_reference(self, row: Record) -> None:
        if self._bus_type[bus := str(row.whole("BUS_I"))] == _REFERENCE:
            voltage_pu = self._set_voltage_pu.get(bus) or row.positive("VM")
            self._draft.add_source(row, bus, Source(voltage_pu))

    def _read_branch(self, row: Record) -> None:
        closed = row.number("BR_STATUS") != 0
        buses = self._draft.bus_of(row, "F_BUS"), self._draft.bus_of(row, "T_BUS")
        # What may not be carried for a short time may not be carried for long either.
        ratings = [row.number(f"RATE_{term}", 0) for term in "ABC"]
        rating_mva = min(filter(None, ratings), default=0)
        if closed and rating_mva != ratings[0]:
            text = "Rated by RATE_B or RATE_C, since RATE_A is 0 or higher"
            self._draft.simplified.append(Remark("-".join(buses), buses, text))
        self._draft.add_per_unit_branch(
            row.name,
            buses,
            Switching(closed, closed, needs_both_buses=True),
            self._base_kva,
            series_pu=complex(row.number("BR_R"), row.number("BR_X")),
            shunt_pu=1j * row.number("BR_B"),
            ratio=row.number("TAP") or 1,
            phase_shift_deg=row.number("SHIFT"),
            rating_kva=rating_mva * self._kva_per_mva,
            id=None,
        )

    def _read_dc_line(self, row: Record) -> None:
        buses = self._draft.bus_of(row, "F_BUS"), self._draft.bus_of(row, "T_BUS")
        fix = "a DC line; replace it by a load at each end"
        self._draft.unmodelled.append(
            Remark(row.name, buses if row.number("BR_STATUS") else (), fix)
        )


def _is_per_phase(buses: list[Record]) -> bool:
    """Whether each baseKV is written like 12/sqrt(3), which no voltage between phases is."""

    def is_round(kv: float) -> bool:
        return math.isclose(kv, round(kv, 3), rel_tol=1e-9)

    levels = {bus.optional("BASE_KV") or 0 for bus in buses}
    return all(is_round(kv * math.sqrt(3)) and not is_round(kv) for kv in levels)
