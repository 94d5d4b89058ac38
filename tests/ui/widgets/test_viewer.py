import re
from pathlib import Path
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from pim.model.graph import activity_id
from tests.browser import ROOT, SCREEN, run_script

pytestmark = pytest.mark.browser

SKIP = f"deviation_{activity_id('a')}__{activity_id('c')}"
RECORD_GLIDES = """() => {
  const animate = Element.prototype.animate;
  window.glided = [];
  Element.prototype.animate = function (frames, timing) {
    if (frames.transform) glided.push(this.id);
    return animate.call(this, frames, timing);
  };
}"""
RECORD_FIRST_RENDERED = """canvas => new MutationObserver(() => {
  const rendered = [...canvas.querySelectorAll(".task")].filter((task) => task.getBBox().width);
  window.firstRendered = rendered.map((task) => task.dataset.label);
}).observe(canvas, { childList: true })"""
ZOOM_FRAME_BY_FRAME = """async (viewer) => {
  const [svg, frames] = [viewer.querySelector(".canvas > svg"), []];
  const { x, y, width, height } = svg.parentElement.getBoundingClientRect();
  viewer.querySelector("[name=in]").click();
  while (frames.at(-1)?.glides !== false) {
    const centre = new DOMPoint(x + width / 2, y + height / 2).matrixTransform(svg.getScreenCTM().inverse());
    frames.push({ scale: svg.getScreenCTM().a, centre: [centre.x, centre.y], glides: Boolean(svg.style.transform) });
    await new Promise(requestAnimationFrame);
  }
  return frames;
}"""
LABELS_AND_BOXES = "tasks => tasks.map((task) => [task.dataset.label, task.getBoundingClientRect().toJSON()])"


@pytest.fixture(scope="module")
def url():
    with run_script(Path(__file__).with_name("viewer_page.py"), env={"PYTHONPATH": str(ROOT)}) as server:
        yield server.url


def viewers(visit, url, **settings):
    page = visit(url, **{"reduced_motion": "reduce"} | settings)
    small, wide = page.locator(".st-key-small .viewer"), page.locator(".st-key-wide .viewer")
    expect(wide.locator(".task")).to_have_count(60)
    expect(small.locator(".task")).to_have_count(3)
    return page, small, wide


def task(viewer, name):
    return viewer.locator(f'.task[data-label="{name}"]')


def scale(viewer):
    return viewer.locator(".canvas > svg").evaluate("svg => svg.getScreenCTM().a")


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_wide_model_opens_readable_at_its_start_and_fits_on_request(visit, url):
    _, small, wide = viewers(visit, url)
    assert scale(wide) * 13 >= 10
    expect(wide.locator("#start")).to_be_in_viewport()
    expect(task(wide, "Étape 60")).not_to_be_in_viewport()
    expect(wide.locator(".minimap")).to_be_visible()
    expect(small.locator(".minimap")).to_be_hidden()
    wide.get_by_role("button", name="Fit").click()
    expect(task(wide, "Étape 60")).to_be_in_viewport()
    expect(wide.locator(".minimap")).to_be_hidden()


def test_search_and_minimap_reach_far_activities(visit, url):
    page, _, wide = viewers(visit, url)
    wide.locator(".search").click()
    page.keyboard.type("etape 6")
    expect(wide.locator("output")).to_have_text("1 of 2")
    page.keyboard.press("Enter")
    expect(task(wide, "Étape 60")).to_be_in_viewport()
    wide.locator(".minimap").hover()
    wide.locator(".minimap").click()
    expect(task(wide, "Étape 30")).to_be_in_viewport()


