import numpy as np
import pytest

from models.engine.search.overloads import (
    adapt_penalties,
    find_worst,
    fitting_imports,
    overloads_of,
    penalty_of,
)
from models.engine.search.watch import blank_watch, to_front, watch_more
from models.grid.feeder import MOST
from tests.models.engine.search.searches import EVENING


def overloads():
    """The depot draws 100, 160, 140 and 155 kW on four days, and the market 120 kW on each."""
    import_kw = np.zeros((2, 4, 2, 24))
    import_kw[0], import_kw[1] = np.reshape([100, 160, 140, 155], (4, 1, 1)), 120
    return overloads_of(EVENING, import_kw, np.full((2, 24), 2.0), least_kw=1.0)


def test_the_worst_day_is_one_of_those_asked_for():
    found = overloads()
    assert find_worst(found, np.array([0, 3])) == pytest.approx(5, abs=0.01)
    assert found.worst_day.tolist() == [3, 3]
    assert found.worst_kw == pytest.approx([5, -25], abs=0.01)


def test_only_an_overload_is_penalised_and_never_by_a_sliver():
    found = overloads()
    assert [penalty_of(found, day) for day in found.over_kw] == pytest.approx([0, 22, 0, 12], 1e-3)


def test_penalties_rise_where_a_tangent_is_broken_and_fall_to_the_least_elsewhere():
    found = overloads()
    find_worst(found, np.arange(4))
    adapt_penalties(found, rise=3.0, fall=4.0, least=0.7)
    assert found.penalty[MOST, 17:20].tolist() == [0.7, 6, 0.7]


@pytest.mark.parametrize(("may_pass_on", "later_kw"), [(False, 180), (True, 190)])
def test_a_station_may_draw_what_the_others_leave_and_what_it_passes_on(may_pass_on, later_kw):
    found = overloads()
    fitting_imports(found, 0, found.over_kw[1], np.full((2, 24), 160.0), may_pass_on)
    assert found.room_kw[MOST, 17:20] == pytest.approx([np.inf, 150, later_kw], abs=0.01)


def test_overloaded_days_and_the_ties_of_tight_periods_come_to_be_watched():
    watch = blank_watch(buses=2, typical_days=0, days=4, periods=24)
    watch_more(watch, overloads(), near_kw=15.0)
    assert sorted(watch.days[: watch.watched[0]]) == [1, 3]
    assert np.argwhere(watch.ties).tolist() == [[1, MOST, 18], [2, MOST, 18], [3, MOST, 18]]


def test_a_day_moves_to_the_front_and_the_rest_keep_their_order():
    days = np.array([5, 6, 7, 8])
    to_front(days, 7)
    assert days.tolist() == [7, 5, 6, 8]
