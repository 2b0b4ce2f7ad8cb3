import numpy as np

from models.engine.search.buses import buses_of
from tests.cases import small_request
from tests.models.engine.search.searches import context_of, shapes_of


def test_stations_that_share_a_bus_are_listed_together():
    depot, market = small_request()["stations"]
    context = context_of(stations=[depot, market, depot | {"id": "annex"}])
    buses = buses_of(context, np.arange(3), shapes_of(context), cooperative=False)
    assert [own.tolist() for own in np.split(buses.stations, buses.starts[1:-1])] == [[0, 2], [1]]
    assert buses.station_bus.tolist() == [0, 1, 0]


def test_a_section_numbers_its_own_buses_from_zero():
    context = context_of()
    buses = buses_of(context, np.array([1]), shapes_of(context), cooperative=False)
    assert (buses.positions.tolist(), buses.station_bus.tolist()) == ([1], [0])
    assert buses.grid_limit_kw.tolist() == [220]
