from tests.app.report.outcomes import PEAK, add_excess_price, made_up
from tests.app.report.test_job import Report


def with_excess_price():
    request, outcome = made_up()
    add_excess_price(outcome)
    return request, outcome


def test_without_an_excess_price_limits_get_no_section():
    assert "limit-use" not in Report(*made_up()).data["figures"]


def test_the_highest_draw_of_any_day_stands_against_each_limit_and_the_dearest_come_first():
    report = Report(*with_excess_price())
    [use], [cost] = (report.data["figures"][id]["data"] for id in ("limit-use", "limit-cost"))
    assert use["y"] == cost["y"] == ["depot", "market"]
    assert (use["z"][0][0], use["customdata"][0][0]) == (6, [12, 200])
    assert [row[PEAK] for row in cost["z"]] == [0.15, 0.3]
    text = report.text("import-limits")
    assert "costs it 1.000 to 1.500 CNY. Of 2 stations, none passes its limit" in text
    assert text.endswith("saves, CNY market 18:00 91.2 22.0 0.3000 depot 18:00 90.2 12.0 0.1500")


def test_a_draw_above_a_limit_of_nothing_is_marked_and_unknown_costs_stay_blank():
    request, outcome = with_excess_price()
    for limit in outcome["result"]["import_limits"]:
        limit["marginal_cost_per_kw"] = None
    outcome["result"]["import_limits"][0]["import_limit_kw"][3] = 0
    report = Report(request, outcome)
    [use], [cost] = (report.data["figures"][id]["data"] for id in ("limit-use", "limit-cost"))
    assert use["z"][0][3] == use["zmax"]
    assert cost["z"] == [[None] * 24] * 2
    assert "1 passes its limit" in report.text("import-limits")
    assert "cost most" not in report.text("import-limits")
