"""The grouped search for extreme imports, against one plain program per period."""

import numpy as np
import pytest
from scipy.optimize import linprog

from benchmarks.tiny import tiny_problem
from models.engine.context import Context
from models.station import responses
from models.station.responses import Ties, optimal_plans


@pytest.mark.parametrize("seed", range(12))
def test_extreme_imports_are_those_of_the_plans_with_the_least_bill(seed, monkeypatch):
    # The two days form one program, or one each.
    monkeypatch.setattr(responses, "_DAYS_PER_PROGRAM", 1 + seed % 2)
    context = Context(tiny_problem(seed))
    program, demand_kw = context.programs[0], context.demand_kw[0]
    price = np.random.default_rng(seed).choice([-0.1, 0.0, 0.2, 0.2, 0.2], context.period_count)
    ties = Ties(optimal_plans(program, demand_kw, price))

    cost = program.station_cost(price)
    for day, upper in enumerate(program.upper.at(demand_kw)):
        rows = {
            "A_eq": program.matrix,
            "b_eq": program.rhs.at(demand_kw)[day],
            "bounds": np.c_[program.lower, upper],
        }
        least_bill = linprog(cost, **rows).fun
        for sign, found_kw in ((1, ties.least_import_kw()), (-1, ties.most_import_kw())):
            expected_kw = [
                sign * linprog(sign * unit, [cost], [least_bill + 1e-9], **rows).fun
                for unit in np.eye(len(cost))[program.grid]
            ]
            assert found_kw[day] == pytest.approx(expected_kw, abs=1e-4)
