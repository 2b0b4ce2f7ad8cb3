import numpy as np
import pytest

from models.engine.search.auction import auctioned
from models.engine.search.parameters import SearchParameters
from tests.models.engine.search.searches import (
    EVENING,
    EVERYWHERE,
    context_of,
    depot,
    neighbourhood,
)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("evening_kw", [60, 220])
def test_a_bus_bids_until_it_fits_its_room(seed, evening_kw):
    context = context_of()
    floor, room_kw = context.problem.tariff.floor_steps, np.full((24, 3, 1), 1e3)
    room_kw[EVENING] = evening_kw
    near = neighbourhood(context, floor, seed)
    found = auctioned(depot(context), near, floor, EVERYWHERE, room_kw, SearchParameters())
    fits = (found.import_kw[:, 0] <= room_kw + 1e-3).all(axis=(1, 2, 3))
    assert not fits[0]
    assert fits.any()
    assert (found.steps[fits][:, :12] == 200).all(), "periods with room are not raised"
