"""Reading the Explore page, and small logs to open in it."""

from playwright.sync_api import expect

from pim.ui.widgets.navigation import RESEARCH
from tests.browser import upload, wait_for_model


def csv_of(traces):
    """A CSV file of `{"abc": 2}`, with one letter per activity, or of tuples of names."""
    cases = [trace for trace, count in traces.items() for _ in range(count)]
    rows = [f'{case},"{activity}"' for case, trace in enumerate(cases) for activity in trace]
    return "\n".join(["case,activity", *rows]).encode()


def file_of(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def explore(visit, url):
    page = visit(url, reduced_motion="reduce")
    wait_for_model(page)
    return page


def open_upload(page, name, content):
    """Upload a readable log, and wait until both the picture and the sliders are its own."""
    picture = page.locator(".canvas > svg").element_handle()
    subject = page.locator(".sliders").get_attribute("data-subject")
    upload(page, file_of(name, content))
    picture.wait_for_element_state("hidden")
    expect(page.locator(".sliders")).not_to_have_attribute("data-subject", subject)
    wait_for_model(page)


def ids(page, selector):
    return set(page.locator(f".st-key-picture {selector}").evaluate_all("parts => parts.map(part => part.id)"))


def tasks(page):
    return set(page.locator(".st-key-picture .task").evaluate_all("tasks => tasks.map(task => task.dataset.label)"))


def measure(page, name):
    return page.locator(f'[data-measure="{name}"] dd')


def sliders_of(page):
    return page.locator(".sliders").element_handle()


def log_menu(page):
    return page.get_by_role("combobox", name="Log", exact=True)


def offered_logs(page):
    log_menu(page).click()
    expect(page.get_by_role("option").first).to_be_visible()
    offered = page.get_by_role("option").all_inner_texts()
    page.keyboard.press("Escape")
    return offered


def go_to(page, title):
    if title in RESEARCH:
        page.get_by_role("button", name="Research").click()
    page.locator(".st-key-research_entries" if title in RESEARCH else ".st-key-navigation").get_by_role(
        "link", name=title
    ).click()
    expect(page.locator(".st-key-open_page")).to_have_text(title)
