"""Every page under axe-core, and the pictures on small screens."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser import ROOT, wait_for_model
from tests.ui.screen import explore, go_to

pytestmark = pytest.mark.browser

AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"
SAMPLE = "/?log=purchase-to-pay"
LABEL_SIZE = "svg => svg.getScreenCTM().a * svg.getAttribute('font-size')"
LAST_TO_ARRIVE = {
    "Log": ".js-plotly-plot",
    "Deviations": ".viewer .marked",
    "Groups": ".rows tbody tr",
    "Trade-off": ".viewer .node",
    "Compare": "table",
    "Study": '[data-testid="stCaptionContainer"]',
}


def serious_faults(page):
    page.evaluate(AXE.read_text("utf-8"))
    faults = [each for each in page.evaluate("axe.run()")["violations"] if each["impact"] in ("serious", "critical")]
    return [(fault["id"], fault["nodes"][0]["html"]) for fault in faults]


def open_panel(page):
    page.locator(".viewer").focus()
    page.locator('.task[data-label="Pay invoice"]').press("Enter")
    expect(page.locator(".st-key-panel .title")).to_have_text("Pay invoice")
    expect(page.locator('.task.marked[data-label="Pay invoice"]')).to_be_attached()


@pytest.mark.skipif(not AXE.exists(), reason="axe-core is not installed: run npm ci")
def test_axe_finds_nothing_serious_on_any_page(app, visit):
    page = explore(visit, app.url + SAMPLE)
    open_panel(page)
    assert serious_faults(page) == []
    for title, selector in LAST_TO_ARRIVE.items():
        go_to(page, title)
        expect(page.locator('[data-test-script-state="notRunning"]')).to_be_attached()
        expect(page.locator(selector).first).to_be_visible()
        assert serious_faults(page) == [], title


@pytest.mark.parametrize(("width", "height"), [(390, 844), (768, 1024), (1440, 900)])
def test_the_picture_and_its_panel_fit_the_window_with_readable_labels(app, visit, width, height):
    page = visit(app.url + SAMPLE, viewport={"width": width, "height": height}, reduced_motion="reduce")
    wait_for_model(page)
    assert page.locator(".st-key-header").bounding_box()["height"] < 110
    open_panel(page)
    expect(page.locator('.task[data-label="Pay invoice"]')).to_be_in_viewport(ratio=0.99)
    for title in ("Explore", "Deviations"):
        go_to(page, title)
        expect(page.locator(".viewer .marked").first).to_be_attached()
        picture, panel = (page.locator(selector).bounding_box() for selector in (".viewer", ".st-key-panel"))
        assert max(box["x"] + box["width"] for box in (picture, panel)) <= width
        assert panel["x"] >= picture["x"] + picture["width"] or panel["y"] >= picture["y"] + picture["height"]
        assert page.locator(".canvas > svg").evaluate(LABEL_SIZE) >= 10


def test_a_link_to_the_trade_off_page_on_a_phone_wraps_the_model_and_keeps_it_readable(app, visit):
    page = visit(f"{app.url}/trade_off?log=purchase-to-pay", viewport={"width": 390, "height": 844})
    picture = page.locator(".st-key-position .canvas > svg")
    expect(picture).to_have_attribute("width", re.compile(r"^[1-5]\d\d$"))
    assert picture.evaluate(LABEL_SIZE) >= 10
