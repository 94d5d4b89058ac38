import pytest
from playwright.sync_api import expect

from pim.base.wording import score, share
from pim.conformance.result import align
from pim.model.files import open_model
from tests.browser import set_slider, type_into, wait_for_model
from tests.examples import log_of
from tests.ui.screen import csv_of, explore, go_to, measure, open_upload, tasks

pytestmark = pytest.mark.browser

STEPS = {"c": "Create", "s": "Send", "n": "Notify", "a": "Add penalty", "p": "Pay", "d": "Collect", "j": "Appeal"}
# Simulated traffic fines: most are paid at once or collected, and some are still open or paid in parts.
CASES = {"csnad": 380, "cp": 290, "cs": 140, "csnap": 70, "csnapp": 60, "csp": 25, "csnpa": 25, "csnajd": 10}
FINES = {tuple(STEPS[step] for step in trace): cases for trace, cases in CASES.items()}


@pytest.fixture
def page(app, visit):
    page = explore(visit, f"{app.url}?log=running-example&refine=0")
    open_upload(page, "fines.csv", csv_of(FINES))
    return page


def fitting(page):
    return float(measure(page, "Fitting cases").inner_text().removesuffix("%"))


def click_the_most_frequent_path(page):
    paths = page.locator(".st-key-picture .deviation")
    cases = paths.evaluate_all("paths => paths.map(path => Number(path.dataset.cases))")
    paths.nth(cases.index(max(cases))).locator("text").click()


def press(scope, name):
    scope.locator("button:visible").filter(has_text=name).last.click()


def test_three_suggestions_make_most_cases_fit_and_the_download_is_that_model(page):
    shares, offer = [measure(page, "Fitting cases").inner_text()], page.locator(".st-key-offer_0")
    assert fitting(page) < 50
    for _ in range(3):
        click_the_most_frequent_path(page)
        shares.append(offer.locator('[data-effect="Fitting cases"] dd').first.inner_text())
        press(offer, "Preview")
        expect(page.locator(".st-key-picture .previewed").first).to_be_attached()
        press(offer, "Apply")
        expect(page.locator(".st-key-panel")).to_have_count(0)
        expect(page.locator(".st-key-picture .previewed")).to_have_count(0)
        expect(measure(page, "Fitting cases")).to_have_text(shares[-1])
        wait_for_model(page)
    assert fitting(page) > 85

    downloaded = {}
    press(page, "Download")
    for title in ("BPMN 2.0", "Report (HTML)"):
        with page.expect_download() as download:
            press(page, title)
        assert "-edited." in download.value.suggested_filename
        downloaded[title] = download.value.path().read_bytes()
    page.keyboard.press("Escape")
    variants = log_of(FINES).variants
    result = align(variants, open_model(downloaded["BPMN 2.0"], "model.bpmn").for_log(variants.activities, None).model)
    assert f"Cost: {result.cost:,}.".encode() in downloaded["Report (HTML)"]
    assert score(result.fitness) == measure(page, "Fitness").text_content()
    assert share(result.fitting_cases, variants.case_count) == shares[-1]

    press(page, "Undo")
    expect(measure(page, "Fitting cases")).to_have_text(shares[-2])
    press(page, "Redo")
    expect(measure(page, "Fitting cases")).to_have_text(shares[-1])
    press(page, "Your changes")
    expect(page.locator(".st-key-edits_list li")).to_have_count(3)
    press(page, "Back to the mined model")
    expect(measure(page, "Fitting cases")).to_have_text(shares[0])


def test_an_edit_an_accepted_deviation_and_cases_that_must_fit_hold_across_sliders_and_pages(page):
    panel, bar = page.locator(".st-key-panel"), page.locator(".st-key-edits")
    page.locator('.task[data-label="Collect"]').click()
    press(panel, "Edit")
    press(panel, "Repeatable")
    press(panel, "Apply")
    expect(page.locator(".task.locked")).to_have_attribute("data-label", "Collect")
    press(panel, "Close")
    set_slider(page, "Top k", 4)
    expect(bar).to_contain_text("Locks win over top k")
    assert "Collect" in tasks(page)

    click_the_most_frequent_path(page)
    expect(panel).to_contain_text("Yellow path")
    panel.locator('[class*="st-key-link_detour"] button').first.click()
    type_into(panel.get_by_role("textbox", name="Note"), "Paid *at once*")
    page.keyboard.press("Enter")
    expect(panel).to_contain_text("Accepted: Paid *at once*")
    expect(page.locator(".deviation.accepted").first).to_be_attached()
    assert float(measure(page, "Fit or accepted").inner_text().removesuffix("%")) > fitting(page)
    sentence = panel.locator(".title").inner_text()
    go_to(page, "Deviations")
    expect(panel.get_by_text("Add it to the model")).to_be_visible()
    expect(page.locator(".st-key-ranking")).not_to_contain_text(sentence)

    go_to(page, "Log")
    page.get_by_role("tab", name="Variants").click()
    page.get_by_role("checkbox", name="Select variant 8").check()
    page.get_by_role("button", name="Make these fit").click()
    expect(page.locator("tr.must-fit")).to_have_count(1)
    press(page.locator(".st-key-log_tabs"), "Must fit")
    type_into(page.get_by_role("spinbutton", name="The most frequent variants must fit"), 100)
    page.keyboard.press("Enter")
    expect(page.locator("tr.must-fit")).to_have_count(len(FINES))
    go_to(page, "Explore")
    expect(bar).to_contain_text("“Must fit” wins over top k")
    expect(measure(page, "Fitting cases")).to_have_text("100%")
    expect(page.locator(".task.locked")).to_have_attribute("data-label", "Collect")
