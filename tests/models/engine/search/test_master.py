from dataclasses import replace

import numpy as np

from models.engine.assessment import Assessment, Decision
from models.engine.master import Deadline, MasterInput
from models.engine.search.master import SearchMaster
from models.engine.search.parameters import SearchParameters
from tests.models.engine.search.searches import context_of


def master_and_input():
    context = context_of(uncertainty={"demand_margin": 0.3})
    floor = context.problem.tariff.floor_steps
    start = Decision(np.array([floor, floor]))
    days, uniform = tuple(context.every_day(0)), np.full(3, 1 / 3)
    given = MasterInput(days, (uniform,), Assessment(context, start), Deadline(np.inf))
    return SearchMaster(context, start, [floor[None]] * 2, SearchParameters()), given


def proposals(master, given):
    found = [master.propose(given)]
    while not found[-1].final:
        found.append(master.propose(given))
    return found


def test_it_hands_over_its_first_feasible_prices_early_and_then_improves_them():
    master, given = master_and_input()
    first, *_, last = (
        Assessment(given.incumbent.context, p.decision) for p in proposals(master, given)
    )
    assert first.secure
    assert last.secure
    assert last.day_costs.mean() <= first.day_costs.mean()


def test_it_gives_up_on_a_cost_that_is_out_of_reach():
    master, given = master_and_input()
    proposals(master, given)
    wider = tuple(given.incumbent.context.every_day(margins=1))
    (found,) = proposals(master, replace(given, days=wider, most_cost=given.incumbent.total / 2))
    assert not found.feasible


def test_past_its_deadline_it_returns_the_start():
    master, given = master_and_input()
    proposal = master.propose(replace(given, deadline=Deadline(0)))
    assert proposal.decision.same_as(given.incumbent.decision)
    assert not proposal.feasible
