"""How near the feeder comes to its limits, where and when."""

from dataclasses import dataclass

import numpy as np

from app.report.priced_day import PricedDay
from models.arrays import Floats
from models.grid.limits import EXCESS_TOLERANCE
from models.schema.details import Envelope
from models.schema.result import LimitKind

KINDS: tuple[LimitKind, ...] = ("min_voltage", "max_voltage", "loading")
FULL_LOADING_PERCENT = 100.0
# To rank unlike limits, this much voltage counts as a branch's whole rating.
_VOLTAGE_SCALE_PU = 0.05


@dataclass(frozen=True)
class Reading:
    """One bus's voltage or one branch's loading, beside its limit."""

    kind: LimitKind
    place: str
    period: int
    value: float
    limit: float

    @property
    def distance(self) -> float:
        """From the limit, in pu or percentage points; negative past it."""
        return self.value - self.limit if self.kind == "min_voltage" else self.limit - self.value

    @property
    def distance_share(self) -> float:
        scale = FULL_LOADING_PERCENT if self.kind == "loading" else _VOLTAGE_SCALE_PU
        return self.distance / scale

    @property
    def is_broken(self) -> bool:
        scale = FULL_LOADING_PERCENT if self.kind == "loading" else 1
        return self.distance < -EXCESS_TOLERANCE * scale

    @property
    def where(self) -> str:
        return f"{'branch' if self.kind == 'loading' else 'bus'} {self.place}"

    @property
    def figure(self) -> str:
        """With as many digits as it takes for a broken limit not to read as a met one."""
        decimals = 1 if self.kind == "loading" else 4
        while self.is_broken and round(self.value, decimals) == self.limit:
            decimals += 1
        return f"{self.value:.{decimals}f}{'%' if self.kind == 'loading' else ' pu'}"

    @property
    def against_limit(self) -> str:
        if self.kind == "loading":
            return f"{self.figure} of its rating"
        side = "lower" if self.kind == "min_voltage" else "upper"
        return f"{self.figure} ({side} limit {self.limit:g})"


def readings(day: PricedDay, envelope: Envelope, kind: LimitKind) -> list[Reading | None]:
    """Per period; None with no power flow, or with no rated branch under load."""
    values, places = {
        "min_voltage": (envelope.min_voltage_pu, envelope.min_voltage_bus),
        "max_voltage": (envelope.max_voltage_pu, envelope.max_voltage_bus),
        "loading": (envelope.max_loading_percent, envelope.max_loading_line),
    }[kind]
    return [
        None
        if value is None or place is None
        else Reading(kind, place, period, value, _limit(day, kind, place))
        for period, (value, place) in enumerate(zip(values, places, strict=True))
    ]


def _limit(day: PricedDay, kind: LimitKind, place: str) -> float:
    if kind == "loading":
        return FULL_LOADING_PERCENT
    limits_pu = day.feeder.min_voltage_pu if kind == "min_voltage" else day.feeder.max_voltage_pu
    return float(limits_pu[day.bus_position[place]])


def collapsed_periods(envelope: Envelope) -> list[int]:
    """Those in which the power flow has no solution on some scenario day."""
    return [period for period, value in enumerate(envelope.min_voltage_pu) if value is None]


def broken_limits(day: PricedDay, envelope: Envelope) -> list[Reading]:
    """The worst place per period and kind, worst first."""
    found = [r for kind in KINDS for r in readings(day, envelope, kind) if r and r.is_broken]
    return sorted(found, key=lambda reading: reading.distance_share)


def insecure_periods(day: PricedDay, envelope: Envelope) -> list[int]:
    broken = {reading.period for reading in broken_limits(day, envelope)}
    return sorted(broken.union(collapsed_periods(envelope)))


@dataclass(frozen=True)
class BusVoltageRange:
    """[bus, period] at the published prices, over the scenario days; NaN with no power flow."""

    lowest_pu: Floats
    highest_pu: Floats
    above_min_pu: Floats
    below_max_pu: Floats  # NaN too where the limit holds and the voltage is only the source's


def bus_voltage_range(day: PricedDay) -> BusVoltageRange:
    by_bus = {entry.bus: entry for entry in day.outcome.voltages}
    entries = [by_bus[bus] for bus in day.feeder.bus_ids]
    lowest = np.array([entry.min_voltage_pu for entry in entries])
    highest = np.array([entry.max_voltage_pu for entry in entries])
    lowest[lowest == 0] = highest[highest == 0] = np.nan
    below_max = day.feeder.max_voltage_pu[:, None] - highest
    # A source set at its upper limit is a choice, not a weak point.
    has_risen = highest > day.request.network.source_voltage_pu + EXCESS_TOLERANCE
    below_max[~has_risen & (below_max >= -EXCESS_TOLERANCE)] = np.nan
    return BusVoltageRange(lowest, highest, lowest - day.feeder.min_voltage_pu[:, None], below_max)


def tightest_readings(day: PricedDay, buses: BusVoltageRange) -> list[Reading]:
    """The day's worst of each kind of limit at the published prices, tightest first."""
    found = []
    sides: list[tuple[LimitKind, Floats, Floats]] = [
        ("min_voltage", buses.lowest_pu, buses.above_min_pu),
        ("max_voltage", buses.highest_pu, buses.below_max_pu),
    ]
    for kind, voltage_pu, distance_pu in sides:
        if not np.isnan(distance_pu).all():
            bus, period = divmod(int(np.nanargmin(distance_pu)), len(day.times))
            place, value = day.feeder.bus_ids[bus], float(voltage_pu[bus, period])
            found.append(Reading(kind, place, period, value, _limit(day, kind, place)))
    if loadings := [r for r in readings(day, day.outcome.comparison.priced, "loading") if r]:
        found.append(max(loadings, key=lambda reading: reading.value))
    return sorted(found, key=lambda reading: reading.distance_share)
