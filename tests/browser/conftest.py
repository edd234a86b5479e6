import os

import pytest
from playwright.sync_api import sync_playwright

from testbed.server import NO_CHROMIUM, Server, find_chromium, launch_chromium
from testbed.tab import Tab
from tests.browser.engines import Firefox, WebKit

LAPTOP = {"width": 1366, "height": 768}


def do_without(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session", params=[Firefox, WebKit], ids=["firefox", "webkit"])
def engine(request):
    """A browser other than Chromium, not yet started."""
    if not request.param.is_installed():
        do_without(request.param.MISSING)
    return request.param


@pytest.fixture(scope="session")
def chromium():
    if not find_chromium():
        do_without(NO_CHROMIUM)
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="session")
def laptop(chromium):
    """Shared between tests for its cache. What the app keeps in the browser belongs to one tab."""
    return chromium.new_context(viewport=LAPTOP)


@pytest.fixture
def new_tab(laptop):
    """Opens tabs, and afterwards holds each to a clean console and log and to the app's own origin."""
    tabs = []

    def open_tab(server, context=laptop):
        tabs.append(Tab(context, server))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.page.close()
    assert [fault for tab in tabs for fault in tab.faults()] == []


@pytest.fixture(scope="session")
def lasting_tab(laptop, server):
    return Tab(laptop, server)


@pytest.fixture
def tab(lasting_tab, request):
    """One tab serves test after test, as it would serve a user. Each test opens a model of its own."""
    failures, page = request.session.testsfailed, lasting_tab.page
    yield lasting_tab
    page.mouse.up()
    page.set_viewport_size(LAPTOP)
    page.emulate_media(color_scheme="light")
    page.locator(".toast").evaluate_all("(toasts) => toasts.forEach((toast) => toast.remove())")
    if request.session.testsfailed > failures:
        page.goto("about:blank")
    assert lasting_tab.faults() == []
