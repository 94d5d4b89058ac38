"""The panel on the Explore page and the Deviations page, in Chromium."""

import io
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from pim.log.reading.large.variant_table import write_variant_table
from pim.model.files import read_model
from pim.model.graph import activity_id
from tests.browser import set_slider, type_into, upload, wait_for_model
from tests.examples import log_of, tree_of
from tests.model.drawn import bpmn, elements
from tests.ui.screen import csv_of, explore, file_of, go_to, ids, measure, open_upload

pytestmark = pytest.mark.browser

L0 = "/?log=running-example"
# Order 1 to 30 ship before they bill, 31 to 60 the other way round, and 61 to 72, all from one site, are never billed.
HOURS = [{"Order": 0, "Ship": 1, "Bill": 5, "<b>Close</b>": 7}, {"Order": 0, "Bill": 5, "Ship": 6, "<b>Close</b>": 8}]
UNBILLED = {"Order": 0, "Ship": 1, "<b>Close</b>": 3}
OWN_MODEL = """<ptml><processTree id="t" name="t" root="r"><{operator} id="r" name=""/>
<manualTask id="1" name="a"/><manualTask id="2" name="g"/>
<parentsNode id="p1" sourceId="r" targetId="1"/><parentsNode id="p2" sourceId="r" targetId="2"/></processTree></ptml>"""


def orders_file():
    rows = [
        f"o{number},{activity},2024-{1 + number % 6:02}-10T{hour:02}:00:00,{'north' if number > 60 else 'south'}"
        for number, case in enumerate([HOURS[0]] * 30 + [HOURS[1]] * 30 + [UNBILLED] * 12, 1)
        for activity, hour in case.items()
    ]
    return file_of("orders.csv", "\n".join(["case,activity,timestamp,site", *rows]).encode())


@pytest.fixture
def orders(app, visit):
    page = explore(visit, app.url + L0)
    upload(page, orders_file())
    expect(page.locator('.task[data-label="Bill"]')).to_be_attached()
    wait_for_model(page)
    return page


def path(source, target):
    return f"deviation_{activity_id(source)}__{activity_id(target)}"


def click(page, selector):
    """With the mouse, on a node's shape or a path's badge."""
    page.locator(f".viewer {selector}").locator(".shape, .badge").first.click(force=True)


def panel(page):
    return page.locator(".st-key-panel")


def figure(page, name):
    return page.locator(f'[data-figure="{name}"] dd')


def analyse(page, entry, menu="Analyse"):
    page.get_by_role("button", name=menu).click()
    page.get_by_test_id("stPopoverBody").get_by_text(entry).click()


def rows(page):
    return page.locator(".rows tbody tr")


def test_a_click_on_a_path_shows_its_cases_and_narrows_the_view_while_the_model_stays(app, visit):
    page = explore(visit, app.url + L0)
    expect(panel(page)).to_have_count(0)
    places = "nodes => nodes.map(node => node.id + node.getAttribute('transform'))"
    before = page.locator(".viewer .node").evaluate_all(places)
    click(page, f"#{path('g', 'c')}")
    expect(panel(page).locator(".title")).to_contain_text("g was done again after c")
    expect(figure(page, "Cases")).to_have_text("1")
    expect(panel(page)).to_contain_text("This log has no times.")
    with page.expect_download() as download:
        page.get_by_role("button", name="Case list").click()
    assert pd.read_csv(io.BytesIO(download.value.path().read_bytes()))["case_id"].tolist() == [16]
    page.get_by_role("button", name="Show only these cases").click()
    expect(measure(page, "Fitting cases")).to_have_text("0%")
    assert page.locator(".viewer .node").evaluate_all(places) == before
    page.get_by_role("button", name="Cases that pass").click()
    expect(measure(page, "Fitting cases")).to_have_text("93.8%")


def test_a_swap_is_one_finding_and_a_long_run_opens_on_a_click(app, visit):
    page = explore(visit, app.url + L0)
    open_upload(page, "swaps.csv", csv_of({"abcde": 400, "acbde": 2, "abcdxyze": 1}))
    set_slider(page, "Top k", 5)
    set_slider(page, "Percentile", 90)
    page.locator(f"#{path('c', 'b')} .badge").hover(force=True)
    expect(page.locator(".viewer .tooltip")).to_have_text("c came before b\n2 cases (0.5%)")
    expect(page.locator(".deviation.hovered")).to_have_count(3)
    click(page, f"#{path('b', 'd')}")
    expect(panel(page).locator(".title")).to_have_text("c came before b")
    expect(page.locator(".deviation.marked")).to_have_count(3)
    click(page, ".fold")
    expect(panel(page).locator(".title")).to_have_text("Long runs between d and e")
    expect(page.locator(".outside .label")).to_have_text(["x", "y", "z"])
    click(page, '[data-label="y"]')
    expect(panel(page).locator(".title")).to_have_text("y")
    expect(page.locator(".outside")).to_have_count(3)
    page.keyboard.press("Escape")
    expect(page.locator(".outside")).to_have_text([re.compile("x and 2 more")])


