"""The parts of a search on the small request, for tests of each."""

from functools import partial

import numpy as np

from models.engine.assessment import Assessment, Decision
from models.engine.context import Context
from models.engine.master import Deadline
from models.engine.search.buses import buses_of
from models.engine.search.chain import Chain
from models.engine.search.days import Demands
from models.engine.search.parameters import SearchParameters
from models.engine.search.section import SectionSearch
from models.engine.search.shapes import cheapest_shapes
from models.engine.search.stations import stations_of
from models.grid.tangents import Tangents
from models.problem.prepare import read_request
from tests.cases import small_request
from tests.models.promises import PEAK

SPREAD = {"floor": 0.2, "cap": 1.0, "max_ramp": 0.15, "min_spread": 0.2, **PEAK}
BOTH = np.arange(2)
# The depot may draw 150 kW at 18:00, and both stations 300 kW at 19:00.
EVENING = Tangents(
    np.array([18, 19]),
    np.zeros(2, np.int64),
    np.array([[1.0, 0.0], [1.0, 1.0]]),
    np.array([150.0, 300.0]),
    np.ones(2, bool),
)


def context_of(**overrides):
    return Context.of(read_request(small_request(**overrides))[1])


def every_day(context):
    """Days 0 to 2 carry the cost, and the same days are secured as 3 to 5."""
    return Demands(np.tile(context.problem.demand_kw, (1, 2, 1)), np.full(3, 1 / 3))


def shapes_of(context, deadline=np.inf):
    return cheapest_shapes(context, SearchParameters(), Deadline(deadline))


def truth_of(context, steps):
    return Assessment(context, Decision(np.array(steps, np.int64)))


def chain_of(context, parameters=None):
    buses = buses_of(context, BOTH, shapes_of(context), context.cooperative)
    stations = partial(stations_of, context, BOTH, None, context.cooperative, every_day(context))
    return Chain(buses, stations, np.full((2, 24), 0.1), parameters or SearchParameters())


def section_search(context, parameters=None):
    shapes = shapes_of(context)
    start = Decision(np.array([own[0] for own in shapes]))
    section = context.problem.feeder.sections[0]
    return SectionSearch(context, section, start, shapes, parameters or SearchParameters())
