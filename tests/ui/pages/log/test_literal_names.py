"""Names that look like HTML, Markdown, LaTeX or formulas stay text, on every page."""

import csv
import io

import pytest
from playwright.sync_api import expect

from pim.log.reading.reader import read
from tests.log.logs import INPUTS
from tests.ui.pages.log.screen import choose, log_page, open_file, open_tab, settle
from tests.ui.screen import go_to

pytestmark = pytest.mark.browser

MARKDOWN = "**stars** [link](x) $x$ :red[r]"
HTML = "<b>bold</b> & <script>alert(1)</script>"
LEAST_SHOWN = 28  # characters of a long name
INTERPRETED = 'b:text-is("bold"), strong:text-is("stars"), a[href="x"], .katex, tspan:text-is("bold")'


@pytest.fixture(scope="module")
def awkward():
    content = (INPUTS / "awkward_names.csv").read_bytes()
    return content, read(content).variants.trace(0)


@pytest.fixture
def page(visit, app):
    page = log_page(visit, app)
    alerts = []
    page.on("dialog", lambda dialog: (alerts.append(dialog.message), dialog.dismiss()))
    yield page
    assert alerts == []


def assert_literal(page, selector, names):
    """A long name may be cut short."""
    for name in names:
        expect(page.locator(selector).filter(has_text=name[:LEAST_SHOWN]).first).to_be_attached()
    settle(page)
    assert page.locator(INTERPRETED).count() == 0


def test_the_names_of_the_file_show_on_every_page(page, awkward):
    content, names = awkward
    open_file(page, "awkward_names.csv", content)
    assert_literal(page, ".st-key-chart_activities .ytick text", names)
    for tab, selector in (
        ("Variants", ".chevron"),
        ("Graph", ".task .label"),
        ("Cases", ".log-case li b"),
        ("File", ".log-preview td"),
    ):
        open_tab(page, tab, selector)
        assert_literal(page, selector, names)
    for title, frame in (("Explore", "picture"), ("Deviations", "views"), ("Trade-off", ""), ("Compare", "")):
        go_to(page, title)
        settle(page)
        assert_literal(page, f".st-key-{frame} .task .label" if frame else ".task .label", names)
    go_to(page, "Study")
    assert_literal(page, ".st-key-study_start", ["awkward_names"])


def test_names_show_in_ids_attributes_filters_and_deviations(page, awkward):
    names, table = awkward[1], io.StringIO()
    traces = [names] * 300 + [tuple(other for other in names if other != name) for name in (HTML, MARKDOWN)]
    rows = [(f"{HTML}{case}", name, HTML) for case, trace in enumerate(traces) for name in trace]
    csv.writer(table).writerows([("case", "activity", MARKDOWN), *rows])
    open_file(page, "noisy.csv", table.getvalue().encode())
    open_tab(page, "Cases", ".log-case")
    assert_literal(page, ".st-key-card_case h4", [HTML])
    assert_literal(page, ".log-case .attributes", [HTML, MARKDOWN])
    open_tab(page, "File", ".log-preview")
    assert_literal(page, ".log-preview th", [MARKDOWN])

    page.get_by_role("button", name="Add filter").click()
    page.get_by_role("dialog").get_by_text("Attribute values").click()
    choose(page, "Cases that have, on any event,", HTML)
    page.get_by_role("button", name="Apply filter").click()
    assert_literal(page, ".st-key-chips button", [HTML, MARKDOWN])

    go_to(page, "Deviations")
    assert_literal(page, ".rows tbody td", [HTML, MARKDOWN])
