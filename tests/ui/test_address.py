"""The address, the screen and the downloads agree through clicks on tabs, Back, Forward and reloads."""

import random
import re

import psutil
from playwright.sync_api import expect

from tests.browser import run_pim, set_slider, upload, wait_for_model
from tests.model.drawn import bpmn
from tests.ui.pages.log.screen import choose, settle
from tests.ui.screen import csv_of, explore, file_of, go_to, open_upload, tasks

CHAIN = {"abcdefg"[:end]: 1 + 30 * (end == 7) for end in range(1, 8)}  # Each step is rarer than the one before.


def expect_view(page, title, top_k):
    expect(page.locator(".st-key-open_page")).to_have_text(title)
    expect(page).to_have_url(re.compile(rf"[?&]top_k={top_k}(&|$)"))
    if title == "Explore":
        expect(page.locator(".st-key-picture .task")).to_have_count(top_k)
        wait_for_model(page)
        assert tasks(page) == set("abcdefg"[:top_k])
    else:
        expect(page.locator('[data-figure="Model from Explore"]')).to_contain_text(f"top {top_k}")
        settle(page)


def test_a_random_walk_through_the_history(app, visit):
    rng, page = random.Random(0), explore(visit, f"{app.url}?log=running-example")
    open_upload(page, "chain.csv", csv_of(CHAIN))
    set_slider(page, "Top k", 6)
    entries, at = [("Explore", 6)], 0
    for action in rng.choices(["slide", "page", "own tab", "back", "forward", "reload"], [4, 4, 1, 4, 2, 1], k=30):
        title, top_k = entries[at]
        if action == "slide" and title == "Explore":
            entries[at] = title, rng.choice([k for k in range(2, 7) if k != top_k])
            set_slider(page, "Top k", entries[at][1])
        elif action in ("slide", "page"):
            entries[(at := at + 1) :] = [("Deviations" if title == "Explore" else "Explore", top_k)]
            go_to(page, entries[at][0])
        elif action == "own tab":
            go_to(page, title)
        elif action == "back" and at:
            at -= 1
            page.go_back()
        elif action == "forward" and at + 1 < len(entries):
            at += 1
            page.go_forward()
        elif action == "reload":
            page.reload()
        expect_view(page, *entries[at])


def test_a_reload_keeps_an_uploaded_model_and_the_groups_of_an_upload(app, visit):
    page = explore(visit, f"{app.url}?log=running-example")
    open_upload(page, "chain.csv", csv_of(CHAIN))
    go_to(page, "Groups")
    choose(page, "Group A has", "c (35")
    expect(page.locator(".group-name").first).to_have_text("AHas c")
    go_to(page, "Deviations")
    upload(page, file_of("own.bpmn", bpmn("start a b end")), "Check your own model")
    page.wait_for_url("**model=upload**")
    page.reload()
    expect(page.locator('[data-figure="Your model"]')).to_contain_text("own.bpmn")
    go_to(page, "Groups")
    expect(page.locator(".group-name").first).to_have_text("AHas c")


def test_refused_uploads_do_not_stay_in_memory(visit, tmp_path):
    with run_pim("app") as server:
        page, sizes = explore(visit, f"{server.url}?log=running-example"), []
        for number in range(6):
            (file := tmp_path / f"photo{number}.xes").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(40_000_000))
            upload(page, file)
            expect(page.get_by_role("alert")).to_contain_text(file.name)
            settle(page)
            sizes.append(psutil.Process(server.process.pid).memory_info().rss)
        assert sizes[-1] - sizes[1] < 80_000_000  # Keeping the four files would take 160 MB.
