"""Driving the Log page."""

from playwright.sync_api import expect

from tests.browser import upload
from tests.ui.screen import file_of, log_menu


def settle(page):
    expect(page.locator('[data-test-script-state="notRunning"]')).to_be_attached()
    assert page.get_by_test_id("stException").all_inner_texts() == []


def log_page(visit, app):
    page = visit(f"{app.url}/log", reduced_motion="reduce")
    expect(page.locator(".st-key-chart_activities .barlayer")).to_be_attached()
    settle(page)
    return page


def open_file(page, name, content):
    upload(page, file_of(name, content))
    expect(log_menu(page)).to_have_value(f"{name} (uploaded)")
    settle(page)


def open_tab(page, name, landmark):
    page.get_by_role("tab", name=name).click()
    expect(page.locator(landmark).first).to_be_visible()
    settle(page)


def figure(page, name):
    return page.locator(f'[data-figure="{name}"] dd')


def choose(page, label, option):
    """Pick an option of a select box, or add one to a multiselect."""
    box = page.get_by_role("combobox", name=label).last
    box.click()
    page.get_by_role("option", name=option).first.click()
    if page.get_by_role("listbox").is_visible():
        page.get_by_text(label, exact=True).first.click()


def download(page, menu, item):
    page.get_by_role("button", name=menu).first.click()
    with page.expect_download() as saved:
        page.get_by_role("button", name=item).click()
    page.keyboard.press("Escape")
    expect(page.get_by_test_id("stPopoverBody")).to_be_hidden()
    return saved.value.path().read_bytes()
