import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

import pim
from pim.base.wording import score
from pim.conformance.result import align
from pim.conformance.selection import select_detours
from pim.export.formats import FORMATS
from pim.log.reading.reader import read
from pim.log.samples import SAMPLES
from pim.refinement import describe
from tests.browser import set_slider, upload, wait_for_model
from tests.examples import L0
from tests.ui.screen import csv_of, explore, file_of, go_to, ids, log_menu, measure, open_upload, sliders_of, tasks

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def help_desk():
    return pim.read_log(SAMPLES["help-desk"].frame())


def expect_model(page, log, percentile, top_k):
    """The picture and the measures are those that the API gives."""
    result = align(log.variants, pim.discover(log, percentile, top_k, refine=False))
    assert ids(page, ".flow") == {flow.id for flow in result.graph.flows}
    assert ids(page, ".deviation") == {path.id for path in select_detours(result).paths}
    expect(measure(page, "Fitness")).to_have_text(f"{result.fitness:.3f}")


def test_the_first_screen_is_a_readable_model_from_this_server_alone(app, visit):
    page, requests = visit("about:blank"), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(app.url)
    wait_for_model(page)
    assert len(tasks(page)) > 5 and ids(page, ".deviation")
    assert page.locator(".canvas > svg").evaluate("svg => svg.getScreenCTM().a * svg.getAttribute('font-size')") >= 10
    assert page.locator(".viewer").bounding_box()["height"] > 650
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollHeight - main.clientHeight") == 0
    assert [url for url in requests if not url.removeprefix("blob:").startswith((app.url, "data:"))] == []


def test_an_upload_and_each_slider_change_the_model_and_its_yellow_paths(app, visit):
    page = explore(visit, app.url)
    open_upload(page, "l0.csv", csv_of(L0))
    expect(measure(page, "Size")).to_have_text("17")
    assert tasks(page) == set("abcdefg")
    pictures = [(ids(page, ".flow"), ids(page, ".deviation"))]
    for slider, value in [("Top k", 4), ("Percentile", 30)]:
        set_slider(page, slider, value)
        pictures.append((ids(page, ".flow"), ids(page, ".deviation")))
        assert pictures[-1][0] != pictures[-2][0] and pictures[-1][1] != pictures[-2][1]


def test_the_model_follows_a_drag_before_release_and_keeps_the_zoom(app, visit, help_desk):
    page = explore(visit, f"{app.url}?log=help-desk&refine=0")
    page.get_by_role("button", name="Zoom in").click()
    zoom = page.locator(".canvas > svg").evaluate("svg => svg.getScreenCTM().a")
    track = page.locator("#top_k").bounding_box()
    page.mouse.move(track["x"] + track["width"] - 8, track["y"] + 10)
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] / 3, track["y"] + 10, steps=20)
    wait_for_model(page)
    top_k = int(page.locator("#top_k").input_value())
    assert top_k < len(help_desk.variants.activities) / 2
    expect_model(page, help_desk, 99.5, top_k)
    assert page.locator(".canvas > svg").evaluate("svg => svg.getScreenCTM().a") == pytest.approx(zoom)


def test_the_last_of_many_quick_keys_wins_and_leaves_one_link_in_the_history(app, visit, help_desk):
    page = explore(visit, f"{app.url}?log=help-desk&refine=0")
    history = page.evaluate("history.length")
    page.locator("#percentile").focus()
    for key in ["Home", "End", *["ArrowLeft"] * 31]:
        page.keyboard.press(key)
    wait_for_model(page)
    expect_model(page, help_desk, 90, None)
    expect(page).to_have_url(re.compile("percentile=90&"))
    assert page.evaluate("history.length") == history


def test_a_link_reproduces_the_view_and_other_pages_keep_it(app, visit, help_desk):
    page = explore(visit, f"{app.url}?log=help-desk&percentile=96.25&top_k=7")
    expect_model(page, help_desk, 96.25, 7)
    set_slider(page, "Top k", 5)
    go_to(page, "Log")
    expect(page).to_have_url(f"{app.url}/log?log=help-desk&percentile=96.25&top_k=5")
    go_to(page, "Explore")
    wait_for_model(page)
    expect_model(page, help_desk, 96.25, 5)


def test_a_log_opens_with_its_top_twenty_activities_and_says_so(app, visit):
    page = explore(visit, app.url)
    open_upload(page, "long.csv", csv_of({"abcdefghijklmnopqrstuvwxyz": 3}))
    expect(page.get_by_text("the top 20 of 26 activities")).to_be_visible()
    assert len(tasks(page)) == 20


def test_the_overlay_has_a_switch_a_limit_and_a_quick_mode_that_is_named(app, visit):
    page = explore(visit, f"{app.url}?log=help-desk&paths=2")
    expect(page.locator(".deviation")).to_have_count(2)
    expect(measure(page, "Detours")).to_be_hidden()
    page.locator(".more summary").click()
    expect(page.locator(".viewer")).to_contain_text(f"{measure(page, 'Detours').inner_text()} detours")
    page.locator(".st-key-overlay").get_by_text("Deviations").click()
    expect(page.locator(".deviation")).to_have_count(0)
    page.get_by_role("button", name="Research").click()
    page.get_by_text("Linear-time alignment").click()
    expect(page.locator(".notes")).to_contain_text("Linear-time alignment for")


