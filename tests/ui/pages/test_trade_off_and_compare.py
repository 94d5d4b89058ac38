"""The Trade-off and Compare pages in Chromium."""

import random
import re
import time

import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect

from pim.evaluation.front import best_within, knee, pareto_front
from pim.evaluation.sweep import Sweep
from tests.browser import PATIENCE, run_pim, type_into, upload, wait_for_model
from tests.examples import log_of, noisy, random_run, tree_of
from tests.model.drawn import bpmn

pytestmark = pytest.mark.browser

_rng, _tree = random.Random(1), tree_of("→(a,∧(b,c),×(d,→(e,f)),↺(g,h),i)")
TRACES = [noisy(_rng, random_run(_rng, _tree), list("abcdefghi"), _rng.random() < 0.2) for _ in range(300)]
SCORE = re.compile(r"\d\.\d{3}")
MARKUP = "<b>x<i> *y* :smile:.bpmn"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    path = tmp_path_factory.mktemp("logs") / "log.csv"
    rows = [
        f"{case},{step},2024-01-01T10:{at:02}" for case, trace in enumerate(TRACES) for at, step in enumerate(trace)
    ]
    path.write_text("\n".join(["case,activity,timestamp", *rows]))
    with run_pim("app", path) as server:
        yield server


@pytest.fixture(scope="module")
def points():
    return Sweep(log_of(TRACES).variants).run()


def expect_position(page, point):
    expect(page.locator(".position h4")).to_have_text(f"Percentile {point.percentile:g}, top {point.top_k} of 9")
    expect(page.locator(".st-key-position .node")).to_have_count(point.size)


def expect_sliders(page, point):
    expect(page.get_by_role("spinbutton", name="Top k")).to_have_value(str(point.top_k))
    expect(page.get_by_role("spinbutton", name="Percentile")).to_have_value(
        re.compile(rf"^{point.percentile:g}(\.0)?$")
    )
    expect(page.locator('[data-measure="Size"] dd')).to_have_text(str(point.size))


def point_at(page, marker):
    box = marker.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def ask_for_nodes(page, nodes):
    type_into(page.get_by_role("spinbutton", name="Most nodes"), nodes)
    page.get_by_role("button", name="Find", exact=True).click()


def add_model(page, name, content):
    file = {"name": name, "mimeType": "text/xml", "buffer": content}
    upload(page, file, "Add your model")


def test_a_click_on_a_point_sets_the_sliders(server, visit, points):
    page = visit(f"{server.url}/trade_off")
    expect(page.get_by_text(f"give {len(points)} different models")).to_be_visible()
    front = page.locator(".plot .front")
    expect(front).to_have_count(len(pareto_front(points)))
    point_at(page, front.nth(1))
    expect(page.locator(".scatter .tooltip")).to_contain_text("events covered")
    page.mouse.down()
    page.mouse.up()
    expect_position(page, pareto_front(points)[1])
    page.get_by_role("button", name="Suggest a setting").click()
    expect_position(page, knee(points))

    # The chart is drawn anew between press and release, as it is while a sweep runs.
    point_at(page, front.nth(1))
    page.mouse.down()
    page.get_by_role("radio", name="CFC").press("Space")
    expect(page.locator(".x-title")).to_have_text("Control-flow complexity")
    page.mouse.up()
    expect_position(page, pareto_front(points)[1])
    page.get_by_role("link", name="See its deviations").click()
    expect_sliders(page, pareto_front(points)[1])


def test_suggestions_and_axes_on_the_trade_off_page(server, visit, points):
    page = visit(f"{server.url}/trade_off?top_k=2")
    page.get_by_role("button", name="Suggest a setting").click()
    expect_position(page, knee(points))
    ask_for_nodes(page, 9)
    expect_position(page, best_within(points, 9))
    for key in ("ArrowRight", "Enter"):
        page.locator(".scatter").press(key)
    expect_position(page, min(points, key=lambda point: (point.size, -point.accuracy.f_score)))
    page.get_by_text("CFC", exact=True).first.click()
    expect(page.locator(".x-title")).to_have_text("Control-flow complexity")


def test_suggestions_on_the_explore_page(server, visit, points):
    page = visit(server.url)
    wait_for_model(page)
    page.get_by_role("button", name="Suggest").click()
    ask_for_nodes(page, 9)
    expect_sliders(page, best_within(points, 9))
    expect(page.get_by_test_id("stPopoverBody")).to_have_count(0)


def test_comparing_miners_and_own_models(server, visit):
    page = visit(f"{server.url}/compare")
    finished = page.locator('.comparison table[aria-busy="false"]')
    expect(finished.locator("tbody")).to_have_count(5)
    # pm4py's Split Miner gives this log a model that is not safe.
    for measure in ("fitness", "generalization"):
        expect(finished.locator(f'[data-measure="{measure}"]')).to_have_text([SCORE] * 5)
    expect(finished.locator('[data-model="Split Miner"]')).to_contain_text("joins read as inclusive")
    expect(page.get_by_text("(the same model)").first).to_be_visible()
    expect(page.locator(".st-key-compared_1 .task").first).to_be_attached()
    with page.expect_download() as download:
        page.get_by_role("button", name="Table").click()
    sizes = pd.read_csv(download.value.path())["size"]
    expect(finished.locator('[data-measure="size"]')).to_have_text(list(map(str, sizes)))

    add_model(page, "*cut*.bpmn", bpmn("start a end")[:-20])
    expect(page.get_by_role("alert")).to_contain_text("*cut*.bpmn")
    add_model(page, MARKUP, bpmn("start xor a and end; xor zzz and"))
    own = finished.locator("tbody").nth(5)
    expect(own).to_contain_text("No run of the model reaches its end")
    expect(own.locator("th")).to_contain_text(MARKUP)
    expect(own.locator('[data-measure="sound"]')).to_have_text("no")
    expect(page.locator('.task[data-label="zzz"]')).to_be_attached()
    page.get_by_role("button", name=MARKUP).click()
    expect(finished.locator("tbody")).to_have_count(5)


def test_cancelling_stops_the_rival_and_continuing_finishes(server, visit):
    page = visit(f"{server.url}/compare")
    expect(page.locator('.comparison table[aria-busy="false"]')).to_be_visible()
    page.get_by_role("button", name="Parameters").click()
    noise = page.get_by_role("spinbutton", name="IMf: noise threshold")
    type_into(noise, "0.35")
    noise.press("Enter")
    deadline = time.monotonic() + PATIENCE
    while not (children := psutil.Process(server.process.pid).children()):
        assert time.monotonic() < deadline
    children[0].suspend()  # now it is a miner that takes too long
    try:
        page.keyboard.press("Escape")
        page.get_by_role("button", name="Cancel").click()
        expect(page.get_by_text("The comparison was cancelled")).to_be_visible()
    finally:
        _, alive = psutil.wait_procs(children, timeout=60)
        for child in alive:
            child.kill()
    assert not alive
    fitness = page.locator('[data-model="IMf"] [data-measure="fitness"]')
    expect(fitness).to_have_text("–")
    page.get_by_role("button", name="Continue").click()
    expect(fitness).to_have_text(SCORE)