def test_a_click_on_a_gateway_lights_its_block_and_gives_the_evidence(app, visit):
    page = explore(visit, app.url + L0)
    click(page, '[data-kind="and"]')
    expect(panel(page)).to_contain_text("“b” directly before “c” 6 times, “c” before “b” 5 times.")
    expect(panel(page).locator(".bar", has_text="Parallel (chosen)")).to_contain_text("0.71")
    expect(panel(page).locator(".bar", has_text="(runner-up)")).to_be_visible()
    expect(panel(page).locator(".heat-map td")).to_have_text(".71")
    expect(page.locator(".viewer .task.marked")).to_have_count(2)
    assert ids(page, ".task.marked") == {activity_id("b"), activity_id("c")}
    page.keyboard.press("Escape")
    expect(panel(page)).to_have_count(0)


def test_a_click_on_a_task_and_the_time_view_show_waits_from_the_enabling_step(orders):
    click(orders, '.task[data-label="Bill"]')
    expect(figure(orders, "Cases")).to_have_text("60")
    expect(panel(orders).locator("tr", has_text="Since the step before").locator("td")).to_have_text(
        ["Since the step before", "5 h", "5 h"]
    )
    analyse(orders, "Median times")
    expect(orders.locator(f'.flow[data-target="{activity_id("Bill")}"] .count')).to_have_text("5 h")
    expect(panel(orders).locator(".bar span")).to_have_text(["Bill", "Ship", "<b>Close</b>"])


def test_a_pin_shows_what_a_slider_removed(app, visit):
    page = explore(visit, app.url + L0 + "&refine=0")
    analyse(page, "Pin this model")
    expect(panel(page)).to_contain_text("This is the pinned model.")
    set_slider(page, "Top k", 6)
    expect(panel(page).locator(".chip.removed")).to_have_text(["f"])
    expect(panel(page).locator("tr", has_text="Size").locator("td")).to_have_text(["Size", "17", "14", "−3"])


def test_the_step_through_goes_from_cut_to_cut(app, visit):
    page = explore(visit, app.url + L0)
    analyse(page, "Step through the mining", "Research")
    dialog = page.get_by_role("dialog", name="How PIM as published mines this log")
    expect(dialog).to_contain_text("Sequence (chosen)")
    expect(dialog.locator(".st-key-step_graph .task")).to_have_count(7)
    dialog.get_by_role("button", name="Next").click()
    expect(dialog).to_contain_text("Choice (chosen)")
    expect(dialog.locator(".st-key-step_graph .task")).to_have_count(6)
    end = page.locator(".st-key-picture .viewer .node#end")
    place = end.get_attribute("transform")
    page.set_viewport_size({"width": 700, "height": 1200})
    dialog.get_by_role("button", name="Next").click()
    expect(dialog.locator(".st-key-step_graph .task")).to_have_count(5)
    dialog.get_by_role("button", name="Back").dblclick()  # the second click meets the run of the first
    expect(dialog.locator(".st-key-step_graph .task")).to_have_count(7)
    dialog.get_by_role("button", name="Next").click()
    expect(dialog).to_contain_text("Choice (chosen)")
    dialog.get_by_role("button", name="Close", exact=True).click()
    expect(end).not_to_have_attribute("transform", place)  # now the model wraps for the new window
    wait_for_model(page)
    click(page, '.task[data-label="a"]')
    expect(figure(page, "Cases")).to_have_text("16")
    expect(dialog).to_have_count(0)
    analyse(page, "Step through the mining", "Research")
    expect(dialog).to_contain_text("Sequence (chosen)")


def test_a_click_on_a_block_that_refinement_added_shows_what_it_is_worth(orders):
    orders.get_by_text("Refine", exact=True).click()
    skip = '[id^="choice"][id$="split"]'
    expect(orders.locator(f".viewer {skip}")).to_be_attached()
    wait_for_model(orders)
    click(orders, skip)
    expect(panel(orders)).to_contain_text("Added by refinement.")
    expect(panel(orders).locator(".bar", has_text="Skip")).to_contain_text("12 (16.7%)")
    expect(panel(orders).locator("tr", has_text="Fitting cases").locator("td").last).to_have_text("+12")


def test_the_deviations_page_ranks_and_explains(orders):
    go_to(orders, "Deviations")
    expect(figure(orders, "Deviating cases")).to_have_text("12 (16.7%)")
    expect(rows(orders).locator("td span")).to_contain_text(["Skipped", "12 (16.7%)", "12", "−4.5 h"])
    expect(panel(orders).locator(".bar", has_text="north")).to_contain_text("100% of 12")
    expect(panel(orders)).to_contain_text("association, not cause")
    expect(orders.locator(".viewer .deviation.marked")).to_have_count(1)
    expect(orders.locator(".viewer .task.skipped")).to_have_attribute("data-label", "Bill")

    orders.get_by_role("tab", name="Over time").click()
    expect(orders.locator(".st-key-trend .barlayer .point")).to_have_count(6)


