import datetime as dt
import io
import sys
from zoneinfo import ZoneInfo

from app.cli.progress import progress_display
from app.cli.summary import summarise
from models.schema.result import BusPrices, Progress, Violation
from tests.app.api.harness import small_outcome
from tests.app.report.outcomes import (
    add_excess_price,
    add_stress_tests,
    made_up_result,
    make_insecure,
    named_request,
)


def summary_with(**changes):
    return summarise(small_outcome().result.model_copy(update=changes))


def test_the_repeated_autumn_hour_is_told_apart_and_prices_are_exact():
    midnight = dt.datetime(2026, 10, 24, 22, tzinfo=dt.UTC)
    zone = ZoneInfo("Europe/Amsterdam")
    periods = [(midnight + dt.timedelta(hours=n)).astimezone(zone) for n in range(25)]
    prices = [BusPrices(bus="3", stations=[], price=[0.1, 0.1, -0.00005, 0.25] + [0.1] * 21)]
    rows = [line.split() for line in summary_with(periods=periods, prices=prices).splitlines()]
    assert rows[4:6] == [["02:00+0200", "-0.00005"], ["02:00+0100", "0.25000"]]


def test_many_buses_get_a_row_each():
    prices = [BusPrices(bus=f"b{n}", stations=[], price=[0.2, 0.4] * 12) for n in range(11)]
    rows = [line.split() for line in summary_with(prices=prices).splitlines()]
    assert ["b10", "0.20", "0.30", "0.40"] in rows


def test_a_diverging_base_load_is_explained_and_warnings_are_shown():
    result = small_outcome().result
    diverged = Violation(
        date=result.scenarios[0].date,
        period=result.periods[18],
        kind="no_power_flow",
        value=None,
        limit=None,
        cause="base_load",
    )
    security = result.security.model_copy(update={"secure": False, "violations": [diverged] * 7})
    text = summary_with(security=security, warnings=["Two days were dropped."])
    assert "18:00: the power flow has no solution; caused by the base load alone" in text
    assert "on 1 of 3 scenario days" in text and "and 2 more" in text
    assert "warning: Two days were dropped." in text


def test_the_margin_reached_and_its_premium_are_shown():
    result = small_outcome().result
    assert "of the cost buys" not in summarise(result)
    text = summary_with(
        security=result.security.model_copy(update={"secure": True, "margin_reached": 0.3}),
        cost=result.cost.model_copy(update={"headroom_premium": 23.6}),
    )
    assert "23.60 of the cost buys twice the demand margin" in text
    assert text.endswith("scenario days, and with demand 30% higher.")


def test_a_terminal_shows_the_progress(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "100")
    with progress_display() as show:
        show(Progress(stage="searching", iteration=2, upper_bound=5425.5))
    assert "searching, round 2, best secure cost 5,425.50" in terminal.getvalue()


def test_the_stress_tests_and_what_secure_covers_stand_above_the_verdict():
    assert "cover" not in summarise(made_up_result())
    *_, stress, coverage, verdict = summarise(made_up_result(None, add_stress_tests)).split("\n\n")
    assert stress.splitlines()[1:] == [
        "Difference                   Limits       Voltage, pu  Loading",
        "battery wear                   hold  0.9600 to 1.0000    70.0%",
        "base load 5% higher          BROKEN  0.9412 to 1.0000   104.2%",
        "stations that ignore prices  BROKEN     no power flow        -",
    ]
    assert coverage.splitlines() == [
        "Secure covers:",
        "  - Any way of breaking a tie.",
        "It does not cover:",
        "  - A base load that differs.",
        "  - Stations that misread a price.",
    ]
    assert verdict.startswith("SECURE")
    insecure = made_up_result(None, add_stress_tests, make_insecure)
    assert "Secure would cover:" in summarise(insecure)


def test_limits_are_shown_where_they_are_part_of_the_tariff_and_the_dearest_of_many_first():
    assert "Import limits" not in summarise(made_up_result())
    many = named_request([(f"s{k}", "x") for k in range(12)])
    lines = summarise(made_up_result(many, add_excess_price)).split("\n\n")[1].splitlines()
    assert "a kWh above one costs 1.00 to 1.50 CNY (the 10 of 12 stations" in lines[0]
    assert " ".join(lines[2].split()) == "s11 101.2 18:00 211.0 0.3000 CNY at 18:00"
    assert [line.split()[0] for line in lines[2:-1]] == [f"s{k}" for k in range(11, 1, -1)]
