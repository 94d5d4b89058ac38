"""The Study page in Chromium."""

from playwright.sync_api import expect

from tests.browser import type_into


def try_passcode(page, folder, passcode):
    page.get_by_role("tab", name="Open a study").click()
    box = page.get_by_role("combobox", name="Folder of the study")
    type_into(box, folder)
    page.get_by_role("option", name=str(folder)).click()
    send_passcode(page, passcode)


def send_passcode(page, passcode):
    type_into(page.get_by_label("Passcode", exact=True), passcode)
    page.get_by_test_id("stForm").get_by_role("button", name="Open", exact=True).last.click()


def open_tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()


def choose(page, label, option):
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option).click()


def expect_metric(page, label, value):
    metric = page.get_by_test_id("stMetric").filter(has_text=label)
    expect(metric.get_by_test_id("stMetricValue")).to_have_text(str(value))


def expect_table(page, key, rows):
    expect(page.locator(f".st-key-{key} tbody :is(th, td)")).to_have_text([str(cell) for row in rows for cell in row])
