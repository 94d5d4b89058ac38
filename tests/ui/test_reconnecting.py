"""A visitor's upload and settings after a reload, a cut connection and a restarted server."""

import time
from contextlib import closing

import pytest
from playwright.sync_api import expect

from tests.browser import free_port, run_pim, set_slider, wait_for_model
from tests.cable import Cable
from tests.ui.pages.log.screen import choose
from tests.ui.screen import csv_of, explore, go_to, log_menu, offered_logs, open_upload, sliders_of, tasks

MINE = csv_of({"abcd": 5, "abc": 3, "ab": 2, "xyz": 1})
SESSION_SECONDS = 1  # for which Streamlit keeps a session without a connection; two minutes by default


@pytest.fixture
def port():
    return free_port()


@pytest.fixture
def cable(port):
    with closing(Cable(port)) as cable:
        yield cable


def serve(port, tmp_path):
    (tmp_path / ".streamlit").mkdir(exist_ok=True)
    (tmp_path / ".streamlit/config.toml").write_text(f"[server]\ndisconnectedSessionTTL = {SESSION_SECONDS}")
    return run_pim("app", port=port, cwd=tmp_path)


def own_view(visit, url):
    """An upload, with a filter and a moved slider."""
    page = explore(visit, url)
    open_upload(page, "mine.csv", MINE)
    go_to(page, "Log")
    page.get_by_role("button", name="Add filter").click()
    choose(page, "Cases that have any of", "b")
    expect(page.get_by_role("dialog")).to_contain_text("Keeps 10 of 11 cases")
    page.get_by_role("button", name="Apply filter").click()
    expect(page.locator(".st-key-chips")).to_be_visible()
    go_to(page, "Explore")
    wait_for_model(page)
    set_slider(page, "Top k", 3)
    page.wait_for_url("**/?log=upload&*top_k=3")
    return page


def expect_own_view(page, activities="abc"):
    expect(log_menu(page)).to_have_value("mine.csv (uploaded)")
    expect(page.locator(".st-key-chips")).to_contain_text("10 of 11 cases")
    wait_for_model(page)
    expect(page.get_by_role("spinbutton", name="Top k")).to_have_value(str(len(activities)))
    assert tasks(page) == set(activities)


def test_a_reload_and_a_long_break_keep_the_upload_and_its_settings(visit, port, cable, tmp_path):
    with serve(port, tmp_path):
        page = own_view(visit, cable.url)
        page.reload()
        expect_own_view(page)

        cable.stall()
        page.locator("#top_k").press("ArrowLeft")
        expect(page.locator("html")).to_have_attribute("data-unanswered", "")
        expect(page.locator(".st-key-stage")).not_to_have_css("opacity", "1")
        cable.cut()
        expect(page.get_by_test_id("stMain")).to_have_attribute("inert", "")
        time.sleep(SESSION_SECONDS + 1)
        with page.expect_event("load"):
            cable.mend()
        expect_own_view(page)
        set_slider(page, "Top k", 2)
        expect_own_view(page, "ab")

        neighbour = page.context.new_page()
        neighbour.goto(page.url)
        expect(neighbour.get_by_text("Uploads are private")).to_be_visible()
        assert "mine.csv (uploaded)" not in offered_logs(neighbour)

        page.goto(f"{cable.url}?log=running-example")
        wait_for_model(page)
        log_menu(page).click()
        page.get_by_role("option", name="mine.csv").click()
        expect(page.locator(".st-key-chips")).to_be_visible()
        expect(page.get_by_role("spinbutton", name="Top k")).to_have_value("2")


def test_after_a_restart_the_page_says_that_the_upload_is_gone(visit, port, cable, tmp_path):
    with serve(port, tmp_path):
        page = own_view(visit, cable.url)
    with serve(port, tmp_path):
        expect(page.get_by_test_id("stAlert")).to_contain_text("mine.csv is no longer on the server")
        wait_for_model(page)
        assert tasks(page).isdisjoint("abc")
        open_upload(page, "mine.csv", MINE)
        expect_own_view(page)
        expect(page.get_by_test_id("stAlert")).to_have_count(0)


def test_a_short_break_keeps_the_page_as_it_is(app_cable, visit):
    page = explore(visit, f"{app_cable.url}?log=running-example")
    page.evaluate("window.isSamePage = true")
    app_cable.cut()
    expect(page.locator("html")).to_have_attribute("data-offline", "")
    app_cable.mend()
    expect(page.locator("html")).not_to_have_attribute("data-offline", "")
    set_slider(page, "Top k", 2)
    assert len(tasks(page)) == 2 and page.evaluate("window.isSamePage")


def test_late_answers_can_bring_back_a_recent_picture(app_cable, visit):
    page = explore(visit, f"{app_cable.url}?log=help-desk")
    switch, paths = page.locator(".st-key-overlay").get_by_text("Deviations"), page.locator(".deviation")
    for count in (0, paths.count()):
        switch.click()
        expect(paths).to_have_count(count)
        expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    app_cable.stall(answers_only=True)
    for ask in (lambda: sliders_of(page).evaluate("element => element.sliders.request()"), switch.click):
        ask()
        time.sleep(0.5)  # for the server to answer each by itself
    app_cable.mend()
    expect(paths).to_have_count(0)
