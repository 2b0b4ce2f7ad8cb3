from dataclasses import replace

import numpy as np
import pytest

from benchmarks.tiny import tiny_problem
from models.station.follower import followers_of
from models.station.responses import Responder
from tests.models.station.stations import follower_of, station


def test_only_stations_that_are_alike_share_a_program():
    problem = tiny_problem(1)
    stations = [replace(problem.stations[0], id=bus, bus=bus) for bus in "abcd"]
    stations[2] = replace(stations[2], grid_limit_kw=30.0)
    stations[3] = replace(stations[3], supply_price=stations[3].supply_price + 0.1)
    followers = followers_of(replace(problem, stations=tuple(stations)), two_blocks=False)
    assert [f.program is followers[0].program for f in followers] == [True, True, False, False]


def test_the_bill_and_the_operators_cost_by_hand():
    spec = station(1, charger_limit_kw=30, supply_price=np.array([0.1]), shedding_penalty=2)
    follower, price = follower_of(spec, excess_price=np.array([0.4])), np.array([0.2])
    bounds = follower.program.bounds(np.array([[35.0]]), np.array([20.0]))
    plan = Responder(follower.program).plans(bounds, follower.bill(price[None])).value[0, 0]
    purchase = 20 * (0.2 + 0.1) + 10 * (0.4 + 0.1)
    assert follower.bill(price) @ plan == pytest.approx(purchase + 5 * 0.6)
    assert follower.operator_cost(price) @ plan == pytest.approx(1.05 * purchase + 5 * 2)


@pytest.mark.parametrize(("cooperative", "shed_kw"), [(True, 0), (False, 10)])
def test_a_tie_between_serving_and_shedding_is_decided_by_the_tie_rule(cooperative, shed_kw):
    follower = follower_of(station(1, shedding_penalty=2))
    program, bill = follower.program, follower.decided_bill(np.array([[0.6]]), cooperative)
    plans = Responder(program).plans(program.bounds(np.array([[10.0]])), bill).value
    assert plans[0, 0, program.shed] == pytest.approx([shed_kw])
