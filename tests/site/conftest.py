"""The built site and a real browser. Build the site first with `python course.py book`."""

import contextlib
import os

import pytest
from playwright.sync_api import expect

from book.tools import browser

expect.set_options(timeout=120_000)  # a busy machine is no fault


def cannot_run(reason):
    (pytest.fail if os.environ.get("SPARES_REQUIRE_BROWSER") else pytest.skip)(reason)


@pytest.fixture(scope="module")
def built():
    if not browser.SITE.is_dir():
        cannot_run("The site is not built. Run `python course.py book`.")
    return browser.SITE


@pytest.fixture(scope="module")
def site(built):
    with browser.served(built) as address:
        yield address


@pytest.fixture(scope="module")
def chromium():
    with contextlib.ExitStack() as stack:
        try:
            started = stack.enter_context(browser.chromium())
        except browser.NoBrowser as error:
            cannot_run(str(error))
        yield started


@pytest.fixture
def tab(site, chromium):
    """A tab that fails its test on a script error, a failed request, or one that leaves the site."""
    faults = []

    def stay_on_site(route):
        if route.request.url.startswith(site):
            return route.continue_()
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    with chromium.new_context(viewport={"width": 1300, "height": 900}) as context:
        context.route("**/*", stay_on_site)
        context.set_default_timeout(120_000)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("response", lambda reply: reply.status < 400 or faults.append(f"{reply.status} {reply.url}"))
        page.on("requestfailed", lambda r: "ABORTED" in r.failure or faults.append(f"{r.failure} {r.url}"))
        yield page
    assert faults == []
