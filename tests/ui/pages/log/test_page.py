import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from pim.log.filters import HasActivity
from pim.log.reading.reader import read
from pim.session.settings import read_settings
from tests.browser import set_slider, upload, wait_for_model
from tests.ui.pages.log.screen import choose, download, figure, log_page, open_file, open_tab, settle
from tests.ui.screen import csv_of, file_of, go_to, log_menu, tasks

pytestmark = pytest.mark.browser

LOG = csv_of({("open", "check", "close"): 6, ("open", "reject"): 3, ("open", "close"): 1})
AMBIGUOUS = b"case,activity,time\n1,Order,01/08/2023 09:00\n1,Ship,02/03/2023 09:00\n"


def chevrons(page):
    return page.locator(".variants tbody tr").first.locator(".chevron title")


def test_a_filter_applies_to_every_page_and_download_and_comes_back_from_saved_settings(visit, app):
    page = log_page(visit, app)
    open_file(page, "claims.csv", LOG)
    page.get_by_role("button", name="Add filter").click()
    choose(page, "Cases that have any of", "check")
    expect(page.get_by_role("dialog")).to_contain_text("Keeps 6 of 10 cases")
    page.get_by_role("dialog").get_by_text("Remove", exact=True).click()
    expect(page.get_by_role("dialog")).to_contain_text("Keeps 4 of 10 cases")
    page.get_by_role("button", name="Apply filter").click()
    expect(figure(page, "Cases")).to_have_text("4 of 10")

    go_to(page, "Explore")
    wait_for_model(page)
    expect(page.locator(".st-key-chips")).to_contain_text("4 of 10 cases")
    assert tasks(page) == {"open", "reject", "close"}
    set_slider(page, "Percentile", 90)

    go_to(page, "Log")
    expect(figure(page, "Cases")).to_have_text("4 of 10")
    settle(page)
    assert read(download(page, "Download", "Log as XES")).variants.counts.tolist() == [3, 1]
    saved = download(page, "Settings", "Save settings")
    settings = read_settings(saved)
    assert (settings.reading.case, settings.sliders.percentile) == (("case",), 90)
    assert settings.filters == (HasActivity(("check",), keep=False),)

    page.locator(".st-key-chips").get_by_role("button", name="check").click()
    expect(figure(page, "Cases")).to_have_text("10")
    settle(page)
    upload(page, file_of("s.json", saved), "Settings")
    expect(figure(page, "Cases")).to_have_text("4 of 10")


def test_a_variant_shows_its_coverage_and_cases_and_can_be_filtered_out(visit, app):
    page = log_page(visit, app)
    open_file(page, "claims.csv", LOG)
    open_tab(page, "Variants", ".variants tbody tr")
    expect(page.locator("td.cumulative")).to_have_text(["60.0%", "90.0%", "100%"])
    page.locator(".variants tbody tr").nth(1).click()
    expect(page.locator(".log-case li b")).to_have_text(["open", "reject"])
    settle(page)
    page.set_viewport_size({"width": 390, "height": 844})
    page.get_by_label("Select variant 1").check()
    button = page.get_by_role("button", name="Make these fit").bounding_box()
    assert 0 < button["x"] < 390 - button["width"] and 0 < button["y"] < 844 - button["height"]
    page.get_by_role("button", name="Remove these").click()
    expect(figure(page, "Variants")).to_have_text("2 of 3")
    expect(chevrons(page)).to_have_text(["open", "reject"])


def test_an_ambiguous_file_brings_its_question_and_opens_with_the_answer(visit, app):
    page = visit(app.url)
    wait_for_model(page)
    before = log_menu(page).input_value()
    upload(page, file_of("dates.csv", AMBIGUOUS))
    expect(page.locator(".st-key-log_question")).to_contain_text("01/08/2023")
    expect(page.locator(".log-preview")).to_contain_text("02/03/2023")
    page.get_by_role("button", name="Cancel").click()
    expect(figure(page, "Cases")).to_be_visible()
    expect(log_menu(page)).to_have_value(before)
    settle(page)

    upload(page, file_of("dates.csv", AMBIGUOUS))
    page.get_by_role("button", name="Day first").click()
    expect(figure(page, "Events")).to_have_text("2")
    open_tab(page, "Variants", ".variants tbody tr")
    expect(chevrons(page)).to_have_text(["Ship", "Order"])


