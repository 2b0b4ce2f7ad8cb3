"""The parts of a search on the small request, for tests of each."""

import numpy as np

from models.engine.context import Context
from models.engine.master import Deadline
from models.engine.search.candidates import Bus, Candidates, Demands
from models.engine.search.moves import Neighbourhood
from models.engine.search.orderings import comparisons_of
from models.engine.search.parameters import SearchParameters
from models.engine.search.section import SectionSearch
from models.engine.search.shapes import cheapest_shapes
from models.problem.prepare import read_request
from tests.cases import small_request
from tests.models.promises import PEAK

SPREAD = {"floor": 0.2, "cap": 1.0, "max_ramp": 0.15, "min_spread": 0.2, **PEAK}
EVERYWHERE = np.ones((2, 24), bool)
EVENING = slice(17, 21)


def context_of(**overrides):
    return Context.of(read_request(small_request(**overrides))[1])


def demands_of(context, deviation=1e-9):
    return Demands.of(context, context.every_day(0), [np.full(3, 1 / 3)], deviation)


def depot(context):
    bus = Bus(context.problem, [0], context.followers, None)
    bus.play_on(demands_of(context))
    return bus


def played(bus, steps):
    room_kw = np.zeros((24, 3, 1))
    return Candidates(
        steps, bus.costs(steps), bus.import_kw(steps, np.arange(3), EVERYWHERE, room_kw)
    )


def neighbourhood(context, steps, seed=0):
    """The depot's, with the evening overloaded."""
    rules, spare = context.problem.tariff, np.ones((2, 24))
    spare[0, EVENING] = -0.3
    return Neighbourhood(
        steps=steps.astype(float),
        spare=spare,
        movable=np.full((2, 24), 0.5),
        penalty_steps=np.array([[100.0] * 24, [0.0] * 24]),
        rivals=np.array([rules.feasible_steps + 7]),
        shapes=cheapest_shapes(context, SearchParameters(), Deadline(np.inf))[0],
        comparisons=comparisons_of(context.problem.stations[0], rules.resolution, 0, False),
        rules=rules,
        step_h=1.0,
        near_h=3.0,
        random=np.random.default_rng(seed),
    )


def section_search(context, parameters=None):
    problem, parameters = context.problem, parameters or SearchParameters()
    shapes = cheapest_shapes(context, parameters, Deadline(np.inf))
    buses = [Bus(problem, own, context.followers, None) for own in context.bus_stations]
    start = np.array([own[0] for own in shapes])
    search = SectionSearch(problem, problem.feeder.sections[0], buses, shapes, start, parameters)
    search.play_on(demands_of(context))
    return search
