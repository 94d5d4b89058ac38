import pytest
from playwright.sync_api import expect

from tests.browser import wait_for_model
from tests.evaluation.test_reshaping import with_roaming
from tests.ui.screen import csv_of, explore, measure, open_upload, tasks

pytestmark = pytest.mark.browser


def click_twice(page, first, second):
    """Make a double click whose second click comes when the page has answered the first, and hits another button."""
    first.click()
    second.hover()
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)


def test_the_offer_and_a_tasks_panel_reshape_the_log_and_a_double_click_acts_once(app, visit):
    page, variants = explore(visit, f"{app.url}?log=running-example"), with_roaming(["arbcrdef"], "xyz").variants
    open_upload(page, "log.csv", csv_of({variants.trace(index): count for index, count in enumerate(variants.counts)}))
    line, panel, chips = (page.locator(f".st-key-{key}") for key in ("offer_line", "panel", "chips"))
    expect(line).to_contain_text("occur almost anywhere")
    line.get_by_role("button", name="Apply").click()
    expect(chips.get_by_role("button")).to_contain_text(["Hide"])
    expect(line).to_have_count(0)
    wait_for_model(page)
    assert tasks(page) == set("arbcdef")

    page.locator('.task[data-label="r"]').click()
    panel.get_by_role("button", name="Split by where it occurs").click()
    panel.get_by_role("button", name="Preview").click()
    expect(page.locator(".task.previewed")).to_have_count(2)
    panel.get_by_role("button", name="Apply").click()
    expect(chips.get_by_role("button")).to_contain_text(["Hide", "Split"])
    expect(measure(page, "Fitting cases")).to_have_text("100%")

    page.locator('.task[data-label="b"]').click()
    click_twice(page, panel.get_by_role("button", name="Lock"), panel.get_by_role("button", name="Unlock"))
    panel.get_by_role("button", name="Close").click()
    expect(panel).to_have_count(0)
    expect(page.locator(".task.locked")).to_have_count(1)
