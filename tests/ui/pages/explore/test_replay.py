import numpy as np
import pytest
from playwright.sync_api import expect

import pim
from pim.log.elapsed import case_spans
from pim.log.samples import SAMPLES
from tests.browser import set_slider, wait_for_model
from tests.ui.screen import csv_of, explore, open_upload
from tests.ui.test_accessibility import AXE, serious_faults

pytestmark = pytest.mark.browser

NOW = """({ viewer: { player } }) => [player.time, player.tokens.map(({ owner }) => player.loaded.run.ids[owner])]"""
# The token on top, where it is on the screen, and whether the sheet has paint there.
TOP_TOKEN = """({ viewer: { player, picture, canvas } }) => {
  const token = player.tokens.at(-1);
  const { x, y } = new DOMPoint(token.x, token.y).matrixTransform(picture.svg.getScreenCTM());
  const { left, top } = canvas.getBoundingClientRect();
  return [player.loaded.run.ids[token.owner], x, y, player.sheet.pen.getImageData(x - left, y - top, 1, 1).data[3] > 0];
}"""
# For each token that travels on drawn lines, whether it is on one of them or in a gateway.
ON_THEIR_LINES = """({ viewer: { player, picture } }) => player.tokens.flatMap(({ state, route, x, y }) => {
  const { lines } = player.loaded.run.routes[route];
  const near = (path) => Array.from({ length: 400 }, (_, at) => path.getPointAtLength(path.getTotalLength() * at / 399))
    .some((point) => Math.hypot(point.x - x, point.y - y) < 32);
  return state === "travels" && lines.length ? [picture.byIds(lines).some((g) => near(g.querySelector(".line")))] : [];
})"""
TIMES_IN_TWO_SECONDS = """async ({ viewer: { player } }) => {
  const [times, began] = [new Set(), performance.now()];
  while ((await new Promise(requestAnimationFrame)) - began < 2000) times.add(player.time);
  return times.size;
}"""


def seek(page, thousandths):
    expect(page.locator('.player[aria-busy="false"]')).to_be_visible()
    page.get_by_role("slider", name="Time").fill(str(thousandths))


def expect_active_cases(page, log, among=True):
    time, ids = page.locator(".viewer").evaluate(NOW)
    begins, ends = ((times - np.datetime64(0, "s")) / np.timedelta64(1, "s") for times in case_spans(log.cases))
    active = log.cases.ids[among & (begins <= time) & (time < ends)]
    assert set(ids) == set(active) and len(active) > 1
    expect(page.locator(".player .active")).to_have_text(f"{len(active):,} active cases")
    return time


def click_a_token(page):
    case, x, y, is_painted = page.locator(".viewer").evaluate(TOP_TOKEN)
    assert is_painted
    page.mouse.click(x, y)
    return case


def test_a_request_for_the_run_that_gets_lost_is_made_again(app, visit):
    page = explore(visit, f"{app.url}?log=running-example")
    page.locator(".viewer").evaluate("""({ viewer }) => {
      const { send } = viewer;
      viewer.send = (...message) => (window.wasLost ? send(...message) : (window.wasLost = true));
    }""")
    page.get_by_role("button", name="Replay").click()
    expect(page.locator('.player[aria-busy="false"]')).to_be_visible()
    assert page.evaluate("window.wasLost")


def test_tokens_are_the_active_cases_through_sliders_narrowing_and_presentation(app, visit):
    log = pim.read_log(SAMPLES["purchase-to-pay"].frame())
    page, frames = visit("about:blank", reduced_motion="reduce"), []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(frame)))
    page.goto(f"{app.url}?log=purchase-to-pay")
    wait_for_model(page)
    set_slider(page, "Top k", 12)
    assert not any(b'"run": {' in frame for frame in frames)

    page.get_by_role("button", name="Replay").click()
    seek(page, 100)
    assert any(b'"run": {' in frame for frame in frames)
    assert 1 < page.locator(".viewer").evaluate(TIMES_IN_TWO_SECONDS) <= 4  # reduced motion: a still picture a second
    page.get_by_role("button", name="Pause").click()
    for thousandths in (30, 700, 450):
        seek(page, thousandths)
        time = expect_active_cases(page, log)
    assert set(page.locator(".viewer").evaluate(ON_THEIR_LINES)) == {True}
    assert not AXE.exists() or serious_faults(page) == []

    page.get_by_label("Colour").select_option("By Site")
    case = click_a_token(page)
    expect(page.locator('.st-key-panel [data-figure="Case"] dd')).to_have_text(case)

    set_slider(page, "Top k", 6)
    expect(page.locator('.player[aria-busy="false"]')).to_be_visible()
    assert expect_active_cases(page, log) == time
    assert set(page.locator(".player li").all_inner_texts()) == {*log.cases.event_attributes["Site"], "On a detour"}

    set_slider(page, "Top k", 13)
    page.locator(".viewer").focus()
    page.locator('.task[data-label="Resolve mismatch"]').press("Enter")
    page.get_by_role("button", name="Show only these cases").click()
    expect(page.locator(".st-key-chips")).to_contain_text("Cases that pass")
    page.get_by_role("button", name="Present").click()
    expect(page.locator(".st-key-header")).to_be_hidden()
    expect(page.locator(".st-key-chips")).to_be_visible()
    expect(page.locator('.player[aria-busy="false"]')).to_be_visible()
    has_it = np.array(["Resolve mismatch" in log.variants.trace(variant) for variant in log.cases.variant])
    expect_active_cases(page, log, has_it)

    page.get_by_label("Timing").select_option("All start together")
    expect(page.locator(".player .active")).to_have_text(f"{has_it.sum():,} active cases")
    page.get_by_role("button", name="Close the replay").click()
    expect(page.locator(".player, .tokens")).to_have_count(0)


def test_a_log_with_no_times_plays_in_steps_from_one_file_with_its_names_as_text(app, visit, tmp_path):
    name = "</script><b>bold"
    page = explore(visit, app.url)
    open_upload(page, "steps.csv", csv_of({("a", name, "c", "d"): 3, ("a", "c", name, "d"): 2}))
    page.get_by_role("button", name="Download").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Replay (HTML)").click()
    download.value.save_as(file := tmp_path / download.value.suggested_filename)

    page, requests = visit("about:blank", offline=True), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(file.as_uri())
    expect(page.locator(".player .moment")).to_contain_text(" of 6")
    page.get_by_role("button", name="Pause").click()
    expect(page.get_by_label("Timing")).to_be_hidden()
    seek(page, 400)
    assert sorted(page.locator(".viewer").evaluate(NOW)[1]) == sorted("01234" * 2)  # one for each parallel branch
    case = click_a_token(page)
    expect(page.locator(".player .case b")).to_have_text(f"Case {case}")
    assert sorted(page.locator(".player .case span").all_inner_texts()) == [name, "a", "c", "d"]
    assert requests == [file.as_uri()]

    seek(page, 990)
    page.locator(".viewer").press("p")
    expect(page.locator(".player .active")).to_have_text("0 active cases")
    expect(page.get_by_role("button", name="Play", exact=True)).to_be_visible()
