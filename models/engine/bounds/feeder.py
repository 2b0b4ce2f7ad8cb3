"""The bounds that see the feeder, and how much work each is given."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Floats
from models.engine.agenda import Agenda
from models.engine.bounds.costs import BusCost
from models.engine.bounds.dispatch import dispatch_bound
from models.engine.bounds.ladders import BusLadders
from models.engine.bounds.limits import proven_limits
from models.engine.bounds.surcharges import SurchargeSearch
from models.engine.context import Context
from models.grid.tangents import Tangents
from models.problem.tariff import TariffRules
from models.station.responses import optimal_plans

_MOST_DAYS_COMPARED = 4
_SOLVES = 700
_SOLVES_PER_STATION = 80
# Among many buses, one branching moves the bound by next to nothing.
_BRANCHINGS_TIMES_BUSES = 600


def feeder_bound(
    agenda: Agenda, rules: TariffRules, costs: Sequence[BusCost], to_beat: float
) -> float:
    """-inf if the feeder proves nothing. `rules` carries the least prices as its floor."""
    assert agenda.best is not None
    context, deadline = agenda.best.context, agenda.deadline
    problem, least_price = context.problem, rules.prices(rules.floor_steps)
    # Limits need not hold on a day with the demand margin, only on its scenario day.
    days = [day % context.scenario_count for day in agenda.days]
    days = [*dict.fromkeys([*days, int(problem.demand_kwh.argmax())])][:_MOST_DAYS_COMPARED]
    import_kw = _imports_kw(context, days, least_price)
    own = Tangents(problem.feeder, len(problem.stations))
    own.add_broken(import_kw)
    grid_limit_kw = np.array([station.grid_limit_kw for station in problem.stations])
    limits = proven_limits([own, agenda.tangents], grid_limit_kw)
    if not len(limits.period):
        return -np.inf
    dispatched = dispatch_bound(context, agenda.best.distribution, least_price, limits, deadline)

    overshoot_kw = [limits.overshoot_kw(kw).clip(min=0).sum() for kw in import_kw.swapaxes(0, 1)]
    worst = int(np.argmax(overshoot_kw))
    search = SurchargeSearch(
        rules,
        [BusLadders(context, bus, days[worst], cost) for bus, cost in enumerate(costs)],
        limits.caps_by_period(import_kw[:, worst]),
        _SOLVES + _SOLVES_PER_STATION * len(problem.stations),
        deadline,
    )
    surcharged = search.prove(_BRANCHINGS_TIMES_BUSES // len(costs), max(to_beat, dispatched))
    # An infinite bound says that nothing is secure, which is not for a bound to report.
    return max(dispatched, surcharged if np.isfinite(surcharged) else -np.inf)


def _imports_kw(context: Context, days: list[int], price: Floats) -> Floats:
    """[station, day, period] of some optimal plan."""
    return np.array(
        [
            optimal_plans(program, demand_kw[days], price).plan[:, program.grid]
            for program, demand_kw in zip(context.programs, context.problem.demand_kw, strict=True)
        ]
    )
