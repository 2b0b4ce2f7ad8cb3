import datetime as dt
import io
import sys
from zoneinfo import ZoneInfo

from app.cli.progress import progress_display
from app.cli.summary import summarise
from models.schema.result import BusPrices, Progress, Violation
from tests.app.api.harness import small_outcome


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
    assert "Headroom" not in summarise(result)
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
