"""The board in a real browser, on a real service behind a path prefix."""

import datetime as dt
from contextlib import closing

import pytest
from playwright.sync_api import expect

from app.report import board
from app.scratch_service import scratch_service
from app.settings import Settings
from app.store import Store
from app.store.feeders import Feeder, FeederDay
from models.problem.prepare import read_request
from tests.app.api.harness import small_outcome
from tests.app.report.test_browser import fits_its_window
from tests.app.store.samples import feeder_job
from tests.cases import small_request

NOW = dt.datetime.now(dt.UTC)
ODD_NAME = "<img src=x onerror=alert(1)> #1?&"
# Today's jobs, and tomorrow's.
FEEDERS = {
    "fine": (["secure"], ["insecure", "secure"]),
    "doubted": (["secure"], ["secure", "insecure"]),
    ODD_NAME: (["secure"], ["secure"]),
    "forgotten": (["secure"], []),
    "broken": (["secure"], ["failed"]),
    "weak today": (["insecure"], ["secure"]),
    "weak": (["secure"], ["insecure"]),
    "busy": (["secure"], ["running"]),
}


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    database_url = f"sqlite:///{tmp_path_factory.mktemp('board') / 'jobs.db'}"
    settings = {"workers": "0", "api_keys": "ada:secret", "root_path": "/grid"}
    with (
        scratch_service(database_url=database_url, **settings) as url,
        closing(Store(Settings(database_url=database_url))) as store,
    ):
        request_json = read_request(small_request())[0].model_dump_json()
        # A zone where it is about noon, so that no midnight falls within the test.
        zone = f"Etc/GMT{NOW.hour - 12:+}"
        for name, days in FEEDERS.items():
            for ahead, endings in enumerate(days):
                day = NOW.date() + dt.timedelta(ahead)
                for ending in endings:
                    if name != "weak" or ending == "secure":
                        feeder_job(store, name, ending, day=day, timezone=zone)
                        continue
                    store.jobs.create(
                        "ada", request_json, day=day, time_limit_s=9, feeder=name, timezone=zone
                    )
                    outcome = small_outcome().model_copy(deep=True)
                    outcome.result.security.secure = False
                    store.leases.succeed(store.leases.claim(), outcome)
        yield f"{url}/grid/"


@pytest.fixture
def page(browser, served):
    login = {"username": "", "password": "secret"}
    with closing(browser.new_context(http_credentials=login)) as context:
        page, troubles = context.new_page(), []
        page.on("pageerror", troubles.append)
        page.on("dialog", lambda dialog: (troubles.append(dialog), dialog.dismiss()))
        page.on("console", lambda line: line.type == "error" and troubles.append(line.text))
        page.goto(served)
        yield page
    assert not troubles


def row_of(page, name):
    return page.locator(".board tr", has=page.get_by_role("link", name=name, exact=True))


def test_the_worst_feeders_come_first_and_lead_to_their_reports(page):
    names = ["weak", "weak today", "broken", "forgotten", "busy", "doubted", ODD_NAME, "fine"]
    expect(page.locator(".board tbody th")).to_have_text(names)
    expect(page.locator(".board td:last-child .badge")).to_have_text(
        ["Not secure", "Secure", "Missing", "Missing", "Running", "Secure", "Secure", "Secure"]
    )
    expect(page.locator("#today")).to_contain_text("7 of 8")
    expect(page.locator("#tomorrow .badge")).to_have_text(
        ["1 not secure", "2 missing", "1 running"]
    )
    expect(row_of(page, "broken")).to_contain_text("It fell.")
    expect(row_of(page, "doubted")).to_contain_text("A later job was not secure")
    page.set_viewport_size({"width": 380, "height": 800})
    assert fits_its_window(page)

    row_of(page, "weak").get_by_role("link", name="Report").last.click()
    expect(page.locator("h1")).to_contain_text("2027-01-14")
    assert "not secure" in page.title().lower()


def test_a_feeders_name_leads_to_its_jobs_and_its_prices(page):
    with page.expect_download() as saving:
        row_of(page, ODD_NAME).get_by_role("link", name="CSV").last.click()
    assert "Aarau" in saving.value.path().read_text("utf-8-sig")
    page.get_by_role("link", name=ODD_NAME).click()
    expect(page.locator(".jobs tbody tr")).to_have_count(2)
    page.get_by_role("link", name="Feeders").click()
    expect(page.locator(".board tbody tr")).to_have_count(len(FEEDERS))


def test_a_long_board_shows_the_worst_and_counts_all(monkeypatch):
    monkeypatch.setattr(board, "MOST_FEEDERS_SHOWN", 2)
    days = [FeederDay(NOW.date() + dt.timedelta(ahead), []) for ahead in (0, 1)]
    html = board.board_page(
        [Feeder(name, "UTC", NOW.date(), days) for name in "abc"], [], None, NOW
    )
    assert html.count('<th scope="row">') == 2
    assert "3 missing" in html and "These are the worst 2" in html
