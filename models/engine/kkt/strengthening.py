"""A floor under each station's payment: implied once the binaries are whole, but not before.

payment = Σ price·grid ≥ Σ (floor + the price's leading binary digits)·grid. With no digits this is
the floor alone. With a few, branching on them raises it, and a coarse tariff makes it exact.
"""

import numpy as np
import pyomo.core as pyo

from models.engine.kkt.conditions import weighted_sum
from models.problem.tariff import TariffRules

_DIGITS = 7


def add_price_digits(model: pyo.ConcreteModel, rules: TariffRules) -> None:
    """steps = floor + Σ place·digit + a rest below the last place."""
    lengths = [span.bit_length() for span in (rules.cap_steps - rules.floor_steps).tolist()]
    places = [[2**k for k in range(max(0, length - _DIGITS), length)] for length in lengths]
    model.places = pyo.Set(dimen=2, initialize=[(t, p) for t in model.periods for p in places[t]])
    model.digit = pyo.Var(model.buses, model.places, domain=pyo.Binary)

    def expansion(m: pyo.ConcreteModel, bus: int, t: int) -> tuple[int, pyo.Expression, int]:
        floor = m.steps[bus, t].lb
        rest = m.steps[bus, t] - sum(place * m.digit[bus, t, place] for place in places[t])
        return floor, rest, floor + min(places[t], default=1) - 1

    model.expansion = pyo.Constraint(model.buses, model.periods, rule=expansion)
    for (bus, t, place), digit in model.digit.items():
        if (start := model.steps[bus, t].value) is not None:
            digit.value = (start - model.steps[bus, t].lb) // place % 2


def add_payment_floor(block: pyo.Block, rules: TariffRules, bus: int) -> None:
    """payment ≥ Σ floor·grid + Σ place·resolution·(digit·grid), each product held from below."""
    digit, places, grid = block.model().digit, block.model().places, block.imports
    block.surcharged_kw = pyo.Var(places, bounds=(0, None))

    def product(b: pyo.Block, t: int, place: int) -> pyo.Expression:
        terms = grid[t], digit[bus, t, place], b.surcharged_kw[t, place]
        return weighted_sum(np.array([1, grid[t].ub, -1]), terms) <= grid[t].ub

    block.product = pyo.Constraint(places, rule=product)
    at_floor = weighted_sum(rules.prices(rules.floor_steps), grid)
    surcharges = rules.resolution * np.array([place for _, place in places])
    above_floor = weighted_sum(surcharges, block.surcharged_kw.values())
    block.payment_floor = pyo.Constraint(expr=block.payment >= at_floor + above_floor)
    if (rules.cap_steps - rules.floor_steps).max() < 2**_DIGITS:
        # The floor is the true payment, so strong duality alone makes the plan optimal.
        block.at_lower.domain = block.at_upper.domain = pyo.UnitInterval
