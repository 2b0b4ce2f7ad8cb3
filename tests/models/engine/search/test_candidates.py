import numpy as np
import pytest

from models.engine.assessment import Assessment, Decision
from models.engine.context import Day
from models.engine.search.candidates import Bus, Demands
from tests.models.engine.search.searches import EVERYWHERE, context_of, demands_of, depot, played

STEPS = np.array([[200] * 24, 200 + np.arange(24) % 5 * 40])


@pytest.mark.parametrize("row", [0, 1])
def test_a_candidate_has_the_figures_of_the_assessment(row):
    context = context_of()
    candidates = played(depot(context), STEPS)
    truth = Assessment(context, Decision(STEPS[[row, row]]))
    assert candidates.costs[row, 0] == pytest.approx(truth.costs.total[0].mean())
    for side in (0, 1):
        assert candidates.import_kw[row, side, :, :, 0] == pytest.approx(truth.import_kw(side)[0].T)


def test_even_demand_is_costed_on_its_mean_day_and_uneven_on_every_day():
    context = context_of()
    assert demands_of(context, deviation=1).weights.tolist() == [[1]]
    assert demands_of(context).weights == pytest.approx(np.full((1, 3), 1 / 3))


def test_a_pool_moves_to_other_days_as_if_it_had_started_there():
    context = context_of(uncertainty={"demand_margin": 0.2})
    later = Demands.of(context, [Day(2), Day(1, 1), Day(0)], [np.array([0.0, 1, 0])], 0.1)
    bus, fresh = depot(context), Bus(context.problem, [0], context.followers, None)
    moved = bus.replayed(played(bus, STEPS), later, EVERYWHERE, 0)
    fresh.play_on(later)
    assert moved.import_kw == pytest.approx(played(fresh, STEPS).import_kw)
    assert moved.costs == pytest.approx(fresh.costs(STEPS))


def test_a_period_with_no_room_has_the_shadow_price_of_turning_vehicles_away():
    bus, room_kw = depot(context_of()), np.full((24, 3, 1), 1e3)
    room_kw[14:22] = 20
    shadow = bus.shadow_steps(STEPS[:1], np.arange(3), room_kw)[0]
    assert shadow[18] == pytest.approx(400)
    assert not shadow[:8].any()
