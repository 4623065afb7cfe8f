"""Headless Chromium, for the scripts and the tests that read the site."""

import contextlib
import re
import shutil

from playwright.sync_api import sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome")
PROGRAM = next(filter(None, map(shutil.which, _NAMES)), None)
LAPTOP = {"width": 1280, "height": 900}
PATIENCE = 120_000  # milliseconds


@contextlib.contextmanager
def launch():
    quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=PROGRAM, args=quiet)
        yield browser
        browser.close()


def new_tab(browser, viewport=LAPTOP, home=None, **options):
    """A tab, and a list that gathers its faults. It may load files, and what lies under `home`.

    Options are those of Playwright's new_page.
    """
    page, faults = browser.new_page(viewport=viewport, **options), []
    page.set_default_timeout(PATIENCE)

    def screen(route):
        if home and route.request.url.startswith(f"{home}/"):
            route.continue_()
        else:
            faults.append(f"outside request: {route.request.url}")
            route.abort()

    page.route(re.compile(r"^(https?|wss?)://"), screen)
    page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    page.on("requestfailed", lambda request: faults.append(f"did not load: {request.url}"))
    return page, faults


def load(page, address):
    """Go there, and wait until it is typeset."""
    page.goto(address)
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    page.evaluate("async () => { await document.fonts.ready; }")
