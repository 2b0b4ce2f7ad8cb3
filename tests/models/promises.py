"""What a result promises, checked without the engine's own figures."""

import numpy as np
import pytest

from models.engine.search.parameters import SearchParameters
from models.grid.power_flow import solve_flow
from models.pricing import Parameters, solve
from models.problem.prepare import read_request
from tests.models.station.stations import HighsStation, follower_of

PEAK = {"peak_hours": [17, 18, 19], "valley_hours": [0, 1, 2, 3]}
# For tests of what any result promises: few epochs are spent on making secure prices cheap.
BRIEF = Parameters(search=SearchParameters(pivots_per_epoch=10_000, epochs_per_bus=1.0))
# For tests that hold whether or not secure prices are found.
HASTY = Parameters(search=BRIEF.search._replace(patience=2.0))


def priced(request, parameters=None):
    problem = read_request(request)[1]
    return problem, solve(problem, parameters=parameters).result


def limits_kw(result):
    return np.array([row.import_limit_kw for row in result.import_limits])


def excess_at(problem, import_kw):
    """[period, limit], for imports by [station, period] on top of the expected base load."""
    return solve_flow(problem.feeder, import_kw.T, np.arange(import_kw.shape[1])).excess


def answering(problem, result, k, demand_kw, limit_kw=None):
    """Station k in HiGHS under the published tariff, and its bill."""
    spec, excess_price = problem.stations[k], problem.tariff.excess_price
    follower = follower_of(spec, problem.step_h, excess_price)
    price = next(np.array(row.price) for row in result.prices if row.bus == spec.bus)
    limit_kw = limits_kw(result)[k] if limit_kw is None else limit_kw
    return HighsStation(follower.program, demand_kw, limit_kw), follower.bill(price)


def breaks_a_limit(problem, result, day, scale=1.0, tolerance=0.0):
    stations = [
        answering(problem, result, k, scale * demand_kw[day])
        for k, demand_kw in enumerate(problem.demand_kw)
    ]
    ranges_kw = np.array([station.import_range_kw(bill, tolerance) for station, bill in stations])
    return max(excess_at(problem, ranges_kw[:, side]).max() for side in (0, 1)) > 1e-7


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


def assert_secure(request, parameters=None):
    problem, result = priced(request, parameters)
    assert_obeys_tariff(request, problem, result)
    assert result.security.secure
    assert not breaks_a_limit(problem, result, problem.demand_kwh.argmax())
    assert result.cost.lower_bound <= result.cost.total + 1e-9 * abs(result.cost.total)
    return result


def with_network(request, **fields):
    return request | {"network": request["network"] | fields}