def test_a_rule_is_made_by_clicks_and_its_cases_are_kept_and_compared(orders):
    go_to(orders, "Deviations")
    orders.get_by_role("tab", name="Rules").click()
    expect(panel(orders)).to_contain_text("Click two tasks")
    click(orders, '.task[data-label="Order"]')
    expect(orders.locator(".viewer .picked")).to_have_count(1)
    click(orders, '.task[data-label="Ship"]')
    expect(panel(orders).locator(".title")).to_have_text("Ship after Order")
    type_into(limit := orders.get_by_role("textbox", name="Within"), "90m")
    limit.press("Enter")
    expect(orders.locator(".st-key-outcomes strong")).to_have_text(["42 (58.3%)", "30 (41.7%)", "0 (0%)", "0 (0%)"])
    expect(orders.locator(".viewer .rule")).to_contain_text("within 90 min: 58.3% met")
    expect(orders.locator(".st-key-rule_spread")).to_contain_text("Limit")
    orders.get_by_role("button", name="Leave them out").click()
    orders.get_by_role("button", name="42 of 72 cases").click()
    orders.get_by_test_id("stPopoverBody").get_by_role("button", name="Compare on Groups").click()
    expect(panel(orders).locator("tr", has_text=re.compile("^Cases")).locator("td")).to_have_text(["Cases", "42", "30"])


def test_the_deviations_page_checks_an_own_model_and_refuses_one_that_it_cannot_read(app, visit):
    page = visit(f"{app.url}/deviations?log=running-example")
    expect(rows(page)).to_have_count(1)

    def check(operator):
        upload(page, file_of("own.ptml", OWN_MODEL.format(operator=operator).encode()), "Check your own model")

    check("interleaved")
    expect(page.get_by_role("alert")).to_contain_text("own.ptml was not used")
    expect(rows(page)).to_have_count(1)
    check("sequence")
    expect(figure(page, "Deviating cases")).to_have_text("7 (43.8%)")
    rows(page).nth(1).click()
    expect(panel(page).locator(".title")).to_have_text(rows(page).nth(1).locator("span").first.inner_text())
    search = page.get_by_role("textbox", name="Find an activity")
    type_into(search, "RUN → END")
    search.press("Enter")
    expect(rows(page)).to_have_count(1)
    expect(figure(page, "Cases")).to_have_text("6")
    page.get_by_role("button", name="Download").click()
    with page.expect_download() as download:
        page.get_by_test_id("stPopoverBody").get_by_role("button", name="PTML").click()
    assert read_model(download.value.path()) == tree_of("→(a,g)")
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Back to the mined model").click()
    expect(figure(page, "Deviating cases")).to_have_text("1 (6.2%)")


def test_the_deviations_page_checks_an_unstructured_model_with_pools(app, visit):
    pools = '<collaboration><participant name="Shop" processRef="main"/>'
    pools += '<participant name="Client" processRef="other"/></collaboration>'
    pools += f'<process id="other">{elements("a x")}</process>'
    page = visit(f"{app.url}/deviations?log=running-example")
    expect(rows(page)).to_have_count(1)
    own = file_of("own.bpmn", bpmn("start a or1 b or2 xor g end1; or1 c or2; xor d end2", pools))
    upload(page, own, "Check your own model")
    expect(page.locator(".st-key-ranking [data-kind=or]")).to_have_count(2)
    page.get_by_role("combobox", name="Pool").click()
    page.get_by_role("option", name="Client").click()
    expect(figure(page, "Deviating cases")).to_have_text("16 (100%)")
    expect(page.locator(".st-key-ranking .task")).to_have_count(2)


def test_a_log_of_variants_alone_says_why_times_and_attributes_are_off(app, visit, tmp_path):
    reason = "Only the variants of this log were kept"
    write_variant_table(log_of({"xyz": 90, "xz": 12}), tmp_path / "table.parquet")
    page = explore(visit, app.url + L0)
    upload(page, tmp_path / "table.parquet")
    expect(page.locator(f"#{path('x', 'z')}")).to_be_attached()
    wait_for_model(page)
    click(page, f"#{path('x', 'z')}")
    expect(figure(page, "Cases")).to_have_text("12")
    expect(panel(page)).to_contain_text(reason)
    page.get_by_role("button", name="Analyse").click()
    expect(page.get_by_text(f"There is no time view. {reason}")).to_be_visible()
    page.keyboard.press("Escape")
    go_to(page, "Deviations")
    expect(page.locator(".st-key-why_detour")).to_contain_text(reason)
    page.get_by_role("tab", name="Rules").click()
    expect(page.get_by_role("textbox", name="Within")).to_be_disabled()
    page.get_by_role("tab", name="Over time").click()
    expect(page.get_by_text(f"There is no view over time. {reason}")).to_be_visible()
