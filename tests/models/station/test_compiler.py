"""The compiled program against Pyomo's own solve, on the station as stated and as edited."""

import numpy as np
import pyomo.environ as pyo
import pytest

from models.schema import Storage
from models.station.compiler import UnsupportedModelError, compile_station
from models.station.model import build_station
from models.station.responses import Responder
from tests.models.station.stations import station

PERIODS = 6
BATTERY = Storage(capacity_kwh=60, power_kw=40, min_soc=0.2)


def as_stated(m, step_h):
    pass


def export_variable(m, step_h):
    m.export_kw = pyo.Var(m.periods, bounds=(0, 25))
    for t in m.periods:
        m.import_kw[t] = m.grid_kw[t] - m.export_kw[t]
    paid = sum((m.given.price[t] - 0.02) * m.export_kw[t] for t in m.periods)
    m.purchase.expr -= paid * step_h


def import_fee(m, step_h):
    m.bill.expr += sum(0.05 * t * m.grid_kw[t] for t in m.periods) * step_h


def free_variable(m, step_h):
    """A charge on the peak, which only constraints bound."""
    m.peak_kw = pyo.Var()
    m.peak = pyo.Constraint(m.periods, rule=lambda m, t: m.peak_kw >= m.import_kw[t] - 100)
    m.bill.expr += 0.4 * step_h * m.peak_kw


def second_tier(m, step_h):
    """Beyond 20 kW, energy costs half as much again, and a fee."""
    m.tier_kw = pyo.Var(m.periods, bounds=(0, None))
    m.tier = pyo.Constraint(m.periods, rule=lambda m, t: m.tier_kw[t] >= m.grid_kw[t] - 20)
    m.purchase.expr += sum((m.given.price[t] / 2 + 0.1) * m.tier_kw[t] for t in m.periods) * step_h


def bounds_as_constraints(m, step_h):
    """A second bound on a variable, one with a negative weight, and a fixed energy."""
    m.half = pyo.Constraint(m.periods, rule=lambda m, t: -2 * m.ev_kw[t] >= -m.given.demand_kw[t])
    m.stored_kwh[2].fix(25)


def solved_by_pyomo(edit, seed):
    """The model with its solution, and the compiled program's plan, bill and purchase."""
    rng, step_h, two_blocks = np.random.default_rng(seed), (1, 0.5, 0.25)[seed % 3], seed == 1
    spec = station(
        PERIODS,
        charger_limit_kw=40,
        grid_limit_kw=45,
        fixed_load_kw=rng.uniform(0, 5, PERIODS),
        supply_price=rng.uniform(0, 0.05, PERIODS),
        flexibility_periods=seed,
        storage=BATTERY if seed < 3 else None,
    )
    model = build_station(spec, step_h, two_blocks)
    edit(model, step_h)
    program = compile_station(model, step_h)
    price = rng.permutation(np.linspace(-0.1, 0.8, PERIODS))
    inputs = {"price": price, "surcharge": 0.9 - price}
    inputs |= {name: rng.uniform(5, 50, PERIODS) for name in ("demand_kw", "import_limit_kw")}
    for name, values in inputs.items():
        for period, value in enumerate(values):
            model.given.component(name)[period].fix(value)
    pyo.SolverFactory("highs").solve(model)

    bill, purchase = (
        program.with_tariff(fixed, price, inputs["surcharge"])
        for fixed in (program.fixed_bill, program.fixed_purchase)
    )
    bounds = program.bounds(inputs["demand_kw"][None], inputs["import_limit_kw"])
    plan = Responder(program).plans(bounds, bill[None]).value[0, 0]
    return model, plan[program.imports], step_h * bill @ plan, step_h * purchase @ plan


def assert_agree(model, import_kw, bill, purchase):
    assert bill == pytest.approx(pyo.value(model.bill))
    assert purchase == pytest.approx(pyo.value(model.purchase))
    assert import_kw == pytest.approx([pyo.value(kw) for kw in model.import_kw.values()], abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_the_matrices_say_what_the_pyomo_model_says(seed):
    assert_agree(*solved_by_pyomo(as_stated, seed))


@pytest.mark.parametrize(
    "edit", [export_variable, import_fee, free_variable, second_tier, bounds_as_constraints]
)
@pytest.mark.parametrize("seed", range(3))
def test_so_they_do_after_an_edit(edit, seed):
    model, import_kw, bill, purchase = solved_by_pyomo(edit, seed)
    assert_agree(model, import_kw, bill, purchase)
    assert bill != pytest.approx(solved_by_pyomo(as_stated, seed)[2]), "the edit must matter"


def test_a_station_that_exports_is_known_as_one():
    model = build_station(station(storage=BATTERY), 1.0, two_blocks=False)
    assert not compile_station(model, 1.0).can_export
    export_variable(model, 1.0)
    assert compile_station(model, 1.0).can_export


def adding(name, make, to=lambda m: m):
    return lambda m: to(m).add_component(name, make(m))


def billing(term):
    return lambda m: m.bill.set_value(m.bill.expr + term(m))


REFUSALS = {
    "order .* it is a SOSConstraint": adding(
        "order", lambda m: pyo.SOSConstraint(var=m.ev_kw, sos=1)
    ),
    "wear .* one objective": adding("wear", lambda m: pyo.Objective(expr=m.ev_kw[0])),
    "bill .* minimise the bill": lambda m: m.bill.set_sense(pyo.maximize),
    "is_on .* no integers": adding("is_on", lambda m: pyo.Var(domain=pyo.Binary)),
    "given.sun_kw .* no value": adding("sun_kw", lambda m: pyo.Var(), to=lambda m: m.given),
    "losses .* not linear": adding("losses", lambda m: pyo.Constraint(expr=m.ev_kw[0] ** 2 <= 9)),
    "cheap .* only be paid on a variable": adding(
        "cheap", lambda m: pyo.Constraint(expr=m.ev_kw[0] <= 100 * m.given.price[0])
    ),
    r"import_kw\[0\] .* sum of the station's variables": lambda m: m.import_kw[0].set_value(
        m.grid_kw[0] + 3
    ),
    "bill .* not linear": billing(lambda m: m.ev_kw[0] ** 3),
    r"bill .* multiplies ev_kw\[0\] by ev_kw\[1\]": billing(lambda m: m.ev_kw[0] * m.ev_kw[1]),
    "bill .* no plan changes": billing(lambda m: 5),
    "bill .* other than through purchase": billing(lambda m: m.given.price[0] * m.ev_kw[0]),
}


@pytest.mark.parametrize("refusal", REFUSALS)
def test_what_cannot_be_compiled_is_refused_by_name(refusal):
    model = build_station(station(), 1.0, two_blocks=False)
    REFUSALS[refusal](model)
    with pytest.raises(UnsupportedModelError, match=f"The station's {refusal}"):
        compile_station(model, 1.0)
