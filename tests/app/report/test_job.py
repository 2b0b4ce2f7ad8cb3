"""What the report says, read from its HTML."""

import datetime as dt
import html
import json
import re

import pytest

from app.report import job_page
from models.schema.details import Outcome
from tests.app.report.outcomes import PEAK, add_stress_tests, made_up, make_insecure
from tests.cases import small_request


class Report:
    def __init__(self, request, outcome):
        page = job_page(request, Outcome.model_validate(outcome), "Prices")
        self._body, _, scripts = page.partition('<script type="application/json" id="data">')
        self.data = json.loads(scripts.partition("</script>")[0])

    def text(self, element_id):
        inner = re.search(rf'id="{element_id}">(.*?)</(section|details)>', self._body, re.S)[1]
        return " ".join(html.unescape(re.sub("<.*?>", " ", inner)).split())

    def trace(self, chart, name):
        return next(t for t in self.data["figures"][chart]["data"] if t.get("name") == name)

    def reason(self, bus, period):
        return self.data["prices"]["reasons"][self.data["prices"]["reason_of"][bus][period]]


def with_network(**fields):
    return small_request(network=small_request()["network"] | fields)


def test_the_four_answers():
    report = Report(*made_up())
    assert report.text("security") == (
        "Is the day secure? Secure Every limit holds on 3 of 3 scenario days. "
        "Unpriced charging would break a limit during 18:00–19:00."
    )
    assert "1,234.50 CNY Purchase 1,100.00, losses 55.00, shedding 79.50" in report.text("cost")
    assert report.text("tightest").endswith(
        "Bus 4 at 18:00 At 18:00, bus 4 reaches 0.9600 pu (lower limit 0.95). "
        "At 18:00, branch 2-3 reaches 70.0% of its rating."
    )
    assert report.text("highest").endswith(
        "0.550 CNY/kWh Bus 3 at 18:00: floor 0.200, tariff rules +0.100, feeder +0.250. Priced "
        "with the feeder ignored, bus 4 would reach 0.9300 pu (lower limit 0.95) at 18:00."
    )


def test_a_secure_verdict_states_its_conditions():
    document = small_request(uncertainty={"demand_margin": 0.15}, solver={"ties": "cooperative"})
    request, outcome = made_up(document)
    assert "and with demand 15% higher" in Report(request, outcome).text("security")
    outcome["result"]["security"]["margin_held"] = False
    text = Report(request, outcome).text("security")
    assert "but not with demand 15% higher" in text
    assert "assumes that stations pick" in text


def test_twice_the_margin_is_shown_with_its_premium():
    request, outcome = made_up(small_request(uncertainty={"demand_margin": 0.15}))
    outcome["result"]["security"]["margin_reached"] = 0.3
    outcome["result"]["cost"]["headroom_premium"] = 23.6
    report = Report(request, outcome)
    assert "and with demand 30% higher" in report.text("security")
    assert "23.60 of the cost buys twice the demand margin" in report.text("cost")


def test_violations_are_grouped_by_place_and_cause_with_the_worst_first():
    request, outcome = made_up()
    periods = outcome["result"]["periods"]
    sag = {"kind": "min_voltage", "line": None, "bus": "4", "value": 0.94, "limit": 0.95}
    later = {"date": dt.date(2026, 1, 2), "period": periods[19], "value": 108}
    make_insecure(outcome, {}, later, sag | {"period": periods[23], "cause": "base_load"})
    report = Report(request, outcome)
    assert report.text("security").endswith(
        "Not secure A limit breaks on 2 of 3 scenario days. "
        "The base load alone causes 1 of 3 violations."
    )
    assert report.text("violations").endswith(
        "Low voltage bus 4 0.9400 pu (lower limit 0.95) 23:00–24:00 1 The base load alone "
        "Loading branch 2-3 108.0% of its rating 18:00–20:00 2 The stations"
    )
    assert "(not secure)" in report.text("price-table")
    assert report.trace("scenarios", "Cost, limit broken")["x"] == ["2026-01-01", "2026-01-02"]


def test_a_limit_broken_by_a_hair_does_not_read_as_met():
    request, outcome = made_up()
    outcome["comparison"]["priced"]["max_loading_percent"][PEAK] = 100.002
    assert "Branch 2-3 at 18:00 At 18:00, branch 2-3 reaches 100.002%" in Report(
        request, outcome
    ).text("tightest")


@pytest.mark.parametrize("periods", [[PEAK], range(24)])
def test_a_power_flow_with_no_solution_is_named_and_not_drawn_as_zero_volts(periods):
    request, outcome = made_up()
    make_insecure(outcome, dict.fromkeys(("line", "value", "limit")) | {"kind": "no_power_flow"})
    for period in periods:
        for case in ("priced", "cheapest"):
            for series in outcome["comparison"][case].values():
                series[period] = None
        for bus in outcome["voltages"]:
            bus["min_voltage_pu"][period] = bus["max_voltage_pu"][period] = 0
    report = Report(request, outcome)
    assert "No power flow The power flow has no solution" in report.text("tightest")
    assert "No power flow whole feeder" in report.text("violations")
    assert "no solution at 18:00" in report.reason(0, PEAK)
    assert "18:00" in report.trace("min_voltage", "These prices: no power flow")["x"]
    assert "0.0000 to" not in str(report.trace("feeder", "Bus")["hovertext"])