def test_going_back_to_a_log_restores_its_sliders(app, visit):
    page = explore(visit, f"{app.url}?log=running-example&top_k=3")
    for sample, top_k in [("help-desk", "11"), ("running-example", "3")]:
        log_menu(page).click()
        page.get_by_role("option", name=SAMPLES[sample].title).click()
        expect(page.locator("#top_k")).to_have_value(top_k)
    wait_for_model(page)
    assert len(tasks(page)) == 3


def test_refinement_replaces_the_plain_model_and_says_what_changed(app, visit, help_desk):
    plain, refined = (pim.discover(help_desk, 80, refine=refine) for refine in (False, True))
    assert plain != refined
    page = explore(visit, f"{app.url}?log=help-desk&percentile=80&refine=0")
    page.locator(".st-key-refine").get_by_text("Refine").click()
    page.get_by_role("button", name="What changed").click()
    expect(page.locator(".st-key-panel li")).to_have_text(list(describe(plain, refined)))
    wait_for_model(page)
    assert tasks(page) == set(refined.activities)
    expect(measure(page, "F-score")).to_have_text(score(pim.align(help_desk, refined).f_score))
    page.locator(".st-key-refine").get_by_text("Refine").click()
    expect(page.locator("p.refined")).to_be_hidden()
    wait_for_model(page)
    expect_model(page, help_desk, 80, None)


def test_the_readers_notes_are_one_click_away(app, visit):
    content = b"case,activity,time\n1,a,2024-01-01\n1,<b>,2024-01-02\n,c,2024-01-03\n"
    notes = read(content, name="gaps.csv").notes
    assert notes
    page = explore(visit, f"{app.url}?log=running-example")
    open_upload(page, "gaps.csv", content)
    page.locator(".notes summary").click()
    expect(page.locator(".notes li:visible")).to_have_text(list(notes))


def test_a_bad_file_gets_one_sentence_and_the_log_stays(app, visit):
    page = explore(visit, f"{app.url}?log=running-example")
    bad = {"empty.csv": b"", "cut.xes": b'<log><trace><event><string key="co', "photo.xes": b"\x89PNG\r\n\x1a\n\0\0"}
    for name, content in bad.items():
        with pytest.raises(pim.InputError) as refusal:
            read(content, name=name)
        upload(page, file_of(name, content))
        expect(page.get_by_role("alert")).to_contain_text(str(refusal.value))
        assert tasks(page) == set("abcdefg")
    page.get_by_role("button", name="Dismiss").click()
    expect(page.get_by_role("alert")).to_have_count(0)


def test_a_file_that_needs_help_leads_to_the_log_page_and_the_log_stays(app, visit):
    page = explore(visit, f"{app.url}?log=running-example")
    upload(page, file_of("dates.csv", b"case,activity,time\n1,a,01/02/2024\n1,b,02/01/2024\n"))
    expect(page.locator(".st-key-open_page")).to_have_text("Log")
    expect(log_menu(page)).to_have_value(SAMPLES["running-example"].title)


def test_every_format_downloads_the_model_on_screen(app, visit):
    page = explore(visit, f"{app.url}?log=help-desk&refine=0")
    set_slider(page, "Top k", 3)
    page.get_by_role("button", name="Download").click()
    files = {}
    for extension, format in FORMATS.items():
        with page.expect_download() as download:
            page.get_by_role("button", name=format.title).click()
        assert download.value.suggested_filename == f"help-desk-f99.5-k3{extension}"
        files[extension] = Path(download.value.path()).read_bytes()
        page.wait_for_timeout(150)  # Chromium drops the eleventh download within a second.
    assert all(files.values())
    assert set(re.findall(r'Flow id="(flow_\w+)"', files[".bpmn"].decode())) == ids(page, ".flow")


def test_presentation_mode_leaves_the_picture_and_the_sliders(app, visit):
    page = explore(visit, f"{app.url}?log=running-example")
    page.get_by_role("button", name="Present").click()
    expect(page.locator(".st-key-header")).to_be_hidden()
    expect(page.locator(":fullscreen")).to_be_attached()
    assert page.locator(".viewer").bounding_box()["height"] > 800
    set_slider(page, "Top k", 1)
    assert len(tasks(page)) == 1
    page.get_by_role("button", name="Leave").click()
    expect(page.locator(".st-key-header")).to_be_visible()
    expect(page.locator(":fullscreen")).to_have_count(0)


@pytest.mark.parametrize("request_comes_first", [True, False])
def test_a_click_in_the_moment_of_a_sliders_request_is_not_lost(app, visit, request_comes_first):
    page = explore(visit, f"{app.url}?log=help-desk")
    clash = "(element, capture) => addEventListener('click', () => element.sliders.request(), { capture, once: true })"
    sliders_of(page).evaluate(clash, request_comes_first)
    page.get_by_role("button", name="Present").click()
    expect(page.locator(".st-key-header")).to_be_hidden()


def test_escape_leaves_presentation_mode(app, visit):
    page = explore(visit, f"{app.url}?log=running-example&present=1")
    expect(page.locator(".st-key-header")).to_be_hidden()
    page.keyboard.press("Escape")
    expect(page.locator(".st-key-header")).to_be_visible()
    page.get_by_role("button", name="Present").click()
    expect(page.locator(":fullscreen")).to_be_attached()
    page.evaluate("document.exitFullscreen()")  # as Escape does in a browser with a window
    expect(page.locator(".st-key-header")).to_be_visible()
