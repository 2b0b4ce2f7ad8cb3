"""A floor under each station's purchase: implied once the binaries are whole, but not before.

purchase = Σ price·grid ≥ Σ (floor + the price's leading binary digits)·grid. With no digits this is
the floor alone. With a few, branching on them raises it, and a coarse tariff makes it exact.
"""

import numpy as np
import pyomo.core as pyo

from models.engine.kkt.conditions import StationDay, weighted_sum
from models.problem.tariff import TariffRules

_DIGITS = 7


def add_price_digits(model: pyo.ConcreteModel, rules: TariffRules) -> None:
    """steps = floor + Σ place·digit + a rest below the last place."""
    places = _places(rules)
    model.digit = pyo.Var(
        model.buses, [(t, place) for t in model.periods for place in places[t]], domain=pyo.Binary
    )

    def expansion(m: pyo.ConcreteModel, bus: int, t: int) -> tuple[int, pyo.Expression, int]:
        floor = int(rules.floor_steps[t])
        rest = m.steps[bus, t] - sum(place * m.digit[bus, t, place] for place in places[t])
        return floor, rest, floor + min(places[t], default=1) - 1

    model.expansion = pyo.Constraint(model.buses, model.periods, rule=expansion)


def add_purchase_floor(block: pyo.Block, day: StationDay, rules: TariffRules, bus: int) -> None:
    """purchase ≥ Σ floor·grid + Σ place·resolution·(digit·grid), each product held from below."""
    digit, grid = block.model().digit, day.program.grid.tolist()
    pairs = [(t, place) for t, places in enumerate(_places(rules)) for place in places]
    block.surcharged_kw = pyo.Var(pairs, bounds=(0, None))

    def product(b: pyo.Block, t: int, place: int) -> pyo.Expression:
        most_kw = float(day.upper[grid[t]])
        terms = b.plan_kw[grid[t]], digit[bus, t, place], b.surcharged_kw[t, place]
        return weighted_sum(np.array([1, most_kw, -1]), terms) <= most_kw

    block.product = pyo.Constraint(pairs, rule=product)
    at_floor = weighted_sum(rules.prices(rules.floor_steps), [block.plan_kw[j] for j in grid])
    surcharges = rules.resolution * np.array([place for _, place in pairs])
    above_floor = weighted_sum(surcharges, [block.surcharged_kw[pair] for pair in pairs])
    block.purchase_floor = pyo.Constraint(expr=block.purchase >= at_floor + above_floor)


def relax_implied_binaries(block: pyo.Block, rules: TariffRules) -> None:
    """Spare HiGHS from branching on complementarity where the digits spell the whole price.

    The floor is then the true purchase, so strong duality alone makes the plan optimal.
    """
    if (rules.cap_steps - rules.floor_steps).max() < 2**_DIGITS:
        block.at_lower.domain = block.at_upper.domain = pyo.UnitInterval


def start_digits(model: pyo.ConcreteModel, rules: TariffRules) -> None:
    """Set the digits to those of the steps' values."""
    for (bus, t, place), digit in model.digit.items():
        digit.value = (model.steps[bus, t].value - int(rules.floor_steps[t])) // place % 2


def _places(rules: TariffRules) -> list[list[int]]:
    """Per period, the values in steps of the leading digits of price − floor."""
    lengths = [span.bit_length() for span in (rules.cap_steps - rules.floor_steps).tolist()]
    return [[2**k for k in range(max(0, length - _DIGITS), length)] for length in lengths]