def test_a_source_set_at_its_upper_limit_is_no_weak_point_but_a_rise_towards_it_is():
    request, outcome = made_up(with_network(max_voltage_pu=1.0))
    report = Report(request, outcome)
    assert "upper limit" not in report.text("tightest")
    assert "max_voltage" not in report.data["figures"]

    request, outcome = made_up()
    outcome["voltages"][2]["max_voltage_pu"][12] = 1.048
    outcome["comparison"]["priced"]["max_voltage_pu"][12] = 1.048
    report = Report(request, outcome)
    assert "Bus 3 at 12:00 At 12:00, bus 3 reaches 1.0480 pu (upper" in report.text("tightest")
    assert report.trace("max_voltage", "Limit")["y"] == [1.05] * 24


def test_each_bus_is_held_against_its_own_limit():
    request, outcome = made_up(with_network(buses=[{"id": "3", "min_voltage_pu": 0.975}]))
    outcome["comparison"]["priced"]["min_voltage_pu"][PEAK] = 0.98
    outcome["comparison"]["priced"]["min_voltage_bus"][PEAK] = "3"
    report = Report(request, outcome)
    assert "bus 3 reaches 0.9800 pu (lower limit 0.975)" in report.text("tightest")
    assert report.trace("min_voltage", "These prices")["y"][PEAK - 1 : PEAK + 1] == [0.04, 0.005]
    assert report.trace("min_voltage", "Limit")["y"] == [0] * 24


def test_a_price_is_blamed_on_a_limit_only_where_the_data_shows_one():
    request, outcome = made_up()
    outcome["result"]["prices"][0]["price"][17] = 0.25
    report = Report(request, outcome)
    assert "would hold at 17:00 but break during 18:00–19:00" in report.reason(0, 17)
    assert report.reason(1, PEAK).startswith("The feeder adds nothing")

    outcome["comparison"]["cheapest"] = outcome["comparison"]["priced"]
    assert Report(request, outcome).reason(0, PEAK).endswith("would hold on every scenario day.")


def test_where_the_feeder_adds_nothing_to_the_top_price_the_answer_says_where_it_does():
    request, outcome = made_up()
    outcome["result"]["prices"][1]["price"][8] = 0.9
    outcome["comparison"]["cheapest_prices"][1]["price"][8] = 0.9
    text = Report(request, outcome).text("highest")
    assert text.endswith("feeder +0.000. The feeder adds most at bus 3, 18:00: +0.250.")


def test_the_parts_add_up_with_a_negative_floor_that_lies_between_two_steps():
    request, outcome = made_up(small_request(tariff={"floor": -0.00509, "cap": 1}))
    outcome["result"]["prices"][0]["price"][0] = -0.005
    prices = Report(request, outcome).data["prices"]
    assert (prices["floor"][0], prices["rules"][0][0], prices["feeder"][0][0]) == (
        -0.005,
        0.205,
        -0.205,
    )


def test_the_station_table_gives_limits_and_expectations_under_the_worst_weights():
    text = Report(*made_up()).text("station-table")
    assert "market 4 22.0 91.2 201.0 502.0 0.0 107.00" in text


def test_an_idle_branch_is_drawn_at_zero_and_not_as_a_gap():
    request, outcome = made_up()
    outcome["comparison"]["priced"]["max_loading_percent"][0] = 0
    outcome["comparison"]["priced"]["max_loading_line"][0] = None
    assert Report(request, outcome).trace("loading", "These prices")["y"][:2] == [0, 30]


def test_a_required_spread_that_only_moves_between_peak_hours_is_named():
    rule = {"min_spread": 0.05, "peak_hours": [8, PEAK], "valley_hours": [3]}
    request, outcome = made_up(small_request(tariff=small_request()["tariff"] | rule))
    assert "required spread" not in Report(request, outcome).text("highest")
    outcome["comparison"]["cheapest_prices"][0]["price"][8] = 0.45
    assert "required spread, moved from other peak" in Report(request, outcome).text("highest")


def test_what_secure_covers_and_the_stress_tests_are_shown_and_temper_the_verdict():
    request, outcome = made_up()
    add_stress_tests(outcome)
    report = Report(request, outcome)
    assert report.text("security").endswith("A limit breaks in 2 of 3 stress tests.")
    assert report.text("coverage").startswith(
        "What “secure” covers Any way of breaking a tie. What it does not cover A base load"
    )
    assert report.text("stress").endswith(
        "battery wear Hold 0.9600 to 1.0000 70.0% base load 5% higher Broken 0.9412 to 1.0000 "
        "104.2% stations that ignore prices Broken no power flow -"
    )
