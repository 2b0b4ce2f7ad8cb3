import pytest

from tests.models.promises import priced
from tests.models.variants import rated, roomy, sunny


def coverage_of(request):
    security = priced(request)[1].security
    return " ".join(security.covers), " ".join(security.does_not_cover)


def test_prices_alone_cover_only_what_is_described():
    covered, uncovered = coverage_of(roomy())
    assert covered == (
        "Stations as described on 3 scenario days, whichever of their cheapest plans they pick."
    )
    for option in ("price_tolerance", "excess_price", "load_margin"):
        assert f"({option})" in uncovered
    assert "Unbalanced phases" in uncovered


@pytest.mark.parametrize(
    ("changes", "now_covered", "no_longer_missing"),
    [
        ({"uncertainty": {"price_tolerance": 0.002}}, "misread by up to 0.002", "price_tolerance"),
        ({"uncertainty": {"load_margin": 0.2}}, "up to 20% off either way", "load_margin"),
        ({"tariff": {"excess_price": 1}}, "keeps to its import limit", "excess_price"),
        (
            {"network": {"profiles": {"homes": {"low": 0.5, "expected": 0.6, "high": 0.9}}}},
            "any bands that they have.",
            "load_margin",
        ),
    ],
)
def test_each_option_moves_its_sentence_over(changes, now_covered, no_longer_missing):
    covered, uncovered = coverage_of(roomy(**changes))
    assert now_covered in covered
    assert no_longer_missing not in uncovered


def test_the_margin_reached_and_the_tie_rule_are_stated():
    request = roomy(uncertainty={"demand_margin": 0.1}, solver={"ties": "cooperative"})
    assert (
        "demand 20% higher, whichever of their cheapest plans the operator"
        in coverage_of(request)[0]
    )


def test_stations_for_which_passing_a_limit_can_pay_are_named():
    request = roomy(tariff={"excess_price": 1})
    assert "that can pay" not in coverage_of(request)[1]
    request["stations"][1]["curtailment_cost"] = 1
    assert "At market, the excess price is no more than" in coverage_of(request)[1]


def test_limits_do_not_claim_to_cover_high_voltage():
    assert "High voltage" in coverage_of(sunny(1215, tariff={"excess_price": 1}))[1]
    assert "High voltage" not in coverage_of(roomy(tariff={"excess_price": 1}))[1]


def test_a_tariff_that_is_not_secure_covers_nothing():
    assert coverage_of(rated(31, tariff={"cap": 0.2})) == ("", "")
