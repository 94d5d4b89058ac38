"""Go through the manual's first analysis in Chromium. `make screenshots` saves its pictures in docs/images."""

from playwright.sync_api import expect

from tests.browser import ROOT, chromium, new_visitor, run_pim, set_slider, type_into, wait_for_model
from tests.ui.pages.log.screen import choose, settle
from tests.ui.screen import go_to, measure, tasks


def first_analysis(page):
    """Do what docs/first-analysis.md says, and yield the name of each picture when the page shows it."""
    panel = page.locator(".st-key-panel")
    wait_for_model(page)
    expect(measure(page, "Fitting cases")).to_have_text("93.7%")
    yield "explore"

    set_slider(page, "Top k", 7)
    assert len(tasks(page)) == 7
    set_slider(page, "Top k", 13)

    source, target = (
        page.locator(f'.task[data-label="{name}"]').get_attribute("id")
        for name in ("Create requisition", "Call off contract")
    )
    page.locator(f'.deviation[data-source="{source}"][data-target="{target}"] .badge').click(force=True)
    panel.get_by_text("Why these cases?").click()
    expect(panel).to_contain_text("Lyon")
    yield "deviation"

    go_to(page, "Deviations")
    page.get_by_role("tab", name="Rules").click()
    choose(page, "After", "Receive invoice")
    settle(page)
    choose(page, "Comes", "Pay invoice")
    expect(panel).to_contain_text("Pay invoice after Receive invoice")
    type_into(page.get_by_role("textbox", name="Within"), "30d")
    page.keyboard.press("Enter")
    expect(panel).to_contain_text("within 30 d")
    expect(panel).to_contain_text("Vendor C")
    yield "rule"

    panel.get_by_role("button", name="Compare on Groups").click()
    expect(page.locator(".rows tbody")).to_contain_text("Resolve mismatch")
    yield "groups"


if __name__ == "__main__":
    with chromium() as browser, run_pim("app") as server:
        page = new_visitor(browser, reduced_motion="reduce")
        page.goto(server.url)
        for name in first_analysis(page):
            settle(page)
            page.mouse.move(0, 0)
            page.wait_for_timeout(500)  # Charts are drawn after the run has ended.
            page.screenshot(path=ROOT / "docs" / "images" / f"{name}.png")