def test_the_mapping_can_be_changed_beside_the_preview(visit, app):
    page = log_page(visit, app)
    open_file(page, "teams.csv", b"case,activity,desk\n1,check,front\n1,check,back\n2,,back\n")
    open_tab(page, "File", ".log-preview")
    expect(page.locator(".log-notes")).to_contain_text("line 4")
    expect(page.get_by_role("button", name="Read again")).to_be_disabled()
    choose(page, "Activity", "desk")
    expect(page.locator(".log-preview th.mapped")).to_have_text(["Casecase", "Activityactivity", "Activitydesk"])
    page.get_by_role("button", name="Read again").click()
    expect(figure(page, "Activities")).not_to_have_text("1")
    open_tab(page, "Variants", ".variants tbody tr")
    expect(page.locator(".variants")).to_contain_text("check+front")


def test_another_sheet_of_a_workbook_is_previewed_and_read_with_its_own_columns(visit, app):
    workbook = io.BytesIO()
    with pd.ExcelWriter(workbook) as sheets:
        pd.DataFrame({"case": [1, 1], "activity": ["a", "b"]}).to_excel(sheets, sheet_name="May", index=False)
        pd.DataFrame({"Case ID": [1, 2, 3], "Task": ["x"] * 3}).to_excel(sheets, sheet_name="June", index=False)
    page = log_page(visit, app)
    upload(page, file_of("months.xlsx", workbook.getvalue()))
    page.locator(".st-key-log_question").get_by_role("button", name="May").click()
    expect(figure(page, "Cases")).to_have_text("1")
    open_tab(page, "File", ".log-preview")
    choose(page, "Sheet", "June")
    expect(page.locator(".log-preview th.mapped")).to_have_text(["CaseCase ID", "ActivityTask"])
    page.get_by_role("button", name="Read again").click()
    expect(figure(page, "Cases")).to_have_text("3")


def test_resources_rank_lead_to_their_cases_and_follow_working_hours_as_stages_do(visit, app):
    rows = [f"{n},open,<b>Al,2024-01-05 16:00\n{n},pay,{who},2024-01-08 10:00\n" for n, who in enumerate("BCC")]
    page = log_page(visit, app)
    open_file(page, "desk.csv", f"case,activity,resource,time\n{''.join(rows)}".encode())
    open_tab(page, "Resources", ".heat-map td")
    expect(page.locator(".heat-map tbody th")).to_have_text(["<b>Al", "C", "B"])
    page.locator(".heat-map").get_by_role("button", name="pay").click()
    expect(page.locator(".heat-map tbody th")).to_have_text(["C", "B", "<b>Al"])
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    card = page.locator(".st-key-card_case")
    expect(card).to_contain_text("pay by C")
    expect(figure(card, "Cases")).to_have_text("2")
    expect(figure(card, "Median wait")).to_have_text("2.8 d")
    settle(page)

    page.get_by_role("button", name="Add filter").click()
    page.get_by_role("dialog").get_by_text("Working hours").click()
    expect(page.get_by_role("dialog")).to_contain_text("from 2.8 d to 2 work h")
    page.get_by_role("button", name="Apply filter").click()
    expect(figure(page, "Median duration")).to_have_text("2 work h")
    open_tab(page, "Stages", ".log-off")
    page.get_by_role("combobox", name="Milestones").click()
    page.get_by_role("option", name="pay").click()
    expect(page.locator(".rows tbody td")).to_have_text(["Start → pay", "100%", "2 work h", "2 work h", "3"])


def test_a_case_id_leads_to_its_case_and_its_alignment(visit, app):
    page = log_page(visit, app)
    rows = [
        f"o{n},{step},2024-02-10 0{hour}:00,{'Bo' if n == 61 else 'Al'}\n"
        for n in range(1, 300)
        for step, hour in (("Order", 0), ("Bill", 1), ("<b>Close</b>", 3))
        if (n, step) != (61, "Bill")
    ]
    open_file(page, "orders.csv", f"case,activity,time,resource\n{''.join(rows)}".encode())
    open_tab(page, "Resources", ".heat-map td")
    page.get_by_title("Bo, Order").click()
    page.get_by_role("button", name="o61").click()
    search = page.get_by_role("textbox", name="Case id")
    expect(search).to_have_value("o61")
    expect(figure(page, "Duration")).to_have_text("3 h")
    expect(page.locator(".strip .model-move")).to_have_text("Bill")
    expect(page.locator(".strip .in-step").last).to_have_text("<b>Close</b>2024-02-10 03:00")
    open_tab(page, "Variants", ".variants tbody tr")
    page.get_by_text("On the model").click()
    expect(figure(page, "Cost")).to_have_text("0")

    page.goto(f"{app.url}/log?log=running-example&case=12")
    expect(page.get_by_role("heading", name="Case 12")).to_be_visible()
