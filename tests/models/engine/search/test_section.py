import pytest

from models.engine.search.parameters import SearchParameters
from models.engine.search.schedule import Schedule
from tests.cases import small_request
from tests.models.engine.search.searches import context_of, every_day, section_search, truth_of
from tests.models.promises import with_network

SHORT = SearchParameters(pivots_per_epoch=5000)


def epochs_until_finished(context, parameters):
    schedule, count = Schedule(section_search(context, parameters), parameters), 0
    schedule.start(every_day(context), budget=float("inf"))
    while not schedule.finished:
        schedule.run_epoch()
        count += 1
    return count, schedule.search.score


@pytest.mark.parametrize("seed", range(3))
def test_the_best_prices_hold_in_the_power_flow_and_their_score_is_true(seed):
    context = context_of(solver={"seed": seed})
    search = section_search(context)
    search.play_on(every_day(context))
    assert search.score.overload_kw > 0
    for _ in range(5):
        search.run_epoch(0.5, float("inf"))
    truth = truth_of(context, search.steps)
    assert search.score == pytest.approx((0, truth.day_costs.mean()))
    assert truth.secure
    assert 0 < search.added_cost < 0.05 * search.score.cost


def test_more_epochs_per_bus_give_a_longer_search():
    few, many = (
        epochs_until_finished(context_of(), SHORT._replace(epochs_per_bus=count))
        for count in (1.0, 30.0)
    )
    assert few[0] < many[0]
    assert few[1].overload_kw == many[1].overload_kw == 0


def test_it_gives_up_once_the_overload_has_stalled():
    network = with_network(small_request(), min_voltage_pu=0.975)["network"]
    count, score = epochs_until_finished(context_of(network=network), SHORT._replace(patience=2.0))
    assert score.overload_kw > 0
    assert 4 <= count < 30
