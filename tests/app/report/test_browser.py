"""The pages as a browser shows them."""

import numpy as np
from playwright.sync_api import expect

from app.report import Chart, Table, charts_page, job_page, jobs_page, plain
from models.pricing import solve
from models.problem.prepare import read_request
from models.schema.details import Outcome
from tests.app.report.outcomes import (
    PEAK,
    add_excess_price,
    add_stress_tests,
    large_request,
    made_up,
    make_insecure,
    named_request,
)
from tests.app.report.test_jobs import job
from tests.cases import hourly_weather, small_request

CHARTS = {"price-map", "price-parts", "feeder", "min_voltage", "loading"}
CHARTS |= {"import", "charge", "scenarios", "convergence"}
MARKUP = '</script><img src=x onerror=alert(1)><a href="x">a</a>&lt;%{x}{{7*7}}<!--'


def html_of(request, outcome, title="Prices"):
    return job_page(request, Outcome.model_validate(outcome), title)


def drawn_charts(page):
    charts = page.locator(".chart", has=page.locator(".trace path, .hm image"))
    return {chart.get_attribute("id") for chart in charts.all()}


def drawn(page, chart, name):
    return page.evaluate(
        "([id, name]) => document.getElementById(id).data.find((t) => t.name === name).y",
        [chart, name],
    )


