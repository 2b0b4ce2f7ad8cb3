"""Headless Chromium. Run as a module, it retakes the README's picture of the report."""

import shutil
import sys
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome")


def find_chromium():
    return next(filter(None, map(shutil.which, _NAMES)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium())


def take_readme_picture(path):
    from app.example import example_request
    from app.report import job_page
    from models.pricing import solve
    from models.problem.prepare import read_request

    request, problem = read_request(example_request())
    html = job_page(request, solve(problem).outcome(), f"Prices for {request.day}")
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1360, "height": 2000})
        page.set_content(html)
        page.locator("#reason:not(:empty)").wait_for()
        box = page.locator("section", has=page.locator("#min_voltage")).bounding_box()
        clip = {"x": 0, "y": 0, "width": 1360, "height": box["y"] + box["height"] + 12}
        page.screenshot(path=path, clip=clip, full_page=True)


if __name__ == "__main__":
    take_readme_picture(Path(sys.argv[1]))