def test_drag_wheel_and_keys_move_one_viewer_only(visit, url):
    page, small, wide = viewers(visit, url)
    (x, y), other, before = centre(task(small, "b")), centre(wide.locator("#start")), scale(small)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 100, y + 20, steps=4)
    page.mouse.up()
    assert centre(task(small, "b")) == pytest.approx((x - 100, y + 20), abs=1)
    view = small.locator(".canvas > svg").get_attribute("viewBox")
    page.mouse.wheel(0, -200)
    expect(small.locator(".canvas > svg")).not_to_have_attribute("viewBox", view)
    assert scale(small) > before
    assert centre(task(small, "b")) == pytest.approx((x - 100, y + 20), abs=2)
    page.keyboard.press("0")
    assert centre(task(small, "b")) == pytest.approx((x, y), abs=1)
    assert centre(wide.locator("#start")) == other
    expect(page.get_by_text("Clicked: None")).to_be_visible()


def test_two_fingers_zoom_and_a_tap_clicks(visit, url):
    page, small, _ = viewers(visit, url, has_touch=True)
    (x, y), before = centre(task(small, "b")), scale(small)
    screen = page.context.new_cdp_session(page)
    for kind, reach in [("touchStart", 40), ("touchMove", 60), ("touchMove", 80), ("touchEnd", None)]:
        fingers = [{"x": x + side * reach, "y": y, "id": side + 1} for side in (-1, 1)] if reach else []
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert scale(small) == pytest.approx(2 * before, rel=0.05)
    task(small, "b").tap()
    expect(page.get_by_text(f"Clicked: {activity_id('b')}")).to_be_visible()


def test_hovering_a_path_explains_it_and_lights_up_its_ends(visit, url):
    page, small, _ = viewers(visit, url)
    page.mouse.move(*centre(small.locator(f"#{SKIP} .badge")))
    expect(small.get_by_role("tooltip")).to_contain_text(re.compile(r"2 cases"))
    assert {part.get_attribute("id") for part in small.locator(".hovered").all()} == {SKIP, *map(activity_id, "ac")}


def test_a_click_reaches_python_which_can_highlight(visit, url):
    page, small, _ = viewers(visit, url)
    page.mouse.click(*centre(small.locator(f"#{SKIP} .badge")))
    expect(page.get_by_text(f"Clicked: {SKIP}")).to_be_visible()
    task(small, "b").click()
    expect(small.locator(".marked")).to_have_count(1)
    expect(small.locator(".marked")).to_have_id(activity_id("b"))
    small.click(position={"x": 20, "y": 280})
    expect(small.locator(".marked")).to_have_count(0)


def test_tab_reaches_every_part_and_enter_opens_it_without_losing_the_place(visit, url):
    page, small, wide = viewers(visit, url)
    small.get_by_role("button", name="Full screen").focus()
    parts = small.locator(".node, .flow, .deviation")
    for part in parts.all():
        page.keyboard.press("Tab")
        expect(part).to_be_focused()
        expect(small.get_by_role("tooltip")).to_have_text(part.get_attribute("data-tooltip"))
    for key in ("Home", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_text(f"Clicked: {activity_id('a')}")).to_be_visible()
    expect(task(small, "a")).to_be_focused()
    wide.focus()
    task(wide, "Étape 50").focus()
    expect(task(wide, "Étape 50")).to_be_in_viewport(ratio=1)


def test_search_opens_a_path_by_its_sentence(visit, url):
    page, small, _ = viewers(visit, url)
    small.locator(".search").click()
    page.keyboard.type("skipped")
    page.keyboard.press("Enter")
    expect(page.get_by_text(f"Clicked: {SKIP}")).to_be_visible()


def test_no_control_lies_on_the_picture(visit, url):
    _, _, wide = viewers(visit, url)
    top = wide.locator(".canvas").bounding_box()["y"]
    for control in (wide.locator(".minimap").bounding_box(), wide.locator(".tools").bounding_box()):
        assert control["y"] + control["height"] <= top


def test_full_screen(visit, url):
    page, small, _ = viewers(visit, url)
    small.get_by_role("button", name="Full screen").click()
    expect(page.locator(".viewer:fullscreen")).to_have_css("height", "900px")


