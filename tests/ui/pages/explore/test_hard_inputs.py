"""Logs at the limits stay usable in the app, and the page says where it cut a corner."""

import random

import pytest
from playwright.sync_api import expect

import pim
from pim.base.wording import score
from pim.log.reading.reader import read
from tests.browser import run_pim, set_slider
from tests.examples import data_file
from tests.ui.screen import csv_of, explore, ids, measure, open_upload, tasks

pytestmark = pytest.mark.browser

BRANCHES = "abcdefghijklmno"


def shuffled(seed):
    return "".join(random.Random(seed).sample(BRANCHES, len(BRANCHES)))


def opened(app, visit, traces):
    page = explore(visit, f"{app.url}?log=running-example&refine=0")
    open_upload(page, "hard.csv", csv_of(traces))
    return page


def test_fifteen_parallel_branches_are_aligned_exactly(app, visit):
    page = opened(app, visit, {shuffled(seed): 1 for seed in range(1500)})
    assert tasks(page) == set(BRANCHES)
    assert len(ids(page, '.gateway[data-kind="and"]')) == 2
    expect(measure(page, "Fitting cases")).to_have_text("100%")
    expect(page.locator(".caveat")).to_have_count(0)


def test_a_case_of_ten_thousand_events_is_named_if_its_alignment_is_not_exact(app, visit):
    long_case = "".join(random.Random(0).choices("abcr", k=10_000))
    traces = {"sabce": 4_000, "scabe": 4_000, "sacbrcabe": 2_000, "scabrabce": 2_000, f"s{long_case}e": 1}
    page = opened(app, visit, traces)
    set_slider(page, "Percentile", 99.6)
    log = read(csv_of(traces), name="hard.csv")
    result = pim.align(log, pim.discover(log, 99.6, refine=False))
    expect(measure(page, "Fitness")).to_have_text(score(result.fitness))
    expect(page.get_by_text("too costly to align exactly")).to_have_count(0 if result.exact else 1)


def test_ids_as_activities_get_a_warning(app, visit):
    page = opened(app, visit, {(f"id {case}", f"id {case + 20}"): 1 for case in range(20)})
    warning = page.get_by_text("gives 40 different activities, which may be ids")
    expect(warning).to_be_visible()
    page.get_by_role("button", name="Dismiss").click()
    expect(warning).to_be_hidden()


def test_all_398_activities_open_readable_and_can_be_searched(visit):
    with run_pim(data_file("logs/bpic15_1.xes.gz")) as server:
        page = explore(visit, f"{server.url}?refine=0")
        set_slider(page, "Top k", 398)
        expect(page.locator(".notes")).to_contain_text("all 398 activities")
        expect(page.locator(".minimap")).to_be_visible()
        expect(page.locator(".key")).to_contain_text("Deviation")
        last = page.locator(".task").last
        page.locator(".viewer .search").click()
        page.keyboard.type(last.get_attribute("data-label"))
        expect(page.locator(".found").first).to_be_in_viewport()
