"""The Groups page, and grouping activities, each as one story."""

import io

import pandas as pd
from playwright.sync_api import expect

from tests.browser import type_into, upload, wait_for_model
from tests.ui.pages.log.screen import choose, download, log_page, open_file, settle
from tests.ui.screen import csv_of, file_of, go_to, tasks

AWKWARD = "<b>*Check*</b> :smile:"


def names(page):
    return page.locator(".group-name")


def differences(page):
    return page.locator(".rows tbody td:first-child span")


def test_an_analyst_finds_the_planted_cause_and_shares_it(app, visit):
    page = visit(f"{app.url}/groups?log=purchase-to-pay", reduced_motion="reduce")
    expect(names(page)).to_have_text(["ASite is Rotterdam", "BAll other cases"])
    choose(page, "Attribute", "Vendor")
    expect(names(page).first).to_have_text("AVendor is Vendor A")
    choose(page, "Group A", "Vendor E")
    expect(differences(page).first).to_have_text("Pay invoice came before Receive goods")

    page.locator('.task[data-label="Resolve mismatch"]').click()
    expect(page.locator('.rows [aria-selected="true"]')).to_contain_text("Resolve mismatch was done")
    differences(page).first.click()
    expect(page.locator(".deviation.marked.more-in-a")).to_have_count(3)
    settle(page)
    with page.expect_download() as saved:
        page.get_by_role("button", name="Case list").click()
    cases = pd.read_csv(saved.value.path())["group"].value_counts()
    assert cases.to_dict() == {"Vendor is Vendor E": 48, "All other cases": 3}
    assert b"Pay invoice came before Receive goods" in download(page, "Download", "Report (HTML)")

    page.wait_for_url("**Vendor+E**")
    page = visit(page.url, reduced_motion="reduce")
    expect(names(page).first).to_have_text("AVendor is Vendor E")
    choose(page, "Group B", "Vendor E")
    expect(page.get_by_text("cannot be in both groups")).to_be_visible()
    choose(page, "Split by", "Duration")
    expect(names(page).first).to_contain_text("Takes over")
    page.get_by_text("Waiting times").click()
    expect(differences(page).first).to_contain_text("The wait for")
    settle(page)


def test_two_uploaded_logs_are_compared_under_a_grouping_of_activities(app, visit):
    page = log_page(visit, app)
    open_file(page, "may.csv", csv_of({("Order", "Check stock", "Check credit", "Pay"): 40}))
    page.get_by_role("button", name="Add filter").click()
    page.get_by_text("Group activities by prefix").click()
    expect(page.get_by_text("3 of 4 activities")).to_be_visible()
    choose(page, "Prefixes", "Type a prefix")
    type_into(page.get_by_role("textbox", name="Name"), AWKWARD)
    type_into(page.get_by_role("textbox", name="Begins with"), "Check")
    expect(page.locator(".st-key-group_preview")).to_contain_text(AWKWARD)
    page.get_by_role("button", name="Apply filter").click()
    expect(page.locator(".st-key-chips")).to_contain_text(AWKWARD)
    settle(page)
    events = pd.read_csv(io.BytesIO(download(page, "Download", "Log as CSV")))["concept:name"]
    assert events.tolist() == ["Order", AWKWARD, "Pay"] * 40
    go_to(page, "Explore")
    wait_for_model(page)
    assert tasks(page) == {"Order", AWKWARD, "Pay"}

    go_to(page, "Groups")
    expect(page.get_by_text("has no cases")).to_be_visible()
    choose(page, "Split by", "Another log")
    june = csv_of({("Order", "Check identity", "Pay"): 10, ("Order", "Pay"): 30})
    upload(page, file_of("june.csv", june), "Upload another")
    expect(differences(page)).to_have_text([f"{AWKWARD} was skipped between Order and Pay"])
    expect(page.locator(".rows small")).to_have_text("A 0% (0) · B 75.0% (30)")
