import os

import pytest

from tests.app.report.browser import chromium, find_chromium
from tests.servers import PATIENCE_S


# Playwright keeps an event loop running, which other modules' tests must not inherit.
@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("there is no chromium on PATH")
    with chromium() as launched:
        yield launched


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page from a file, offline. Any error, dialog or further request fails the test."""
    context, troubles = browser.new_context(offline=True), []
    context.set_default_timeout(PATIENCE_S * 1000)
    path = tmp_path / "page.html"

    def open_page(html, width=1360, expected=None):
        def note(text):
            if expected is None or expected not in text:
                troubles.append(text)

        path.write_text(html, "utf-8")
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        page.on("pageerror", lambda error: note(str(error)))
        page.on("console", lambda line: line.type == "error" and note(line.text))
        page.on("dialog", lambda dialog: (note(dialog.message), dialog.dismiss()))
        page.on("request", lambda sent: sent.url == path.as_uri() or note(sent.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert not troubles
