import re
from contextlib import closing

import pytest

from tests.browser import chromium, leave, new_visitor, run_pim
from tests.cable import Cable

pytest_plugins = ["tests.time_limit"]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def app():
    """`pim app` with the samples alone; its address is `app.url`."""
    with run_pim("app") as server:
        yield server
        assert not re.search("deprecated|will be removed", server.output), server.output  # Streamlit only logs these.


@pytest.fixture
def app_cable(app):
    """The same app behind a connection that a test can stall or cut."""
    with closing(Cable(int(app.url.rpartition(":")[2]))) as cable:
        yield cable


@pytest.fixture
def visit(browser):
    """`visit(url)` opens a page as a new visitor. An uncaught script error in it fails the test."""
    pages, errors = [], []

    def visit(url, **settings):
        page = new_visitor(browser, **settings)
        pages.append(page)
        page.on("pageerror", lambda error: errors.append(error.stack))
        page.goto(url)
        return page

    yield visit
    for page in pages:
        leave(page.context)
    assert errors == []
