from dataclasses import replace

import pytest

from models.problem.prepare import read_request
from tests.models.promises import BRIEF, breaks_a_limit, excess_at, priced
from tests.models.variants import rated, roomy, with_loads_off_by

MISREAD = "prices off by a hundredth of their mean"
HIGHER_LOAD = "base load 5% higher"
IGNORED = "stations that ignore prices"


def stress_warnings(result):
    return [text for text in result.warnings if "secure as described" in text]


@pytest.fixture(scope="module")
def fragile():
    return priced(rated(31), BRIEF)


def test_each_verdict_is_that_of_the_same_tariff_on_a_request_that_differs(fragile):
    problem, result = fragile

    def holds_with(tolerance=0.0, on=problem, **changes):
        stations = tuple(
            replace(s, **{name: change(s) for name, change in changes.items()}) for s in on.stations
        )
        differing = replace(on, stations=stations)
        return not any(breaks_a_limit(differing, result, d, tolerance=tolerance) for d in range(3))

    depot_price = result.prices[0].price
    expected = {
        MISREAD: holds_with(tolerance=sum(depot_price) / len(depot_price) / 100),
        "batteries out of service": holds_with(storage=lambda s: None),
        "vehicles waiting an hour longer": holds_with(
            flexibility_periods=lambda s: s.flexibility_periods + 1
        ),
        IGNORED: excess_at(problem, problem.unpriced_import_kw.max(axis=1)).max() <= 1e-7,
        HIGHER_LOAD: holds_with(on=read_request(with_loads_off_by(0.05, rated(31)))[1]),
    }
    verdicts = {test.difference: test.holds for test in result.security.stress}
    assert verdicts.keys() - expected.keys() == {"battery wear"}
    assert {name: verdicts[name] for name in expected} == expected
    for test in result.security.stress:
        assert test.holds == (
            test.max_loading_percent <= 100.00001 and test.min_voltage_pu >= 0.9499999
        )


def test_the_figures_are_those_of_the_power_flow(fragile):
    problem, result = fragile
    excess = excess_at(problem, problem.unpriced_import_kw.max(axis=1))
    (test,) = [test for test in result.security.stress if test.difference == IGNORED]
    limits = problem.feeder.limits
    assert test.max_loading_percent == pytest.approx(100 + 100 * excess[:, limits.loading].max())
    assert test.min_voltage_pu == pytest.approx(0.95 - excess[:, limits.low_voltage].max())


def test_the_warning_names_what_breaks_and_the_option_that_covers_it(fragile):
    _, result = fragile
    assert result.security.secure
    (warning,) = stress_warnings(result)
    for test in result.security.stress:
        assert (test.difference in warning) != test.holds
    assert f"{IGNORED} (covered by tariff.excess_price" in warning


def test_limits_leave_only_the_base_load_and_a_load_margin_covers_that():
    firm = {"excess_price": 1}
    _, result = priced(rated(25, tariff=firm))
    assert [test.difference for test in result.security.stress if not test.holds] == [HIGHER_LOAD]
    assert f"{HIGHER_LOAD} (covered by uncertainty.load_margin)" in stress_warnings(result)[0]
    _, result = priced(rated(25, tariff=firm, uncertainty={"load_margin": 0.05}))
    assert all(test.holds for test in result.security.stress)
    assert not stress_warnings(result)


def test_a_feeder_with_room_passes_every_test():
    _, result = priced(roomy())
    assert [test.holds for test in result.security.stress] == [True] * 6
    assert result.warnings == []


def test_a_tariff_that_is_not_secure_is_tested_but_not_called_secure_as_described():
    _, result = priced(rated(31, tariff={"cap": 0.2}))
    assert not result.security.secure
    assert not any(test.holds for test in result.security.stress if test.difference == MISREAD)
    assert len(result.security.stress) == 6
    assert not stress_warnings(result)
