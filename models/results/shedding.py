"""Where a result turns many vehicles away, how much, and why."""

from collections.abc import Iterator

import numpy as np

from models.arrays import Floats
from models.engine.assessment import Assessment
from models.station.responses import Responder
from models.wording import name_some

# Of a station's expected demand.
_MUCH = 0.05
_MOST_STATIONS_NAMED = 8
_MOST_DAYS_LISTED = 7


def shedding_warnings(assessment: Assessment, cheapest_prices: Floats) -> Iterator[str]:
    """`cheapest_prices[bus, period]` are those with the feeder ignored."""
    problem, weights = assessment.context.problem, assessment.distribution
    # A day that the worst distribution leaves out may still come.
    weights = (weights + 1 / len(weights)) / 2
    demand_kwh = problem.demand_kw.sum(axis=2) * problem.step_h
    share = (assessment.shed_kwh @ weights) / (demand_kwh @ weights + 1e-9)
    stations = [int(k) for k in np.argsort(-share, kind="stable") if share[k] >= _MUCH]
    for k in stations[:_MOST_STATIONS_NAMED]:
        yield _explained(assessment, k, cheapest_prices[assessment.context.station_bus[k]])
    if others := [problem.stations[k].id for k in stations[_MOST_STATIONS_NAMED:]]:
        yield f"At least {_MUCH:.0%} of demand is also shed at {name_some(others)}."


def _explained(assessment: Assessment, station: int, cheapest_price: Floats) -> str:
    problem, follower = assessment.context.problem, assessment.context.followers[station]
    program, spec, demand_kw = follower.program, follower.spec, problem.demand_kw[station]
    only_shedding = np.zeros_like(program.fixed_bill)
    only_shedding[program.shed] = 1
    costs = np.array(
        [only_shedding, follower.decided_bill(cheapest_price, assessment.context.cooperative)]
    )
    bounds = program.bounds(demand_kw, np.full(demand_kw.shape[1], spec.grid_limit_kw))
    plans = Responder(program).plans(bounds, costs).value
    shed_kw = assessment.plans[station][:, program.shed]
    shed_kwh = assessment.shed_kwh[station]
    own_kwh, priced_kwh = np.minimum(
        plans[..., program.shed].sum(axis=2) * problem.step_h, shed_kwh
    )

    causes = {
        f"its own limits (chargers {spec.charger_limit_kw:g} kW, grid {spec.grid_limit_kw:g} kW) "
        "cannot serve": own_kwh,
        f"the least prices that the tariff allows, against its curtailment_cost of "
        f"{spec.curtailment_cost:g}, turn away": priced_kwh - own_kwh,
        "the feeder has no room for": shed_kwh - priced_kwh,
    }
    named = [
        f"{cause} {_per_day(kwh)}"
        for cause, kwh in causes.items()
        if kwh.sum() > _MUCH * shed_kwh.sum()
    ]
    by_period = shed_kw.mean(axis=0)
    much = by_period > _MUCH * np.minimum(demand_kw.mean(axis=0), by_period.max())
    return (
        f"Station {spec.id} sheds {shed_kw.sum() / demand_kw.sum():.0%} of its demand, "
        f"{problem.feeder.name_periods(much)}: {'; '.join(named)}."
    )


def _per_day(energy_kwh: Floats) -> str:
    if len(energy_kwh) == 1:
        return f"{energy_kwh[0]:,.0f} kWh"
    if len(energy_kwh) > _MOST_DAYS_LISTED:
        return f"{energy_kwh.mean():,.0f} kWh a day on average, and up to {energy_kwh.max():,.0f}"
    *first, last = (f"{kwh:,.0f}" for kwh in energy_kwh + 1e-9)
    return f"{', '.join(first)} and {last} kWh on the scenario days"
