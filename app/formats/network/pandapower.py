"""pandapower networks, as its to_json writes them: buses, sources and all that draws power."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from app.formats.network.draft import Draft
from app.formats.network.elements import DraftBus, Remark, Source
from app.formats.network.pandapower_branches import BRANCH_TABLES, read_branches
from app.formats.network.pandapower_profiles import read_profiles
from app.formats.network.pandapower_tables import NetTables
from app.formats.network.record import Record
from models.wording import name_some

_BUS_COLUMNS = ("bus", "from_bus", "to_bus", "hv_bus", "mv_bus", "lv_bus")
# Costs, measurements and look-up tables change no power flow by themselves.
_NOT_ELECTRICAL = ("measurement", "poly_cost", "pwl_cost", "group", "substation")
_FIXES = {
    "trafo3w": "three windings; replace it by two-winding transformers, or set the option "
    "source_bus to a bus below it",
    "xward": "voltage control; replace it by a ward",
}
_PHYSICAL_OPTIONS = ("consider_line_temperature", "tdpf", "trafo_model", "switch_rx_ratio")


def read_pandapower(document: dict[str, Any]) -> Draft:
    net = NetTables(document)
    draft = Draft("pandapower JSON", "MW, Mvar, kV and ohms per km")
    readers = {
        "bus": _read_bus,
        "ext_grid": _read_external_grid,
        "gen": _read_voltage_controlled,
        "load": _read_load,
        "sgen": _read_static_generator,
        "storage": _read_load,
        "motor": _read_motor,
        "asymmetric_load": _read_unbalanced,
        "asymmetric_sgen": _read_unbalanced,
        "shunt": _read_shunt,
        "ward": _read_ward,
    }
    for table, read in readers.items():
        draft.read_each(net.rows(table), partial(read, draft))
    read_branches(draft, net)
    for table in net.names():
        if table not in (*readers, *BRANCH_TABLES, *_NOT_ELECTRICAL):
            _name_unread(draft, net, table)
    read_profiles(draft, net)
    options = net.settings.values.get("user_pf_options")
    if isinstance(options, dict) and (ignored := [x for x in _PHYSICAL_OPTIONS if options.get(x)]):
        draft.warnings.append(f"These user_pf_options were not applied: {name_some(ignored)}.")
    return draft


def _name_unread(draft: Draft, net: NetTables, table: str) -> None:
    def note(row: Record) -> None:
        buses = [str(row.whole(x)) for x in _BUS_COLUMNS if row.values.get(x) is not None]
        fix = _FIXES.get(table, "take it out of service, or replace it by loads and lines")
        live = row.flag("in_service", True)
        draft.unmodelled.append(Remark(row.name, tuple(buses) if live else (), fix))

    if not (columns := net.columns(table)):
        return
    if table == "controller":
        draft.warnings.append(
            "Controllers are not run, so their time series and limits are not used, and taps and "
            f"powers stay as saved: {name_some(map(_controller_name, net.rows(table)))}."
        )
    elif any(column in columns for column in ("in_service", *_BUS_COLUMNS)):
        draft.read_each(net.rows(table), note)
    else:
        draft.passed_over.append(f"the table {table[:40]}")


def _controller_name(row: Record) -> str:
    stored = row.values.get("object")
    return f"{row.name} ({stored.get('_class')!s:.40})" if isinstance(stored, dict) else row.name


def _voltage_limits(row: Record) -> tuple[float | None, float | None]:
    # pandapower fills limits that were not given with 0 and 2.
    low, high = row.optional("min_vm_pu"), row.optional("max_vm_pu")
    return low or None, high if high and high < 2 else None


def _read_bus(draft: Draft, row: Record) -> None:
    bus = DraftBus(row.positive("vn_kv"), row.flag("in_service", True), *_voltage_limits(row))
    draft.add_bus(row, str(row.whole("index")), bus)


def _read_external_grid(draft: Draft, row: Record) -> None:
    if row.flag("in_service", True):
        draft.add_source(row, draft.bus_of(row, "bus"), Source(row.positive("vm_pu")))


def _read_voltage_controlled(draft: Draft, row: Record) -> None:
    bus, running = draft.bus_of(row, "bus"), row.flag("in_service", True)
    if running and row.flag("slack", False):
        draft.add_source(row, bus, Source(row.positive("vm_pu")))
        (low, high), own = _voltage_limits(row), draft.buses[bus]
        draft.buses[bus] = replace(
            own,
            min_voltage_pu=max(filter(None, (low, own.min_voltage_pu)), default=None),
            max_voltage_pu=min(filter(None, (high, own.max_voltage_pu)), default=None),
        )
    else:
        fix = "voltage control; pandapower's replace_gen_by_sgen makes it a fixed injection"
        draft.unmodelled.append(Remark(row.name, (bus,) if running else (), fix))


def _kva(row: Record, active: str = "p_mw", reactive: str = "q_mvar") -> complex:
    if "p_kw" in row.values and active not in row.values:
        raise row.refusal("this is a pandapower 1 file; open it in a later one and save it again")
    unset = None if row.flag("in_service", True) else 0
    return 1000 * complex(row.number(active, unset), row.number(reactive, unset))


def _place(draft: Draft, row: Record, kva: complex) -> tuple[str, str, complex, bool]:
    return row.name, draft.bus_of(row, "bus"), kva, row.flag("in_service", True)


def _read_load(draft: Draft, row: Record) -> None:
    draft.add_load(*_place(draft, row, _kva(row) * row.number("scaling", 1)))
    if any(row.optional(x) for x in row.values if x.startswith(("const_z_", "const_i_"))):
        draft.read_as_constant_power(row.name, draft.bus_of(row, "bus"))


def _read_static_generator(draft: Draft, row: Record) -> None:
    draft.add_generator(*_place(draft, row, _kva(row) * row.number("scaling", 1)))


def _read_motor(draft: Draft, row: Record) -> None:
    shaft_kw = 1000 * row.number("pn_mech_mw") * row.number("loading_percent", 100) / 100
    kw = shaft_kw * row.number("scaling", 1) / (row.positive("efficiency_percent", 100) / 100)
    kvar = abs(kw) * math.tan(math.acos(min(row.positive("cos_phi"), 1)))
    draft.add_load(*_place(draft, row, complex(kw, kvar)))


def _read_unbalanced(draft: Draft, row: Record) -> None:
    kva = sum(_kva(row, f"p_{phase}_mw", f"q_{phase}_mvar") for phase in "abc")
    add = draft.add_generator if row.name.startswith("asymmetric_sgen") else draft.add_load
    add(*_place(draft, row, kva * row.number("scaling", 1)))
    draft.read_as_balanced(row.name, draft.bus_of(row, "bus"))


def _read_shunt(draft: Draft, row: Record) -> None:
    bus = draft.bus_of(row, "bus")
    if row.flag("step_dependency_table", False) and row.flag("in_service", True):
        fix = "a step table; put its step's power in p_mw and q_mvar"
        draft.unmodelled.append(Remark(row.name, (bus,), fix))
    if row.number("step", 1) > row.number("max_step", math.inf):
        draft.simplified.append(Remark(row.name, (bus,), "Read at a step above max_step"))
    bus_kv = draft.buses[bus].nominal_kv
    at_nominal = (bus_kv / row.positive("vn_kv", bus_kv)) ** 2
    draft.add_shunt(*_place(draft, row, _kva(row) * row.number("step", 1) * at_nominal))


def _read_ward(draft: Draft, row: Record) -> None:
    draft.add_load(*_place(draft, row, _kva(row, "ps_mw", "qs_mvar")))
    draft.add_shunt(*_place(draft, row, _kva(row, "pz_mw", "qz_mvar")))
