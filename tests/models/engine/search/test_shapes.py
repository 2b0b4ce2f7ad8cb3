import numpy as np

from tests.models.engine.search.searches import SPREAD, context_of, shapes_of, truth_of


def test_with_no_spread_rule_the_floor_is_the_only_shape():
    assert [own.tolist() for own in shapes_of(context_of())] == [[[200] * 24]] * 2


def test_shapes_obey_the_rules_and_the_first_beats_a_level_peak():
    context = context_of(tariff=SPREAD)
    rules, shapes = context.problem.tariff, shapes_of(context)[0]
    level = rules.dragged_up(np.where(rules.spread_weights > 0, 4000, 2000))
    assert rules.allows(shapes).all()
    of_level, of_first, of_last = (
        truth_of(context, [steps, level]).total for steps in (level, shapes[0], shapes[-1])
    )
    assert of_first < min(of_level, of_last)


def test_with_no_time_each_bus_still_gets_allowed_prices():
    context = context_of(tariff=SPREAD)
    assert all(context.problem.tariff.allows(own[0]) for own in shapes_of(context, deadline=0))
