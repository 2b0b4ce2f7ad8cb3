"""What a result promises, checked without the engine's own figures."""

import numpy as np
import pytest
from scipy.optimize import linprog

from models.grid.limits import limit_excess
from models.grid.power_flow import solve_flow
from models.pricing import solve
from models.problem.prepare import read_request
from models.station.compiler import compile_station

PEAK = {"peak_hours": [17, 18, 19], "valley_hours": [0, 1, 2, 3]}


def priced(request):
    problem = read_request(request)[1]
    return problem, solve(problem).result


def extreme_imports_kw(problem, station, price, demand_kw):
    """[least or most, period] on one day, by a plain program for each."""
    program = compile_station(station, problem.step_h)
    rows = {"A_eq": program.matrix, "b_eq": program.rhs.at(demand_kw[None])[0]}
    bounds = np.c_[program.lower, program.upper.at(demand_kw[None])[0]]
    best = linprog(program.station_cost(price), bounds=bounds, **rows)
    pinned = np.abs(best.lower.marginals + best.upper.marginals) > 1e-6
    bounds[pinned] = best.x[pinned, None]
    units = np.eye(len(best.x))[program.grid]
    return [[s * linprog(s * unit, bounds=bounds, **rows).fun for unit in units] for s in (1, -1)]


def breaks_a_limit(problem, result, day, scale=1.0):
    price_at = {row.bus: np.array(row.price) for row in result.prices}
    imports_kw = np.array(
        [
            extreme_imports_kw(problem, station, price_at[station.bus], scale * demand_kw[day])
            for station, demand_kw in zip(problem.stations, problem.demand_kw, strict=True)
        ]
    )
    periods = np.arange(len(problem.periods))
    flows = [solve_flow(problem.feeder, imports_kw[:, side].T, periods) for side in (0, 1)]
    return max(limit_excess(problem.feeder, flow).max() for flow in flows) > 1e-7


def assert_obeys_tariff(request, problem, result):
    tariff, hours = request["tariff"], np.array([period.hour for period in result.periods])

    def series(value):
        value = np.array(value, float)
        return value[hours] if value.ndim and len(value) != len(hours) else value

    assert [row.bus for row in result.prices] == list(problem.stations_by_bus)
    for price in (np.array(row.price) for row in result.prices):
        steps = price / tariff.get("resolution", 1e-4)
        assert steps == pytest.approx(steps.round(), abs=1e-6)
        assert (price >= series(tariff["floor"]) - 1e-9).all()
        assert (price <= series(tariff["cap"]) + 1e-9).all()
        assert np.abs(np.diff(price)).max() <= tariff.get("max_ramp", np.inf) + 1e-9
        if "min_spread" in tariff:
            peak, valley = (price[np.isin(hours, tariff[name])].mean() for name in PEAK)
            assert peak - valley >= tariff["min_spread"] - 1e-9


def assert_secure(request):
    problem, result = priced(request)
    assert_obeys_tariff(request, problem, result)
    assert result.security.secure
    assert not breaks_a_limit(problem, result, problem.demand_kwh.argmax())
    assert result.cost.lower_bound <= result.cost.total + 1e-9 * abs(result.cost.total)
    return result


def with_network(request, **fields):
    return request | {"network": request["network"] | fields}
