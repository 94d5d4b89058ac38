"""With the connection stalled, whatever a slider move shows was in the browser already."""

import pytest
from playwright.sync_api import expect

from tests.browser import eventually, wait_for_model
from tests.ui.screen import explore, measure, sliders_of

RECORD_PICTURES = """canvas => {
  window.pictures = [];
  const record = () => pictures.push(canvas.querySelectorAll(".task").length);
  new MutationObserver(record).observe(canvas, { childList: true });
}"""


@pytest.fixture
def page(visit, app_cable):
    page = explore(visit, f"{app_cable.url}?log=help-desk&top_k=6")
    wait_for_picture_ahead(page)
    return page


def wait_for_picture_ahead(page):
    page.wait_for_function("element => element.sliders.ahead.at([99.5, 5])", arg=sliders_of(page))


def offered_url(page):
    return sliders_of(page).evaluate("element => element.sliders.ahead.url")


def click_and_wait_for_answer(page, target):
    before = offered_url(page)
    target.click()
    eventually(lambda: offered_url(page) != before, "the answer")


def step_down_unanswered(page, app_cable):
    app_cable.stall()
    page.locator("#top_k").press("ArrowLeft")


def test_a_move_shows_the_servers_picture_before_its_answer(page, app_cable):
    size = measure(page, "Size").inner_text()
    page.locator(".canvas").evaluate(RECORD_PICTURES)
    step_down_unanswered(page, app_cable)
    expect(page.locator(".task")).to_have_count(5)
    assert measure(page, "Size").inner_text() == size
    app_cable.mend()
    wait_for_model(page)
    expect(measure(page, "Size")).not_to_have_text(size)
    assert page.evaluate("pictures") == [5]  # an answer that differed would have been swapped in


def test_pictures_ahead_follow_the_view(page, app_cable):
    click_and_wait_for_answer(page, page.locator(".st-key-overlay").get_by_text("Deviations"))
    expect(page.locator(".deviation")).to_have_count(0)
    wait_for_picture_ahead(page)
    step_down_unanswered(page, app_cable)
    expect(page.locator(".task")).to_have_count(5)
    assert page.locator(".deviation").count() == 0


def test_a_picture_with_a_selection_waits_for_the_server(page, app_cable):
    click_and_wait_for_answer(page, page.locator(".task").first)
    step_down_unanswered(page, app_cable)
    expect(page.locator("html")).to_have_attribute("data-unanswered", "")
    assert page.locator(".task").count() == 6


def test_the_pictures_are_given_once(page, app_cable):
    assert page.request.get(app_cable.url + offered_url(page)).status == 204