def fits_its_window(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def point_at_cell(page, row, rows, period, periods=24, chart="price-map"):
    area = page.locator(f"#{chart} .nsewdrag")
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    x = box["x"] + box["width"] * (period + 0.5) / periods
    y = box["y"] + box["height"] * (row + 0.5) / rows
    page.mouse.move(x, y)
    page.locator(f"#{chart} .hovertext").wait_for()
    return x, y


def test_an_operator_reads_the_answers_and_asks_about_a_price_and_a_station(show):
    document = small_request()
    del document["stations"][1]["storage"]
    page = show(html_of(*made_up(document)))
    assert drawn_charts(page) == CHARTS
    for answer in page.locator(".answer").all():
        expect(answer).to_be_in_viewport(ratio=1)
    expect(page.locator("#feeder .annotation")).to_contain_text("bus 4, 0.9600 pu at 18:00")
    expect(page.locator("#feeder")).to_contain_text("depot")
    assert drawn(page, "min_voltage", "Limit") == [0.95] * 24
    cases = ("These prices", "Unpriced", "Feeder ignored")
    assert [drawn(page, "min_voltage", case)[PEAK] for case in cases] == [0.96, 0.94, 0.93]
    assert [drawn(page, "loading", case)[PEAK] for case in cases] == [70, 95, 99]
    assert drawn(page, "scenarios", "Worst-case weight") == [0, 0, 1]
    assert drawn(page, "convergence", "Best secure cost") == [None, 1234.5]
    buttons = page.locator("#feeder .modebar-btn").all()
    assert len(buttons) == 2
    assert not [b for b in buttons if "share" in b.get_attribute("data-title").lower()]

    expect(page.locator(".sum dd")).to_have_text(["0.200", "+ 0.100", "+ 0.250", "= 0.550"])
    expect(page.locator("#reason")).to_contain_text("bus 4 would reach 0.9300 pu")
    page.mouse.click(*point_at_cell(page, row=1, rows=2, period=3))
    expect(page.locator("#bus")).to_have_value("4")
    expect(page.locator("#period")).to_have_value("03:00")
    expect(page.locator("#reason")).to_have_text("This price is the floor itself.")
    page.select_option("#period", "18:00")
    expect(page.locator(".sum dd")).to_have_text(["0.200", "+ 0.100", "+ 0.000", "= 0.300"])

    assert drawn(page, "import", "Import")[0] == 12
    assert drawn(page, "charge", "State of charge")[0] == 16.7
    page.select_option("#station", index=1)
    page.select_option("#scenario", index=2)
    assert drawn(page, "import", "Import")[0] == 20
    assert drawn(page, "import", "Import limit")[PEAK] == 91.25
    expect(page.locator("#charge")).to_contain_text("This station has no battery.")


def test_users_text_stays_text_in_labels_and_under_the_pointer(show):
    tagged = "<b>x</b>"
    document = named_request([(MARKUP, tagged), ("<i>%{y}</i>", "&amp;%{z}")])
    document["network"]["lines"][0] |= {"id": "<br>&lt;", "max_current_a": 99}
    request, outcome = made_up(document)
    outcome["result"]["warnings"] = [MARKUP]
    make_insecure(outcome, {"line": MARKUP})
    page = show(html_of(request, outcome, title=MARKUP))

    assert page.title().startswith(MARKUP)
    for place in ("h1", "#warnings", "#violations", "#station", "#station-table"):
        expect(page.locator(place)).to_contain_text(MARKUP)
    ticks = page.locator("#price-map .ytick text").all_text_contents()
    assert set(ticks) == {f"Bus {tagged}", "Bus &amp;%{z}"}
    for text in (tagged, "<i>%{y}</i>", "Weakest point: bus &amp;%{z}"):
        expect(page.locator("#feeder")).to_contain_text(text)
    point_at_cell(page, row=1, rows=2, period=3)
    expect(page.locator("#price-map .hovertext")).to_contain_text("Bus &amp;%{z} at 03:00")
    page.locator("#loading .nsewdrag").hover()
    expect(page.locator("#loading .hoverlayer")).to_contain_text("branch <br>&lt;")
    page.locator("#feeder .point").nth(1).hover(force=True)
    expect(page.locator("#feeder .hovertext")).to_contain_text(f"Bus {tagged}")
    expect(page.locator("#feeder .hovertext")).to_contain_text("</script><img")
    expect(page.locator("img, .chart a")).to_have_count(0)


def test_a_real_insecure_result_of_one_scenario_on_unrated_lines_fits_a_phone(show):
    document = small_request(
        weather={"history": hourly_weather({"2026-01-13": -4})},
        uncertainty={"scenarios": 1},
        tariff={"floor": 0.3, "cap": 0.3},
    )
    del document["network"]["lines"][1]["max_current_a"]
    request, problem = read_request(document)
    outcome = solve(problem).outcome()
    page = show(job_page(request, outcome, "Prices"), width=380)

    assert drawn_charts(page) == CHARTS - {"loading"}
    assert "NOT SECURE" in page.title()
    expect(page.locator("#security")).to_contain_text("A limit breaks on 1 of 1 scenario day.")
    lowest = f"bus 3 reaches {outcome.result.security.min_voltage_pu:.4f} pu"
    expect(page.locator("#tightest")).to_contain_text(lowest)
    expect(page.locator("#tightest")).to_contain_text("No branch has a rating")
    expect(page.locator("#violations")).to_contain_text("Low voltage")
    expect(page.locator("#reason")).to_contain_text("The request fixes this price")
    assert page.locator("#feeder .annotation").bounding_box()["x"] < 380
    assert fits_its_window(page)


def test_a_click_on_a_limit_shows_that_station_and_the_stress_tests_fit_a_phone(show):
    request, outcome = made_up(named_request([("a", "x"), (MARKUP, "y")]))
    add_excess_price(outcome)
    add_stress_tests(outcome)
    page = show(html_of(request, outcome), width=380)
    assert drawn_charts(page) == CHARTS - {"loading"} | {"limit-use", "limit-cost"}
    expect(page.locator("#stress .badge.bad")).to_have_count(2)
    place = point_at_cell(page, row=1, rows=2, period=PEAK, chart="limit-use")
    expect(page.locator("#limit-use .hovertext")).to_contain_text("22 of 91.2 kW")
    page.mouse.click(*place)
    expect(page.locator("#station")).to_have_value(f"{MARKUP} (bus y)")
    assert drawn(page, "import", "Import limit")[PEAK] == 91.25
    assert fits_its_window(page)


def test_300_stations_on_1000_buses_over_100_periods(show):
    html = html_of(*made_up(large_request(), days=5))
    assert len(html) < 10_000_000
    page = show(html)
    assert drawn_charts(page) == CHARTS
    expect(page.locator("#period option")).to_have_count(100)
    expect(page.locator("#period")).to_contain_text("02:00+0200")
    expect(page.locator("#scenario option")).to_have_count(3)
    expect(page.get_by_text("only the 3 of 5")).to_be_visible()
    page.select_option("#station", index=299)
    assert drawn(page, "import", "Import") == [3004] * 100
    assert fits_its_window(page)


def test_a_page_of_charts_draws_them_and_runs_no_script_but_its_own(show):
    bars = {"type": "bar", "x": [plain("<b>so</b>"), "ro"], "y": np.array([1.5, np.nan])}
    blocks = [Table("Costs", ["method"], [[MARKUP]]), Chart(MARKUP, {"data": [bars]})]
    html = charts_page("Study", blocks).replace("<main>", "<main><script>alert(1)</script>")
    page = show(html, expected="Content Security Policy")
    assert drawn_charts(page) == {"chart-1"}
    expect(page.locator(".xtick").first).to_have_text("<b>so</b>")
    expect(page.locator("h2")).to_have_text(["Costs", MARKUP])
    expect(page.locator("td")).to_have_text(MARKUP)


def test_the_list_of_jobs_fits_a_phone_and_keeps_text_as_text(show):
    jobs = [job("succeeded"), job("failed", error={"code": "crashed", "detail": MARKUP})]
    page = show(jobs_page(jobs, None), width=380)
    expect(page.locator(".badge")).to_have_text(["Secure", "Failed"])
    expect(page.locator("tbody tr").last).to_contain_text(MARKUP)
    assert fits_its_window(page)
