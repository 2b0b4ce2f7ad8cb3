"""The tariff's rules, exactly, in whole steps of the resolution."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.clock import Clock
from models.faults import Fault, InputError
from models.schema.options import LARGEST_PRICE, Tariff

# A price this close to a step is on it, so that 0.1 + 0.2 counts as 0.3.
_FLOAT_NOISE = Fraction(1, 10**10)
MOST_STEPS = 10**10


@dataclass(frozen=True)
class TariffRules:
    resolution: float
    floor_steps: Ints  # [period], tightened by the ramp
    cap_steps: Ints  # [period], tightened by the ramp
    ramp_steps: int | None
    spread_weights: Ints  # [period]; the rule is spread_weights @ steps >= spread_steps
    spread_steps: int
    excess_price: Floats | None = None  # [period]; the cap is no higher

    def allows(self, steps: Ints) -> Bools:
        """For prices by [..., period]."""
        allowed = ((steps >= self.floor_steps) & (steps <= self.cap_steps)).all(axis=-1)
        if self.ramp_steps is not None:
            allowed &= (np.abs(np.diff(steps)) <= self.ramp_steps).all(axis=-1)
        return np.asarray(allowed & (steps @ self.spread_weights >= self.spread_steps))

    @cached_property
    def spread_binds(self) -> bool:
        return not self.allows(self.floor_steps)

    @property
    def leave_a_choice(self) -> bool:
        return not np.array_equal(self.floor_steps, self.cap_steps)

    def dragged_up(self, steps: Ints) -> Ints:
        """The least prices at or above steps[..., period] that keep to the ramp."""
        if self.ramp_steps is None:
            return steps
        slope = self.ramp_steps * np.arange(steps.shape[-1])
        from_before = np.maximum.accumulate(steps + slope, axis=-1) - slope
        from_after = np.maximum.accumulate((steps - slope)[..., ::-1], axis=-1)[..., ::-1] + slope
        dragged: Ints = np.maximum(from_before, from_after)
        return dragged

    @property
    def feasible_steps(self) -> Ints:
        """One allowed vector: the floor if it has the spread, or else the widest spread."""
        return self.widest_spread_steps() if self.spread_binds else self.floor_steps.copy()

    def per_kwh(self, steps: Ints | Floats) -> Floats:
        """Also for prices between two steps."""
        return np.multiply(steps, self.resolution, dtype=np.float64)

    def prices(self, steps: Ints) -> Floats:
        """Prices that print as clean decimals."""
        decimals = -int(Decimal(str(self.resolution)).as_tuple().exponent)
        return np.round(steps * self.resolution, decimals) + 0.0

    def widest_spread_steps(self) -> Ints:
        """The vector within floor, cap and ramp that maximises spread_weights @ steps.

        Dynamic programming along the day. The best sum so far is concave and piecewise linear in
        the current price, so it is kept as pieces (start, end, slope).
        """
        low, high = self.floor_steps.tolist(), self.cap_steps.tolist()
        ramp = max(high) - min(low) if self.ramp_steps is None else self.ramp_steps
        pieces, peaks = [(low[0], high[0], 0)], []
        for least, most, weight in zip(low, high, self.spread_weights.tolist(), strict=True):
            clipped = [(max(a, least), min(b, most), slope + weight) for a, b, slope in pieces]
            rising = [(a, b, slope) for a, b, slope in clipped if a < b and slope > 0]
            falling = [(a, b, slope) for a, b, slope in clipped if a < b and slope <= 0]
            peak = rising[-1][1] if rising else least
            peaks.append(peak)
            pieces = [
                *((a - ramp, b - ramp, slope) for a, b, slope in rising),
                (peak - ramp, peak + ramp, 0),
                *((a + ramp, b + ramp, slope) for a, b, slope in falling),
            ]
        steps = [peaks.pop()]
        for peak in reversed(peaks):
            steps.append(min(max(peak, steps[-1] - ramp), steps[-1] + ramp))
        return np.array(steps[::-1], dtype=np.int64)


def build_tariff_rules(tariff: Tariff, clock: Clock) -> TariffRules:
    """Raises InputError if no prices can meet the rules, naming those that clash."""
    faults: list[Fault] = []
    floor, cap = (_read_bound(tariff, name, clock, faults) for name in ("floor", "cap"))
    weights = _spread_weights(tariff, clock, faults)
    excess = None if tariff.excess_price is None else _read_excess(tariff, floor, clock, faults)
    if floor is None or cap is None:
        raise InputError(faults)
    caps = "cap"
    if excess is not None and (excess < cap).any():
        cap, caps = np.minimum(cap, excess), "cap (or the excess_price, where that is lower)"
    low = np.array([_steps_at_least(price, tariff.resolution) for price in floor.tolist()])
    high = np.array([-_steps_at_least(-price, tariff.resolution) for price in cap.tolist()])
    faults += _crossed_bounds(floor, cap, low > high, tariff.resolution, clock)
    ramp = None
    if tariff.max_ramp is not None and (low <= high).all():
        ramp = -_steps_at_least(-tariff.max_ramp, tariff.resolution)
        reach = ramp * np.abs(np.subtract.outer(np.arange(len(low)), np.arange(len(low))))
        faults += _ramp_clash(floor, cap, low[:, None] - high - reach, tariff, clock)
        low, high = (low - reach).max(axis=1), (high + reach).min(axis=1)
    if faults:
        raise InputError(faults)
    scale = int(weights[weights > 0].sum())
    spread = _steps_at_least(tariff.min_spread or 0.0, tariff.resolution, scale)
    rules = TariffRules(tariff.resolution, low, high, ramp, weights, spread, excess)
    if (reached := int(weights @ rules.feasible_steps)) < spread:
        limits = f"floor and {caps}" if ramp is None else f"floor, {caps} and max_ramp"
        raise InputError.single(
            f"No prices reach a min_spread of {tariff.min_spread:g}: the {limits} allow at most "
            f"{math.floor(reached / scale * tariff.resolution * 1e6 + 1e-4) / 1e6:.12g}.",
            "/tariff/min_spread",
        )
    return rules


def _steps_at_least(price: float, resolution: float, scale: int = 1) -> int:
    """The least whole n for which n × resolution reaches scale × price."""
    return math.ceil(scale * (Fraction(str(price)) - _FLOAT_NOISE) / Fraction(str(resolution)))


def _read_bound(tariff: Tariff, name: str, clock: Clock, faults: list[Fault]) -> Floats | None:
    try:
        prices = clock.expand(getattr(tariff, name))
    except ValueError as error:
        faults.append(Fault(f"/tariff/{name}", f"The {name} does not fit the day. {error}"))
        return None
    largest = min(LARGEST_PRICE, MOST_STEPS * tariff.resolution)
    if np.abs(prices).max() > largest:
        faults.append(
            Fault(
                f"/tariff/{name}",
                f"The {name} reaches {prices[np.abs(prices).argmax()]:g}; at a resolution of "
                f"{tariff.resolution:g}, prices must stay within ±{largest:,.0f} per kWh.",
            )
        )
        return None
    return prices


def _read_excess(
    tariff: Tariff, floor: Floats | None, clock: Clock, faults: list[Fault]
) -> Floats | None:
    excess = _read_bound(tariff, "excess_price", clock, faults)
    if excess is None or floor is None or not len(below := np.flatnonzero(excess < floor)):
        return excess
    detail = (
        f"The excess_price ({excess[below[0]]:.12g}) is below the floor ({floor[below[0]]:.12g}) "
        f"at {clock.label(below[0])}. It is the whole price of a kWh above the import limit, not "
        "a surcharge, so no price may be higher."
    )
    faults.append(Fault("/tariff/excess_price", detail))
    return None


def _spread_weights(tariff: Tariff, clock: Clock, faults: list[Fault]) -> Ints:
    """Whole weights whose sum against prices is a multiple of peak mean − valley mean."""
    none = np.zeros(len(clock.periods), dtype=np.int64)
    if tariff.min_spread is None:
        return none
    peak, valley = np.isin(clock.hour, tariff.peak_hours), np.isin(clock.hour, tariff.valley_hours)
    found = [
        Fault(f"/tariff/{name}", f"min_spread needs {name} to hold an hour of the priced day.")
        for name, periods in (("peak_hours", peak), ("valley_hours", valley))
        if not periods.any()
    ]
    if both := sorted(set(tariff.peak_hours) & set(tariff.valley_hours)):
        hours = ", ".join(map(str, both))
        found.append(
            Fault("/tariff/valley_hours", f"An hour cannot be both peak and valley: {hours}.")
        )
    faults += found
    if found:
        return none
    peaks, valleys = int(peak.sum()), int(valley.sum())
    weights: Ints = (valleys * peak - peaks * valley) // math.gcd(peaks, valleys)
    return weights


def _crossed_bounds(
    floor: Floats, cap: Floats, empty: Bools, resolution: float, clock: Clock
) -> list[Fault]:
    def where(periods: Ints) -> str:
        more = f" (and in {len(periods) - 1} more periods)" if len(periods) > 1 else ""
        return f"{clock.label(periods[0])}{more}"

    faults = []
    crossed = empty & (floor > cap)
    if len(periods := np.flatnonzero(crossed)):
        faults.append(
            Fault(
                "/tariff/floor",
                f"The floor ({floor[periods[0]]:.12g}) is above the cap ({cap[periods[0]]:.12g}) "
                f"at {where(periods)}.",
            )
        )
    if len(periods := np.flatnonzero(empty & ~crossed)):
        faults.append(
            Fault(
                "/tariff/resolution",
                f"No multiple of the resolution {resolution:g} lies between the floor "
                f"({floor[periods[0]]:.12g}) and the cap ({cap[periods[0]]:.12g}) at "
                f"{where(periods)}; set a finer resolution or round the prices.",
            )
        )
    return faults


def _ramp_clash(
    floor: Floats, cap: Floats, shortfall: Ints, tariff: Tariff, clock: Clock
) -> list[Fault]:
    """shortfall[i, j]: by how many steps the ramp fails to join the floor at i to the cap at j."""
    if shortfall.max() <= 0:
        return []
    dear, cheap = divmod(int(shortfall.argmax()), len(floor))
    return [
        Fault(
            "/tariff/max_ramp",
            f"With a max_ramp of {tariff.max_ramp:g} per period, in steps of "
            f"{tariff.resolution:g}, no prices join the floor of {floor[dear]:.12g} at "
            f"{clock.label(dear)} to the cap of {cap[cheap]:.12g} at {clock.label(cheap)}.",
        )
    ]
