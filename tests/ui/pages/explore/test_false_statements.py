import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from pim.conformance.statements import false_statements
from pim.discovery.miner import discover
from pim.explanation.statements import claim_and_evidence, misplaced_tasks, tally
from tests.browser import set_slider, wait_for_model
from tests.examples import log_of
from tests.ui.screen import csv_of, explore, go_to, open_upload

pytestmark = pytest.mark.browser

TRACES = {"abbcde": 60, "abcde": 38, "abcdxe": 2}


@pytest.fixture
def untrue(app, visit):
    """The plain model of the top five activities, and its false statements."""
    variants = log_of(TRACES).variants
    statements = false_statements(variants, discover(variants, top_k=5).tree)
    assert statements
    page = explore(visit, f"{app.url}?log=running-example&refine=0")
    open_upload(page, "untrue.csv", csv_of(TRACES))
    set_slider(page, "Top k", 5)
    return page, statements


def test_a_click_lists_them_lights_their_tasks_and_offers_their_cases(untrue):
    page, statements = untrue
    worst, panel = misplaced_tasks(statements)[0], page.locator(".st-key-panel")
    page.get_by_role("button", name=tally(statements)).click()
    claim, evidence = claim_and_evidence(worst.statements[0])
    expect(panel).to_contain_text(evidence)
    expect(panel).to_contain_text("1 activity left out of the model")
    panel.get_by_role("button", name=claim).click()
    with page.expect_download() as download:
        panel.get_by_role("button", name="Case list").click()
    assert len(pd.read_csv(io.BytesIO(download.value.path().read_bytes()))) == worst.statements[0].against
    lit = page.locator(".st-key-picture .task.marked")
    expect(lit).to_have_count(len(worst.activities))
    panel.get_by_role("button", name="Show only these cases").click()
    expect(page.locator(".st-key-chips")).to_contain_text(f"{worst.statements[0].against} of 100 cases")
    page.locator(".st-key-chip_narrowing button").click()
    expect(page.locator(".st-key-chips")).to_have_count(0)

    go_to(page, "Deviations")
    page.get_by_role("tab", name="False statements").click()
    # The panel of the tab before stays in the page until the run ends.
    expect(page.get_by_role("tabpanel", name="False statements").locator(".st-key-panel")).to_contain_text(evidence)
    expect(page.locator(".st-key-deviation_picture .task.weak")).to_have_count(len(misplaced_tasks(statements)))


def test_one_click_refines_them_away(untrue):
    page, statements = untrue
    page.get_by_role("button", name=tally(statements)).click()
    expect(page.locator(".st-key-panel")).to_be_visible()
    page.get_by_role("button", name="Refine for a true model").click()
    expect(page.locator(".st-key-panel")).to_have_count(0)
    expect(page.get_by_role("button", name="What changed")).to_be_visible()
    wait_for_model(page)
    expect(page.get_by_role("button", name="No false statements")).to_be_visible()
    expect(page.locator(".st-key-refine input")).to_be_checked()


def test_a_log_that_contradicts_the_plain_model_opens_refined_and_says_why(app, visit):
    page = explore(visit, f"{app.url}?log=running-example")
    open_upload(page, "untrue.csv", csv_of(TRACES))
    expect(page.get_by_role("button", name="No false statements")).to_be_visible()
    expect(page.locator(".st-key-refine input")).to_be_checked()
    expect(page.locator("p.refined")).to_contain_text("contradicts PIM's own model")
    page.get_by_role("button", name="PIM as published").click()
    expect(page.get_by_role("button", name="Refine for a true model")).to_be_visible()
    expect(page.locator(".st-key-refine input")).not_to_be_checked()
