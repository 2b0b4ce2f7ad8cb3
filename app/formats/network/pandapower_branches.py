"""pandapower's lines, transformers, impedances and switches."""

import cmath
import math

from app.formats.network.draft import Draft, other_side
from app.formats.network.elements import Remark, Switching
from app.formats.network.pandapower_tables import NetTables
from app.formats.network.record import Record

BRANCH_TABLES = ("switch", "line", "trafo", "impedance")

# pandapower's default for a bus-bus switch that has an impedance.
_SWITCH_R_OVER_X = 2
# Its converters write 99999 kA where the original had no rating.
_UNRATED_KA = 1000
_TAP_KINDS = ("Ratio", "Symmetrical", "Ideal")


def read_branches(draft: Draft, net: NetTables) -> None:
    branches = _Branches(draft, net.settings.positive("f_hz"))
    draft.read_each(net.rows("switch"), branches.read_switch)
    draft.read_each(net.rows("line"), branches.read_line)
    draft.read_each(net.rows("trafo"), branches.read_transformer)
    draft.read_each(net.rows("impedance"), branches.read_impedance)
    branches.check_switches_were_used()
    draft.units += f", at {net.settings.positive('f_hz'):g} Hz"


class _Branches:
    def __init__(self, draft: Draft, frequency_hz: float) -> None:
        self._draft, self._frequency_hz = draft, frequency_hz
        # (branch's name, bus) -> the switches there that are open or rated
        self._switches: dict[tuple[str, str], list[Record]] = {}

    def read_switch(self, row: Record) -> None:
        kind, closed = row.values.get("et"), row.flag("closed")
        bus = self._draft.bus_of(row, "bus")
        rating_a = self._rating_a(row, "in_ka")
        if kind == "b":
            self._draft.add_line(
                row.name,
                (bus, self._draft.bus_of(row, "element")),
                Switching(closed, closed, needs_both_buses=True),
                cmath.rect(row.number("z_ohm", 0), math.atan(1 / _SWITCH_R_OVER_X)),
                max_current_a=rating_a,
            )
        elif kind not in ("l", "t", "t3"):
            raise row.refusal("et must be b, l, t or t3")
        elif kind != "t3" and (rating_a or not closed):
            table = "line" if kind == "l" else "trafo"
            self._switches.setdefault((f"{table} {row.whole('element')}", bus), []).append(row)

    def _rating_a(self, row: Record, column: str) -> float | None:
        if (rating_ka := row.number(column, 0)) < 0:
            text = f"A negative {column} is read as no rating"
            self._draft.simplified.append(Remark(row.name, tuple(row.buses), text))
        return 1000 * rating_ka if 0 < rating_ka < _UNRATED_KA else None

    def check_switches_were_used(self) -> None:
        for (name, bus), switches in self._switches.items():
            place = f"{name} at bus {bus}, but no such branch ends there"
            for switch in switches:
                if not switch.flag("closed"):
                    raise switch.refusal(f"it opens {place}")
                self._draft.warnings.append(f"Not used: the in_ka of {switch.name} rates {place}.")

    def _ends(self, row: Record, first: str, second: str) -> tuple[tuple[str, str], Switching]:
        buses = self._draft.bus_of(row, first), self._draft.bus_of(row, second)
        at_ends = [self._switches.pop((row.name, bus), []) for bus in buses]
        switched_in = [all(switch.flag("closed") for switch in switches) for switches in at_ends]
        ratings_a = {
            bus: min(1000 * switch.number("in_ka") for switch in switches)
            for bus, switches in zip(buses, at_ends, strict=True)
            if switches and all(switched_in)
        }
        start, end = (connected and row.flag("in_service", True) for connected in switched_in)
        # Only a line stays energized when the bus at its other end is out of service.
        return buses, Switching(start, end, not row.name.startswith("line"), ratings_a or None)

    def _note_weaker_switch(self, row: Record, switching: Switching, *own_a: float) -> None:
        """Results name the branch, so say whose rating its loading refers to."""
        for bus, branch_a in zip(row.buses, own_a, strict=True):
            if (switch_a := (switching.ratings_a or {}).get(bus, math.inf)) < branch_a:
                text = "Limited by the in_ka of a switch, which is below the branch's own rating"
                name = f"{row.name} ({switch_a:g} A at bus {bus})"
                self._draft.simplified.append(Remark(name, (bus,), text))

    def read_line(self, row: Record) -> None:
        length_km = row.number("length_km")
        susceptance = 2 * math.pi * self._frequency_hz * row.number("c_nf_per_km", 0) * 1e-9
        buses, switching = self._ends(row, "from_bus", "to_bus")
        if rating_a := self._rating_a(row, "max_i_ka"):
            rating_a *= _allowed_percent(row) / 100
        own_a = (rating_a or math.inf) * row.whole("parallel", 1)
        self._note_weaker_switch(row, switching, own_a, own_a)
        self._draft.add_line(
            row.name,
            buses,
            switching,
            complex(row.number("r_ohm_per_km"), row.number("x_ohm_per_km")) * length_km,
            complex(row.number("g_us_per_km", 0) * 1e-6, susceptance) * length_km,
            max_current_a=rating_a,
            parallel=row.whole("parallel", 1),
        )

    def read_transformer(self, row: Record) -> None:
        buses, switching = self._ends(row, "hv_bus", "lv_bus")
        rated_kva, core_kw = 1000 * row.positive("sn_mva"), row.number("pfe_kw", 0)
        short_circuit, resistance = row.number("vk_percent") / 100, row.number("vkr_percent") / 100
        if resistance > abs(short_circuit):
            raise row.refusal("vkr_percent is above vk_percent, of which it is a part")
        core_kvar = abs(other_side(row.number("i0_percent", 0) / 100 * rated_kva, core_kw))
        if row.flag("tap_dependency_table", False) or row.flag("tap_dependent_impedance", False):
            fix = "a tap table; put its tap's figures in the trafo table and switch the table off"
            live = switching.first and switching.second
            self._draft.unmodelled.append(Remark(row.name, buses if live else (), fix))
        if any(
            row.number(f"leakage_{x}_ratio_hv", 0.5) != 0.5 for x in ("resistance", "reactance")
        ):
            text = "Read with half the leakage impedance on each side of the core"
            self._draft.simplified.append(Remark(row.name, buses, text))
        if row.values.get("autoTap") or row.values.get("oltc"):
            text = "Automatic tap changers are not run, so these stay at their saved tap"
            self._draft.simplified.append(Remark(row.name, buses, text))
        high, low = self._taps(row, buses)
        rated_kv = row.positive("vn_hv_kv"), row.positive("vn_lv_kv")
        allowed_kva = rated_kva * row.whole("parallel", 1) * _allowed_percent(row) / 100
        self._note_weaker_switch(row, switching, *(allowed_kva / 3**0.5 / kv for kv in rated_kv))
        self._draft.add_transformer(
            row.name,
            buses,
            switching,
            rated_kv=rated_kv,
            taps_pu=(abs(high), abs(low)),
            rated_kva=rated_kva,
            series_pu=complex(resistance, other_side(short_circuit, resistance)),
            no_load_kva=complex(core_kw, core_kvar),
            phase_shift_deg=row.number("shift_degree", 0) + math.degrees(cmath.phase(high / low)),
            max_loading_percent=_allowed_percent(row),
            parallel=row.whole("parallel", 1),
        )

    def _taps(self, row: Record, buses: tuple[str, str]) -> tuple[complex, complex]:
        """The factor by which its tap changers multiply each winding's voltage."""
        factors = {"hv": 1 + 0j, "lv": 1 + 0j}
        for tap in ("tap", "tap2"):
            position, neutral = row.optional(f"{tap}_pos"), row.optional(f"{tap}_neutral")
            ends = row.number(f"{tap}_min", -math.inf), row.number(f"{tap}_max", math.inf)
            if position is not None and not min(ends) <= position <= max(ends):
                text = f"Read at a {tap}_pos outside {tap}_min and {tap}_max"
                self._draft.simplified.append(Remark(row.name, buses, text))
            if position is None or position == (neutral or 0):
                continue
            kind, side = row.values.get(f"{tap}_changer_type"), row.values.get(f"{tap}_side")
            if f"{tap}_changer_type" not in row.values:  # before pandapower 3
                kind = "Ideal" if row.flag(f"{tap}_phase_shifter", False) else "Ratio"
            if neutral is None or side not in ("hv", "lv") or kind not in _TAP_KINDS:
                text = (
                    "As in pandapower, the tap position has no effect without a tap_changer_type, "
                    "tap_side and tap_neutral"
                )
                self._draft.simplified.append(Remark(row.name, buses, text))
                continue
            size = (position - neutral) * row.number(f"{tap}_step_percent", 0) / 100
            angle = math.radians(row.number(f"{tap}_step_degree", 0))
            if kind == "Ideal":
                turn = (position - neutral) * angle or 2 * math.asin(max(-1, min(size / 2, 1)))
                factors[str(side)] *= cmath.rect(1, turn)
            else:
                factors[str(side)] *= 1 + cmath.rect(size, angle)
        return factors["hv"], factors["lv"]

    def read_impedance(self, row: Record) -> None:
        buses, switching = self._ends(row, "from_bus", "to_bus")
        forward, back = (
            complex(row.number(f"r{way}_pu"), row.number(f"x{way}_pu")) for way in ("ft", "tf")
        )
        near, far = (complex(row.number(f"g{x}_pu", 0), row.number(f"b{x}_pu", 0)) for x in "ft")
        if switching.first and (forward != back or near != far):
            fix = "it differs by direction; give both directions the same figures"
            self._draft.unmodelled.append(Remark(row.name, buses, fix))
        base_kva = 1000 * row.positive("sn_mva")
        row.fields_read.remove("sn_mva")  # used as the base of its figures, not as a rating
        self._draft.add_per_unit_branch(row.name, buses, switching, base_kva, forward, near + far)


def _allowed_percent(row: Record) -> float:
    return (row.optional("max_loading_percent") or 100) * row.positive("df", 1)