def test_a_panel_leaves_the_model_whole_shows_in_full_screen_and_closes_on_escape(visit, url):
    page = visit(f"{url}?stage=1", reduced_motion="reduce")
    task(page, "Step 1").click()
    lock = page.get_by_role("button", name="Lock")
    expect(lock).to_be_visible()
    for event in ("#start", "#end"):
        expect(page.locator(event)).to_be_in_viewport(ratio=1)
    page.get_by_role("button", name="Full screen").click()
    expect(page.locator(".st-key-panel")).to_be_in_viewport()
    expect(page.locator(".stHorizontalBlock")).to_have_css("height", "900px")
    page.get_by_role("combobox").click()
    page.get_by_role("option", name="the end").click()
    page.get_by_role("button", name="Full screen").click()
    expect(page.locator(".stHorizontalBlock")).not_to_have_css("position", "fixed")
    page.get_by_role("combobox").click()
    page.keyboard.press("Escape")  # This one is for the menu.
    lock.click()
    page.keyboard.press("Escape")
    expect(lock).to_have_count(0)


@pytest.mark.parametrize(("motion", "glides"), [("no-preference", True), ("reduce", False)])
def test_nodes_glide_unless_motion_is_reduced(visit, url, motion, glides):
    page, small, _ = viewers(visit, url, reduced_motion=motion)
    page.evaluate(RECORD_GLIDES)
    page.get_by_text("Add a step").click()
    expect(small.locator(".task")).to_have_count(4)
    assert (activity_id("c") in page.evaluate("glided")) == glides


def test_a_zoom_glides_about_the_centre_and_ends_sharp(visit, url):
    _, _, wide = viewers(visit, url, reduced_motion="no-preference")
    before = scale(wide)
    frames = wide.evaluate(ZOOM_FRAME_BY_FRAME)
    scales = [frame["scale"] for frame in frames]
    assert scales == sorted(scales) and scales[0] == pytest.approx(before, rel=0.01) and scales[-1] > 1.2 * before
    assert all(frame["centre"] == pytest.approx(frames[-1]["centre"], abs=1) for frame in frames)
    expect(wide.locator(".canvas > svg")).to_have_css("will-change", "auto")


def test_a_new_picture_renders_what_is_in_view_first_and_then_the_rest(visit, url):
    page, _, wide = viewers(visit, url)
    wide.locator(".canvas").evaluate(RECORD_FIRST_RENDERED)
    page.get_by_text("Add a step").click()
    expect(task(wide, "Étape 61")).to_be_visible()
    in_view = {name for name, box in wide.locator(".task").evaluate_all(LABELS_AND_BOXES) if box["x"] < SCREEN["width"]}
    first_rendered = set(page.evaluate("firstRendered"))
    assert len(in_view) > 5 and in_view <= first_rendered and "Étape 61" not in first_rendered


def test_a_job_shows_progress_and_can_be_cancelled(visit, url):
    page = visit(f"{url}?job=1")
    expect(page.get_by_role("progressbar")).to_have_attribute("aria-valuenow", "50")
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("The job has ended")).to_be_visible()


def test_the_status_has_a_button_and_the_last_picture_stays_until_there_is_another(visit, url):
    page = visit(f"{url}?status=1")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator(".status")).to_have_text("Stopped")
    expect(page.locator(".task")).to_have_count(2)


def test_users_text_stays_text_in_markdown(visit, url):
    texts = [
        "**bold** _it_ ~~gone~~ `code` $x^2$ back\\slash",
        "<b>R&amp;D</b> [link](page) ![picture](file.png) a|b",
        ":smile: :+1: :material/home: :red[alert] :streamlit: 12:30:45",
        "a -> b <- c <-> d -- e >= f <= g ~= h",
        "www.example.com https://example.com/a_b clerk@example.com",
        "# 1. heading",
        "- item",
        "1) first",
    ]
    page = visit(f"{url}?{urlencode({'text': texts}, doseq=True)}")
    for index, text in enumerate(texts):
        shown = page.locator(f".st-key-text_{index}")
        expect(shown.locator("p:visible")).to_have_text([text, text])
        expect(shown.locator("a, img, code, strong, em, li, h1")).to_have_count(0)
